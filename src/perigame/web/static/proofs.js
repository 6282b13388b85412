// The two certificates on the picture: the local games and the allowance.

import { closedInside } from "../viz/draw.js";

const MIN_TAG_PIXELS = 26; // An arc that is shorter on the screen goes without its number.

/** The regions whose intruders outnumber the defenders inside them. */
export function drawLocalGames(pen, { ground, local_regions: barriers }, filled) {
  for (const barrier of filled ? barriers : []) {
    pen.lines([closedInside(ground, barrier)], { fill: "intruder", alpha: 0.1 });
  }
  pen.lines(barriers, { stroke: "intruder", width: 2.5 });
}

/** Outside the paper's game: the shortest way of each of `intruders`, to where it would attack. */
export function drawWays(pen, { ways }, intruders, width) {
  const chosen = intruders.map((k) => ways[k]).filter(Boolean);
  pen.lines(chosen, { stroke: "intruder", width, dash: [3, 2] });
}

/** On a fence, a band along an arc. The target is drawn over it, and leaves its outer half. */
function drawBands(pen, ground, arcs, stroke, width) {
  for (const { start, span } of ground.fence ? arcs : [])
    pen.lines([ground.arc(start, span)], { stroke, width, cap: "butt" });
}

export const bandLocalGames = (pen, { ground, local_games: games }) =>
  drawBands(pen, ground, games, "intruder", 14);

export const bandAllowance = (pen, { ground, allowance }) =>
  drawBands(pen, ground, allowance, "allowance", 24);

/** Each local game's arc, tagged with the breaches that it forces. */
export function tagLocalGames(pen, { ground, local_games: games }) {
  for (const { start, span, score } of games) {
    if (!ground.fence) pen.lines([ground.arc(start, span)], { stroke: "intruder", width: 4 });
    if (span * pen.scale < MIN_TAG_PIXELS) continue;
    const depth = Math.min(52 / pen.scale, ground.unit / 2);
    pen.text(`+${score}`, ground.beside(start + span / 2, -depth), {
      color: "intruder",
      pill: "intruder",
    });
  }
}

export function drawAllowance(pen, { ground, allowance }) {
  for (const { start, span, breaches } of allowance) {
    const steps = Array.from({ length: 41 }, (_, n) => start + (span * n) / 40);
    const inset = steps.flatMap((s) => ground.beside(s, -8 / pen.scale));
    if (!ground.fence) pen.lines([inset], { stroke: "allowance", width: 5 });
    pen.text(String(breaches), ground.beside(start + span / 2, -24 / pen.scale), {
      pill: "allowance",
    });
  }
}
