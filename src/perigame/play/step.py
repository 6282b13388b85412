"""The one step of a game, for `simulate`, the explorer and every environment.

The intruders choose their velocities first, and the step is cut short at the first thing that
happens to one of them. The defenders then move, knowing those velocities, and each intruder whose
time is up is captured or scores. The guarantees hold however long the step is.
"""

from perigame.play.policy import Attack, Defense
from perigame.play.portable import portable
from perigame.play.rules import admit, advanced, commit, find_arrivals, resolve_arrivals
from perigame.play.world import World

NEGLIGIBLE = 1e-9  # What is left of a step is not played if it is less than this share of it.


@portable
def step(world: World, attack: Attack, defense: Defense, h: float) -> float:
    """Play for `h`, or up to the first event of the rules or of a policy. Returns how long."""
    velocities, h = attack.steer(world, h)
    h = admit(world, velocities, h)
    h = defense.limit_step(world, velocities, h)
    ahead = advanced(world.intruders, velocities, h)
    moves = defense.move(world, ahead, h)
    commit(world, moves, ahead, h)
    settle(world, defense)
    return h


@portable
def settle(world: World, defense: Defense) -> None:
    """Decide the arrivals, if there are any, and tell the defence of them."""
    count, snap = find_arrivals(world)
    if count:
        defense.observe(world, resolve_arrivals(world, snap))
