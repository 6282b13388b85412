// Steps that edits share. Each changes a draft of a scenario in place.

import { members } from "./store.js";

const SIDES = 16; // Of the fence that a circle becomes.

/** Defenders as points, so that they stay near where they are when the perimeter changes. */
export function pinDefenders(draft, ground) {
  draft.defenders = draft.defenders.map((post) => (Array.isArray(post) ? post : ground.at(post)));
}

/** Call this before changing a corner. Any bridges are from then on ordinary fence. */
export function reshape(draft, ground) {
  pinDefenders(draft, ground);
  delete draft.perimeter.fence?.unbridged;
}

/** Makes the perimeter a fence, if it is none, and returns that with a breach time for each edge. */
export function asFence(draft, ground) {
  if (!draft.perimeter.fence) {
    pinDefenders(draft, ground);
    const onCircle = (_, n) => ground.at((ground.length * n) / SIDES);
    const vertices = draft.perimeter.polygon ?? Array.from({ length: SIDES }, onCircle);
    draft.perimeter = { fence: { vertices, breach_time: 0 } };
  }
  const { fence } = draft.perimeter;
  fence.obstacles ??= [];
  fence.breach_time = fence.vertices.map((_, n) => breachTime(draft, n));
  return fence;
}

/** That of edge `n`. Null is a wall. */
export function breachTime({ perimeter: { fence } }, n) {
  const { breach_time: times = 0 } = fence ?? {};
  return Array.isArray(times) ? times[n] : times;
}

/** The two ends of edge `n`. */
export function endsOf(scenario, n) {
  const corners = members(scenario, "corner");
  return [corners[n], corners[(n + 1) % corners.length]];
}

export const middleOf = (points) =>
  [0, 1].map((n) => points.reduce((sum, point) => sum + point[n], 0) / points.length);
