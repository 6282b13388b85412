// The clock of a replay and its controls: play, pause, scrub, speed, and steps between events.

import { iconButton, isTyping, make, rounded, setIcon, setText } from "./dom.js";

const SECONDS_A_GAME = 9; // At normal speed, whatever the game's unit of time.
const SPEEDS = [0.25, 0.5, 1, 2, 4];
const NOTCHES = 1000;
const MAX_TICKS = 200;

export class Transport {
  time = 0;
  duration = 0;
  playing = false;
  #stops = [];
  #animation = 0;

  /** `show` is called with the time whenever it changes. */
  constructor(element, show) {
    Object.assign(this, { element, show });
    this.button = iconButton("play", "Play", () => this.toggle());
    this.button.classList.add("primary");
    this.slider = make("input", {
      type: "range",
      min: 0,
      max: NOTCHES,
      step: 1,
      value: 0,
      "aria-label": "Time",
      oninput: () => this.seek(this.duration * (this.slider.value / NOTCHES)),
    });
    this.ticks = make("div", { class: "ticks", "aria-hidden": "true" });
    this.clock = make("span", { class: "clock" });
    this.speed = make(
      "select",
      { "aria-label": "Playback speed" },
      ...SPEEDS.map((value) => make("option", { value, selected: value === 1 }, `${value}×`)),
    );
    element.classList.add("transport");
    element.append(
      this.button,
      iconButton("previous", "Previous event", () => this.step(-1)),
      iconButton("next", "Next event", () => this.step(1)),
      make("div", { class: "track" }, this.ticks, this.slider),
      this.clock,
      this.speed,
    );
    addEventListener("keydown", (event) => this.#shortcut(event));
  }

  /** Rewinds, for these tapes side by side. */
  load(tapes) {
    this.unit = tapes[0]?.timeUnit;
    this.duration = Math.max(0, ...tapes.map((tape) => tape.duration));
    const events = tapes.flatMap((tape) => tape.events);
    this.#stops = [0, ...events.map(({ time }) => time), this.duration].sort((a, b) => a - b);
    this.ticks.replaceChildren(
      ...(events.length > MAX_TICKS ? [] : events).map(({ kind, time }) => {
        const tick = make("i", { class: kind });
        tick.style.left = `${(100 * time) / (this.duration || 1)}%`;
        return tick;
      }),
    );
    this.seek(0);
  }

  /** Pauses at `time`. */
  seek(time) {
    this.playing = false;
    cancelAnimationFrame(this.#animation);
    this.#set(time);
  }

  toggle() {
    if (this.playing) this.seek(this.time);
    else this.play();
  }

  play() {
    this.seek(this.time < this.duration ? this.time : 0);
    this.playing = true;
    let before = null;
    const tick = (now) => {
      const seconds = Math.min((now - (before ?? now)) / 1000, 0.25); // A hidden tab waits.
      before = now;
      this.#set(this.time + (seconds * this.speed.value * this.duration) / SECONDS_A_GAME);
      if (this.playing) this.#animation = requestAnimationFrame(tick);
    };
    this.#animation = requestAnimationFrame(tick);
    this.#set(this.time);
  }

  /** Plays, unless the user has asked the system for less motion. */
  autoplay() {
    if (!matchMedia("(prefers-reduced-motion: reduce)").matches) this.play();
  }

  /** Pauses at the next event, or the previous one. Those a rounding error apart are one. */
  step(direction) {
    const slack = 1e-7 * this.duration;
    const stop =
      direction > 0
        ? (this.#stops.find((time) => time > this.time) ?? this.duration)
        : (this.#stops.findLast((time) => time < this.time - slack) ?? 0);
    this.seek(this.#stops.findLast((time) => time <= stop + slack));
  }

  #set(time) {
    this.time = Math.min(Math.max(time, 0), this.duration);
    const over = this.time >= this.duration;
    this.playing &&= !over;
    const look = this.playing
      ? ["pause", "Pause"]
      : over
        ? ["again", "Play again"]
        : ["play", "Play"];
    setIcon(this.button, ...look);
    this.slider.value = (NOTCHES * this.time) / (this.duration || 1);
    this.slider.ariaValueText = `time ${rounded(this.time)} of ${rounded(this.duration)}`;
    const decimals = Math.min(Math.max(2 - Math.floor(Math.log10(this.duration || 1)), 0), 8);
    const [now, whole] = [this.time, this.duration].map((time) => time.toFixed(decimals));
    setText(this.clock, `${now} / ${whole}${this.unit ?? ""}`);
    this.show(this.time);
  }

  #shortcut(event) {
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    const elsewhere = event.defaultPrevented || isTyping(event) || event.target.closest("dialog");
    if (modified || elsewhere || !this.element.offsetParent) return;
    const free = !event.target.matches("button, summary, input:not([type=range])");
    const arrow = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (event.key === " " && free) this.toggle();
    else if (event.key === "n" || event.key === "p") this.step(event.key === "n" ? 1 : -1);
    else if (arrow && free) this.seek(this.time + (arrow * this.duration) / 100);
    else return;
    event.preventDefault();
  }
}
