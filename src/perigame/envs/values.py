"""The bounds of a batch of games in progress, with what the two optimal policies need of them."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.bounds.ranks import post
from perigame.bounds.refine import owners
from perigame.bounds.search import search_exactly
from perigame.geometry.convex import live_table
from perigame.geometry.shape import Shape


class Values(NamedTuple):
    lower: Ints  # (B,)
    upper: Ints
    allowance: Ints  # (B, N_D), by rank.
    arcs: Floats  # (B, N_A, 2): the ends of each intruder's local game, or NaN.
    watched: Ints  # (B,): the rank of the defender of a degenerate pair, or -1.


def solve_games(
    shape: Shape, defenders: Floats, intruders: Floats, nu: Floats, pads: Floats
) -> Values:
    """Solve what is left of each game, with its windows widened by its pad."""
    games, posts = len(defenders), np.sort(defenders, axis=1)
    values = Values(
        lower=np.zeros(games, np.int64),
        upper=np.zeros(games, np.int64),
        allowance=np.zeros(defenders.shape, np.int64),
        arcs=np.full(intruders.shape, np.nan),
        watched=np.full(games, -1),
    )
    _solve(shape, posts, intruders, nu, pads, *values)
    return values


def remaining_bounds(
    shape: Shape, defenders: Floats, intruders: Floats, nu: Floats, pad: Floats, reach: float
) -> Values:
    """The bounds of games in play. Take `upper` with no `reach`, and `lower` with it."""
    # Shielded defenders ride on barriers, so a pad of just the shield's own could tip either way.
    return solve_games(shape, defenders, intruders, nu, 2 * pad + reach)


@kernel
def _solve(
    shape: Shape,
    ranked: Floats,
    intruders: Floats,
    nu: Floats,
    pads: Floats,
    lower: Ints,
    upper: Ints,
    allowance: Ints,
    arcs: Floats,
    watched: Ints,
) -> None:
    for n in range(len(ranked)):
        count = ranked.shape[1]
        while count and np.isnan(ranked[n, count - 1]):
            count -= 1
        posts = ranked[n][:count]
        table, index = live_table(shape, intruders[n], nu)
        if count == 0 or len(table) == 0:
            lower[n] = upper[n] = len(table)
            continue
        found = search_exactly(shape, table, posts, pads[n])
        lower[n], upper[n] = max(found.q_lg, len(table) - count), found.upper
        for rank in range(count):
            allowance[n, rank] = found.allowance[rank]
        owner = owners(shape, table, posts, pads[n], found.arcs)
        for k in range(len(table)):
            if owner[k] >= 0:
                i, j = found.arcs[owner[k], 0], found.arcs[owner[k], 1]
                arcs[n, index[k], 0], arcs[n, index[k], 1] = post(posts, i), post(posts, j)
                if j - i == count:
                    watched[n] = i % count
