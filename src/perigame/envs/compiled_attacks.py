"""The attacks over a batch. Each is a tuple of arrays with a row for every game.

The tuple's type selects the implementation, so a step compiles only the policies that play.
"""

from typing import Any, NamedTuple

import numpy as np

from perigame._checks import Bools, Floats, Ints
from perigame._jit import kernel
from perigame.geometry.shape import Shape, implements
from perigame.play.attacks.aiming import head_for
from perigame.play.attacks.greedy import retarget
from perigame.play.attacks.optimal import feint, plan_targets
from perigame.play.attacks.random import wander


class Board(NamedTuple):
    """One game of a batch, as `perigame.play.policy.World` has it."""

    n: int
    shape: Shape
    defenders: Floats
    intruders: Floats
    nu: Floats
    pad: Floats
    reach: float


def steer(attack: Any, board: Board, time: float, h: float) -> tuple[Floats, float]:
    """As `Attack.steer`. Only compiled code can call it."""
    raise NotImplementedError


class HeldVelocities(NamedTuple):
    velocities: Floats


class Aimed(NamedTuple):
    """The optimal attack; without feints, the nearest."""

    targets: Floats
    feinting: Bools
    watched: Ints


class Greedy(NamedTuple):
    targets: Floats


class Wandering(NamedTuple):
    noise: Floats
    whims: Floats


@implements(steer, HeldVelocities)
def _held(attack: HeldVelocities, board: Board, time: float, h: float) -> tuple[Floats, float]:
    return attack.velocities[board.n], h


@implements(steer, Aimed)
def _aimed(attack: Aimed, board: Board, time: float, h: float) -> tuple[Floats, float]:
    n, shape, defenders, intruders, nu, _, reach = board
    targets = attack.targets[n]
    if attack.watched[n] >= 0:
        watched = defenders[attack.watched[n]]
        h = min(h, feint(shape, watched, intruders, nu, reach, attack.feinting[n], targets))
    return head_for(shape, intruders, nu, targets), h


@implements(steer, Greedy)
def _greedy(attack: Greedy, board: Board, time: float, h: float) -> tuple[Floats, float]:
    n, shape, defenders, intruders, nu, _, _ = board
    retarget(shape, np.sort(defenders[~np.isnan(defenders)]), intruders, nu, h, attack.targets[n])
    return head_for(shape, intruders, nu, attack.targets[n]), h


@implements(steer, Wandering)
def _wandering(attack: Wandering, board: Board, time: float, h: float) -> tuple[Floats, float]:
    noise, whims = attack.noise[board.n], attack.whims[board.n]
    return wander(board.shape, board.intruders, board.nu, time, noise, whims), h


@kernel
def plan_games(
    shape: Shape, posts: Floats, intruders: Floats, nu: Floats, arcs: Floats, targets: Floats
) -> None:
    """Fill `targets` with the optimal attack's plan for each game."""
    for n in range(len(posts)):
        planned = plan_targets(shape, posts[n], intruders[n], nu, arcs[n])
        for k in range(len(nu)):
            targets[n, k] = planned[k]
