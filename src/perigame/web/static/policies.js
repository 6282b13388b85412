// The menus of policies, with a line on each.

import { byId, make, setText } from "../viz/dom.js";

const DEFENSES = {
  shield: "Never concedes more than the upper bound, from any start.",
  lgr: "The paper's defence: pincers and one-on-one duels, assigned afresh as play goes on.",
  mis: "Pincers and duels that share no defender.",
  mm: "One-on-one duels only, by maximum matching.",
  nearest: "Each defender shadows the intruder nearest to it.",
  local: "Each defender plays the shield on only what it can sense nearby.",
};
const ATTACKS = {
  optimal: "Plays the local games, and scores at least the lower bound.",
  greedy: "Each intruder goes for its own best opening.",
  feint: "Each intruder changes its aim, and gives up breaches at the last moment.",
  nearest: "Each intruder takes its quickest way in.",
  random: "Each intruder wanders in. The seed decides how.",
};
const PAPERS = ["lgr", "mis"];
const MENUS = { defense: DEFENSES, rival: DEFENSES, attack: ATTACKS };

function explain() {
  for (const [id, lines] of Object.entries(MENUS))
    setText(byId(`${id}-about`), lines[byId(id).value] ?? "");
}

/** Fills the menus with Python's names, and calls `changed` whenever the user chooses. */
export function setUpPolicies({ defenses, attacks }, changed) {
  for (const id of Object.keys(MENUS)) {
    byId(id).append(
      ...(id === "attack" ? attacks : defenses).map((name) => make("option", {}, name)),
    );
    byId(id).addEventListener("change", explain);
  }
  for (const id of [...Object.keys(MENUS), "seed", "steered"])
    byId(id).addEventListener("change", changed);
  choosePolicies({});
}

export function choosePolicies({ defense = "shield", rival = "mm", attack = "optimal" }) {
  for (const [id, name] of Object.entries({ defense, rival, attack })) byId(id).value = name;
  explain();
}

/** Turns the paper's defences off outside its game. A menu that had one goes back to its default. */
export function limitPolicies(papersGame) {
  for (const [id, otherwise] of Object.entries({ defense: "shield", rival: "mm" })) {
    for (const option of byId(id).options)
      option.disabled = !papersGame && PAPERS.includes(option.value);
    if (byId(id).selectedOptions[0].disabled) byId(id).value = otherwise;
  }
  byId("papers-only").hidden = papersGame;
  explain();
}

/** What to ask Python for, with the defence in the menu `id`. */
export const playRequest = (scenario, id) => ({
  scenario,
  defense: byId(id).value,
  attack: byId("attack").value,
  seed: Number(byId("seed").value),
});
