// The changes that a user can make to a scenario. Python decides what each comes to.

import { members } from "./store.js";

const MAX_HANDLES = 60; // A polygon with more corners shows only the one that is selected.
const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export const nameOf = ({ kind, index }) =>
  ({ defender: "D", intruder: "A", corner: "Corner " })[kind] + index;

export function placeOf({ scenario, ground }, { kind, index }) {
  const member = members(scenario, kind)[index];
  return kind === "defender" ? ground.at(member) : member;
}

/** Every player and corner, as `{ kind, index }`. */
export const things = ({ scenario }) =>
  ["intruder", "defender", "corner"].flatMap((kind) =>
    members(scenario, kind).map((_, index) => ({ kind, index })),
  );

export const hasHandles = ({ scenario }) => members(scenario, "corner").length <= MAX_HANDLES;

/** Picks the corner at `place`: Python renumbers the corners, and drops one in a dent. */
const cornerAt =
  (place) =>
  ({ scenario }) => {
    const index = members(scenario, "corner").findIndex((corner) => gap(corner, place) === 0);
    return index < 0 ? null : { kind: "corner", index };
  };

/** Defenders as points, so that they stay near where they are when the perimeter changes. */
function pinDefenders(draft, ground) {
  draft.defenders = draft.defenders.map((post) => (Array.isArray(post) ? post : ground.at(post)));
}

/** Puts a thing at `place`; a defender may take an arc length. `from` is the scene to start from. */
export function move(store, { kind, index }, place, gesture, from = null) {
  const draft = from ? structuredClone(from.scenario) : store.draft;
  if (kind === "corner") pinDefenders(draft, (from ?? store.scene).ground);
  members(draft, kind)[index] = place;
  store.propose(draft, { gesture, select: kind === "corner" ? cornerAt(place) : null });
}

/** Adds a thing at `place`, or else where there is most room. */
export function add(store, kind, place = roomFor(store, kind)) {
  const { draft, scene } = store;
  const index = members(draft, kind).push(place) - 1;
  if (kind === "intruder" && Array.isArray(draft.intruder_speed))
    draft.intruder_speed.push(scene.speed);
  if (kind === "corner") pinDefenders(draft, scene.ground);
  store.propose(draft, { select: kind === "corner" ? cornerAt(place) : () => ({ kind, index }) });
}

export function remove(store, { kind, index }) {
  const { draft, scene } = store;
  members(draft, kind).splice(index, 1);
  if (kind === "intruder" && Array.isArray(draft.intruder_speed))
    draft.intruder_speed.splice(index, 1);
  if (kind === "corner") pinDefenders(draft, scene.ground);
  store.propose(draft, { select: () => null });
}

/** Sets one intruder's speed; with no `index`, the speed of all. */
export function setIntruderSpeed(store, speed, index, gesture) {
  const { draft } = store;
  draft.intruder_speed =
    index === null
      ? speed
      : draft.intruders.map((_, k) =>
          k === index ? speed : (draft.intruder_speed[k] ?? draft.intruder_speed),
        );
  store.propose(draft, { gesture });
}

export function setDefenderSpeed(store, speed) {
  store.propose({ ...store.draft, defender_speed: speed });
}

/** A circle of the same length, or a pentagon on the present outline. */
export function setShape(store, shape) {
  const {
    draft,
    scene: { ground },
  } = store;
  pinDefenders(draft, ground);
  draft.perimeter =
    shape === "circle"
      ? { circle: { radius: ground.unit, center: ground.origin } }
      : { polygon: [0, 1, 2, 3, 4].map((n) => ground.at(ground.length * (0.05 + n / 5))) };
  store.propose(draft);
}

function roomFor({ scene: { ground, guards }, draft }, kind) {
  const taken = {
    defender: draft.defenders.filter(Number.isFinite),
    intruder: guards.map(([middle]) => middle),
    corner: [...ground.stations],
  }[kind]
    .map((s) => ground.wrap(s))
    .sort((a, b) => a - b);
  const spans = taken.map((s, n) => (taken[n + 1] ?? taken[0] + ground.length) - s);
  const widest = Math.max(0, ...spans);
  const middle = ground.wrap((taken[spans.indexOf(widest)] ?? 0) + widest / 2);
  if (kind === "defender") return middle;
  return ground.beside(middle, kind === "corner" ? widest / 12 : ground.length / 12);
}
