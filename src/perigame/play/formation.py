"""The shield's state, and the kernels that keep it safe through moves and arrivals.

Defenders ride exactly on barriers, where the constraints jump, so rounding alone would break
safety. Every window is therefore widened by a *pad*, which grows a little before each sweep.
"""

import math
from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.bounds.ranks import horizon, lap_of, post, rank_before
from perigame.geometry.shape import LAP, Shape
from perigame.geometry.windows import row
from perigame.play.physics import CAPTURE, NOBODY
from perigame.play.safety import DOWN, UP, nearest_safe

INCREMENT = 1e-14 * LAP
LONGEST_MOVE = 2 * LAP  # Enough to reach any formation, however long the step.


class Formation(NamedTuple):
    """The defenders in play, by rank. Kernels change the arrays in place."""

    posts: Floats  # Sorted, and within a lap of the first.
    order: Ints  # The defender of each rank.
    allowance: Ints  # For the gap after each rank.


@kernel
def increment(table: Floats, length: float) -> float:
    """The pad's growth. Rounding is coarser on arcs of great `length`, and for slow intruders."""
    scale = max(1.0, length / (4 * LAP))
    for k in range(len(table)):
        scale = max(scale, row(table, k).slowness / 20)
    return INCREMENT * scale


@kernel
def next_pad(table: Floats, pad: float) -> float:
    """The pad with which to solve for a new allowance: one increment on from the present one."""
    return pad + increment(table, horizon(table, pad))


@kernel
def _shifted(posts: Floats, offset: float) -> Floats:
    result = np.empty_like(posts)
    for j in range(len(posts)):
        result[j] = posts[j] + offset
    return result


@kernel
def _rank_wishes(wishes: Floats) -> Ints:
    """Sort one lap of unrolled positions in place. Returns the rank that each came from."""
    count = len(wishes)
    source = np.arange(count)
    j, settled = 0, 0
    while settled < count:  # An insertion sort round a circle: few wishes cross in one step.
        settled += 1
        here = j = j + 1 if j + 1 < count else 0
        while wishes[here - 1] - (LAP if here == 0 else 0.0) > wishes[here] + INCREMENT / 16:
            laps = int(here == 0)
            wishes[here - 1], wishes[here] = (
                wishes[here] + laps * LAP,
                wishes[here - 1] - laps * LAP,
            )
            source[here - 1], source[here] = (
                source[here] + laps * count,
                source[here - 1] - laps * count,
            )
            here, settled = here - 1 + laps * count, 0
    return source


@kernel
def protect(
    shape: Shape, table: Floats, formation: Formation, moves: Floats, h: float, pad: Floats
) -> None:
    """Change the wished-for `moves` of each defender into safe ones, and make them.

    `table` has the intruders where a step of length `h` leaves them. Safe wishes are unchanged.
    """
    posts, order, allowance = formation
    count, length = len(posts), horizon(table, pad[0])
    growth, h = increment(table, length + h), min(h, LONGEST_MOVE)
    pad[0] += growth
    low = nearest_safe(
        shape,
        table,
        allowance,
        _shifted(posts, -h),
        _shifted(posts, h),
        pad[0],
        length,
        UP,
    )

    wishes, raised = np.empty(count), np.empty(count)
    for j in range(count):
        moves[order[j]] = min(max(moves[order[j]], -h), h)
        wishes[j] = posts[j] + moves[order[j]]
    source = _rank_wishes(wishes)
    for j in range(count):
        raised[j] = max(wishes[j], low[j])
    pad[0] += growth
    safe = nearest_safe(shape, table, allowance, raised, low, pad[0], length, DOWN)
    _take_up(formation, source, wishes, safe, moves, h)


@kernel
def _take_up(
    formation: Formation, source: Ints, wishes: Floats, safe: Floats, moves: Floats, h: float
) -> None:
    """Send the defenders to `safe`. Those whose wishes crossed trade ranks, if all can make it."""
    posts, order, _ = formation
    count, was = len(posts), order.copy()
    cycle, done = np.empty(count, np.int64), np.zeros(count, np.bool_)
    for first in range(count):
        j, size, trade = first, 0, True
        while not done[j]:
            trade &= abs(safe[j] - post(posts, source[j])) <= h + INCREMENT / 8
            done[j], cycle[size], size = True, j, size + 1
            j = source[j] - lap_of(source[j], count) * count
        for j in cycle[:size]:
            if trade:
                order[j] = was[source[j] - lap_of(source[j], count) * count]
                moves[order[j]] += safe[j] - wishes[j]
            else:
                moves[order[j]] = safe[j] - posts[j]
    shift = LAP * math.trunc(safe[0] / LAP)
    for j in range(count):
        posts[j] = safe[j] - shift


@kernel
def account(formation: Formation, arrivals: Floats, captors: Ints) -> int:
    """Spend allowance on each breach, and merge the two gaps of each captor.

    Returns how many defenders are left, at the front of the arrays.
    """
    posts, order, allowance = formation
    count = len(posts)
    for k in range(len(arrivals)):
        if np.isnan(arrivals[k]) or count == 0:
            continue
        if captors[k] == NOBODY:
            allowance[rank_before(posts[:count], arrivals[k]) % count] -= 1
            continue
        rank = 0
        while order[rank] != captors[k]:
            rank += 1
        allowance[(rank - 1) % count] += allowance[rank]
        count -= 1
        for j in range(rank, count):
            posts[j], order[j], allowance[j] = posts[j + 1], order[j + 1], allowance[j + 1]
    return count


@kernel
def restore(shape: Shape, table: Floats, formation: Formation, pad: Floats) -> bool:
    """After arrivals, grow the pad as little as makes the formation safe. False if nothing does.

    A capture with a second defender inside the pad can cost twice the pad again. Growing it only
    when that is needed keeps a run of such captures from compounding.
    """
    posts, _, allowance = formation
    spare = len(posts) - len(table)
    for j in range(len(posts)):
        spare += allowance[j]
        if allowance[j] < 0:
            return False
    length, floor = horizon(table, pad[0]), _shifted(posts, -1.0)
    extra = increment(table, length)
    while spare >= 0 and extra < max(CAPTURE, 8 * pad[0]):
        wider = pad[0] + extra
        safe = nearest_safe(shape, table, allowance, posts, floor, wider, length, DOWN)
        moved = False
        for j in range(len(posts)):
            moved |= safe[j] < posts[j]
        if not moved:
            pad[0] = wider
            return True
        extra *= 2
    return False
