"""Both bounds of one game, with their certificates. All is in game units and in ranks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Bools, Floats, Ints
from perigame._jit import inlined, kernel, step
from perigame.bounds.matching import least_guarding, unmatched
from perigame.bounds.ranks import BEFORE, guard_ranks, horizon, most_ranks_within, wrapped
from perigame.bounds.staircase import BEHIND, EXACT, SKIP, WIDTH, Staircases, turn_to
from perigame.bounds.sweep import ONE_LAP, SCORE, SOURCE, advance, best_cycle, lap_arcs
from perigame.bounds.tree import maximum_before, new_tree
from perigame.geometry.shape import LAP, Curves, circling_wins
from perigame.geometry.windows import row

CORNERS_PER_PAGE = 1 << 23  # 100 MB,
CORNERS_PER_INTRUDER = 8  # or this many for each intruder of a larger game.


class Found(NamedTuple):
    """The numbers of a `Solution`, and its certificates by rank."""

    lower: int
    upper: int
    q_lg: int
    q_mm: int
    arcs: Ints  # (n, 2): the disjoint arcs behind q_lg.
    allowance: Ints  # (N,): for the gap after each rank.


class Proved(NamedTuple):
    """What a search has proved so far."""

    q_lg: int  # Disjoint arcs score this much,
    arc_count: int  # and they are the first so many rows of the array `arcs`.
    total: int  # No safe allowance has a smaller total, K.


@kernel
def lower_bound(q_lg: int, intruders: int, defenders: int) -> int:
    """The intruders can win their local games, or else use up every defender."""
    return max(q_lg, intruders - defenders)


@kernel
def search(
    curves: Curves, table: Floats, posts: Floats, pad: float, detail: NDArray[np.int8], stop: Bools
) -> Found:
    """Solve a game that has a defender, with every window widened by `pad`.

    `detail` says how much of each intruder's staircase to use, and is changed. Another thread may
    set ``stop[0]``, and what is then returned means nothing.
    """
    count, intruders = len(posts), len(table)
    guards = guard_ranks(table, posts, pad)

    # Matching gives a safe allowance: 1 for each intruder that it leaves out, in the gap where its
    # guard interval starts. Every arc that holds the intruder spans that gap.
    allowance, q_mm = np.zeros(count, np.int64), 0
    dropped = unmatched(guards, count)
    for k in range(intruders):
        conceded = int(dropped[k])
        allowance[wrapped(guards[k, BEFORE], count)] += conceded
        q_mm += conceded

    # The best degenerate pair gives a first local game. Where circling is not proved to win, a
    # whole lap needs a margin, and the sweeps try it along with every other arc.
    cut, guarded = least_guarding(guards, count)
    arcs = np.empty((count, 2), np.int64)
    arcs[0, 0], arcs[0, 1] = cut, cut + count
    q_lg = max(intruders - guarded - (count - 1), 0) if circling_wins(curves) else 0
    proved = Proved(q_lg, 1 if q_lg > 0 else 0, lower_bound(q_lg, intruders, count))

    # As q_lg <= upper <= q_mm, each sweep is needed only while there is room between them.
    if proved.q_lg < q_mm:
        longest, per_rank = _survey(table, pad, detail)
        capacity = max(CORNERS_PER_PAGE, max(CORNERS_PER_INTRUDER, per_rank) * intruders)
        capacity = min(capacity, intruders * per_rank * (count + 1))
        corners, heads = np.empty((capacity, 3), np.int32), np.empty(count, np.int32)
        page = np.zeros(4, np.int64)
        page[WIDTH] = count
        stairs = Staircases(table, guards, detail, posts, pad, corners, heads, page, stop)
        if proved.total < q_mm:
            one_page = turn_to(curves, stairs, 0) == count
            depth = page[BEHIND] if one_page else most_ranks_within(posts, longest) + 2
            proved = _least_allowance(curves, stairs, depth, proved, arcs, allowance)
        if proved.q_lg < proved.total:
            proved = _best_partition(curves, stairs, cut, proved, arcs)

    lower = lower_bound(proved.q_lg, intruders, count)
    return Found(lower, proved.total, proved.q_lg, q_mm, arcs[: proved.arc_count], allowance)


@kernel
def search_exactly(curves: Curves, table: Floats, posts: Floats, pad: float) -> Found:
    """`search` with whole staircases, for games that are small enough not to need stopping."""
    detail = np.full(len(table), EXACT, np.int8)
    return search(curves, table, posts, pad, detail, np.zeros(1, np.bool_))


@step
def _survey(table: Floats, pad: float, detail: NDArray[np.int8]) -> tuple[float, int]:
    """Mark the intruders to SKIP, and measure the staircases of the rest.

    Returns a length that no corner's arc exceeds, but for a gap at each end, and the most corners
    that one intruder has at one rank. A page must have room for a rank.
    """
    checked = horizon(table, pad)
    longest, per_rank = 0.0, 3
    for k in range(len(table)):
        windows = row(table, k)
        if windows.guard_end - windows.guard_start >= checked:
            detail[k] = SKIP
        else:
            # The windows' right ends cover at most twice the distance between the breach points.
            # Behind obstacles that can be many laps.
            spread = windows.left - windows.right
            longest = max(longest, spread + windows.widest + 4 * pad)
            per_rank = max(per_rank, int(2 * spread / LAP) + 2)
    return longest, per_rank


@inlined
def _least_allowance(
    curves: Curves, stairs: Staircases, depth: int, proved: Proved, arcs: Ints, allowance: Ints
) -> Proved:
    """Raise ``K`` until it is `upper`, and fill `allowance`. Better `arcs` are kept on the way.

    This is Bellman-Ford on the difference constraints. While ``K`` is too small the scores outgrow
    it, and the pattern that they follow has a cycle that proves so. No corner reaches more than
    `depth` ranks behind, so the sweep's future rests only on the last `depth` scores and on the
    best arc from further back. Once none of these has outgrown ``K`` in a lap, none ever will, and
    that lap of scores is the running sum of a safe allowance.
    """
    q_lg, arc_count, total = proved
    count, tree = len(stairs.posts), new_tree(depth)
    done = depth + max(depth, count // 16)  # A start that lets the best pattern settle.
    history = np.empty((done + 2 * count, 2), np.int64)
    advance(curves, stairs, tree, history, 0, 0, done, total)
    from_afar = maximum_before(tree, done - 2, done - depth)

    # Each pass sweeps one more lap. `history` is filled up to `done`, and ``total <= upper``.
    while True:
        if done + count > len(history):
            history = _doubled(history, done)
        advance(curves, stairs, tree, history, 0, done, done + count, total)
        if stairs.stop[0]:
            return Proved(q_lg, arc_count, total)
        done += count

        # The tree's values are scores plus positions, and the positions gain `count` in a lap.
        lap_ago, from_afar = from_afar, maximum_before(tree, done - 2, done - depth)
        growth = from_afar - lap_ago - count
        for t in range(done - depth, done):
            growth = max(growth, history[t, SCORE] - history[t - count, SCORE])

        if growth > total:
            rate, score, lap_end = best_cycle(history, done - 1, count)
            total = max(total, rate)
            if score > q_lg:
                q_lg, arc_count = score, lap_arcs(history, lap_end, 0, arcs)
        if growth <= total:
            _read_allowance(history, done, total, allowance)
            return Proved(q_lg, arc_count, total)


@step
def _doubled(history: Ints, done: int) -> Ints:
    """The first `done` rows, in an array twice as long. A loop compiles faster than a slice."""
    longer = np.empty((2 * len(history), 2), np.int64)
    for t in range(done):
        longer[t, SCORE], longer[t, SOURCE] = history[t, SCORE], history[t, SOURCE]
    return longer


@step
def _read_allowance(history: Ints, done: int, total: int, allowance: Ints) -> None:
    """Give each gap what the score gains across it, on the lap that ends at position `done`."""
    count = len(allowance)
    first = done - count
    first_gap = first % count
    for n in range(count):
        t = first + n
        following = history[t + 1, SCORE] if t + 1 < done else history[first, SCORE] + total
        allowance[wrapped(first_gap + n, count)] = following - history[t, SCORE]


@inlined
def _best_partition(
    curves: Curves, stairs: Staircases, cut: int, proved: Proved, arcs: Ints
) -> Proved:
    """Raise ``q_lg`` to the best of any *cut*: a defender at which the circle is opened.

    A sweep from one cut scores that cut exactly, and its later laps bound all the others.
    `proved.total` must be `upper`. The first cut to try is `cut`.
    """
    q_lg, arc_count, upper = proved
    count = len(stairs.posts)
    tree = new_tree(count)
    history = np.empty((3 * count, 2), np.int64)
    bound = np.full(count, upper)
    # No cut scores more than its `bound`, and `cut` has the greatest bound.
    while bound[cut] > q_lg:
        advance(curves, stairs, tree, history, cut, 0, 3 * count, ONE_LAP)
        if stairs.stop[0]:
            break
        if history[count, SCORE] > q_lg:
            q_lg, arc_count = history[count, SCORE], lap_arcs(history, count, cut, arcs)
        for t in range(count, 3 * count):
            rank = (cut + t) % count
            bound[rank] = min(bound[rank], history[t, SCORE] - history[t - count, SCORE])
        for rank in range(count):
            if bound[rank] > bound[cut]:
                cut = rank
    return Proved(q_lg, arc_count, upper)
