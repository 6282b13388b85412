// Where the user wants to steer: to the pointer, or the way of the arrow keys that are down.

import { ARROWS } from "./handling.js";

export class Helm {
  pointer = null;
  keys = new Set();

  constructor(stage, start) {
    Object.assign(this, { stage, start });
    addEventListener("keyup", ({ key }) => this.keys.delete(key));
    addEventListener("blur", () => this.keys.clear());
  }

  grab(event) {
    this.pointermove(event);
    this.start();
    return { move: () => {} };
  }

  pointermove(event) {
    this.pointer = this.stage.place(event);
  }

  keydown(event) {
    if (!ARROWS[event.key] && event.key !== " ") return;
    event.preventDefault();
    if (ARROWS[event.key]) this.keys.add(event.key);
    this.pointer = null;
    if (!event.repeat) this.start();
  }

  toward(place, far) {
    if (!this.keys.size || !place) return this.pointer;
    return place.map(
      (value, n) => value + far * [...this.keys].reduce((sum, key) => sum + ARROWS[key][n], 0),
    );
  }
}
