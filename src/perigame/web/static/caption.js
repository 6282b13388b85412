// The line over the picture: the game's name, and what to look for in this view of it.

import { byId, setText } from "../viz/dom.js";
import { areChosen } from "./policies.js";

// For each view: what it is for, and the menus on which a gallery game's own caption depends.
const VIEWS = {
  edit: ["Drag a player and watch the value follow. Play shows the game unfold.", []],
  play: ["Watch the defence meet the attack, or drag the slider.", ["defense", "attack"]],
  compare: ["Two defences meet the same attack, on one clock.", ["defense", "rival", "attack"]],
  steer: ["You are the ringed intruder. Can you beat the defence?", ["defense"]],
  plan: ["How many defenders does this site need? Set the threat, and place sensors and gates.", []],
};

/**
 * A gallery game's caption holds only for that game, unedited, with the policies it came with.
 * `recorded` says that the view shows a steered game again instead.
 */
export function showCaption({ scenario, about, edited }, view, recorded) {
  const [usual, menus] = VIEWS[view];
  const story = view === "edit" ? about.story : about.captions?.[view];
  const holds = story && !edited && !recorded && areChosen(about.policies, menus);
  // The caption keeps its height through an edit, so that the picture stays put under the pointer.
  const { style, dataset } = byId("caption");
  const { height } = byId("caption").getBoundingClientRect();
  style.minHeight = edited && dataset.view === view ? `${height}px` : "";
  dataset.view = view;
  setText(byId("name"), scenario.name || about.name || "Your game");
  byId("edited").hidden = !edited;
  setText(byId("story"), holds ? story : usual);
}
