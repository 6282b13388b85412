"""Each defender plays the shield on the part of the game that it can sense. It has no guarantee.

A defender solves the game of the players within its radius as if there were no others, and makes
its own move of that plan. Those who sense the same players agree without talking.
"""

from typing import NamedTuple

import numpy as np

from perigame._checks import Bools, Floats, Ints
from perigame._jit import kernel
from perigame.bounds.refine import least_allowance
from perigame.geometry.intruders import Intruders
from perigame.geometry.lengths import squared_length
from perigame.geometry.shape import LAP, Curves, Shape, point
from perigame.geometry.windows import profiles
from perigame.play.defenses.pursuit import pursue
from perigame.play.formation import Formation, next_pad, protect
from perigame.play.policy import PlainDefense, Setup
from perigame.play.record import CHASE, IDLE
from perigame.play.world import NOBODY, World, ranked

DEFAULT_RADIUS = LAP / 4


class _Step(NamedTuple):
    """The whole game at one step, of which each defender sees a part."""

    posts: Floats
    order: Ints
    now: tuple[Curves, Floats, Ints]  # The profiles before the step,
    ahead: tuple[Curves, Floats, Ints]  # and after it.
    h: float


class LocalDefense(PlainDefense):
    """`sensing_radius` is a straight-line distance in the user's units."""

    def __init__(self, setup: Setup, world: World, sensing_radius: float | None = None) -> None:
        super().__init__(setup, world)
        unit = setup.scenario.perimeter._unit
        self._radius = DEFAULT_RADIUS if sensing_radius is None else sensing_radius / unit

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        shape, count = world.shape, len(world.defenders)
        posts, order = ranked(world.defenders)
        step = _Step(posts, order, profiles(shape, world.intruders), profiles(shape, ahead), h)
        in_play = world.intruders[step.now[2]]
        ours, theirs = _places(shape, posts), np.column_stack([in_play["x"], in_play["y"]])

        moves, claims = np.zeros(count), np.full(count, NOBODY)
        pad, last_view = self.pad[0], None
        for d, (x, y) in zip(order, ours, strict=True):
            mates, foes = _within(ours, x, y, self._radius), _within(theirs, x, y, self._radius)
            if not foes.any():
                continue
            if (view := mates.tobytes() + foes.tobytes()) != last_view:
                last_view, grown = view, self.pad.copy()
                planned, claimed = _plan(step, mates, foes, count, grown)
                pad = max(pad, grown[0])
            moves[d], claims[d] = planned[d], claimed[d]
        self.pad[0] = pad
        self.assignments["intruder"] = claims
        self.assignments["role"] = np.where(claims == NOBODY, IDLE, CHASE)
        return moves


def _plan(step: _Step, mates: Bools, foes: Bools, count: int, pad: Floats) -> tuple[Floats, Ints]:
    """The shield's moves and claims for all `count` defenders, if only those sensed took part."""
    posts, order = step.posts[mates], step.order[mates]
    curves, table, _ = step.now
    pad[0] = next_pad(table[foes], pad[0])
    allowance = least_allowance(curves, table[foes], posts, pad[0]).allowance

    curves, table, index = step.ahead
    claims = np.full(count, NOBODY)
    moves, _ = pursue(table[foes], index[foes], posts, order, step.h, claims)
    protect(curves, table[foes], Formation(posts, order, allowance), moves, step.h, pad)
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
        near[k] = squared_length(places[k, 0] - x, places[k, 1] - y) <= radius * radius
    return near
