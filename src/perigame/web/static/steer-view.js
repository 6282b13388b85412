// The Steer view: the user is one intruder, and Python plays everyone else, a step at a time.

import { byId, counted, make, setText } from "../viz/dom.js";
import { drawFrame } from "../viz/draw.js";
import { GAME_LAYERS, layerSwitches } from "../viz/layers.js";
import { intruderSpot, markSize } from "../viz/marks.js";
import { Tape, readEvent, readRegions } from "../viz/tape.js";
import { Channel, post } from "./api.js";
import { Helm } from "./helm.js";
import { showError } from "./notices.js";
import { startingFrame } from "./play-view.js";
import { inPairs } from "./store.js";

const STEP_MS = 30;

export class SteerView {
  /** "loading", "ready", "running" or "over". */
  phase = "loading";
  #channel = new Channel(1);
  #timer;

  /** `review` is called with the tape of a finished game, to watch it again. */
  constructor(store, stage, board, shown, review) {
    Object.assign(this, {
      store,
      stage,
      board,
      shown,
      input: new Helm(stage, () => this.#start()),
    });
    byId("steer-review").addEventListener("click", () => review(this.tape));
    byId("steer-start").addEventListener("click", () => {
      if (this.phase === "ready") this.#start();
      else this.enter();
      stage.canvas.focus({ preventScroll: true });
    });
  }

  enter() {
    this.leave();
    const { scene } = this.store;
    const { scenario } = scene;
    const menu = byId("steered");
    const index = Math.max(Math.min(menu.selectedIndex, scenario.intruders.length - 1), 0);
    menu.replaceChildren(
      ...scenario.intruders.map((_, k) => make("option", { selected: k === index }, `A${k}`)),
    );
    Object.assign(this, {
      index,
      frame: startingFrame(scene),
      tape: null,
      trails: scenario.intruders.map(() => []),
    });
    this.input.pointer = null;
    this.board.clear();
    this.#say(
      "loading",
      scenario.intruders.length ? "" : "Add an intruder in Edit, and then steer it here.",
    );
    const layers = GAME_LAYERS.filter((name) => name !== "regions" || scene.papers_game);
    layerSwitches(byId("game-layers"), layers, this.shown, () => this.stage.redraw());
    if (!scenario.intruders.length) return;
    const defense = byId("defense").value;
    this.#ask({ scenario, defense, intruder: index }, (answer) => {
      const teams = [scenario.defenders.length, scenario.intruders.length];
      const { shortcut } = scene;
      this.board.load({ ...answer, ...answer.tape, defense, attack: "steered", teams, shortcut });
      const others = teams[1] > 1 ? " Your team-mates play the optimal attack." : "";
      const goal = shortcut
        ? "Use the shortcut to get through uncaught"
        : scene.upper
          ? `Score more than ${counted(scene.upper, "breach")}`
          : scene.fence
            ? "Get through the fence uncaught"
            : "Reach the perimeter uncaught";
      const work = scene.fence ? " To breach, run at the fence and stay there." : "";
      this.#say("ready", `${goal}, as A${index}.${work}${others}`);
    });
  }

  leave() {
    clearTimeout(this.#timer);
    this.#channel.close();
  }

  paint(pen) {
    const {
      store: {
        scene: { ground },
      },
      frame,
      input: { pointer },
    } = this;
    drawFrame(pen, ground, frame, this.shown, () => this.trails);
    const place = intruderSpot(pen, ground, frame, this.index);
    if (!place) return;
    pen.mark("circle", place, markSize(pen, ground, frame) + 7, { stroke: "intruder", width: 2 });
    if (!pointer || this.phase !== "running") return;
    pen.lines([[...place, ...pointer]], { stroke: "intruder", dash: [2, 4], width: 1.5 });
    pen.mark("circle", pointer, 3, { fill: "intruder" });
  }

  #start() {
    if (this.phase !== "ready") return;
    this.#say("running", byId("challenge").textContent);
    this.#step(performance.now() - STEP_MS);
  }

  #step(before) {
    const now = performance.now();
    const toward = this.input.toward(
      this.frame.places[this.index],
      10 * this.store.scene.ground.length,
    );
    this.#ask(
      { game: this.game, toward, seconds: Math.max(now - before, 1) / 1000 },
      ({ tape }) => {
        if (!tape)
          this.#timer = setTimeout(() => this.#step(now), now + STEP_MS - performance.now());
      },
    );
  }

  #ask(request, then) {
    this.#channel.send(
      () => post("steer", request),
      (answer) => {
        then(answer);
        this.game = answer.game;
        if (answer.tape) this.#finish(new Tape(answer.tape));
        else this.#advance(answer);
        this.board.show(this.frame.events, this.phase === "over");
        this.stage.redraw();
      },
      (error) => {
        showError(error);
        this.#say("over", "");
      },
    );
  }

  #advance(answer) {
    const { ground, shortcut } = this.store.scene;
    this.frame = {
      posts: Array.from(ground.lengths(answer.defenders), (s) => (Number.isNaN(s) ? null : s)),
      places: inPairs(ground.points(answer.intruders)).map((place) =>
        Number.isNaN(place[0]) ? null : place,
      ),
      guards: inPairs(ground.lengths(answer.guards)),
      regions: readRegions(ground, answer.regions),
      waiting: answer.waiting,
      progress: answer.progress,
      shortcut,
      assignments: answer.assignments,
      events: answer.events.map(readEvent),
    };
    this.frame.places.forEach((place, k) => this.trails[k].push(...(place ?? [])));
  }

  #finish(tape) {
    Object.assign(this, {
      tape,
      frame: tape.frame(tape.duration),
      trails: tape.trails(tape.duration),
    });
    const own = tape.events.find(({ intruder }) => intruder === this.index);
    const fate = !own
      ? "You ran out of time."
      : own.kind === "breach"
        ? "You got through."
        : `D${own.defender} caught you.`;
    const lesson = tape.shortcut
      ? "With a shortcut there is no bound to beat."
      : tape.score > tape.upper
        ? "You beat the bound: this defence is not the best."
        : tape.guarantee === tape.upper
          ? "The bound held, as it must. Try the defence “Chase the nearest” instead."
          : "The bound held this time, but this defence does not promise it.";
    this.#say("over", `${fate} ${lesson}`);
  }

  #say(phase, words) {
    this.phase = phase;
    setText(byId("challenge"), words);
    setText(byId("steer-start"), { running: "Give up", over: "Try again" }[phase] ?? "Start");
    byId("steer-start").disabled = phase === "loading";
    byId("steer-review").hidden = !this.tape;
    this.stage.redraw();
  }
}
