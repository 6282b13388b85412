"""Both bounds of one game, with their certificates. All is in game units and in ranks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Bools, Floats, Ints
from perigame._jit import kernel
from perigame.bounds.matching import least_guarding, unmatched
from perigame.bounds.ranks import guard_ranks, horizon, lap_of, most_ranks_within
from perigame.bounds.staircase import BEHIND, EXACT, SKIP, WIDTH, Staircases, turn_to
from perigame.bounds.sweep import ONE_LAP, SCORE, advance, best_cycle, lap_arcs
from perigame.bounds.tree import maximum_before, new_tree
from perigame.geometry.shape import Shape
from perigame.geometry.windows import row

CORNERS_PER_PAGE = 1 << 23
CORNERS_PER_INTRUDER = 8  # A page must hold one rank, at which an intruder has at most three.


class Found(NamedTuple):
    lower: int
    upper: int
    q_lg: int
    q_mm: int
    arcs: Ints  # (n, 2): the disjoint arcs behind q_lg.
    allowance: Ints  # (N,): for the gap after each rank.


@kernel
def lower_bound(q_lg: int, intruders: int, defenders: int) -> int:
    """The intruders can win their local games, or else use up every defender."""
    return max(q_lg, intruders - defenders)


@kernel
def _least_allowance(
    shape: Shape, stairs: Staircases, window: int, known: tuple[int, int, int], found: Found
) -> tuple[int, int, int]:
    """Raise ``(q_lg, number of arcs, K)`` until `K` is `upper`; fills the arrays of `found`.

    This is Bellman-Ford on the difference constraints. While `K` is too small the scores outgrow
    it, and the pattern that they follow has a cycle that proves so. No corner lies more than
    `window` behind, so the sweep's future rests only on the last `window` scores and on the best
    arc from further back. Once none of these has outgrown `K` in a lap, none ever will, and that
    lap of scores is the running sum of a safe allowance.
    """
    q_lg, arcs, total = known
    count, tree = len(stairs.posts), new_tree(window)
    done = window + max(window, count // 16)  # A start that lets the best pattern settle.
    history = np.empty((done + 2 * count, 2), np.int64)
    advance(shape, stairs, tree, history, 0, (0, done), total)
    settled, from_afar = False, maximum_before(tree, done - 2, done - window)
    while not settled:
        if done + count > len(history):
            longer = np.empty((2 * len(history), 2), np.int64)
            for t in range(done):
                longer[t, 0], longer[t, 1] = history[t, 0], history[t, 1]
            history = longer
        advance(shape, stairs, tree, history, 0, (done, done + count), total)
        if stairs.stop[0]:
            return q_lg, arcs, total
        done += count
        lap_ago, from_afar = from_afar, maximum_before(tree, done - 2, done - window)
        growth = from_afar - lap_ago - count
        for t in range(done - window, done):
            growth = max(growth, history[t, SCORE] - history[t - count, SCORE])
        if growth > total:
            rate, score, lap_end = best_cycle(history, done - 1, count)
            total = max(total, rate)
            if score > q_lg:
                q_lg, arcs = score, lap_arcs(history, lap_end, 0, found.arcs)
        settled = growth <= total

    gap = done % count
    first = history[done - count, SCORE]
    for t in range(done - count, done):
        following = history[t + 1, SCORE] if t + 1 < done else first + total
        found.allowance[gap] = following - history[t, SCORE]
        gap = gap + 1 if gap + 1 < count else 0
    return q_lg, arcs, total


@kernel
def _best_partition(
    shape: Shape, stairs: Staircases, cut: int, known: tuple[int, int, int], arcs: Ints
) -> tuple[int, int]:
    """Raise ``(q_lg, number of arcs)`` to the best of any cut of the circle, given `upper`.

    A sweep from one cut scores that cut exactly, and its later laps bound all the others.
    """
    q_lg, size, upper = known
    count = len(stairs.posts)
    tree = new_tree(count)
    history = np.empty((3 * count, 2), np.int64)
    bound = np.full(count, upper)
    while bound[cut] > q_lg:
        advance(shape, stairs, tree, history, cut, (0, 3 * count), ONE_LAP)
        if stairs.stop[0]:
            break
        if history[count, SCORE] > q_lg:
            q_lg, size = history[count, SCORE], lap_arcs(history, count, cut, arcs)
        for t in range(count, 3 * count):
            rank = (cut + t) % count
            bound[rank] = min(bound[rank], history[t, SCORE] - history[t - count, SCORE])
        for rank in range(count):
            if bound[rank] > bound[cut]:
                cut = rank
    return q_lg, size


@kernel
def search(
    shape: Shape, table: Floats, posts: Floats, pad: float, detail: NDArray[np.int8], stop: Bools
) -> Found:
    """Solve a game that has a defender, with every window widened by `pad`. Changes `detail`."""
    count, intruders = len(posts), len(table)
    guards = guard_ranks(table, posts, pad)
    allowance, q_mm = np.zeros(count, np.int64), 0
    dropped = unmatched(guards, count)
    for k in range(intruders):  # Every arc that holds an intruder spans the gap of its guard.
        allowance[guards[k, 0] - lap_of(guards[k, 0], count) * count] += dropped[k]
        q_mm += dropped[k]

    cut, guarded = least_guarding(guards, count)
    arcs = np.empty((count, 2), np.int64)
    arcs[0, 0], arcs[0, 1] = cut, cut + count  # The best degenerate pair.
    q_lg = max(intruders - guarded - (count - 1), 0)
    size, upper = min(q_lg, 1), lower_bound(q_lg, intruders, count)

    if q_lg < q_mm:
        length, span = horizon(table, pad), 0.0
        for k in range(intruders):
            windows = row(table, k)
            if windows.guard_end - windows.guard_start >= length:
                detail[k] = SKIP
            else:
                span = max(span, windows.left - windows.right + windows.widest + 4 * pad)
        capacity = max(CORNERS_PER_PAGE, CORNERS_PER_INTRUDER * intruders)
        capacity = min(capacity, intruders * (3 * count + 3))
        corners, heads = np.empty((capacity, 3), np.int32), np.empty(count, np.int32)
        page = np.zeros(4, np.int64)
        page[WIDTH] = count
        stairs = Staircases(table, guards, detail, posts, pad, corners, heads, page, stop)
        if upper < q_mm:
            one_page = turn_to(shape, stairs, 0) == count
            window = page[BEHIND] if one_page else most_ranks_within(posts, span) + 2
            found = Found(upper, upper, q_lg, q_mm, arcs, allowance)
            q_lg, size, upper = _least_allowance(shape, stairs, window, (q_lg, size, upper), found)
        if q_lg < upper:
            q_lg, size = _best_partition(shape, stairs, cut, (q_lg, size, upper), arcs)
    return Found(lower_bound(q_lg, intruders, count), upper, q_lg, q_mm, arcs[:size], allowance)


@kernel
def search_exactly(shape: Shape, table: Floats, posts: Floats, pad: float) -> Found:
    """`search` with whole staircases, for games that are small enough not to need stopping."""
    detail = np.full(len(table), EXACT, np.int8)
    return search(shape, table, posts, pad, detail, np.zeros(1, np.bool_))
