"""Solving a large game with only as much of its staircases as the answer needs.

An intruder many defender spacings away has a long staircase. Its guard interval alone is a single
corner that holds too much, so it gives a safe allowance. If the arcs that the search then picks
really hold what it counted, both bounds are right; if not, the miscounted get their staircases.
"""

from typing import NamedTuple

import numpy as np

from perigame._checks import Bools, Floats, Ints
from perigame._jit import kernel
from perigame.bounds.ranks import AFTER, BEFORE, guard_ranks, lap_of, post, wrapped
from perigame.bounds.search import Found, search
from perigame.bounds.staircase import EXACT, GUARD_ONLY, holds
from perigame.geometry.shape import LAP, Curves, circling_wins, profile_at
from perigame.geometry.windows import row

OUTSIDE, MISCOUNTED = -1, -2
LONG_STAIRCASE = 8  # Corners, estimated.
FEW_CORNERS = 20_000  # Listing this many costs less than a second search.


class Certified(NamedTuple):
    """A search's result, with the members of its local games."""

    found: Found
    owner: Ints  # The arc that holds each intruder, or a negative number.


def solve_table(
    curves: Curves, table: Floats, posts: Floats, pad: float, stop: Bools | None = None
) -> Certified:
    """Solve a game that has a defender. It is quickest with the table sorted by bearing.

    Every window is widened by `pad`. Another thread may set ``stop[0]`` to abandon the search.
    """
    stop = np.zeros(1, np.bool_) if stop is None else stop
    corners = _estimate_corners(curves, table, len(posts))
    detail = np.full(len(table), EXACT, np.int8)
    if _too_many(corners):
        detail[corners > LONG_STAIRCASE] = GUARD_ONLY
    # A rough staircase holds too much, so the allowance of every round is safe. It is the least
    # once arcs that really hold what they count score as much.
    spread = 16
    while True:
        found = search(curves, table, posts, pad, detail, stop)
        owner = owners(curves, table, posts, pad, found.arcs)
        rough = detail == GUARD_ONLY
        miscounted = rough & (owner == MISCOUNTED)
        settled = found.upper == found.lower
        if stop[0] or not rough.any() or (settled and not miscounted.any()):
            return Certified(found, owner)
        # The next best arcs lie close by, so refine the neighbours too, ever more of them.
        detail[_near(miscounted, spread)] = EXACT
        if not miscounted.any() or corners[detail == EXACT].sum() > corners.sum() / 8:
            detail[rough] = EXACT  # Further rounds would cost more than they could save.
        spread *= 4


def least_allowance(curves: Curves, table: Floats, posts: Floats, pad: float) -> Found:
    """As `solve_table`, for a caller that has no use for the members of the local games."""
    if _too_many(_estimate_corners(curves, table, len(posts))):
        return solve_table(curves, table, posts, pad).found
    detail = np.full(len(table), EXACT, np.int8)
    return search(curves, table, posts, pad, detail, np.zeros(1, np.bool_))


def _too_many(corners: Floats) -> bool:
    """Whether whole staircases of so many `corners` each cost more than a second search."""
    return bool(corners.sum() > FEW_CORNERS + LONG_STAIRCASE * len(corners))


def _near(marked: Bools, spread: int) -> Bools:
    """The rows within `spread` of a marked one."""
    running = np.concatenate([[0], np.cumsum(marked)])
    index = np.arange(len(marked))
    after = running[np.minimum(index + spread + 1, len(marked))]
    return np.asarray(after > running[np.maximum(index - spread, 0)])


@kernel
def _estimate_corners(curves: Curves, table: Floats, count: int) -> Floats:
    """About how many corners each staircase has, if `count` defenders are evenly spread."""
    corners = np.empty(len(table))
    for k in range(len(table)):
        windows = row(table, k)
        away = profile_at(curves, windows, (windows.right + windows.left) / 2)
        corners[k] = min(2 * away, windows.left - windows.right) * count / LAP
    return corners


@kernel
def owners(curves: Curves, table: Floats, posts: Floats, pad: float, arcs: Ints) -> Ints:
    """Which of the disjoint `arcs` holds each intruder.

    It is MISCOUNTED where an arc holds only its guard interval, and otherwise OUTSIDE.
    """
    count = len(posts)
    arc_of_gap = np.full(count, OUTSIDE)
    for arc in range(len(arcs)):
        for gap in range(arcs[arc, 0], arcs[arc, 1]):
            arc_of_gap[wrapped(gap, count)] = arc

    guards = guard_ranks(table, posts, pad)
    owner = np.full(len(table), OUTSIDE)
    for k in range(len(table)):
        # The only arc that can hold the intruder is the one in which its guard interval starts.
        before, after = guards[k, BEFORE], guards[k, AFTER]
        arc = arc_of_gap[wrapped(before, count)]
        if arc == OUTSIDE:
            continue
        shift = lap_of(before - arcs[arc, 0], count) * count
        i, j = arcs[arc, 0] + shift, arcs[arc, 1] + shift
        if after > j:
            continue
        circles = j - i == count and circling_wins(curves)
        if circles or holds(curves, row(table, k), post(posts, i), post(posts, j), pad):
            owner[k] = arc
        else:
            owner[k] = MISCOUNTED
    return owner
