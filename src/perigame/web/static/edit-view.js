// The Edit view: the scene before play, with its regions and proofs.

import { byId } from "../viz/dom.js";
import { drawGround, drawGuards, drawPlayers, drawRegions, markSize } from "../viz/draw.js";
import { layerSwitches } from "../viz/layers.js";
import { hasHandles, placeOf } from "./edits.js";
import { Handling } from "./handling.js";
import { Heat } from "./heat.js";
import { drawAllowance, drawLocalGames, tagLocalGames } from "./proofs.js";
import { members } from "./store.js";

const LAYERS = {
  heat: [
    "Heat map",
    ["heat", "one more intruder here raises the score"],
    ["heat heat-2", "it takes two"],
    ["heat heat-3", "it takes three"],
  ],
  local: ["Local games", ["local", "more intruders in it than defenders"]],
  allowance: ["Allowance", ["conceded", "breaches that the defenders concede"]],
  barriers: ["Barriers", ["barrier", "inside it, an intruder beats that defender"]],
};
const ORDER = ["heat", "regions", "local", "barriers", "guards", "allowance", "labels"];

export class EditView {
  shown = { regions: true, local: true };
  #active = false;

  constructor(store, stage) {
    Object.assign(this, {
      store,
      stage,
      input: new Handling(store, stage),
      heat: new Heat(store, stage),
    });
    this.showNames(true);
    stage.camera.watchers.push(() => this.#warm());
    new ResizeObserver(() => this.#warm()).observe(stage.canvas);
  }

  showNames(labels) {
    layerSwitches(
      byId("edit-layers"),
      ORDER,
      Object.assign(this.shown, { labels }),
      (name) => {
        if (name === "heat") this.#warm();
        this.stage.redraw();
      },
      LAYERS,
    );
  }

  enter() {
    this.#active = true;
    this.#warm();
  }

  leave() {
    this.#active = false;
    this.heat.stop();
  }

  get extent() {
    const { ground, scenario, regions } = this.store.scene;
    // A gap of half the perimeter has a huge region, which may run off the picture.
    const wanted = regions.filter(({ share }) => share < 0.45 || regions.length === 1);
    const curves = wanted.flatMap(({ open, paired }) => [open, paired]);
    return [ground.outline, scenario.intruders.flat(), ...curves];
  }

  paint(pen) {
    const {
      store: { scene, selected },
      input: { held },
      shown,
    } = this;
    const { ground, scenario, guards } = scene;
    const picked = (kind) => (selected?.kind === kind ? selected.index : null);
    const places = scenario.intruders.map(
      (place, k) => (k === picked("intruder") && held) || place,
    );
    const frame = { posts: scenario.defenders, places, guards };

    if (shown.heat) this.heat.draw(pen);
    if (shown.regions) drawRegions(pen, ground, scene.regions, !shown.heat);
    if (shown.local) drawLocalGames(pen, scene, !shown.heat);
    if (shown.barriers) pen.lines(scene.barriers, { stroke: "defender", alpha: 0.55 });
    if (picked("defender") !== null)
      pen.lines([scene.barriers[selected.index]], { stroke: "defender", width: 2 });
    drawGround(pen, ground);
    if (scene.about.site) pen.lines(scene.about.site.lines, { stroke: "muted", dash: [4, 3] });
    if (shown.local) tagLocalGames(pen, scene);
    if (shown.allowance) drawAllowance(pen, scene);
    if (shown.guards) drawGuards(pen, ground, frame);
    else if (picked("intruder") !== null) drawGuards(pen, ground, frame, selected.index);
    members(scenario, "corner").forEach((corner, index) => {
      if (!hasHandles(scene) && index !== picked("corner")) return;
      pen.mark("square", corner, 5.5, { fill: "background", stroke: "ink", width: 1.5 });
    });
    drawPlayers(pen, ground, frame, shown.labels);
    if (selected) {
      const place = (selected.kind !== "defender" && held) || placeOf(scene, selected);
      pen.mark("circle", place, markSize(pen, ground, frame) + 6, { stroke: "ink", width: 1.25 });
    }
  }

  #warm() {
    if (this.#active && this.shown.heat) this.heat.update();
    else this.heat.stop();
  }
}
