// Drawing an obstacle, a corner at a time.

import { byId, setText } from "../viz/dom.js";
import { openPlace } from "./edits.js";
import { addObstacle } from "./fence-edits.js";

const CLOSE = 10; // Pixels within which a click is on a corner that is already there.
const HINT = "Click each corner, then the first again. Enter alone adds a square.";

export class Sketch {
  /** The corners so far; null unless an obstacle is being drawn. A refused one stays, to mend. */
  corners = null;
  #hint = byId("hint").textContent;

  constructor(store, stage) {
    Object.assign(this, { store, stage });
    byId("add-obstacle").addEventListener("click", () => {
      if (!store.scene) return;
      this.#set(this.corners ? null : []);
      stage.canvas.focus({ preventScroll: true });
    });
    store.watchers.push((change) => change === "scene" && this.stop());
  }

  stop() {
    this.#set(null);
  }

  /** A click on the first corner or the last one, as a double-click's second is, ends the outline. */
  click(place) {
    const { corners } = this;
    const near = ([x, y]) => Math.hypot(x - place[0], y - place[1]) * this.stage.pen.scale < CLOSE;
    if (!corners.length || ![corners[0], corners.at(-1)].some(near)) this.#set([...corners, place]);
    else if (corners.length >= 3) this.#finish();
  }

  keydown(event) {
    if (event.key === "Enter") this.#finish();
    else if (event.key === "Escape") this.stop();
    else if (["Delete", "Backspace"].includes(event.key)) this.#set(this.corners.slice(0, -1));
    else return;
    event.preventDefault();
  }

  draw(pen) {
    if (!this.corners?.length) return;
    pen.lines([this.corners.flat()], { fill: "obstacle", stroke: "ink", dash: [4, 3], alpha: 0.7 });
    for (const corner of this.corners) pen.mark("square", corner, 4, { fill: "ink" });
  }

  #finish() {
    const corners = this.corners.length ? this.corners : this.#square();
    addObstacle(this.store, corners, () => this.stop());
  }

  #square() {
    const { ground } = this.store.scene;
    const [[x, y], half] = [openPlace(this.store), ground.length / 60];
    return [-1, 1].flatMap((side) => [-side, side].map((up) => [x + side * half, y + up * half]));
  }

  #set(corners) {
    this.corners = corners;
    byId("add-obstacle").ariaPressed = String(Boolean(corners));
    setText(byId("hint"), corners ? HINT : this.#hint);
    this.stage.redraw();
  }
}
