// The parts of a picture. A *frame* is the game at one moment: `posts` holds each defender's arc
// length and `places` each intruder's point, with null for those who have left. It may have
// `waiting`, and `progress`: the share of its breach that an intruder at work has done, or null.

import { rounded } from "./dom.js";
import { drawObstacles, drawShortcut, drawStretches } from "./fence.js";
import { drawPlayers } from "./marks.js";
import { themed } from "./theme.js";

export function drawGround(pen, ground) {
  drawObstacles(pen, ground);
  pen.lines([ground.outline], { fill: "target", stroke: "ink", width: 1.75 });
  drawStretches(pen, ground);
}

/** A bar of a round length, in the corner. Only a site in metres has a `unit` of "m". */
export function drawScaleBar(pen, unit) {
  if (unit !== "m") return;
  const most = Math.min(pen.width / 4, 140) / pen.scale;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * [5, 2, 1].find((digit) => digit === 1 || digit * power <= most);
  const [left, right, level] = [16, 16 + length * pen.scale, pen.height - 14];
  const corners = [[left, level - 6], [left, level], [right, level], [right, level - 6]];
  pen.lines([corners.flatMap((corner) => pen.toWorld(corner))], { stroke: "ink", width: 1.5 });
  const words = length < 1000 ? `${rounded(length)} m` : `${rounded(length / 1000)} km`;
  pen.text(words, pen.toWorld([(left + right) / 2, level - 11]));
}

/** A barrier, closed through the middle of the target, which is then drawn over it. */
export const closedInside = (ground, barrier) => [...barrier, ...ground.origin];

/** Between each two neighbours: where an intruder beats both, and where it takes a pincer. */
export function drawRegions(pen, ground, gaps) {
  const alpha = Number(themed("region-opacity"));
  const [open, paired] = ["open", "paired"].map((key) => gaps.map((gap) => gap[key]));
  pen.lines(
    open.map((curve) => closedInside(ground, curve)),
    { fill: "intruder", alpha },
  );
  pen.lines(paired, { fill: "pincer", alpha });
  pen.lines(paired, { hatch: "pincer", alpha: 0.45 });
  pen.lines(paired, { stroke: "pincer", width: 1.25 });
  pen.lines(open, { stroke: "intruder", width: 1.25 });
}

/** Each intruder's guard interval: a defender anywhere on it stops that intruder alone. */
export function drawGuards(pen, ground, { places, guards }, only = null) {
  places.forEach((place, k) => {
    if (!place || !guards || (only !== null && k !== only)) return;
    const [middle, half] = guards[k];
    if (Number.isNaN(middle + half)) return; // It has a shortcut.
    pen.lines([ground.arc(middle - half, 2 * half)], { stroke: "capture", width: 9, alpha: 0.4 });
    if (2 * half >= ground.length) return;
    // Spokes tie the band to its intruder. They are stubs where a whole one would cross the target,
    // and on a fence, where no way need be straight.
    for (const s of [middle - half, middle + half]) {
      const [end, [east, north]] = [ground.at(s), ground.outward(s)];
      const seen = (place[0] - end[0]) * east + (place[1] - end[1]) * north > 0;
      const from = seen && !ground.fence ? place : ground.beside(s, 12 / pen.scale);
      pen.lines([[...from, ...end]], { stroke: "capture", width: 1.25, alpha: 0.7 });
    }
  });
}

export function drawTrails(pen, trails) {
  pen.lines(trails, { stroke: "intruder", width: trails.length > 200 ? 0.75 : 1.75, alpha: 0.55 });
}

/** A line from each defender to the intruder that it plays against. */
export function drawAssignments(pen, ground, { posts, places, assignments }) {
  const links = {};
  const link = (role, d, k) => {
    if (places[k] && posts[d] !== null)
      (links[role] ??= []).push([...ground.at(posts[d]), ...places[k]]);
  };
  assignments?.forEach(([role, intruder, partner, implicit], d) => {
    if (posts[d] === null || role === "idle") return;
    link(role, d, intruder);
    link("implicit", d, implicit);
    // A defender in two pincers reports only one of them, so each partner speaks for both.
    if (partner >= 0 && assignments[partner]?.[1] !== intruder) link(role, partner, intruder);
  });
  for (const [role, lines] of Object.entries(links)) {
    const dash = themed(`dash-${role}`).split(" ").filter(Boolean).map(Number);
    const width = (role === "chase" ? 1.25 : 2) * (posts.length > 20 ? 0.7 : 1);
    pen.lines(lines, { stroke: `role-${role}`, width, dash });
  }
}

/** A frame of a game in play, with the layers that are switched on. */
export function drawFrame(pen, ground, frame, shown, trails) {
  if (shown.regions && frame.regions) drawRegions(pen, ground, frame.regions);
  drawGround(pen, ground);
  if (frame.site) pen.lines(frame.site.lines, { stroke: "muted", dash: [4, 3] });
  drawShortcut(pen, frame.shortcut);
  if (shown.guards) drawGuards(pen, ground, frame);
  if (shown.trails) drawTrails(pen, trails());
  if (shown.assignments) drawAssignments(pen, ground, frame);
  drawPlayers(pen, ground, frame, shown.labels);
  drawScaleBar(pen, frame.site?.unit);
}
