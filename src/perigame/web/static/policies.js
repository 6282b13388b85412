// The menus of policies, with a line on each.

import { byId, make } from "../viz/dom.js";
import { describePolicy } from "../viz/names.js";

const PAPERS = ["lgr", "mis"];
const MENUS = { defense: "defense", rival: "defense", attack: "attack" }; // The side of each.
const DEFAULTS = { defense: "shield", rival: "mm", attack: "optimal", seed: 0 };

function explain() {
  for (const [id, side] of Object.entries(MENUS)) {
    const { value } = byId(id);
    const { line } = describePolicy(side, value);
    byId(`${id}-about`).replaceChildren(`${line} In Python: `, make("code", {}, `"${value}"`));
  }
}

/** Fills the menus with Python's names, and calls `changed` whenever the user chooses. */
export function setUpPolicies({ defenses, attacks }, changed) {
  for (const [id, side] of Object.entries(MENUS)) {
    const option = (value) => make("option", { value }, describePolicy(side, value).title);
    byId(id).append(...(side === "attack" ? attacks : defenses).map(option));
    byId(id).addEventListener("change", explain);
  }
  for (const id of [...Object.keys(MENUS), "seed", "steered"])
    byId(id).addEventListener("change", changed);
  choosePolicies({});
}

/** Sets the menus and the seed. Whatever `chosen` leaves out goes back to its default. */
export function choosePolicies(chosen) {
  for (const [id, usual] of Object.entries(DEFAULTS)) byId(id).value = chosen[id] ?? usual;
  explain();
}

/** What the menus and the seed now say, as `choosePolicies` takes it. */
export const chosenPolicies = () => ({
  ...Object.fromEntries(Object.keys(MENUS).map((id) => [id, byId(id).value])),
  seed: Number(byId("seed").value),
});

/** Whether the menus `ids` say what `choosePolicies(chosen)` would make them say. */
export const areChosen = (chosen, ids) =>
  ids.every((id) => byId(id).value === (chosen[id] ?? DEFAULTS[id]));

/** Turns the paper's defences off outside its game. A menu that had one goes back to its default. */
export function limitPolicies(papersGame) {
  for (const id of ["defense", "rival"]) {
    for (const option of byId(id).options)
      option.disabled = !papersGame && PAPERS.includes(option.value);
    if (byId(id).selectedOptions[0].disabled) byId(id).value = DEFAULTS[id];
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
