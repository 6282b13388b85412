"""The best pattern of disjoint arcs along the unrolled perimeter, by dynamic programming.

``F[t] = max over i < t of F[i] + n(i, t) - (t - i - 1)``, where *position* ``t`` is rank
``start + t``. Each intruder is a token on the last ``i`` that holds it so far, which makes
``n(i, t)`` a suffix sum. So with ``F[i] + i`` as the value of position ``i``, the tree of
`perigame.bounds.tree` has the maximum ``F[t] + t - 1``.
"""

import numpy as np

from perigame._checks import Ints
from perigame._jit import kernel, step
from perigame.bounds.staircase import NEXT, NONE, NOW, WAS, Staircases, turn_to
from perigame.bounds.tree import close_position, maximum, move_token, open_position
from perigame.geometry.shape import Curves

# A row of `history`.
SCORE = 0  # F
SOURCE = 1  # The position that the best pattern comes from.
FORCED = -1  # The SOURCE of a score that was raised to F[t - N] + K.

ONE_LAP = -1  # In place of K: allow no arc longer than a lap, and force nothing.


@kernel
def advance(
    curves: Curves,
    stairs: Staircases,
    tree: Ints,
    history: Ints,
    start: int,
    done: int,
    until: int,
    total: int,
) -> None:
    """Fill the positions ``[done, until)`` of `history`, keeping ``F[t] >= F[t - N] + total``.

    `tree` is as the call before left it, unless `done` is 0. Position 0 is the rank `start`.
    """
    corners, heads, count = stairs.corners, stairs.heads, len(stairs.posts)
    t = done
    if t == 0:
        history[0, SCORE], history[0, SOURCE] = 0, FORCED
        t = 1
    # Each pass sweeps what it can of one page. The positions before `t` have their scores, and
    # each token stands on the last start that holds its intruder with the end at ``t - 1``.
    while t < until and not stairs.stop[0]:
        first = (start + t) % count
        page_end = turn_to(curves, stairs, first)
        for rank in range(first, min(page_end, first + until - t)):
            newest = t - 1
            open_position(tree, newest, history[newest, SCORE] + newest)
            corner = heads[rank]
            while corner != NONE:
                move_token(tree, newest, t - corners[corner, WAS], t - corners[corner, NOW])
                corner = corners[corner, NEXT]
            best, source = maximum(tree, newest)
            score = best - newest

            if t >= count:
                lap_ago = history[t - count, SCORE]
                if total == ONE_LAP:
                    close_position(tree, t - count, lap_ago + t - count)
                elif lap_ago + total > score:
                    score, source = lap_ago + total, FORCED
            history[t, SCORE], history[t, SOURCE] = score, source
            t += 1


@step
def best_cycle(history: Ints, end: int, count: int) -> tuple[int, int, int]:
    """Trace the pattern back from `end`, and look for defenders that it passes twice.

    Returns the best score per lap between two such passes, rounded up; then the best score of a
    single lap, and the position at which that lap ends.
    """
    rate, score, lap_end = 0, 0, 0
    passed = np.zeros(count, np.int64)  # Where the trace last met each defender, or 0.
    t, rank = end, end % count
    # The pattern goes through position `t`, and ``rank == t % count``.
    while t > 0:
        later = passed[rank]
        passed[rank] = t
        if later > 0:
            gain = history[later, SCORE] - history[t, SCORE]
            if later - t > count:
                laps = (later - t) // count
                rate = max(rate, (gain + laps - 1) // laps)
            elif gain > score and history[later, SOURCE] != FORCED:
                score, lap_end = gain, later
        source = t - count if history[t, SOURCE] == FORCED else history[t, SOURCE]
        rank -= t - source
        while rank < 0:
            rank += count
        t = source
    return max(rate, score), score, lap_end


@step
def lap_arcs(history: Ints, end: int, start: int, arcs: Ints) -> int:
    """Write the scoring arcs of the lap that ends at position `end` into `arcs`, as ranks.

    `arcs` has a row for each defender. Returns how many of them were filled.
    """
    count, found, t = len(arcs), 0, end
    while t > end - count:
        source = history[t, SOURCE]
        if history[t, SCORE] > history[source, SCORE]:
            arcs[found, 0], arcs[found, 1] = start + source, start + t
            found += 1
        t = source
    return found
