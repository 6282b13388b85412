"""What defenders achieve one on one. Each intruder can be stopped by a run of ranks."""

import numpy as np

from perigame._checks import Bools, Ints
from perigame._jit import kernel
from perigame.bounds.ranks import lap_of


@kernel
def unmatched(guards: Ints, count: int) -> Bools:
    """The intruders that a maximum matching to `count` defenders leaves out: ``Q_MM`` of them.

    In the order in which their runs end, intruders take the first free defender of their run. One
    that finds none is blocked by others still kept, so dropping it loses nothing. After two laps
    those who are kept meet Hall's condition on every arc, and any `count` of them can be matched.
    """
    dropped = np.zeros(len(guards), np.bool_)
    ending = np.full(count, -1, np.int32)  # Linked lists of the intruders whose run ends here.
    following = np.empty(len(guards), np.int32)
    for k in range(len(guards)):
        last = guards[k, 1] - 1
        last -= lap_of(last, count) * count
        following[k], ending[last] = ending[last], k

    free = np.arange(3 * count + 1).astype(np.int32)  # Union-find; rank r is at r + count.
    for lap in range(1, 3):
        for last in range(count):
            k = ending[last]
            end = last + lap * count
            while k >= 0:
                if not dropped[k]:
                    slot = end + 1 - min(guards[k, 1] - guards[k, 0] - 1, count)
                    while free[slot] != slot:
                        free[slot] = free[free[slot]]
                        slot = free[slot]
                    dropped[k] = slot > end
                    free[slot] += slot <= end
                k = following[k]

    for k in range(len(guards)):
        count -= not dropped[k]
        dropped[k] |= count < 0
    return dropped


@kernel
def least_guarding(guards: Ints, count: int) -> tuple[int, int]:
    """The rank that can stop the fewest intruders alone, and how many those are."""
    change = np.zeros(2 * count + 1, np.int32)
    for k in range(len(guards)):
        first = guards[k, 0] + 1
        run = min(guards[k, 1] - first, count)
        first -= lap_of(first, count) * count
        change[first] += 1
        change[first + run] -= 1
    for rank in range(1, 2 * count):
        change[rank] += change[rank - 1]
    best = 0
    for rank in range(count):
        change[rank] += change[rank + count]
        if change[rank] < change[best]:
            best = rank
    return best, int(change[best])
