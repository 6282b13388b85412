// The parts of a picture. A *frame* is the game at one moment: `posts` holds each defender's arc
// length and `places` each intruder's point, with null for those who have left. It may have
// `waiting`, and `progress`: the share of its breach that an intruder at work has done, or null.

import { rounded } from "./dom.js";
import { drawObstacles, drawShortcut, drawStretches } from "./fence.js";
import { themed } from "./theme.js";

const MAX_LABELS = 150;
const SAME_PLACE = 1e-5; // Players within this share of the perimeter's length coincide.

/** Whether teams of these sizes are small enough to show their names unasked. */
export const suitNames = (...sizes) => Math.max(...sizes) <= 12;

/** The radius of a player's mark in pixels: smaller where the teams are crowded. */
export function markSize(pen, ground, { posts, places }) {
  const room = (ground.length * pen.scale) / Math.max(posts.length, places.length, 1);
  return Math.min(Math.max(room / 6, 1.6), pen.width < 500 ? 7 : 8.5);
}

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
export function drawRegions(pen, ground, gaps, filled = true) {
  const alpha = Number(themed("region-opacity"));
  const [open, paired] = ["open", "paired"].map((key) => gaps.map((gap) => gap[key]));
  if (filled) {
    pen.lines(
      open.map((curve) => closedInside(ground, curve)),
      { fill: "intruder", alpha },
    );
    pen.lines(paired, { fill: "pincer", alpha });
    pen.lines(paired, { hatch: "pincer", alpha: 0.45 });
  }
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

/** Captures and breaches so far. `age` runs from 0 to 1 while an event's ripple spreads. */
export function drawEvents(pen, ground, frame) {
  const size = markSize(pen, ground, frame);
  for (const { kind, s, age = 1 } of frame.events) {
    const place = ground.at(s);
    if (age < 1) {
      pen.mark("circle", place, size * (1.5 + 3 * age), { stroke: kind, width: 2, alpha: 1 - age });
    }
    const shape = kind === "capture" ? "diamond" : "cross";
    pen.mark(shape, place, size, { fill: kind, stroke: "background", width: size / 7 });
  }
}

export function drawPlayers(pen, ground, frame, labelled) {
  const size = markSize(pen, ground, frame);
  const edge = size > 3 ? { stroke: "background", width: size / 6 } : {};
  frame.posts.forEach((s) => {
    if (s !== null) pen.mark("circle", ground.at(s), size, { fill: "defender", ...edge });
  });
  const hollow = { fill: "background", stroke: "intruder", width: size / 4 };
  frame.places.forEach((place, k) => {
    if (!place) return;
    pen.mark("triangle", place, size, frame.waiting?.[k] ? hollow : { fill: "intruder", ...edge });
    const done = frame.progress?.[k] ?? null;
    if (done === null) return;
    pen.ring(place, 1.6 * size + 3, 1, { stroke: "intruder", alpha: 0.6 });
    pen.ring(place, 1.6 * size + 3, done, { stroke: "intruder", width: 3.5, cap: "butt" });
  });
  if (labelled) drawLabels(pen, ground, frame, size);
  if (frame.posts.length + frame.places.length > 20 * MAX_LABELS) return;
  const posts = frame.posts.map((s) => (s === null ? null : ground.at(s)));
  drawCounts(pen, ground, posts, "defender", [size + 12, size + 6]);
  drawCounts(pen, ground, frame.places, "intruder", [-size - 12, size + 6]);
}

/** Where several of `places` coincide, says how many, at `offset` pixels from them. */
function drawCounts(pen, ground, places, color, offset) {
  const groups = new Map();
  for (const place of places.filter(Boolean)) {
    const key = String(place.map((value) => Math.round(value / (SAME_PLACE * ground.length))));
    groups.set(key, [place, (groups.get(key)?.[1] ?? 0) + 1]);
  }
  const taken = [];
  for (const [place, count] of groups.values()) {
    const [x, y] = pen.toScreen(place).map((value, n) => value + (n ? -1 : 1) * offset[n]);
    if (count < 2 || taken.some(([u, v]) => Math.abs(u - x) < 30 && Math.abs(v - y) < 18)) continue;
    taken.push([x, y]);
    pen.text(`×${count}`, pen.toWorld([x, y]), { color, pill: color, size: 11 });
  }
}

/** Names go inside the target for defenders and outward for intruders, unless they would collide. */
function drawLabels(pen, ground, { posts, places }, size) {
  const taken = [];
  const away = (size + 14) / pen.scale;
  const write = (name, place, style) => {
    const [x, y] = pen.toScreen(place);
    const clear = ([left, top]) =>
      Math.abs(left - x) > 8 * name.length + 2 || Math.abs(top - y) > 13;
    const inView = x > 0 && y > 0 && x < pen.width && y < pen.height;
    if (!inView || taken.length >= MAX_LABELS || !taken.every(clear)) return;
    taken.push([x, y]);
    pen.text(name, place, { size: size < 6 ? 10 : 13, ...style });
  };
  posts.forEach((s, d) => {
    if (s !== null) write(`D${d}`, ground.beside(s, -away), { color: "defender", halo: "target" });
  });
  places.forEach((place, k) => {
    if (!place) return;
    const offset = place.map((value, n) => value - ground.origin[n]);
    const outward = place.map((value, n) => value + (offset[n] * away) / Math.hypot(...offset));
    write(`A${k}`, outward, { color: "intruder" });
  });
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
  drawEvents(pen, ground, frame);
  drawPlayers(pen, ground, frame, shown.labels);
  drawScaleBar(pen, frame.site?.unit);
}
