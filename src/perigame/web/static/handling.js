// Editing on the picture, with a pointer or with the keyboard.

import { endsOf, middleOf } from "./drafts.js";
import { add, hasHandles, move, placeOf, remove, things } from "./edits.js";
import { Sketch } from "./sketch.js";
import { members } from "./store.js";

const REACH = { mouse: 15, touch: 26 }; // Pixels within which a pointer picks a thing up.
const EDGE_REACH = 0.5; // The share of that within which it picks an edge.
const SLACK = 3; // Pixels that a click may wander before it is a drag.
const DOUBLE_CLICK_MS = 500;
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
  #probe = new OffscreenCanvas(1, 1).getContext("2d");
  #sketchedAt = -Infinity;

  constructor(store, stage) {
    Object.assign(this, { store, stage, sketch: new Sketch(store, stage) });
  }

  grab(event) {
    const { store, stage } = this;
    if (this.sketch.corners) {
      this.#sketchedAt = event.timeStamp;
      this.sketch.click(stage.place(event));
      return { move() {} };
    }
    const thing = this.#under(event);
    store.select(thing ?? this.#edgeUnder(event));
    if (!thing) return null;
    const [scene, pressed, start] = [store.scene, stage.place(event), placeOf(store.scene, thing)];
    const drag = {
      move: (moved) => {
        const travel = Math.hypot(moved.clientX - event.clientX, moved.clientY - event.clientY);
        if (!this.held && travel < SLACK) return;
        this.held = stage.place(moved).map((value, n) => start[n] + value - pressed[n]);
        // Each move of the ground starts from the first scene, so that whoever it pushes aside can
        // come back, and a dent that is undone leaves a polygon.
        const player = thing.kind === "defender" || thing.kind === "intruder";
        move(store, thing, this.held, drag, player ? null : scene);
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
    const over = () => (this.#under(event) ? "grab" : this.#edgeUnder(event) ? "pointer" : "");
    const cursor = this.sketch.corners ? "crosshair" : this.held ? "grabbing" : over();
    this.stage.canvas.style.cursor = cursor;
  }

  /** Removes what is there; or adds a defender on or inside the perimeter, and else an intruder. */
  dblclick(event) {
    const { store, stage } = this;
    if (event.timeStamp - this.#sketchedAt < DOUBLE_CLICK_MS) return; // It ended an obstacle.
    const thing = this.#under(event);
    if (thing) return remove(store, thing);
    const place = stage.place(event);
    const onTarget = this.#within(store.scene.ground.outline, place, REACH.mouse * 1.5);
    add(store, onTarget ? "defender" : "intruder", place);
  }

  keydown(event) {
    const { store } = this;
    const { selected } = store;
    if (this.sketch.corners) return this.sketch.keydown(event);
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
    if (!selected || selected.kind === "edge") return stage.camera.moveTo(shifted(stage.camera.center));
    const now = members(store.draft, selected.kind)[selected.index];
    if (now === undefined) return;
    if (!repeat) this.#nudging = {};
    const next = Array.isArray(now)
      ? shifted(selected.kind === "obstacle" ? middleOf(now) : now)
      : now + step * (direction[0] + direction[1]);
    move(store, selected, next, this.#nudging);
  }

  #reach({ pointerType }) {
    return (REACH[pointerType] ?? REACH.mouse) / this.stage.pen.scale;
  }

  /** The player or handle nearest to the pointer, or else the obstacle under it. */
  #under(event) {
    const { scene, selected } = this.store;
    const [x, y] = this.stage.place(event);
    const handles = ["corner", "tip"].filter((kind) => hasHandles(scene, kind));
    const shown = things(scene, ["intruder", "defender", ...handles]);
    if (["corner", "tip"].includes(selected?.kind)) shown.push(selected);
    let [found, nearest] = [null, this.#reach(event)];
    for (const thing of shown) {
      const [east, north] = placeOf(scene, thing);
      const distance = Math.hypot(east - x, north - y);
      // A handle gives way to a player, unless it is much nearer.
      const yields = ["corner", "tip"].includes(thing.kind) && found;
      if (distance < nearest * (yields ? 0.5 : 1)) [found, nearest] = [thing, distance];
    }
    const obstacles = found ? [] : members(scene.scenario, "obstacle");
    const index = obstacles.findLastIndex((tips) => this.#within(tips.flat(), [x, y]));
    return index < 0 ? found : { kind: "obstacle", index };
  }

  #edgeUnder(event) {
    const { scene } = this.store;
    const [x, y] = this.stage.place(event);
    let [found, nearest] = [null, EDGE_REACH * this.#reach(event)];
    for (const edge of things(scene, ["edge"])) {
      const [[x0, y0], [x1, y1]] = endsOf(scene.scenario, edge.index);
      const [east, north] = [x1 - x0, y1 - y0];
      const foot = ((x - x0) * east + (y - y0) * north) / (east ** 2 + north ** 2);
      const share = Math.min(Math.max(foot, 0), 1);
      const distance = Math.hypot(x0 + share * east - x, y0 + share * north - y);
      if (distance < nearest) [found, nearest] = [edge, distance];
    }
    return found;
  }

  /** Whether `place` is inside a list of points, or on a line of `width` pixels along it. */
  #within(ring, place, width = 1) {
    const { pen } = this.stage;
    const path = new Path2D();
    for (let n = 0; n < ring.length; n += 2) path.lineTo(...pen.toScreen([ring[n], ring[n + 1]]));
    this.#probe.lineWidth = width;
    const spot = pen.toScreen(place);
    return this.#probe.isPointInPath(path, ...spot) || this.#probe.isPointInStroke(path, ...spot);
  }
}
