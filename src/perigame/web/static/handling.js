// Editing on the picture, with a pointer or with the keyboard.

import { add, hasHandles, move, placeOf, remove, things } from "./edits.js";
import { members } from "./store.js";

const REACH = { mouse: 15, touch: 26 }; // Pixels within which a pointer picks a thing up.
const SLACK = 3; // Pixels that a click may wander before it is a drag.
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export class Handling {
  /** Where the pointer holds the selected thing, ahead of Python's answer; or null. */
  held = null;
  #nudging = null;

  constructor(store, stage) {
    Object.assign(this, { store, stage });
  }

  grab(event) {
    const { store, stage } = this;
    const thing = this.#under(event);
    store.select(thing);
    if (!thing) return null;
    const [scene, pressed, start] = [store.scene, stage.place(event), placeOf(store.scene, thing)];
    const drag = {
      move: (moved) => {
        const travel = Math.hypot(moved.clientX - event.clientX, moved.clientY - event.clientY);
        if (!this.held && travel < SLACK) return;
        this.held = stage.place(moved).map((value, n) => start[n] + value - pressed[n]);
        // Each move starts from the first scene, so a corner that falls in a dent can come back.
        move(store, thing, this.held, drag, thing.kind === "corner" ? scene : null);
        stage.redraw();
      },
      drop: () => {
        this.held = null;
        stage.redraw();
      },
    };
    return drag;
  }

  pointermove(event) {
    this.stage.canvas.style.cursor = this.held ? "grabbing" : this.#under(event) ? "grab" : "";
  }

  /** Removes what is there; or adds a defender on or inside the perimeter, and else an intruder. */
  dblclick(event) {
    const { store, stage } = this;
    const thing = this.#under(event);
    if (thing) return remove(store, thing);
    const place = stage.place(event);
    add(store, this.#onTarget(place) ? "defender" : "intruder", place);
  }

  keydown(event) {
    const { store } = this;
    const { selected } = store;
    if (event.key === "n" || event.key === "p") this.#cycle(event.key === "n" ? 1 : -1);
    else if (event.key === "Escape") store.select(null);
    else if (["Delete", "Backspace"].includes(event.key) && selected) remove(store, selected);
    else if (ARROWS[event.key]) this.#nudge(ARROWS[event.key], event);
    else return;
    event.preventDefault();
  }

  #cycle(step) {
    const { scene, selected } = this.store;
    const all = things(scene);
    const at = all.findIndex(
      ({ kind, index }) => kind === selected?.kind && index === selected.index,
    );
    this.store.select(all.at((Math.max(at, step > 0 ? -1 : 0) + step) % all.length) ?? null);
  }

  /** Moves the selected thing, or else the view. Up and right take a defender counter-clockwise. */
  #nudge(direction, { shiftKey, repeat }) {
    const { store, stage } = this;
    const { selected } = store;
    const step = (shiftKey || !selected ? 25 : 4) / stage.pen.scale;
    const shifted = (place) => place.map((value, n) => value + step * direction[n]);
    if (!selected) return stage.camera.moveTo(shifted(stage.camera.center));
    const now = members(store.draft, selected.kind)[selected.index];
    if (now === undefined) return;
    if (!repeat) this.#nudging = {};
    const next = Array.isArray(now) ? shifted(now) : now + step * (direction[0] + direction[1]);
    move(store, selected, next, this.#nudging);
  }

  #under(event) {
    const { scene } = this.store;
    const [x, y] = this.stage.place(event);
    let [found, nearest] = [null, (REACH[event.pointerType] ?? REACH.mouse) / this.stage.pen.scale];
    for (const thing of things(scene)) {
      if (thing.kind === "corner" && !hasHandles(scene)) break;
      const [east, north] = placeOf(scene, thing);
      const distance = Math.hypot(east - x, north - y);
      if (distance < nearest * (thing.kind === "corner" && found ? 0.5 : 1))
        [found, nearest] = [thing, distance];
    }
    return found;
  }

  #onTarget(place) {
    const { pen } = this.stage;
    const { outline } = this.store.scene.ground;
    const path = new Path2D();
    for (let n = 0; n < outline.length; n += 2)
      path.lineTo(...pen.toScreen(outline.subarray(n, n + 2)));
    const probe = new OffscreenCanvas(1, 1).getContext("2d");
    probe.lineWidth = REACH.mouse * 1.5;
    return (
      probe.isPointInPath(path, ...pen.toScreen(place)) ||
      probe.isPointInStroke(path, ...pen.toScreen(place))
    );
  }
}
