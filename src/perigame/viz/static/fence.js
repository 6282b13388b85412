// What a fence has beside its outline, and the legend of whatever is there.

import { make } from "./dom.js";

const TAG_ROOM = [46, 18]; // The pixels that the tag of a bridge keeps to itself.

export function drawObstacles(pen, { fence }) {
  // One at a time: as one figure, the overlap of two would be a hole.
  for (const ring of fence?.obstacles ?? []) pen.lines([ring], { fill: "obstacle" });
}

/** Walls, gates and bridges, over the outline. The largest bridges are tagged with their area. */
export function drawStretches(pen, { fence }) {
  if (!fence) return;
  pen.lines(fence.inlets, { fill: "bridge", alpha: 0.25 });
  pen.lines(fence.walls, { stroke: "ink", width: 6, cap: "butt" });
  pen.lines(fence.slow, { stroke: "muted", width: 4.5, cap: "butt" });
  pen.lines(fence.gates, { stroke: "ink", width: 8, cap: "butt" });
  pen.lines(fence.gates, { stroke: "background", width: 4.5, cap: "butt" });
  pen.lines(fence.bridges, { stroke: "bridge", width: 4.5, cap: "butt" });
  const taken = [];
  for (const [words, place] of fence.tags) {
    const spot = pen.toScreen(place);
    const near = (other) => other.every((value, n) => Math.abs(value - spot[n]) < TAG_ROOM[n]);
    if (taken.some(near)) continue;
    taken.push(spot);
    pen.text(words, pen.toWorld([spot[0], spot[1] - 14]), { color: "bridge", size: 11 });
  }
}

export const readShortcut = (ground, shortcut) =>
  shortcut && { ...shortcut, way: ground.points(shortcut.way) };

/** The way by which an intruder outruns a defender, with a ring at each end. */
export function drawShortcut(pen, shortcut) {
  if (!shortcut) return;
  const { way } = shortcut;
  pen.lines([way], { stroke: "shortcut", width: 3.5 });
  for (const end of [way.slice(0, 2), way.slice(-2)])
    pen.mark("circle", end, 7, { stroke: "shortcut", width: 2.5 });
}

/** Lists in `section` the marks that are on the map, and hides it if there are none. */
export function showMapKeys(section, { ground: { fence }, shortcut, site }, waiting, working) {
  const laps = shortcut?.by_laps;
  const keys = [
    [site?.lines.length, "outline", "the site's own outline"],
    [fence?.obstacles.length, "obstacle", "an obstacle, which intruders go round"],
    [fence?.walls.length, "wall", "a wall: no way through"],
    [fence?.gates.length, "gate", "a gate: quicker to breach"],
    [fence?.slow.length, "slow", "slower to breach"],
    [fence?.bridges.length, "bridge", `bridges over inlets: ${fence?.added} area`],
    [shortcut, "shortcut", laps ? "a shortcut, by running laps" : "the worst shortcut"],
    [waiting, "waiting", "an intruder that is yet to start"],
    [working, "progress", "a breach under way"],
  ].filter(([there]) => there);
  section.hidden = !keys.length;
  section
    .querySelector("ul")
    .replaceChildren(
      ...keys.map(([, look, meaning]) => make("li", {}, make("i", { class: `key ${look}` }), meaning)),
    );
}
