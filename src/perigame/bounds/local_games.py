"""The paper's local games: who is in which region, and the scores ``q`` and ``q_hat``.

A region is named by the rank `i` of its right boundary defender and its *width* `w`: the left one
has rank ``i + w``, so ``n_D = w - 1``. Width ``N_D`` is the degenerate pair. Game units throughout.
"""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.bounds.ranks import AFTER, BEFORE, guard_ranks, post
from perigame.geometry.shape import Shape
from perigame.geometry.windows import lap_shift, margin, row


class Ranked(NamedTuple):
    """A game with a defender, ready for the paper's algorithms."""

    shape: Shape
    table: Floats  # The windows of each intruder.
    posts: Floats  # The defenders, sorted.
    pad: float  # Every window is widened by this, so that ties go to the defenders.


@kernel
def margins(shape: Shape, table: Floats, starts: Floats, lengths: Floats) -> Floats:
    """Each intruder's margin in its own arc, on the one lap where that arc could hold it."""
    found = np.empty(len(table))
    for k in range(len(table)):
        u = starts[k] + lap_shift(row(table, k), starts[k])
        found[k] = margin(shape, row(table, k), u, u + lengths[k])
    return found


@kernel
def independent_widths(table: Floats, posts: Floats, pad: float) -> Ints:
    """``[k, i]``: the least width at which the I-LGR from rank `i` holds intruder `k`.

    A width above ``N_D`` means that none does.
    """
    count, guards = len(posts), guard_ranks(table, posts, pad)
    widths = np.empty((len(table), count), np.int64)
    for k in range(len(table)):
        before, across = guards[k, BEFORE] % count, guards[k, AFTER] - guards[k, BEFORE]
        for i in range(count):
            widths[k, i] = across + before - i + (count if i > before else 0)
    return widths


@kernel
def cooperative_widths(shape: Shape, table: Floats, posts: Floats, pad: float) -> Ints:
    """As `independent_widths`, for the LGRs. The degenerate pair's LGR is its I-LGR."""
    count, guards = len(posts), guard_ranks(table, posts, pad)
    widths = independent_widths(table, posts, pad)
    for k in range(len(table)):
        windows = row(table, k)
        for i in range(count):
            right = guards[k, AFTER] - widths[k, i]  # Rank `i`, on the intruder's lap.
            # No width below `low` holds the intruder, and `high` does unless `low` is above it.
            low, high = widths[k, i], count
            while low < high:
                middle = (low + high) >> 1
                if margin(shape, windows, post(posts, right), post(posts, right + middle)) > pad:
                    high = middle
                else:
                    low = middle + 1
            widths[k, i] = low
    return widths


@kernel
def local_scores(widths: Ints) -> Ints:
    """``[w - 1, i]``: ``n_A - n_D`` of each region. This is ``q`` or ``q_hat``, as `widths` is."""
    count = widths.shape[1]
    scores = np.zeros((count, count), np.int64)
    for k in range(len(widths)):
        for i in range(count):
            if widths[k, i] <= count:
                scores[widths[k, i] - 1, i] += 1
    # So far each intruder counts at its least width. One more keeps them all, and adds a defender.
    for inside in range(1, count):
        for i in range(count):
            scores[inside, i] += scores[inside - 1, i] - 1
    return scores
