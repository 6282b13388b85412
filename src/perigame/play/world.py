"""The state of a game, in game units. Only the rules change it; policies read it at every step."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.intruders import GONE, MOVING, Intruders
from perigame.geometry.shape import Shape
from perigame.play.portable import portable

Defenders = NDArray[np.void]

NOBODY = -1

DEFENDER = np.dtype(
    [
        ("s", "f8"),  # Its arc length, in [0, LAP].
        ("status", "i4"),  # MOVING or GONE.
        ("captive", "i4"),  # The intruder that it is named to capture; once gone, that it did.
    ]
)
GAME = np.dtype(
    [
        ("time", "f8"),
        ("score", "i8"),  # The breaches so far.
        ("in_play", "i8"),  # The intruders who are not yet gone.
        ("reach", "f8"),
        ("tolerance", "f8"),  # What a capture forgives, beyond the reach. See `tolerance.py`,
        ("rounding", "f8"),  # for the rounding that it expects,
        ("rounding_rate", "f8"),  # how fast that grows,
        ("planned", "f8"),  # and up to which time it is counted.
    ]
)


class World(NamedTuple):
    """A game in progress. Players keep the user's order, and stay where they were when they go.

    The `spot` of an intruder that is gone is the arc length at which it arrived.
    """

    shape: Shape
    defenders: Defenders  # (N_D,) of DEFENDER
    intruders: Intruders  # (N_A,) of INTRUDER
    game: np.void  # One GAME.


class Arrivals(NamedTuple):
    """The intruders whose time was up at the end of a step."""

    spots: Floats  # (N_A,): where each arrived; NaN if it did not.
    captors: Ints  # (N_A,): who captured it, or NOBODY.
    snap: float  # The most time that any of them was spared by being taken as there already.


def new_defenders(arcs: Floats) -> Defenders:
    """Defenders at the arc lengths `arcs`, of any shape."""
    team = np.empty(arcs.shape, DEFENDER)
    team["s"], team["status"], team["captive"] = arcs, MOVING, NOBODY
    return team


def new_games(count: int, intruders: int, reach: float) -> NDArray[np.void]:
    """So many records of `GAME`, at time 0. `plan_tolerance` completes each."""
    games = np.zeros(count, GAME)
    games["in_play"], games["reach"] = intruders, reach
    return games


def defenders_from_public(arcs: Floats) -> Defenders:
    """As `new_defenders`, for an array of the kind that users get: NaN for those who have left."""
    team = new_defenders(np.nan_to_num(arcs))
    team["status"][np.isnan(arcs)] = GONE
    return team


@kernel
def public_positions(world: World) -> tuple[Floats, Floats]:
    """Arc lengths, ``(N_D,)``, and places, ``(N_A, 2)``, with NaN for those who have left."""
    arcs, places = np.empty(len(world.defenders)), np.empty((len(world.intruders), 2))
    for d in range(len(arcs)):
        defender = world.defenders[d]
        arcs[d] = np.nan if defender["status"] == GONE else defender["s"]
    for k in range(len(places)):
        intruder = world.intruders[k]
        if intruder["status"] == GONE:
            places[k, 0] = places[k, 1] = np.nan
        else:
            places[k, 0], places[k, 1] = intruder["x"], intruder["y"]
    return arcs, places


@portable
def ranked(defenders: Defenders) -> tuple[Floats, Ints]:
    """The sorted posts of the defenders in play, and the defender of each rank.

    Those who share a spot keep the user's order.
    """
    arcs, in_play = _arcs_in_play(defenders)
    order = np.argsort(arcs, kind="mergesort")[:in_play]
    return arcs[order], order


@kernel
def _arcs_in_play(defenders: Defenders) -> tuple[Floats, int]:
    """Arc lengths in which those who have gone sort last, and how many have not gone."""
    arcs, in_play = np.empty(len(defenders)), 0
    for d in range(len(defenders)):
        if defenders[d]["status"] == GONE:
            arcs[d] = np.inf
        else:
            arcs[d] = defenders[d]["s"]
            in_play += 1
    return arcs, in_play
