"""The paper's Algorithm 2, and the condition that its theorems put on what is left."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Bools, Floats
from perigame._jit import kernel
from perigame.bounds.local_games import Ranked, independent_widths, local_scores
from perigame.bounds.search import search_exactly
from perigame.errors import InputError
from perigame.geometry.convex import window_table
from perigame.geometry.shape import TIE, Shape

MAX_PLAYERS = 500  # On either side. The paper's algorithms work on tables of all pairs.


class Removal(NamedTuple):
    removed: Bools  # (N_A,)
    q_lg: int  # Of the intruders that are left; positive only if Algorithm 2 ran out of them.
    q_hat: int  # The largest I-LGS of those left.
    condition: bool  # Whether the paper's theorems apply.


def check_size(defenders: int, intruders: int) -> None:
    """Refuse a game that is too large for the paper's algorithms."""
    if max(defenders, intruders) > MAX_PLAYERS:
        raise InputError(
            f"scenario: {defenders:,} against {intruders:,} is too many for the paper's "
            f"algorithms; the limit is {MAX_PLAYERS} a side (solve and the shield take more)"
        )


@kernel
def q_lg_without(shape: Shape, table: Floats, posts: Floats, pad: float, removed: Bools) -> int:
    """``Q_LG`` of the intruders that are not `removed`."""
    rest, size = np.empty_like(table), 0  # ``table[~removed]``, which is slow to compile.
    for k in range(len(table)):
        if not removed[k]:
            for column in range(table.shape[1]):
                rest[size, column] = table[k, column]
            size += 1
    return search_exactly(shape, rest[:size], posts, pad).q_lg


@kernel
def algorithm_2(shape: Shape, table: Floats, posts: Floats, pad: float) -> tuple[Bools, int]:
    """Remove the uncapturable intruders. Returns which they are, and ``Q_LG`` of the rest."""
    removed, i = np.zeros(len(table), np.bool_), 0
    q_lg = q_lg_without(shape, table, posts, pad, removed)
    while q_lg > 0 and i < len(table):
        removed[i] = True
        q_new = q_lg_without(shape, table, posts, pad, removed)
        if q_new < q_lg:
            q_lg = q_new
        else:
            removed[i] = False
        i += 1
    return removed, q_lg


def remove(game: Ranked) -> Removal:
    """Run Algorithm 2, and test the paper's condition."""
    shape, table, posts, pad = game
    if not len(posts):
        return Removal(np.zeros(len(table), np.bool_), 0, 0, False)
    removed, q_lg = algorithm_2(shape, table, posts, pad)
    q_hat = int(local_scores(independent_widths(table[~removed], posts, pad)).max())
    return Removal(removed, q_lg, q_hat, len(table) < len(posts) and q_lg == 0 and q_hat <= 1)


def meets_condition(shape: Shape, defenders: Floats, intruders: Floats, nu: Floats) -> Bools:
    """The paper's condition alone, for games ``(B, N_D)`` and ``(B, N_A, 2)`` in game units.

    `nu` is ``(N_A,)``. Nothing is checked. The work releases the GIL, so threads can share it.
    """
    games = (
        Ranked(shape, window_table(shape, places, nu), posts, TIE)
        for posts, places in zip(np.sort(defenders), intruders, strict=True)
    )
    return np.array([remove(game).condition for game in games], np.bool_)
