// The plain name of each policy, and a line on how it plays. The keys are Python's names.

const DEFENSE_WORDS = {
  shield: [
    "Shield",
    "Moves the whole team as one, to concede no more than the upper bound.",
  ],
  lgr: [
    "Shared pincers",
    "The paper's defence. Pairs close in on an intruder from both sides, and one defender may serve in several pairs.",
  ],
  mis: [
    "Separate pincers",
    "Defenders work alone or in pairs. Each gets at most one task, at the start.",
  ],
  mm: [
    "One on one",
    "No teamwork. Each defender takes an intruder that it can stop alone, or else stands still.",
  ],
  nearest: ["Chase the nearest", "Each defender shadows the intruder nearest to it, with no plan."],
  local: ["Short-sighted shield", "Each defender plays the shield on only the players near it."],
  sectors: ["Sectors", "Each post defends its own stretch of the route."],
};
const ATTACK_WORDS = {
  optimal: [
    "Optimal",
    "Intruders gang up where they outnumber the defenders. They score at least the lower bound.",
  ],
  greedy: ["Each for itself", "Each intruder goes for its own best opening, and keeps looking."],
  nearest: ["Quickest way in", "Each intruder ignores the defenders, and takes its quickest way in."],
  random: ["Wandering", "Each intruder wanders in at random."],
  feint: ["Feints", "Each intruder makes three runs that it gives up, and then one that it means."],
  steered: ["Steered by you", "Any other intruders play the optimal attack."],
};

/** `{ title, line }` of a "defense" or an "attack". A user's own keeps its name, and has no line. */
export function describePolicy(side, name) {
  const words = side === "attack" ? ATTACK_WORDS : DEFENSE_WORDS;
  const [title, line] = Object.hasOwn(words, name) ? words[name] : [name, ""];
  const [, inner] = name.match(/^Shield\((.*)\)$/) ?? [];
  if (side === "attack" || !inner) return { title, line };
  return {
    title: `${describePolicy(side, inner).title}, shielded`,
    line: "The shield changes this defence's moves only where they are unsafe.",
  };
}
