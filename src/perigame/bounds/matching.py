"""What defenders achieve one on one.

The defenders who can stop an intruder alone are its *run*: the ranks strictly between its two
`guard_ranks`. A run of a lap or more is the whole team.
"""

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Bools, Ints
from perigame._jit import kernel, step
from perigame.bounds.ranks import AFTER, BEFORE, wrapped

NONE = -1


@kernel
def _run_length(guards: Ints, k: int, count: int) -> int:
    """How many of the `count` defenders can stop intruder `k` alone."""
    return int(min(guards[k, AFTER] - guards[k, BEFORE] - 1, count))


@step
def _first_free(onward: NDArray[np.int32], rank: int) -> int:
    """The first free rank from `rank` on. This is union-find, which halves its paths as it goes.

    ``onward[rank]`` is `rank` itself if that is free; if not, no rank short of it is free.
    """
    while onward[rank] != rank:
        onward[rank] = onward[onward[rank]]
        rank = onward[rank]
    return rank


@kernel
def unmatched(guards: Ints, count: int) -> Bools:
    """The intruders that a maximum matching to `count` defenders leaves out: ``Q_MM`` of them.

    In the order in which their runs end, intruders take the first free defender of their run. One
    that finds none is blocked by others still kept, so dropping it loses nothing. After two laps
    those who are kept meet Hall's condition on every arc, and any `count` of them can be matched.
    """
    # For each rank, a linked list of the intruders whose run ends there.
    heads, following = np.full(count, NONE, np.int32), np.empty(len(guards), np.int32)
    for k in range(len(guards)):
        last = wrapped(guards[k, AFTER] - 1, count)
        following[k] = heads[last]
        heads[last] = k

    # The two laps are the second and the third, so that no run starts at a negative rank. Every
    # kept intruder whose run has ended so far has a defender of its own on each lap.
    dropped = np.zeros(len(guards), np.bool_)
    onward = np.arange(3 * count + 1).astype(np.int32)
    for lap in range(1, 3):
        for rank in range(count):
            k, last = heads[rank], rank + lap * count
            while k != NONE:
                if not dropped[k]:
                    defender = _first_free(onward, last + 1 - _run_length(guards, k, count))
                    # It is taken if it is in the run. The processor could not guess an `if` here.
                    dropped[k] = defender > last
                    onward[defender] += int(defender <= last)
                k = following[k]

    # A defender has a copy on each lap, and yet can capture only once.
    kept = 0
    for k in range(len(guards)):
        kept += int(not dropped[k])
        if kept > count:
            dropped[k] = True
    return dropped


@kernel
def least_guarding(guards: Ints, count: int) -> tuple[int, int]:
    """The rank that can stop the fewest intruders alone, and how many those are."""
    # Mark where each run starts and stops, over two laps. The running sum is then the number of
    # runs that cover each rank.
    runs = np.zeros(2 * count + 1, np.int32)
    for k in range(len(guards)):
        first = wrapped(guards[k, BEFORE] + 1, count)
        runs[first] += 1
        runs[first + _run_length(guards, k, count)] -= 1
    for rank in range(1, 2 * count):
        runs[rank] += runs[rank - 1]

    best = 0
    for rank in range(count):
        runs[rank] += runs[rank + count]  # The same defender, a lap later.
        if runs[rank] < runs[best]:
            best = rank
    return best, int(runs[best])
