// The changes that a user can make to a scenario. Python decides what each comes to.

import { asFence, endsOf, middleOf, pinDefenders, reshape } from "./drafts.js";
import { members, ofIntruder } from "./store.js";

const MAX_HANDLES = 60; // A polygon with more corners shows only the one that is selected.
const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

const NAMES = {
  intruder: "Intruder A",
  defender: "Defender D",
  corner: "Corner ",
  edge: "Edge ",
  obstacle: "Obstacle ",
  tip: "Obstacle corner ",
};
const OF_EACH = ["intruder_speed", "start_times"]; // One number, or one for each intruder.

export const nameOf = ({ kind, index }) => NAMES[kind] + index;

/** Where a thing is. A defender of a draft may be a point already. */
export function placeOf({ scenario, ground }, { kind, index }) {
  const member = members(scenario, kind)[index];
  if (kind === "edge") return middleOf(endsOf(scenario, index));
  if (kind === "obstacle") return middleOf(member);
  return Array.isArray(member) ? member : ground.at(member);
}

/** Every thing of these kinds, as `{ kind, index }`. */
export const things = ({ scenario }, kinds = Object.keys(NAMES)) =>
  kinds.flatMap((kind) => members(scenario, kind).map((_, index) => ({ kind, index })));

/** Whether the corners, or the tips, are few enough to show a handle each. */
export const hasHandles = ({ scenario }, kind) => members(scenario, kind).length <= MAX_HANDLES;

/** Picks the corner or tip at `place`, because Python may renumber them. */
const foundAt =
  (kind, place) =>
  ({ scenario }) => {
    const index = members(scenario, kind).findIndex((corner) => gap(corner, place) === 0);
    return index < 0 ? null : { kind, index };
  };

/** Puts a thing at `place`; a defender may take an arc length. `from` is the scene to start from. */
export function move(store, { kind, index }, place, gesture, from = null) {
  const draft = from ? structuredClone(from.scenario) : store.draft;
  const list = members(draft, kind);
  if (kind === "corner") reshape(draft, (from ?? store.scene).ground);
  if (kind === "obstacle") {
    const middle = middleOf(list[index]);
    list[index] = list[index].map((tip) => tip.map((value, n) => value + place[n] - middle[n]));
  } else if (kind === "tip") list[index].splice(0, 2, ...place);
  else list[index] = place;
  const renumbered = kind === "corner" || kind === "tip";
  store.propose(draft, { gesture, select: renumbered ? foundAt(kind, place) : null });
}

/** Adds a player at `place`, or else where there is most room. */
export function add(store, kind, place = kind === "defender" ? openPost(store) : openPlace(store)) {
  const { draft, scene } = store;
  const index = members(draft, kind).push(place) - 1;
  if (kind === "intruder") {
    if (Array.isArray(draft.intruder_speed)) draft.intruder_speed.push(scene.speed);
    if (Array.isArray(draft.start_times)) draft.start_times.push(0);
  }
  store.propose(draft, { select: () => ({ kind, index }) });
}

/** Splits the selected edge, or else the longest. A polygon keeps only a corner that sticks out. */
export function addCorner(store) {
  const { draft, scene, selected } = store;
  const lengths = members(draft, "edge").map((_, n) => gap(...endsOf(draft, n)));
  const edge = selected?.kind === "edge" ? selected.index : lengths.indexOf(Math.max(...lengths));
  const [from, to] = endsOf(draft, edge);
  const [[x, y], bulge] = [middleOf([from, to]), draft.perimeter.fence ? 0 : 1 / 12];
  const place = [x + bulge * (to[1] - from[1]), y - bulge * (to[0] - from[0])];
  if (draft.perimeter.fence) {
    const times = asFence(draft, scene.ground).breach_time;
    times.splice(edge, 0, times[edge]);
  }
  members(draft, "corner").splice(edge + 1, 0, place);
  reshape(draft, scene.ground);
  store.propose(draft, { select: foundAt("corner", place), options: { keep_dents: false } });
}

export function remove(store, { kind, index }) {
  const { draft, scene } = store;
  if (kind === "edge") return;
  if (kind === "corner") {
    reshape(draft, scene.ground);
    if (draft.perimeter.fence) asFence(draft, scene.ground).breach_time.splice(index, 1);
  }
  for (const key of kind === "intruder" ? OF_EACH : [])
    if (Array.isArray(draft[key])) draft[key].splice(index, 1);
  const [gone] = members(draft, kind).splice(index, 1);
  if (kind === "tip") {
    const { fence } = draft.perimeter;
    fence.obstacles = fence.obstacles.map((tips) => tips.filter((tip) => tip !== gone));
  }
  store.propose(draft, { select: () => null });
}

/** Sets one intruder's number in a field of `OF_EACH`; with no `index`, that of all. */
export function setForIntruder(store, key, value, index, gesture) {
  const { draft } = store;
  const each = (_, k) => (k === index ? value : ofIntruder(draft[key], k));
  draft[key] = index === null ? value : draft.intruders.map(each);
  store.propose(draft, { gesture });
}

export function setDefenderSpeed(store, speed) {
  store.propose({ ...store.draft, defender_speed: speed });
}

/** A circle of the same length, a fence on the present outline, or a convex polygon on it. */
export function setShape(store, shape) {
  const {
    draft,
    scene: { ground },
  } = store;
  const pentagon = [0, 1, 2, 3, 4].map((n) => ground.at(ground.length * (0.05 + n / 5)));
  pinDefenders(draft, ground);
  if (shape === "fence") asFence(draft, ground);
  else if (shape === "polygon")
    draft.perimeter = { polygon: draft.perimeter.fence?.vertices ?? pentagon };
  else draft.perimeter = { circle: { radius: ground.unit, center: ground.origin } };
  store.propose(draft, { options: { keep_dents: false } });
}

/** The middle of the widest gap between these arc lengths. */
function widestGap(ground, arcs) {
  const taken = arcs
    .filter(Number.isFinite)
    .map((s) => ground.wrap(s))
    .sort((a, b) => a - b);
  const spans = taken.map((s, n) => (taken[n + 1] ?? taken[0] + ground.length) - s);
  const widest = Math.max(0, ...spans);
  return ground.wrap((taken[spans.indexOf(widest)] ?? 0) + widest / 2);
}

const openPost = ({ scene, draft }) => widestGap(scene.ground, draft.defenders);

/** A place outside, away from the intruders. Beside a fence it is clear of every inlet. */
export function openPlace({ scene: { ground, guards, scenario } }) {
  const [middles, away] = [guards.map(([middle]) => middle), ground.length / 12];
  if (!ground.fence) return ground.beside(widestGap(ground, middles), away);
  const radius = Math.max(...members(scenario, "corner").map((one) => gap(one, ground.origin)));
  const others = [...scenario.intruders, ...members(scenario, "obstacle").map(middleOf)];
  const room = (place) => Math.min(...others.map((other) => gap(other, place)));
  const around = (_, n) =>
    [Math.cos, Math.sin].map(
      (part, axis) => ground.origin[axis] + (radius + away / 3) * part((n * Math.PI) / 8),
    );
  return Array.from({ length: 16 }, around).reduce((a, b) => (room(b) > room(a) ? b : a));
}
