// The form that edits the scene: speeds, the shape, and the numbers of whatever is selected.

import { byId, make, setText } from "../viz/dom.js";
import { breachTime } from "./drafts.js";
import * as edits from "./edits.js";
import { bridge, makeGate, setBreachTime, useRealFence } from "./fence-edits.js";
import { members, ofIntruder } from "./store.js";

const FASTEST = 2; // Where the slider ends on a fence, in speeds of a defender.
const keyOf = (thing) => (thing ? `${thing.kind} ${thing.index}` : "");
const tidy = (value) => Number(value.toPrecision(10));

export class Inspector {
  #listed = null;
  #described = null;
  #sliding = {};

  constructor(store) {
    this.store = store;
    const on = (id, type, act) =>
      byId(id).addEventListener(type, ({ target }) => store.scene && act(target));
    for (const kind of ["defender", "intruder"])
      on(`add-${kind}`, "click", () => edits.add(store, kind));
    on("add-corner", "click", () => edits.addCorner(store));
    on("make-gate", "click", () => makeGate(store, store.selected.index));
    on("make-wall", "click", () => setBreachTime(store, [store.selected.index], null));
    on("fence-time", "change", ({ valueAsNumber }) =>
      this.#setTime(store.scene.fence.edges, valueAsNumber),
    );
    on("bridge", "click", () => bridge(store));
    on("use-fence", "click", () => useRealFence(store));
    on("remove", "click", () => edits.remove(store, store.selected));
    on("shape", "change", ({ value }) => edits.setShape(store, value));
    on("pace", "change", ({ valueAsNumber }) => edits.setDefenderSpeed(store, valueAsNumber));
    on("ratio", "input", ({ valueAsNumber }) =>
      edits.setForIntruder(
        store,
        "intruder_speed",
        valueAsNumber * store.draft.defender_speed,
        null,
        this.#sliding,
      ),
    );
    on("ratio", "change", () => (this.#sliding = {}));
    on("selection", "change", ({ value }) => {
      const [kind, index] = value.split(" ");
      store.select(value ? { kind, index: Number(index) } : null);
    });
  }

  show() {
    const { scene, selected, draft } = this.store;
    const [shape] = Object.keys(scene.scenario.perimeter);
    const speeds = new Set([draft.intruder_speed].flat());
    const [speed = draft.defender_speed] = speeds;
    byId("ratio").max = scene.fence ? FASTEST : 1;
    byId("ratio").value = speed / draft.defender_speed;
    setText(byId("ratio-text"), speeds.size > 1 ? "mixed" : Number(speed.toPrecision(3)));
    byId("ratio").ariaValueText = byId("ratio-text").textContent;
    byId("pace").value = scene.scenario.defender_speed;
    byId("shape").value = shape;
    byId("add-corner").hidden = shape === "circle";
    byId("remove").disabled = !selected || selected.kind === "edge";
    byId("edge-kinds").hidden = selected?.kind !== "edge";
    for (const part of [byId("fence-time"), ...byId("fence-time").labels]) part.hidden = !scene.fence;
    if (scene.fence) byId("fence-time").value = tidy(scene.fence.time);

    const all = edits.things(scene);
    const listing = all.map(keyOf).join();
    if (listing !== this.#listed) {
      byId("selection").replaceChildren(
        make("option", { value: "" }, "Nothing"),
        ...all.map((thing) => make("option", { value: keyOf(thing) }, edits.nameOf(thing))),
      );
    }
    this.#listed = listing;
    byId("selection").value = keyOf(selected);
    this.#showNumbers(selected ? this.#numbers() : []);
  }

  /** The inputs are kept while the same thing is selected, and so keep the keyboard's focus. */
  #showNumbers(numbers) {
    const box = byId("numbers");
    if (keyOf(this.store.selected) !== this.#described) {
      box.replaceChildren(
        ...numbers.map(([name, , set]) =>
          make(
            "label",
            {},
            name,
            make("input", {
              type: "number",
              step: "any",
              placeholder: name === "Its breach time" && "a wall",
              onchange: ({ target }) => set(target.valueAsNumber),
            }),
          ),
        ),
      );
    }
    this.#described = keyOf(this.store.selected);
    box.querySelectorAll("input").forEach((input, n) => {
      const value = numbers[n][1] === null ? "" : tidy(numbers[n][1]);
      const beingTyped = input === document.activeElement && input.dataset.shown === String(value);
      if (!beingTyped) input.value = input.dataset.shown = value;
    });
  }

  /** `[name, value, setter]` for each number of the selected thing. */
  #numbers() {
    const { store } = this;
    const {
      scene: { scenario },
      selected: thing,
    } = store;
    const now = members(scenario, thing.kind)[thing.index];
    if (thing.kind === "defender") return [["Arc length", now, (s) => edits.move(store, thing, s)]];
    const { kind, index } = thing;
    if (kind === "edge")
      return [["Its breach time", breachTime(scenario, index), (time) => this.#setTime([index], time)]];
    const place = (draft) => edits.placeOf({ scenario: draft }, thing);
    const axes = ["x", "y"].map((name, n) => [
      name,
      place(scenario)[n],
      (value) => edits.move(store, thing, place(store.draft).with(n, value)),
    ]);
    if (kind !== "intruder") return axes;
    const own = Object.entries({ "Its speed": "intruder_speed", "Starts at": "start_times" });
    return [
      ...axes,
      ...own.map(([name, key]) => [
        name,
        ofIntruder(scenario[key], index),
        (value) => edits.setForIntruder(store, key, value, index),
      ]),
    ];
  }

  /** An empty box changes nothing. It would reach Python as null, which is a wall. */
  #setTime(edges, time) {
    if (Number.isNaN(time)) this.show();
    else setBreachTime(this.store, edges, time);
  }
}
