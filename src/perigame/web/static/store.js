// The scene: the last scenario that Python accepted, with its analysis, and the history of edits.

import { readShortcut } from "../viz/fence.js";
import { Ground } from "../viz/ground.js";
import { readRegions } from "../viz/tape.js";
import { Channel, post } from "./api.js";
import { showError, showNotes } from "./notices.js";

const MAX_HISTORY = 200;

export const inPairs = (flat) =>
  Array.from({ length: flat.length / 2 }, (_, n) => [flat[2 * n], flat[2 * n + 1]]);

/** Intruder `k`'s share of a scenario's field that is one number, or one for each. */
export const ofIntruder = (field, k) => field?.[k] ?? field ?? 0;

function readScene(answer, about, edited) {
  const ground = new Ground(answer.ground);
  return {
    ...answer,
    about,
    edited,
    ground,
    guards: inPairs(ground.lengths(answer.guards)),
    regions: readRegions(ground, answer.regions),
    barriers: answer.barriers.map((curve) => ground.points(curve)),
    local_regions: answer.local_regions.map((curve) => ground.points(curve)),
    ways: answer.ways.map((way) => ground.points(way)),
    shortcut: readShortcut(ground, answer.shortcut),
    waiting: answer.scenario.intruders.map((_, k) => ofIntruder(answer.scenario.start_times, k) > 0),
  };
}

export class Store {
  /**
   * `about` is where the scene came from: its `story`, and the `site` whose outline it follows.
   * It is `edited` once it differs from what came.
   */
  scene = null;
  /** `{ kind, index }`, with a kind that `members` knows; or null. */
  selected = null;
  /** The intruder whose speed the regions are drawn for. */
  focus = 0;
  past = [];
  future = [];
  /** Each is called with what changed: "selection", "edit", or "scene" for another game. */
  watchers = [];
  #channel = new Channel(2);
  #proposed = null;
  #gesture = null;

  /** The scenario to base an edit on, which counts those that are not yet answered. */
  get draft() {
    return structuredClone(this.#channel.idle ? this.scene.scenario : this.#proposed.scenario);
  }

  /**
   * Asks Python about `scenario`, and adopts it if it is legal. Edits that share a `gesture` are
   * undone together. `about` makes it another game, and `select` picks from the new scene.
   * `options` go to Python with it. `adopted` is called once it is the scene, and `refused`
   * with the error if it is not legal.
   */
  propose(scenario, { gesture = {}, about, select, options, notes = [], adopted, refused } = {}) {
    const origin = about ?? (this.#channel.idle ? this.scene : this.#proposed).about;
    this.#proposed = { scenario, about: origin };
    const accept = (answer) => {
      const before = this.scene;
      const same = JSON.stringify(answer.scenario) === JSON.stringify(before?.scenario);
      if (before && !same) {
        if (gesture !== this.#gesture) this.past = [...this.past.slice(1 - MAX_HISTORY), before];
        [this.future, this.#gesture] = [[], gesture];
      }
      showNotes([...notes, ...answer.notes]);
      this.#adopt(readScene(answer, origin, !about && (!same || before.edited)), select);
      adopted?.();
    };
    this.#channel.send(
      () => post("solve", { scenario, intruder: this.focus, keep_dents: true, ...options }),
      accept,
      (error) => {
        (refused ?? showError)(error);
        if (this.scene) this.#tell("edit"); // The controls go back to what the scene says.
      },
    );
  }

  select(selected) {
    this.selected = selected;
    this.#refocus();
    this.#tell("selection");
  }

  undo() {
    this.#travel(this.past, this.future);
  }

  redo() {
    this.#travel(this.future, this.past);
  }

  #travel(from, to) {
    if (!from.length) return;
    this.#channel.close();
    this.#gesture = null;
    to.push(this.scene);
    showNotes([]);
    this.#adopt(from.pop());
  }

  #adopt(scene, select) {
    const another = scene.about !== this.scene?.about;
    this.scene = scene;
    if (another) this.selected = null;
    if (select) this.selected = select(scene);
    if (
      this.selected &&
      this.selected.index >= members(scene.scenario, this.selected.kind).length
    ) {
      this.selected = null;
    }
    this.#refocus();
    this.#tell(another ? "scene" : "edit");
  }

  /** Has the regions drawn again if the selected intruder's speed is not the one that they show. */
  #refocus() {
    const { scene, selected } = this;
    if (selected?.kind !== "intruder") return;
    this.focus = selected.index;
    const speed = scene.scenario.intruder_speed[this.focus] ?? scene.speed;
    if (scene.papers_game && speed !== scene.speed && this.#channel.idle) this.propose(scene.scenario);
  }

  #tell(change) {
    for (const watcher of this.watchers) watcher(change);
  }
}

/**
 * The list in a scenario that holds things of this kind: "defender", "intruder", "corner" or
 * "obstacle". An "edge" goes by the corner that it starts at, and a "tip" is an obstacle's corner.
 */
export function members(scenario, kind) {
  const { polygon, fence } = scenario.perimeter;
  if (kind === "corner" || kind === "edge") return polygon ?? fence?.vertices ?? [];
  if (kind === "obstacle") return fence?.obstacles ?? [];
  if (kind === "tip") return members(scenario, "obstacle").flat();
  return scenario[`${kind}s`];
}
