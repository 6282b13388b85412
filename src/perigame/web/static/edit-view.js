// The Edit view: the scene before play, with its regions and proofs.

import { byId, setText } from "../viz/dom.js";
import { drawGround, drawGuards, drawRegions } from "../viz/draw.js";
import { drawShortcut } from "../viz/fence.js";
import { layerSwitches } from "../viz/layers.js";
import { drawPlayers, markSize } from "../viz/marks.js";
import { endsOf } from "./drafts.js";
import { hasHandles, placeOf } from "./edits.js";
import { Handling } from "./handling.js";
import { Heat } from "./heat.js";
import {
  bandAllowance,
  bandLocalGames,
  drawAllowance,
  drawLocalGames,
  drawWays,
  tagLocalGames,
} from "./proofs.js";
import { members } from "./store.js";

const LAYERS = {
  heat: {
    title: "Heat map",
    line: "Where more intruders would raise the score.",
    keys: [
      ["heat", "one more here is enough"],
      ["heat heat-2", "it takes two"],
      ["heat heat-3", "it takes three"],
    ],
  },
  local: {
    title: "Forced breaches",
    line: "Where intruders outnumber the defenders, so that some surely get through.",
    keys: [["local", "a local game, with its score"]],
  },
  barriers: {
    title: "Each defender's limit",
    line: "An intruder between this curve and the perimeter beats that defender alone.",
    keys: [["barrier", "the defender's barrier"]],
  },
  allowance: {
    title: "Conceded breaches",
    line: "How many the defenders let through in each gap, to be sure of stopping the rest.",
    keys: [["conceded", "the gap's allowance"]],
  },
};
const ORDER = ["regions", "heat", "local", "allowance", "barriers", "guards", "labels"];
// Outside the paper's game, shortest ways stand in for its regions and barriers.
const FENCE_LAYERS = {
  ...LAYERS,
  local: {
    ...LAYERS.local,
    keys: [
      ["conceded forced", "a local game, with its score"],
      ["way", "its intruders' shortest ways"],
    ],
  },
  ways: {
    title: "Ways in",
    line: "Each intruder's shortest way to where it would attack.",
    keys: [["way", "a shortest way"]],
  },
};
const FENCE_ORDER = ["heat", "local", "allowance", "ways", "guards", "labels"];
const HIDDEN_BY_HEAT = "Hidden while the heat map is on, because both shade the same ground.";

export class EditView {
  shown = { regions: true, local: true };
  #active = false;
  #papersGame = true;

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
      this.#papersGame ? ORDER : FENCE_ORDER,
      Object.assign(this.shown, { labels }),
      (name) => {
        if (name === "heat") this.#warm();
        this.#showWhatHeatHides();
        this.stage.redraw();
      },
      this.#papersGame ? LAYERS : FENCE_LAYERS,
    );
    this.#showWhatHeatHides();
  }

  enter() {
    this.#active = true;
    if (this.#papersGame !== this.store.scene.papers_game) {
      this.#papersGame = !this.#papersGame;
      this.showNames(this.shown.labels);
    }
    this.#warm();
  }

  leave() {
    this.#active = false;
    this.input.sketch.stop();
    this.heat.stop();
  }

  get extent() {
    const { ground, scenario, regions } = this.store.scene;
    // A gap of half the perimeter has a huge region, which may run off the picture.
    const wanted = regions.filter(({ share }) => share < 0.45 || regions.length === 1);
    const curves = wanted.flatMap(({ open, paired }) => [open, paired]);
    return [...ground.extent, scenario.intruders.flat(), ...curves];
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
    const frame = { posts: scenario.defenders, places, guards, waiting: scene.waiting };

    if (shown.heat) this.heat.draw(pen);
    else if (shown.regions) drawRegions(pen, ground, scene.regions);
    if (shown.local) drawLocalGames(pen, scene, !shown.heat);
    if (shown.barriers) pen.lines(scene.barriers, { stroke: "defender", alpha: 0.55 });
    if (picked("defender") !== null && scene.papers_game)
      pen.lines([scene.barriers[selected.index]], { stroke: "defender", width: 2 });
    if (shown.allowance) bandAllowance(pen, scene);
    if (shown.local) bandLocalGames(pen, scene);
    if (picked("edge") !== null)
      pen.lines([endsOf(scenario, selected.index).flat()], { stroke: "defender", width: 22, alpha: 0.35 });
    drawGround(pen, ground);
    if (picked("obstacle") !== null) {
      const tips = members(scenario, "obstacle")[selected.index];
      pen.lines([[...tips, tips[0]].flat()], { stroke: "ink", width: 1.5 });
    }
    const attackers = shown.local ? scene.local_games.flatMap((game) => game.intruders) : [];
    drawWays(pen, scene, shown.ways ? [...places.keys()] : attackers, 1.5);
    if (picked("intruder") !== null) drawWays(pen, scene, [selected.index], 3);
    drawShortcut(pen, scene.shortcut);
    if (scene.about.site) pen.lines(scene.about.site.lines, { stroke: "muted", dash: [4, 3] });
    if (shown.local) tagLocalGames(pen, scene);
    if (shown.allowance) drawAllowance(pen, scene);
    if (shown.guards) drawGuards(pen, ground, frame);
    else if (picked("intruder") !== null) drawGuards(pen, ground, frame, selected.index);
    for (const [kind, size] of Object.entries({ corner: 5.5, tip: 3.5 })) {
      const all = hasHandles(scene, kind);
      members(scenario, kind).forEach((corner, index) => {
        if (all || index === picked(kind))
          pen.mark("square", corner, size, { fill: "background", stroke: "ink", width: 1.5 });
      });
    }
    this.input.sketch.draw(pen);
    drawPlayers(pen, ground, frame, shown.labels);
    if (selected && selected.kind !== "edge") {
      const place = (selected.kind !== "defender" && held) || placeOf(scene, selected);
      pen.mark("circle", place, markSize(pen, ground, frame) + 6, { stroke: "ink", width: 1.25 });
    }
  }

  /** The heat map and the regions shade the same ground, so the map takes their place. */
  #showWhatHeatHides() {
    const layer = byId("edit-layers").querySelector("[data-layer=regions]");
    if (!layer) return;
    const [box, line] = [layer.querySelector("input"), layer.querySelector("p")];
    const hidden = Boolean(this.shown.heat);
    Object.assign(box, { disabled: hidden, checked: this.shown.regions && !hidden });
    line.dataset.usual ??= line.textContent;
    setText(line, hidden ? HIDDEN_BY_HEAT : line.dataset.usual);
  }

  #warm() {
    if (this.#active && this.shown.heat) this.heat.update();
    else this.heat.stop();
  }
}
