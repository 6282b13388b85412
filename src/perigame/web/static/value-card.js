// The value of the scene, in words.

import { byId, counted, make, named, rounded, setText } from "../viz/dom.js";
import { showMapKeys } from "../viz/fence.js";

const NO_GAME = "The intruders cannot outnumber the defenders on any arc.";

export function showValue(scene) {
  const { lower, upper, scenario } = scene;
  setText(byId("value"), lower === upper ? upper : `${lower} to ${upper}`);
  setText(byId("chip"), `Value ${byId("value").textContent}`);
  byId("value").classList.toggle("breached", upper > 0);
  setText(byId("value-unit"), lower === 1 && upper === 1 ? "breach" : "breaches");
  setText(byId("meaning"), meaning(scene));
  const teams = `${counted(scenario.defenders.length, "defender")}, ${counted(scenario.intruders.length, "intruder")}.`;
  const matching = scene.q_mm > upper ? ` Without teamwork, ${scene.q_mm} could get through.` : "";
  setText(byId("matching"), teams + matching);

  const reasons = scene.local_games.map(localGame);
  if (lower > scene.q_lg) reasons.unshift(`The intruders outnumber the defenders by ${lower}.`);
  const rows = reasons.map((reason) => make("li", {}, reason));
  byId("local-games").replaceChildren(
    ...(rows.length ? rows : [make("li", { class: "none" }, NO_GAME)]),
  );

  showFence(scene);
  const { site } = scene.about;
  byId("site").hidden = !site;
  if (site) setText(byId("site"), scene.fence ? "The file's outline is dashed." : aboutSite(site));
  byId("use-fence").hidden = !site?.fence.perimeter || Boolean(scene.fence);
  byId("regions-note").hidden = scene.papers_game;
  byId("speed-note").hidden = new Set([scenario.intruder_speed].flat()).size < 2;
  setText(
    byId("speed-note"),
    `${scene.papers_game ? "Regions are" : "The heat map is"} drawn for speed ${rounded(scene.speed)}. Select an intruder to see its own.`,
  );
}

/** The speed that a fence allows, and the ways out of a shortcut. */
function showFence(scene) {
  const { fence, shortcut, scenario } = scene;
  const slow = [scenario.perimeter.fence?.breach_time].flat().some(Boolean);
  showMapKeys(byId("map-keys"), scene, scene.waiting.includes(true), slow);
  byId("fence-card").hidden = !fence;
  if (!fence) return;
  const outruns = Math.max(...[scenario.intruder_speed].flat()) > scenario.defender_speed;
  byId("fence-card").classList.toggle("shortcut", Boolean(shortcut));
  byId("bridge").hidden = !shortcut || outruns;
  const allowed =
    fence.fastest_intruder === null
      ? "This fence has no shortcut at any speed."
      : `The fastest intruder that this fence allows has speed ${roundedDown(fence.fastest_intruder)}.`;
  const wayOut = outruns ? " No bridge helps against one who is faster than the defenders." : "";
  setText(byId("fence-words"), shortcut ? `${aboutShortcut(shortcut)} ${allowed}${wayOut}` : allowed);
}

/** To four figures, and never up, so that an intruder who is given this speed is allowed. */
function roundedDown(speed) {
  const near = Number(speed.toPrecision(4));
  return rounded(near <= speed ? near : near - 10 ** (Math.floor(Math.log10(speed)) - 3), 4);
}

const aboutShortcut = ({ by_laps: byLaps, gain }) =>
  byLaps
    ? `An intruder who runs round the target gains ${rounded(gain)} on a defender in every lap.`
    : `By the shortcut, an intruder is through ${rounded(gain)} sooner than a defender can follow.`;

function meaning({ lower, upper, shortcut }) {
  if (shortcut && lower < upper) {
    return `The intruders can force ${lower}. There is a shortcut, so the defenders have no guarantee: any intruder may get through.`;
  }
  if (lower < upper) {
    return `The intruders can force ${lower} and the defenders can hold them to ${upper}. The exact value is unknown.`;
  }
  if (upper) return `The intruders can force ${upper}, and the defenders can hold them to that.`;
  return "The defenders can stop every intruder, whatever the intruders do.";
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

function aboutSite({ length, unit, ratio, fence }) {
  const spelt = (size) => `${rounded(size, 4)}${unit === "plain" ? "" : ` ${unit}`}`;
  const real = fence.refusal
    ? `Its real fence cannot be used: ${fence.refusal}`
    : `Its real fence is ${spelt(fence.length)} long.`;
  const more = ratio > 1.001 ? `, and encloses ${rounded(100 * (ratio - 1), 2)}% more area` : "";
  return `The file's outline is dashed. Its convex hull, the patrol route, is ${spelt(length)} long${more}. ${real}`;
}
