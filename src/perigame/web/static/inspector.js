// The form that edits the scene: speeds, the shape, and the numbers of whatever is selected.

import { byId, make, setText } from "../viz/dom.js";
import * as edits from "./edits.js";
import { members } from "./store.js";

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
    for (const kind of ["defender", "intruder", "corner"])
      on(`add-${kind}`, "click", () => edits.add(store, kind));
    on("remove", "click", () => edits.remove(store, store.selected));
    on("shape", "change", ({ value }) => edits.setShape(store, value));
    on("pace", "change", ({ valueAsNumber }) => edits.setDefenderSpeed(store, valueAsNumber));
    on("ratio", "input", ({ valueAsNumber }) =>
      edits.setIntruderSpeed(
        store,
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
    const { polygon } = scene.scenario.perimeter;
    const speeds = new Set([draft.intruder_speed].flat());
    const [speed = draft.defender_speed] = speeds;
    byId("ratio").value = speed / draft.defender_speed;
    setText(byId("ratio-text"), speeds.size > 1 ? "mixed" : Number(speed.toPrecision(3)));
    byId("ratio").ariaValueText = byId("ratio-text").textContent;
    byId("pace").value = scene.scenario.defender_speed;
    byId("shape").value = polygon ? "polygon" : "circle";
    byId("add-corner").hidden = !polygon;
    byId("remove").disabled = !selected;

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
              onchange: ({ target }) => set(target.valueAsNumber),
            }),
          ),
        ),
      );
    }
    this.#described = keyOf(this.store.selected);
    box.querySelectorAll("input").forEach((input, n) => {
      const value = tidy(numbers[n][1]);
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
    const axes = ["x", "y"].map((name, n) => [
      name,
      now[n],
      (value) =>
        edits.move(store, thing, members(store.draft, thing.kind)[thing.index].with(n, value)),
    ]);
    if (thing.kind === "corner") return axes;
    const speed = scenario.intruder_speed[thing.index] ?? scenario.intruder_speed;
    return [
      ...axes,
      ["Its speed", speed, (value) => edits.setIntruderSpeed(store, value, thing.index)],
    ];
  }
}
