"""The best pattern of disjoint arcs along the unrolled perimeter, by dynamic programming.

``F[t] = max over i < t of F[i] + n(i, t) - (t - i - 1)``, where position ``t`` is rank
``start + t``. Each intruder is a token on the last ``i`` that holds it so far, which makes
``n(i, t)`` a suffix sum.
"""

import numpy as np

from perigame._checks import Ints
from perigame._jit import kernel
from perigame.bounds.staircase import NEXT, NOW, WAS, Staircases, turn_to
from perigame.bounds.tree import close_position, maximum, move_token, open_position
from perigame.geometry.shape import Shape

# A row of `history`: F, and the position that the best pattern comes from.
SCORE, SOURCE = 0, 1
FORCED = -1  # The SOURCE of a score that was raised to F[t - N] + K.
ONE_LAP = -1  # In place of K: allow no arc longer than a lap, and force nothing.


@kernel
def advance(
    shape: Shape,
    stairs: Staircases,
    tree: Ints,
    history: Ints,
    start: int,
    span: tuple[int, int],
    total: int,
) -> None:
    """Fill the positions of `history` in `span`, keeping ``F[t] >= F[t - N] + total``."""
    corners, heads, count = stairs.corners, stairs.heads, len(stairs.posts)
    t, end = span
    if t == 0:
        history[0, SCORE], history[0, SOURCE] = 0, FORCED
        t = 1
    while t < end and not stairs.stop[0]:
        first = (start + t) % count
        for rank in range(first, min(turn_to(shape, stairs, first), first + end - t)):
            open_position(tree, t - 1, history[t - 1, SCORE] + t - 1)
            corner = heads[rank]
            while corner >= 0:
                move_token(tree, t - 1, t - corners[corner, WAS], t - corners[corner, NOW])
                corner = corners[corner, NEXT]
            best, source = maximum(tree, t - 1)
            score = best + 1 - t
            if t >= count:
                lap_ago = history[t - count, SCORE]
                if total == ONE_LAP:
                    close_position(tree, t - count, lap_ago + t - count)
                elif lap_ago + total > score:
                    score, source = lap_ago + total, FORCED
            history[t, SCORE], history[t, SOURCE] = score, source
            t += 1


@kernel
def best_cycle(history: Ints, end: int, count: int) -> tuple[int, int, int]:
    """Trace the pattern back from `end`, and look for defenders that it passes twice.

    Returns the best score per lap between two such passes, rounded up; then the best score of a
    single lap, and the position at which that lap ends.
    """
    rate, score, lap_end = 0, 0, 0
    passed = np.zeros(count, np.int64)
    t, rank = end, end % count
    while t > 0:
        later, passed[rank] = passed[rank], t
        if later:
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


@kernel
def lap_arcs(history: Ints, end: int, start: int, arcs: Ints) -> int:
    """Write the scoring arcs of the lap that ends at `end` into `arcs`. Returns how many."""
    found, t = 0, end
    while t > end - len(arcs):
        source = history[t, SOURCE]
        if history[t, SCORE] > history[source, SCORE]:
            arcs[found, 0], arcs[found, 1] = start + source, start + t
            found += 1
        t = source
    return found
