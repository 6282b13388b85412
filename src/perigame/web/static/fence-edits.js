// The changes that make a perimeter a fence, or that only a fence can take.

import { asFence, pinDefenders } from "./drafts.js";

const FENCE_TIME = 0.05; // Given to a fence that gets its first gate, in laps of a defender.

/** `added` is called if Python accepts the obstacle. */
export function addObstacle(store, corners, added) {
  const { draft, scene } = store;
  const index = asFence(draft, scene.ground).obstacles.push(corners) - 1;
  const select = () => {
    added();
    return { kind: "obstacle", index };
  };
  store.propose(draft, { select });
}

/** Gives the `edges` a breach time, where null is a wall. */
export function setBreachTime(store, edges, time) {
  const { draft, scene } = store;
  const fence = asFence(draft, scene.ground);
  for (const n of edges) fence.breach_time[n] = time;
  store.propose(draft);
}

/** A gate takes no time to breach. It is a gate only if the rest of the fence takes some. */
export function makeGate(store, edge) {
  const { draft, scene } = store;
  const fence = asFence(draft, scene.ground);
  const notes = [];
  if (!scene.fence?.time && !scene.fence?.mostly_wall) {
    const time = Number(((FENCE_TIME * scene.ground.length) / draft.defender_speed).toPrecision(2));
    for (const n of scene.fence?.edges ?? fence.vertices.keys()) fence.breach_time[n] = time;
    notes.push(`A gate is quicker to breach than the rest of the fence, which now takes ${time}.`);
  }
  fence.breach_time[edge] = 0;
  store.propose(draft, { notes });
}

export function bridge(store) {
  const { draft, scene } = store;
  pinDefenders(draft, scene.ground);
  store.propose(draft, { options: { bridge: true }, select: () => null });
}

/** Leaves the convex hull of a site for its real fence. */
export function useRealFence(store) {
  const { draft, scene } = store;
  const { perimeter, notes } = scene.about.site.fence;
  pinDefenders(draft, scene.ground);
  store.propose({ ...draft, perimeter }, { notes, select: () => null });
}
