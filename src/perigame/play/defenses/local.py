"""Each defender plays the shield on the part of the game that it can sense. It has no guarantee.

A defender solves the game of the players within its radius as if there were no others, and makes
its own move of that plan. Those who sense the same players agree without talking.
"""

import numpy as np

from perigame._checks import Bools, Floats, Ints
from perigame._jit import kernel
from perigame.bounds.refine import solve_table
from perigame.bounds.solve import rank_order
from perigame.geometry.convex import window_table
from perigame.geometry.shape import LAP, Shape, point
from perigame.play.defenses.pursuit import pursue
from perigame.play.formation import Formation, next_pad, protect
from perigame.play.physics import NOBODY
from perigame.play.policy import Defense, Setup, World
from perigame.play.record import CHASE, IDLE

DEFAULT_RADIUS = LAP / 4


class LocalDefense(Defense):
    """`sensing_radius` is a straight-line distance in the user's units."""

    def __init__(self, setup: Setup, world: World, sensing_radius: float | None = None) -> None:
        super().__init__(setup, world)
        unit = setup.scenario.perimeter._unit
        self._radius = DEFAULT_RADIUS if sensing_radius is None else sensing_radius / unit

    def move(self, world: World, ahead: Floats, h: float) -> Floats:
        count = len(world.defenders)
        moves, claims = np.zeros(count), np.full(count, NOBODY)
        order = rank_order(world.defenders)[: len(world.posts())]
        places = _places(world.shape, world.defenders[order])
        pad, last_view = world.pad[0], None
        for d, (x, y) in zip(order, places, strict=True):
            mates = _within(places, x, y, self._radius)
            foes = _within(world.intruders, x, y, self._radius)
            if not foes.any():
                continue
            if (view := mates.tobytes() + foes.tobytes()) != last_view:
                last_view, grown = view, world.pad.copy()
                planned, claimed = _plan(world, ahead, h, order[mates], np.flatnonzero(foes), grown)
                pad = max(pad, grown[0])
            moves[d], claims[d] = planned[d], claimed[d]
        world.pad[0] = pad
        self.assignments["intruder"] = claims
        self.assignments["role"] = np.where(claims == NOBODY, IDLE, CHASE)
        return moves


def _plan(
    world: World, ahead: Floats, h: float, order: Ints, index: Ints, pad: Floats
) -> tuple[Floats, Ints]:
    """The shield's moves and claims for the defenders `order` against the intruders `index`."""
    shape, posts, nu = world.shape, world.defenders[order], world.nu[index]
    now = window_table(shape, world.intruders[index], nu)
    pad[0] = next_pad(now, pad[0])
    found, _ = solve_table(shape, now, posts, pad[0])
    table, claims = window_table(shape, ahead[index], nu), np.full(len(world.defenders), NOBODY)
    moves, _ = pursue(table, index, posts, order, h, claims)
    protect(shape, table, Formation(posts, order, found.allowance), moves, h, pad)
    return moves, claims


@kernel
def _places(shape: Shape, posts: Floats) -> Floats:
    places = np.empty((len(posts), 2))
    for j in range(len(posts)):
        places[j, 0], places[j, 1] = point(shape, posts[j])
    return places


@kernel
def _within(places: Floats, x: float, y: float, radius: float) -> Bools:
    near = np.empty(len(places), np.bool_)
    for k in range(len(places)):
        near[k] = (places[k, 0] - x) ** 2 + (places[k, 1] - y) ** 2 <= radius * radius
    return near
