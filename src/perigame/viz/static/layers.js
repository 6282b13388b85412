// The switches for a picture's layers, which are also its legend.

import { make } from "./dom.js";

// Each layer has a `title`, a `line` that explains it, and the `keys` of its legend, which are
// [CSS class, meaning]. The line is always in sight, and the keys while the layer is drawn.
const LAYERS = {
  regions: {
    title: "Who wins where",
    line: "How a lone intruder fares against the two defenders on either side of it.",
    keys: [
      ["open", "here it gets through"],
      ["paired", "here only a pincer of both stops it"],
      ["safe", "elsewhere one defender is enough"],
    ],
  },
  assignments: {
    title: "Who takes whom",
    line: "A line from each defender to its intruder.",
    keys: [
      ["line role-1v1", "one on one: sure of the capture"],
      ["line role-pincer", "a pincer: two close in on one"],
      ["line role-implicit", "a second that the pincer covers"],
      ["line role-chase", "a chase, with no promise"],
    ],
  },
  guards: {
    title: "Where to stand",
    line: "The arc from which one defender can stop an intruder alone.",
    keys: [["band", "the intruder's guard interval"]],
  },
  trails: { title: "Trails", line: "Where each intruder has been." },
  labels: { title: "Names", line: "D is a defender, and A an intruder." },
};

export const GAME_LAYERS = Object.keys(LAYERS);

/** Fills `element` with a switch for each of `names`, which sets `shown[name]` and calls `changed`. */
export function layerSwitches(element, names, shown, changed, layers = LAYERS) {
  element.classList.add("layers");
  element.replaceChildren(
    ...names.map((name) => {
      const { title, line, keys = [] } = layers[name] ?? LAYERS[name];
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
        { "data-layer": name },
        make("label", {}, box, title),
        make("p", {}, line),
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
