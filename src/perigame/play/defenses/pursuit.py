"""The shield's own wish: each defender claims an intruder and centres itself on its guard interval.

Claims are kept from step to step and traded only for a clear gain, so that nobody dithers.
"""

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Bools, Floats, Ints
from perigame._jit import kernel, step
from perigame.bounds.ranks import guard_ranks, lap_of, rank_before
from perigame.geometry.shape import LAP, Curves, shortest_way
from perigame.geometry.windows import GUARD_END, GUARD_START, lap_shift, margin, row
from perigame.play.formation import Formation
from perigame.play.record import CHASE, IDLE, ONE_ON_ONE, PINCER
from perigame.play.tolerance import CAPTURE
from perigame.play.world import NOBODY

# A claim costs its squared offset (under 10), and more if the defender cannot be sure of it.
UNSURE, IDLE_COST = 100.0, 200.0
CLEAR_GAIN = 0.2  # A trade must save this share of the squared offsets.
NEIGHBOURS = 48  # How many of the defenders round an intruder may claim it.
ROUNDS = 4


@kernel
def _offset(table: Floats, k: int, s: float, h: float) -> tuple[float, bool]:
    """The way from `s` to the middle of a guard interval, and whether a step `h` gets inside."""
    start, end = table[k, GUARD_START], table[k, GUARD_END]
    offset = shortest_way((start + end) / 2 - s)
    return offset, abs(offset) <= (end - start) / 2 + h + CAPTURE


@kernel
def _cost(table: Floats, k: int, s: float, h: float, weight: float) -> float:
    if k == NOBODY:
        return IDLE_COST
    offset, sure = _offset(table, k, s, h)
    return weight * offset * offset + (0.0 if sure else UNSURE)


@step
def _trade(table: Floats, posts: Floats, h: float, claim: Ints, owner: Ints) -> bool:
    """Offer each intruder to its neighbours, in exchange for their own. True if any accepts."""
    count, traded = len(posts), False
    width, keep = min(count, NEIGHBOURS), 1 - CLEAR_GAIN
    for k in range(len(table)):
        first = rank_before(posts, (table[k, GUARD_START] + table[k, GUARD_END]) / 2) - width // 2
        rank = first - lap_of(first, count) * count
        holder, taker, best = owner[k], NOBODY, 1e-12
        holding = 0.0 if holder == NOBODY else _cost(table, k, posts[holder], h, keep)
        for _ in range(width):
            rank = rank + 1 if rank + 1 < count else 0
            gain = holding + _cost(table, claim[rank], posts[rank], h, keep)
            gain -= _cost(table, k, posts[rank], h, 1.0)
            if gain > best and holder != NOBODY:
                gain -= _cost(table, claim[rank], posts[holder], h, 1.0)
            if gain > best and rank != holder:
                taker, best = rank, gain
        if taker != NOBODY:
            given_up, traded = claim[taker], True
            claim[taker], owner[k] = k, taker
            if holder != NOBODY:
                claim[holder] = given_up
            if given_up != NOBODY:
                owner[given_up] = holder
    return traded


@kernel
def pursue(
    table: Floats, index: Ints, posts: Floats, order: Ints, h: float, claims: Ints
) -> tuple[Floats, Bools]:
    """Each defender's wished-for move, and whether it can be sure of the intruder it claims.

    `table` and `index` are the live intruders after a step `h`; `posts` and `order` the live
    defenders, by rank. Updates `claims`, which has an intruder or NOBODY for each defender.
    """
    claim, owner = np.full(len(posts), NOBODY), np.full(len(table), NOBODY)
    row_of = np.full(index[-1] + 1 if len(index) else 0, NOBODY)
    for k in range(len(index)):
        row_of[index[k]] = k
    for rank in range(len(posts)):
        if 0 <= claims[order[rank]] < len(row_of) and row_of[claims[order[rank]]] != NOBODY:
            claim[rank] = row_of[claims[order[rank]]]
            owner[claim[rank]] = rank
    for _ in range(ROUNDS):
        if not _trade(table, posts, h, claim, owner):
            break

    moves, sure = np.zeros(len(claims)), np.zeros(len(claims), np.bool_)
    claims[:] = NOBODY
    for rank in range(len(posts)):
        if claim[rank] != NOBODY:
            claims[order[rank]] = index[claim[rank]]
            moves[order[rank]], sure[order[rank]] = _offset(table, claim[rank], posts[rank], h)
    unguarded = _unguarded(table, posts)
    for n in range(len(unguarded)):  # An idle neighbour helps to close the gap.
        k = unguarded[n, 0]
        for rank in (unguarded[n, 1], unguarded[n, 2]):
            if claim[rank] == NOBODY:
                moves[order[rank]] = _offset(table, k, posts[rank], h)[0]
    return moves, sure


@kernel
def _unguarded(table: Floats, posts: Floats) -> Ints:
    """A row for each intruder that nobody can stop alone: itself, and the ranks on either side."""
    guards, count = guard_ranks(table, posts, CAPTURE), len(posts)
    found, size = np.empty((len(table), 3), np.int64), 0
    for k in range(len(table)):
        before, after = guards[k, 0], guards[k, 1]
        found[size, 0], found[size, 1], found[size, 2] = k, before % count, after % count
        size += after == before + 1
    return found[:size]


@kernel
def show_claims(claims: Ints, sure: Bools, assignments: NDArray[np.void]) -> None:
    """Write what each defender does about its claim into `assignments`."""
    for d in range(len(claims)):
        assignment = assignments[d]
        assignment["intruder"], assignment["partner"] = claims[d], NOBODY
        if claims[d] == NOBODY:
            assignment["role"] = IDLE
        else:
            assignment["role"] = ONE_ON_ONE if sure[d] else CHASE


@kernel
def show_pincers(
    curves: Curves,
    table: Floats,
    index: Ints,
    formation: Formation,
    moves: Floats,
    assignments: NDArray[np.void],
) -> None:
    """Mark each two neighbours whose `moves` close on an intruder that only the pair can stop."""
    posts, order, _ = formation
    unguarded = _unguarded(table, posts)
    for n in range(len(unguarded)):
        k, right, left = unguarded[n, 0], unguarded[n, 1], unguarded[n, 2]
        u = posts[right] + lap_shift(row(table, k), posts[right])
        v = u + (posts[left] - posts[right]) % LAP
        closing = moves[order[right]] > 0 > moves[order[left]]
        if closing and margin(curves, row(table, k), u, v) <= CAPTURE:
            for one, other in ((order[right], order[left]), (order[left], order[right])):
                assignment = assignments[one]
                assignment["role"], assignment["intruder"] = PINCER, index[k]
                assignment["partner"] = other
