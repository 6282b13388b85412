// The marks of a frame's players and events, with their names and counts.
//
// Captures, breaches, defenders and intruders at work all crowd onto the same points of the
// perimeter. So only defenders are drawn on it: a breach is just inside, and the others just outside.

const STAND_OFF = { capture: 2, breach: -2.1, working: 2.7 }; // Outward, in radii of a mark.
const RING_ROOM = 3.4; // By which a capture steps aside from an intruder at work, likewise.
const MAX_COUNTED = 3000; // Players. A larger game goes without counts.
const MAX_LABELS = 150;
const SAME_PLACE = 1e-5; // Players within this share of the perimeter's length coincide.

/** Whether teams of these sizes are small enough to show their names unasked. */
export const suitNames = (...sizes) => Math.max(...sizes) <= 12;

/** The radius of a player's mark in pixels: smaller where the teams are crowded. */
export function markSize(pen, ground, { posts, places }) {
  const room = (ground.length * pen.scale) / Math.max(posts.length, places.length, 1);
  return Math.min(Math.max(room / 6, 1.6), pen.width < 500 ? 7 : 8.5);
}

/** Where the mark of an event at arc length `s`, or of an intruder "working" there, is drawn. */
const standOff = (pen, ground, size, kind, s) =>
  ground.beside(s, (STAND_OFF[kind] * size) / pen.scale);

/** Where intruder `k`'s mark is drawn, or null if it has left. */
export function intruderSpot(pen, ground, frame, k) {
  const place = frame.places[k];
  if (!place || (frame.progress?.[k] ?? null) === null) return place;
  return standOff(pen, ground, markSize(pen, ground, frame), "working", ground.nearest(place));
}

/** Both teams, and the frame's `events` if it has any. */
export function drawPlayers(pen, ground, frame, labelled) {
  const size = markSize(pen, ground, frame);
  const eventsOf = (kind) => (frame.events ?? []).filter((event) => event.kind === kind);
  const spotOf = ({ kind, s }) => standOff(pen, ground, size, kind, s);
  const intruder = frame.places.map((_, k) => intruderSpot(pen, ground, frame, k));
  const rings = intruder.filter((spot, k) => spot !== frame.places[k]);
  const room = (RING_ROOM * size) / pen.scale;
  const clearOfRings = (event) => {
    const [[x, y], [east, north]] = [spotOf(event), ground.outward(event.s)];
    const inRing = rings.some((ring) => Math.hypot(ring[0] - x, ring[1] - y) < room);
    return inRing ? [x - room * north, y + room * east] : [x, y];
  };
  const spots = {
    capture: eventsOf("capture").map(clearOfRings),
    breach: eventsOf("breach").map(spotOf),
    intruder,
    defender: frame.posts.map((s) => (s === null ? null : ground.at(s))),
  };

  // An event's `age` runs from 0 to 1 while its ripple spreads.
  for (const { kind, s, age = 1 } of frame.events ?? []) {
    const ripple = { stroke: kind, width: 2, alpha: 1 - age };
    if (age < 1) pen.mark("circle", ground.at(s), size * (1.5 + 3 * age), ripple);
  }
  const edge = size > 3 ? { stroke: "background", width: size / 6 } : {};
  for (const spot of spots.capture) pen.mark("diamond", spot, size, { fill: "capture", ...edge });
  for (const spot of spots.breach) pen.mark("cross", spot, size, { fill: "breach", ...edge });

  const counts = drawAllCounts(pen, ground, frame, spots, size);
  const marks = [...spots.capture, ...spots.breach].map((spot) => pen.toScreen(spot));
  if (labelled) drawLabels(pen, ground, frame, spots, size, [...marks, ...counts]);
  // The players come last, so that no word covers one, and nothing covers a defender.
  drawIntruders(pen, frame, spots.intruder, size, edge);
  for (const spot of spots.defender)
    if (spot) pen.mark("circle", spot, size, { fill: "defender", ...edge });
}

/** Returns where on the screen the counts are. */
function drawAllCounts(pen, ground, { posts, places, events = [] }, spots, size) {
  if (posts.length + places.length > MAX_COUNTED) return [];
  const [across, up] = [size + 12, size + 6];
  const offsets = { defender: () => [across, up], intruder: () => [-across, up] };
  // An event's count goes on away from the perimeter, where it covers no mark of the other kind.
  // Beside the smallest marks, counts would be larger than the gaps between them.
  for (const kind of size < 3 ? [] : ["capture", "breach"]) {
    const arcs = events.filter((event) => event.kind === kind).map(({ s }) => s);
    const pixels = Math.sign(STAND_OFF[kind]) * (size + 15);
    offsets[kind] = (n) => ground.outward(arcs[n]).map((value) => value * pixels);
  }
  return Object.entries(offsets).flatMap(([kind, offsetOf]) =>
    drawCounts(pen, ground, spots[kind], kind, offsetOf),
  );
}

/** One that is yet to start is hollow. Round one at work, a ring closes as its breach goes on. */
function drawIntruders(pen, { waiting, progress }, spots, size, edge) {
  const hollow = { fill: "background", stroke: "intruder", width: size / 4 };
  spots.forEach((spot, k) => {
    if (!spot) return;
    pen.mark("triangle", spot, size, waiting?.[k] ? hollow : { fill: "intruder", ...edge });
    const done = progress?.[k] ?? null;
    if (done === null) return;
    pen.ring(spot, 1.6 * size + 3, 1, { stroke: "intruder", alpha: 0.6 });
    pen.ring(spot, 1.6 * size + 3, done, { stroke: "intruder", width: 3.5, cap: "butt" });
  });
}

/** Where several of `places` coincide, says how many, at `offsetOf(n)` pixels from the nth. */
function drawCounts(pen, ground, places, color, offsetOf) {
  const groups = new Map();
  places.forEach((place, n) => {
    if (!place) return;
    const key = String(place.map((value) => Math.round(value / (SAME_PLACE * ground.length))));
    groups.set(key, [n, (groups.get(key)?.[1] ?? 0) + 1]);
  });
  const taken = [];
  for (const [n, count] of groups.values()) {
    if (count < 2) continue;
    const [[left, top], [right, up]] = [pen.toScreen(places[n]), offsetOf(n)];
    const [x, y] = [left + right, top - up];
    if (taken.some(([u, v]) => Math.abs(u - x) < 30 && Math.abs(v - y) < 18)) continue;
    taken.push([x, y]);
    pen.text(`×${count}`, pen.toWorld([x, y]), { color, pill: color, size: 11 });
  }
  return taken;
}

/**
 * Names go inside the target for defenders and outward for intruders. One that would cover another
 * name, or one of `marks` on the screen, tries further away, and is then left out.
 */
function drawLabels(pen, ground, frame, spots, size, marks) {
  const names = [];
  const write = (name, from, direction, pixels, style) => {
    const place = (gap) => from.map((value, n) => value + (direction[n] * gap) / pen.scale);
    const [x0, y0] = pen.toScreen(place(pixels));
    const inView = x0 > 0 && y0 > 0 && x0 < pen.width && y0 < pen.height;
    if (!inView || names.length >= MAX_LABELS) return;
    for (const gap of [pixels, pixels + 20, pixels + 44]) {
      const [x, y] = pen.toScreen(place(gap));
      const near = (wide, high) => (one) => Math.abs(one[0] - x) < wide && Math.abs(one[1] - y) < high;
      const onName = names.some(near(9 * name.length + 2, 13));
      if (onName || marks.some(near(4.5 * name.length + size, 6 + size))) continue;
      names.push([x, y]);
      return pen.text(name, place(gap), { size: size < 6 ? 10 : 13, ...style });
    }
  };
  frame.posts.forEach((s, d) => {
    if (s === null) return;
    const inward = ground.outward(s).map((value) => -value);
    write(`D${d}`, spots.defender[d], inward, size + 14, { color: "defender", halo: "target" });
  });
  frame.places.forEach((place, k) => {
    if (!place) return;
    const spot = spots.intruder[k];
    const working = spot !== place; // Its name then goes beyond its ring.
    const way = spot.map((value, n) => value - (working ? place : ground.origin)[n]);
    const outward = way.map((value) => value / Math.hypot(...way));
    write(`A${k}`, spot, outward, working ? 2 * size + 14 : size + 18, { color: "intruder" });
  });
}
