"""The bounds of games in progress, with what the two optimal policies need of them."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.bounds.refine import owners
from perigame.bounds.search import search_exactly
from perigame.geometry.intruders import GONE, Intruders
from perigame.geometry.shape import Curves, Shape
from perigame.geometry.windows import profiles
from perigame.play.policy import Certificates
from perigame.play.world import NOBODY, Defenders


class Bounds(NamedTuple):
    lower: Ints  # (B,)
    upper: Ints


def remaining_bounds(
    shape: Shape, defenders: Defenders, intruders: Intruders, pads: Floats, proved: bool
) -> Bounds:
    """Solve what is left of each game of a batch, with its windows widened by its pad.

    Unless the defenders' bound is `proved`, every intruder that is left may get through.
    """
    present = defenders["status"] != GONE
    posts = np.sort(np.where(present, defenders["s"], np.inf), axis=1)
    bounds = Bounds(*np.zeros((2, len(posts)), np.int64))
    _solve_each(shape, posts, intruders, pads, proved, *bounds)
    return bounds


@kernel
def _solve_each(
    shape: Shape,
    posts: Floats,
    intruders: Intruders,
    pads: Floats,
    proved: bool,
    lower: Ints,
    upper: Ints,
) -> None:
    for n in range(len(posts)):
        count = posts.shape[1]
        while count and posts[n, count - 1] == np.inf:
            count -= 1
        curves, table, _ = profiles(shape, intruders[n])
        lower[n] = upper[n] = len(table)
        if count and len(table):
            found = search_exactly(curves, table, posts[n][:count], pads[n])
            lower[n] = found.lower
            if proved:
                upper[n] = found.upper


@kernel
def certify(
    curves: Curves, table: Floats, posts: Floats, order: Ints, pad: float, proved: bool
) -> tuple[int, Certificates]:
    """`lower` and the certificates of a game that nobody has left. `order` ranks its defenders."""
    count = len(posts)
    found = search_exactly(curves, table, posts, pad)
    allowance = np.empty(count, np.int64)
    for rank in range(count):
        allowance[order[rank]] = found.allowance[rank]
    owner = owners(curves, table, posts, pad, found.arcs)
    ends = np.empty((len(table), 2), np.int64)
    for k in range(len(table)):
        for side in range(2):
            ends[k, side] = order[found.arcs[owner[k], side] % count] if owner[k] >= 0 else NOBODY
    upper = found.upper if proved else len(table)
    return found.lower, Certificates(upper, allowance, ends, proved)
