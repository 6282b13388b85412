// The value of the scene, in words.

import { byId, counted, make, rounded, setText } from "../viz/dom.js";

const MAX_NAMED = 4;
const NO_GAME = "No local game: the intruders cannot outnumber the defenders on any arc.";

export function showValue(scene) {
  const { lower, upper, scenario } = scene;
  setText(byId("value"), lower === upper ? upper : `${lower} to ${upper}`);
  setText(byId("chip"), `Value ${byId("value").textContent}`);
  byId("value").classList.toggle("breached", upper > 0);
  setText(byId("value-unit"), lower === 1 && upper === 1 ? "breach" : "breaches");
  setText(byId("meaning"), meaning(scene));
  const teams = `${counted(scenario.defenders.length, "defender")}, ${counted(scenario.intruders.length, "intruder")}.`;
  const matching = scene.q_mm > upper ? ` Duels alone concede ${scene.q_mm}.` : "";
  setText(byId("matching"), teams + matching);

  const reasons = scene.local_games.map(localGame);
  if (lower > scene.q_lg) reasons.unshift(`The intruders outnumber the defenders by ${lower}.`);
  const rows = reasons.map((reason) => make("li", {}, reason));
  byId("local-games").replaceChildren(
    ...(rows.length ? rows : [make("li", { class: "none" }, NO_GAME)]),
  );

  const { site } = scene.about;
  byId("site").hidden = !site;
  if (site) setText(byId("site"), aboutSite(site));
  byId("speed-note").hidden = new Set([scenario.intruder_speed].flat()).size < 2;
  setText(
    byId("speed-note"),
    `Regions are drawn for speed ${rounded(scene.speed)}. Select an intruder to see its own.`,
  );
}

function meaning({ lower, upper }) {
  if (lower < upper) {
    return `The intruders can force ${lower} and the defenders can hold them to ${upper}. The exact value is unknown.`;
  }
  if (upper) return `The intruders can force ${upper}, and the defenders can hold them to that.`;
  return "The defenders can stop every intruder, whatever the intruders do.";
}

function named(letter, players, noun) {
  if (players.length > MAX_NAMED) return counted(players.length, noun);
  return new Intl.ListFormat("en-GB").format(players.map((n) => letter + n));
}

function localGame({ right, left, defenders, intruders, score }) {
  const beat = `${named("A", intruders, "intruder")} ${intruders.length > 1 ? "beat" : "beats"}`;
  const pair =
    right === left ? `D${right} on both sides` : `D${right} and D${left} to the arc between them`;
  const inside = defenders.length
    ? `, where ${named("D", defenders, "defender")} can stop only ${defenders.length}`
    : "";
  return `+${score}: ${beat} ${pair}${inside}.`;
}

function aboutSite({ length, unit, ratio }) {
  const route = `${rounded(length, 4)}${unit === "plain" ? "" : ` ${unit}`}`;
  const more = ratio > 1.001 ? `, and encloses ${rounded(100 * (ratio - 1), 2)}% more area` : "";
  return `The file's outline is dashed. Its convex hull, the patrol route, is ${route} long${more}.`;
}
