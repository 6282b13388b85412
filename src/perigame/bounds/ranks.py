"""Defenders on the unrolled perimeter.

`posts` holds their sorted arc lengths over one lap. A *rank* is any integer: rank ``j + N`` stands
one lap past rank ``j``.
"""

import math

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel, step
from perigame.geometry.shape import LAP
from perigame.geometry.windows import GUARD_END, GUARD_START, WIDEST

BEFORE, AFTER = 0, 1  # The columns of `guard_ranks`.


@kernel
def lap_of(rank: int, count: int) -> int:
    """``rank // count``, without a division for the three laps where nearly all ranks lie."""
    if -count <= rank < 2 * count:
        return int(rank >= count) - int(rank < 0)
    return rank // count


@kernel
def wrapped(rank: int, count: int) -> int:
    """``rank % count``: the same defender's rank on lap 0."""
    return rank - lap_of(rank, count) * count


@kernel
def post(posts: Floats, rank: int) -> float:
    """Where the defender of this rank stands."""
    lap = lap_of(rank, len(posts))
    return float(posts[rank - lap * len(posts)] + lap * LAP)


@step
def _first_lap(posts: Floats, s: float) -> tuple[int, float]:
    """The whole laps from the first post to `s`, and `s` without them."""
    lap = math.floor((s - posts[0]) * (1 / LAP))
    return lap, s - lap * LAP


@kernel
def rank_before(posts: Floats, s: float) -> int:
    """The last rank that stands strictly before `s`."""
    lap, s = _first_lap(posts, s)
    low, size = 0, len(posts)
    # The last post before `s`, if the lap has one, is among the `size` from `low` on.
    while size > 1:
        half = size >> 1
        if posts[low + half] < s:
            low += half
        size -= half
    if posts[low] >= s:
        low -= 1
    return lap * len(posts) + low


@kernel
def guard_ranks(table: Floats, posts: Floats, pad: float) -> Ints:
    """For each intruder, the ranks just before and just after its guard interval, ``(n, 2)``.

    The defenders strictly between them can each stop it alone. This is `rank_before` with all the
    bisections taken in step, which spares the processor from guessing their branches.
    """
    # Row `k` has the searches ``2 k`` and ``2 k + 1``. Until they are done, `ranks` holds laps.
    ranks = np.empty((len(table), 2), np.int64)
    ends, low = np.empty(2 * len(table)), np.zeros(2 * len(table), np.uint64)
    for k in range(len(table)):
        ranks[k, BEFORE], ends[2 * k] = _first_lap(posts, table[k, GUARD_START] - pad)
        ranks[k, AFTER], ends[2 * k + 1] = _first_lap(posts, table[k, GUARD_END] + pad)
    size = len(posts)
    while size > 1:
        half = np.uint64(size >> 1)
        for n in range(len(ends)):
            low[n] += half * np.uint64(posts[low[n] + half] < ends[n])
        size -= size >> 1
    for k in range(len(table)):
        for side in range(2):
            n = 2 * k + side
            before = np.int64(low[n]) - (1 if posts[low[n]] >= ends[n] else 0)
            ranks[k, side] = ranks[k, side] * len(posts) + before
        ranks[k, AFTER] += 1
    return ranks


@kernel
def horizon(table: Floats, pad: float) -> float:
    """A length such that, given ``K >= N_A - N_D``, no longer arc needs checking.

    An arc wider than all of an intruder's windows gains at most one copy of it a lap, and so does
    an arc of that length that is narrower than its guard interval. When every intruder is of one
    kind or the other, a longer arc is safe if it is safe a lap shorter. So a lone distant intruder
    costs nothing, and neither does a crowd whose guard intervals span many laps.
    """
    length = LAP
    # `needed` is what the intruders who fit into `length` ask for. `missing` counts the copies that
    # long guard intervals keep out of any such arc: at N_A of them, it has room for a lap's more.
    while True:
        laps = math.floor(length / LAP)
        needed, missing = LAP, 0.0
        for k in range(len(table)):
            guard = table[k, GUARD_END] - table[k, GUARD_START]
            missing += min(laps + 1.0, np.floor(guard * (1 / LAP)))
            if guard < length:
                needed = max(needed, LAP + table[k, WIDEST] + 2 * pad)
        if needed <= length or missing >= len(table):
            return length * (1 + 1e-9)
        length = needed


@step
def most_ranks_within(posts: Floats, length: float) -> int:
    """The largest ``j - i`` over the arcs no longer than `length`."""
    laps = math.floor(length / LAP)
    rest = length - laps * LAP
    most = 0  # Over the arcs of length `rest` that start before `i`.
    for i in range(len(posts)):
        while post(posts, i + most + 1) <= posts[i] + rest:
            most += 1
    return laps * len(posts) + most
