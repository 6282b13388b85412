// The tabs, and which view has the picture. A view has `enter`, `leave` and `paint`, and may have
// an `input` that takes the picture's events, and an `extent` to keep in sight.

import { byId } from "../viz/dom.js";
import { showCaption } from "./caption.js";
import { ARROWS } from "./handling.js";

export class Views {
  name = "edit";
  #tabs = [...byId("tabs").children];

  constructor(store, stages, views) {
    Object.assign(this, { store, stages, views });
    stages.forEach((stage, seat) => {
      stage.paint = (pen) => store.scene && this.current.paint(pen, seat);
      stage.fit = () => this.fit();
    });
    const input = (type) => (event) => store.scene && this.current.input?.[type]?.(event);
    stages[0].grab = input("grab");
    for (const type of ["pointermove", "dblclick"])
      stages[0].canvas.addEventListener(type, input(type));
    stages[0].canvas.addEventListener("keydown", (event) => {
      if (!(event.ctrlKey || event.metaKey || event.altKey)) input("keydown")(event);
    });

    this.#tabs.forEach((tab, n) => {
      tab.addEventListener("click", () => this.open(tab.dataset.view));
      tab.addEventListener("keydown", ({ key }) => {
        const neighbour =
          ARROWS[key]?.[0] && this.#tabs.at((n + ARROWS[key][0]) % this.#tabs.length);
        if (!neighbour) return;
        neighbour.focus();
        neighbour.click();
      });
    });
    this.open(this.name);
  }

  get current() {
    return this.views[this.name];
  }

  open(name, ...details) {
    if (this.store.scene) this.current.leave();
    this.name = document.body.dataset.view = name;
    for (const tab of this.#tabs) {
      tab.ariaSelected = String(tab.dataset.view === name);
      tab.tabIndex = tab.dataset.view === name ? 0 : -1;
    }
    for (const part of document.querySelectorAll("[data-in]")) {
      part.hidden = !part.dataset.in.split(" ").includes(name);
    }
    document.querySelector("aside").scrollTop = 0; // Each view has its answer at the top.
    this.stages[0].canvas.style.cursor = name === "steer" ? "crosshair" : "";
    this.refresh(...details);
  }

  /** The scene or a policy has changed. */
  refresh(...details) {
    if (this.store.scene) {
      showCaption(this.store.scene, this.name, details.length > 0);
      this.current.enter(...details);
    }
    this.stages[0].redraw();
  }

  fit() {
    if (!this.store.scene) return;
    this.stages[0].camera.fit([...this.views.edit.extent, ...(this.current.extent ?? [])]);
  }
}
