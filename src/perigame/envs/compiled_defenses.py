"""The defences over a batch, in the manner of `perigame.envs.compiled_attacks`."""

from typing import Any, NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.bounds.search import search_exactly
from perigame.envs.compiled_attacks import Board
from perigame.geometry.convex import live_table
from perigame.geometry.shape import implements
from perigame.play.defenses.nearest import shadow
from perigame.play.defenses.pursuit import pursue
from perigame.play.formation import Formation, account, next_pad, protect, restore


def move(defense: Any, board: Board, ahead: Floats, h: float) -> Floats:
    """As `Defense.move`. Only compiled code can call it."""
    raise NotImplementedError


def observe(defense: Any, board: Board, arrivals: Floats, captors: Ints) -> None:
    """As `Defense.observe`. Only compiled code can call it."""
    raise NotImplementedError


class HeldSpeeds(NamedTuple):
    speeds: Floats


class Shadowing(NamedTuple):
    unused: int = 0  # Numba cannot tell empty tuples apart.


class Shielded(NamedTuple):
    """`ShieldDefense`. It wishes for `speeds`, unless it is `pursuing`."""

    speeds: Floats
    pursuing: bool
    claims: Ints
    correction: Floats
    left: Ints  # How many defenders are in play, at the front of the formation's arrays.
    posts: Floats
    order: Ints
    allowance: Ints


@kernel
def _distances(speeds: Floats, h: float) -> Floats:
    moves = np.empty(len(speeds))
    for d in range(len(speeds)):
        moves[d] = speeds[d] * h
    return moves


@implements(move, HeldSpeeds)
def _held(defense: HeldSpeeds, board: Board, ahead: Floats, h: float) -> Floats:
    return _distances(defense.speeds[board.n], h)


@implements(move, Shadowing)
def _shadowing(defense: Shadowing, board: Board, ahead: Floats, h: float) -> Floats:
    return shadow(board.shape, board.defenders, ahead)[0]


@implements(observe, HeldSpeeds)
@implements(observe, Shadowing)
def _ignore(defense: Any, board: Board, arrivals: Floats, captors: Ints) -> None:
    pass


@kernel
def _formation(shield: Shielded, n: int) -> Formation:
    left = shield.left[n]
    return Formation(shield.posts[n][:left], shield.order[n][:left], shield.allowance[n][:left])


@implements(move, Shielded)
def _shielded(defense: Shielded, board: Board, ahead: Floats, h: float) -> Floats:
    n, shape, _, _, nu, pad, _ = board
    formation, moves = _formation(defense, n), _distances(defense.speeds[n], h)
    posts, order, allowance = formation
    if not len(posts):
        return moves
    table, index = live_table(shape, ahead, nu)
    if defense.pursuing:
        moves = pursue(table, index, posts, order, h, defense.claims[n])[0]
    protect(shape, table, formation, moves, h, pad)
    remaining = 0
    for rank, d in enumerate(order):
        defense.correction[n, d] += moves[d] - defense.speeds[n, d] * h
        remaining += allowance[rank]
    if remaining > max(len(table) - len(posts), 0):
        wider = next_pad(table, pad[0])
        found = search_exactly(shape, table, posts, wider)
        if found.upper < remaining:
            pad[0] = wider
            for rank in range(len(posts)):
                allowance[rank] = found.allowance[rank]
    return moves


@implements(observe, Shielded)
def _account(defense: Shielded, board: Board, arrivals: Floats, captors: Ints) -> None:
    n, shape, _, intruders, nu, pad, _ = board
    defense.left[n] = account(_formation(defense, n), arrivals, captors)
    if defense.left[n]:  # This fails only under delay, which the environments do not have.
        restore(shape, live_table(shape, intruders, nu)[0], _formation(defense, n), pad)
