// The switches for a picture's layers, which are also its legend.

import { make } from "./dom.js";

// For each layer: its name, then the keys of its legend as [CSS class, meaning].
const LAYERS = {
  regions: [
    "Regions",
    ["open", "an intruder here gets through"],
    ["paired", "here it takes a pincer of two to stop it"],
    ["safe", "elsewhere one defender is enough"],
  ],
  assignments: [
    "Assignments",
    ["line role-1v1", "one on one: sure of the capture"],
    ["line role-pincer", "pincer"],
    ["line role-implicit", "implicit: covered by the pincer"],
    ["line role-chase", "a chase, with no promise"],
  ],
  guards: ["Guard intervals", ["band", "a defender on it can win alone"]],
  trails: ["Trails"],
  labels: ["Names"],
};

export const GAME_LAYERS = Object.keys(LAYERS);

/** Fills `element` with a switch for each of `names`, which sets `shown[name]` and calls `changed`. */
export function layerSwitches(element, names, shown, changed, layers = LAYERS) {
  element.classList.add("layers");
  element.replaceChildren(
    ...names.map((name) => {
      const [title, ...keys] = layers[name] ?? LAYERS[name];
      const box = make("input", {
        type: "checkbox",
        name,
        checked: Boolean(shown[name]),
        onchange: () => {
          shown[name] = box.checked;
          changed(name);
        },
      });
      const legend = keys.map(([look, meaning]) =>
        make("li", {}, make("i", { class: `key ${look}` }), meaning),
      );
      return make(
        "div",
        {},
        make("label", {}, box, title),
        legend.length > 0 && make("ul", {}, ...legend),
      );
    }),
  );
}

/** The layers that at least one of `tapes` has. */
export function layersOf(tapes) {
  const has = {
    regions: (tape) => tape.regions,
    assignments: (tape) => tape.changes?.length,
    guards: (tape) => tape.guards,
  };
  return GAME_LAYERS.filter((name) => tapes.some(has[name] ?? (() => true)));
}
