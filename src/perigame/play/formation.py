"""The shield's state, and the kernels that keep it safe through moves and arrivals.

Defenders ride exactly on barriers, where the constraints jump, so rounding alone would break
safety. Every window is therefore widened by a *pad*, which grows a little before each sweep.
"""

import math
from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel, step
from perigame.bounds.ranks import horizon, lap_of, post, rank_before
from perigame.geometry.shape import LAP, Curves, shortest_way
from perigame.play.safety import DOWN, UP, nearest_safe
from perigame.play.tolerance import CAPTURE, INCREMENT, increment
from perigame.play.world import NOBODY, Defenders

LONGEST_MOVE = 2 * LAP  # Enough to reach any formation, however long the step.


class Formation(NamedTuple):
    """The defenders in play, by rank. Kernels change the arrays in place."""

    posts: Floats  # Sorted, and within a lap of the first.
    order: Ints  # The defender of each rank.
    allowance: Ints  # For the gap after each rank.


@kernel
def total_allowance(formation: Formation) -> int:
    """``K``: the most breaches that a safe formation can still concede."""
    total = 0
    for breaches in formation.allowance:
        total += breaches
    return total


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
def _sort_round(places: Floats) -> Ints:
    """Sort one lap of unrolled positions in place. Returns the rank that each came from.

    This is an insertion sort round a circle, since few defenders cross in one step.
    """
    count = len(places)
    source = np.arange(count)
    rank, in_order = 0, 0
    while in_order < count:  # The last `in_order` ranks that were visited needed no swap.
        rank = rank + 1 if rank + 1 < count else 0
        in_order += 1
        here = rank
        while _swap_with_previous(places, source, here):
            here = here - 1 if here > 0 else count - 1
            in_order = 0
    return source


@step
def _swap_with_previous(places: Floats, source: Ints, rank: int) -> bool:
    """Swap a rank with the one before it, if that stands beyond it by more than rounding."""
    laps = 1 if rank == 0 else 0  # Before rank 0 comes the last rank of the lap before.
    previous, previous_source = places[rank - 1] - laps * LAP, source[rank - 1] - laps * len(source)
    if previous <= places[rank] + INCREMENT / 16:
        return False
    places[rank - 1], places[rank] = places[rank] + laps * LAP, previous
    source[rank - 1], source[rank] = source[rank] + laps * len(source), previous_source
    return True


@kernel
def read_positions(formation: Formation, defenders: Defenders, pad: float) -> bool:
    """Move each post to where its defender really is. True if any was further off than `pad`.

    Less than that is rounding. Each gap keeps its allowance, whoever now stands beside it.
    """
    posts, order, _ = formation
    displaced = False
    for rank in range(len(posts)):
        drift = shortest_way(defenders[order[rank]]["s"] - posts[rank])
        if abs(drift) > pad:
            posts[rank] += drift
            displaced = True
    if displaced:
        was, source = order.copy(), _sort_round(posts)
        for rank in range(len(posts)):
            order[rank] = was[source[rank] % len(posts)]
    return displaced


@kernel
def within_reach(curves: Curves, table: Floats, formation: Formation, h: float, pad: float) -> bool:
    """Whether the defenders can, in a step `h`, take up a formation that is safe for `table`."""
    posts, _, allowance = formation
    if total_allowance(formation) < len(table) - len(posts):
        return False
    length, h = horizon(table, pad), min(h, LONGEST_MOVE)
    pad += increment(table, length + h)
    behind, beyond = _shifted(posts, -h), _shifted(posts, h + 1.0)
    low = nearest_safe(curves, table, allowance, behind, beyond, pad, length, UP)
    reached = True
    for rank in range(len(posts)):
        reached &= low[rank] <= posts[rank] + h
    return reached


@kernel
def protect(
    curves: Curves, table: Floats, formation: Formation, moves: Floats, h: float, pad: Floats
) -> None:
    """Change the wished-for `moves` of each defender into safe ones, and make them.

    `table` has the intruders where a step of length `h` leaves them. Safe wishes are unchanged.
    """
    posts, order, allowance = formation
    count, length = len(posts), horizon(table, pad[0])
    growth, h = increment(table, length + h), min(h, LONGEST_MOVE)
    pad[0] += growth
    behind, ahead = _shifted(posts, -h), _shifted(posts, h)
    low = nearest_safe(curves, table, allowance, behind, ahead, pad[0], length, UP)

    wishes, raised = np.empty(count), np.empty(count)
    for j in range(count):
        moves[order[j]] = min(max(moves[order[j]], -h), h)
        wishes[j] = posts[j] + moves[order[j]]
    source = _sort_round(wishes)
    for j in range(count):
        raised[j] = max(wishes[j], low[j])
    pad[0] += growth
    safe = nearest_safe(curves, table, allowance, raised, low, pad[0], length, DOWN)
    _take_up(formation, source, wishes, safe, moves, h)


@step
def _take_up(
    formation: Formation, source: Ints, wishes: Floats, safe: Floats, moves: Floats, h: float
) -> None:
    """Send the defenders to `safe`. Those whose wishes crossed trade ranks, if all can make it."""
    posts, order, _ = formation
    count, was = len(posts), order.copy()
    cycle, done = np.empty(count, np.int64), np.zeros(count, np.bool_)
    for first in range(count):  # `source` is a permutation, and each of its cycles trades or not.
        j, size, trade = first, 0, True
        while not done[j]:
            trade &= abs(safe[j] - post(posts, source[j])) <= h + INCREMENT / 8
            done[j], cycle[size] = True, j
            size += 1
            j = source[j] - lap_of(source[j], count) * count
        for j in cycle[:size]:
            if trade:
                order[j] = was[source[j] - lap_of(source[j], count) * count]
                moves[order[j]] += safe[j] - wishes[j]
            else:
                moves[order[j]] = safe[j] - posts[j]
    shift = LAP * math.trunc(safe[0] / LAP)  # Whole laps would only cost digits.
    for j in range(count):
        posts[j] = safe[j] - shift


@kernel
def account(formation: Formation, spots: Floats, captors: Ints) -> int:
    """Spend allowance on each breach, and merge the two gaps of each captor.

    `spots` and `captors` are those of `Arrivals`. Returns how many defenders are left, at the
    front of the arrays.
    """
    posts, order, allowance = formation
    count = len(posts)
    for k in range(len(spots)):
        if np.isnan(spots[k]) or count == 0:
            continue
        if captors[k] == NOBODY:
            allowance[rank_before(posts[:count], spots[k]) % count] -= 1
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
def restore(curves: Curves, table: Floats, formation: Formation, pad: Floats) -> bool:
    """After arrivals, grow the pad as little as makes the formation safe. False if nothing does.

    A capture with a second defender inside the pad can cost twice the pad again. Growing it only
    when that is needed keeps a run of such captures from compounding.
    """
    posts, _, allowance = formation
    for breaches in allowance:
        if breaches < 0:
            return False
    if total_allowance(formation) < len(table) - len(posts):
        return False
    length, floor = horizon(table, pad[0]), _shifted(posts, -1.0)
    extra = increment(table, length)
    while extra < max(CAPTURE, 8 * pad[0]):
        wider = pad[0] + extra
        safe = nearest_safe(curves, table, allowance, posts, floor, wider, length, DOWN)
        moved = False
        for j in range(len(posts)):
            moved |= safe[j] < posts[j]
        if not moved:
            pad[0] = wider
            return True
        extra *= 2
    return False
