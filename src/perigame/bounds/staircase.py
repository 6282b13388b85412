"""The smallest arcs that hold each intruder: the corners of a staircase in ``(i, j)``.

As the arc's end ``j`` advances, the last start ``i`` that holds the intruder advances at each
corner. The staircase begins at the first end past the guard interval, and finishes when the start
is the last one before it. Corners are listed by ``j``. If there are too many for memory, they are
listed a *page* of ranks at a time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Bools, Floats, Ints
from perigame._jit import inlined, kernel, step
from perigame.bounds.ranks import AFTER, BEFORE, post, wrapped
from perigame.geometry.shape import Curves, profile_at
from perigame.geometry.windows import Windows, row

# A row of `corners`.
NEXT = 0  # The next corner with the same j, or NONE.
WAS = 1  # How many ranks behind j the start was before this corner,
NOW = 2  # and how many it is now.
NONE = -1
NEVER = 2**31 - 1  # The WAS of an intruder's first corner.

# The entries of `page`.
FIRST = 0  # The ranks whose corners are listed are those from FIRST
STOP = 1  # up to, and without, STOP.
WIDTH = 2  # How many ranks to try to fit on the next page.
BEHIND = 3  # No corner of the page reaches more ranks behind its j than this.

# How much of an intruder's staircase to use.
SKIP = 0  # None: no arc that needs checking can hold it.
GUARD_ONLY = 1  # A *rough* staircase: one corner round the guard interval, which holds too much.
EXACT = 2


class Staircases(NamedTuple):
    """A game, and the page of its corners that is listed at present."""

    table: Floats  # The windows of each intruder.
    guards: Ints  # Their `guard_ranks`.
    detail: NDArray[np.int8]  # SKIP, GUARD_ONLY or EXACT, for each intruder.
    posts: Floats
    pad: float
    corners: NDArray[np.int32]  # (capacity, 3)
    heads: NDArray[np.int32]  # The first corner of each rank, or NONE.
    page: Ints
    stop: Bools  # Another thread sets stop[0] to abandon the search.


@kernel
def holds(curves: Curves, windows: Windows, u: float, v: float, pad: float) -> bool:
    """``margin > pad``, for an arc that is known to clear the guard interval by `pad`."""
    middle = (u + v) / 2
    if middle <= windows.right or middle >= windows.left:
        return True  # The margin is then the arc's clearance from the guard interval.
    return profile_at(curves, windows, middle) + pad < (v - u) / 2


@step
def _first_end(
    curves: Curves, windows: Windows, posts: Floats, pad: float, i: int, too_short: int
) -> int:
    """The first end past `too_short` at which the arc from `i` holds the intruder.

    The next corner is usually close, so the search gallops: it doubles its stride until it has
    gone too far, and then halves it.
    """
    u, stride = post(posts, i), 1
    while not holds(curves, windows, u, post(posts, too_short + stride), pad):
        too_short += stride
        stride *= 2
    # The arc to `too_short` does not hold the intruder, and the arc to `too_short + stride` does.
    while stride > 1:
        stride >>= 1
        if not holds(curves, windows, u, post(posts, too_short + stride), pad):
            too_short += stride
    return too_short + 1


@step
def _last_start(
    curves: Curves, windows: Windows, posts: Floats, pad: float, j: int, i: int, latest: int
) -> int:
    """The last start, up to `latest`, whose arc to `j` holds the intruder. That from `i` does."""
    v, stride = post(posts, j), 1
    while i + stride <= latest and holds(curves, windows, post(posts, i + stride), v, pad):
        i += stride
        stride *= 2
    # The arc from `i` holds the intruder, and `i + stride` is too late.
    while stride > 1:
        stride >>= 1
        if i + stride <= latest and holds(curves, windows, post(posts, i + stride), v, pad):
            i += stride
    return i


@step
def _reach_back(
    curves: Curves, windows: Windows, posts: Floats, pad: float, j: int, before: int
) -> tuple[int, int]:
    """Gallop back from `before`: a start that holds the intruder at `j`, and the last that may."""
    i, latest, stride = before, before, 1
    while not holds(curves, windows, post(posts, i), post(posts, j), pad):
        latest = i - 1
        i -= stride
        stride *= 2
    return i, latest


@inlined
def _list_corners(curves: Curves, stairs: Staircases, first: int, stop: int) -> int:
    """List the corners of the ranks in ``[first, stop)``, one intruder after another.

    Returns how many intruders were done before the page was full.
    """
    table, guards, detail, posts, pad, corners, heads, page, _ = stairs
    count, used, behind = len(posts), 0, 1
    for rank in range(first, stop):
        heads[rank] = NONE
    for k in range(len(table)):
        if detail[k] == SKIP:
            continue
        windows, before = row(table, k), guards[k, BEFORE]
        i, j, started = before, guards[k, AFTER], False
        # Each pass climbs to a corner at the end `j`. Once `started`, `i` is the start of the
        # corner before it, and the arc ``(i + 1, j)`` holds the intruder.
        while True:
            rank = wrapped(j, count)
            on_page = first <= rank < stop
            if not on_page:  # Climb at once to the end just before the page next comes round.
                j += first - 1 - rank + (count if rank >= stop else 0)

            was = j - i if started else NEVER
            if detail[k] == EXACT:
                if started:
                    i, latest = i + 1, before
                else:
                    i, latest = _reach_back(curves, windows, posts, pad, j, before)
                i = _last_start(curves, windows, posts, pad, j, i, latest)

            if on_page:
                if used == len(corners):
                    return k
                corners[used, WAS], corners[used, NOW] = was, j - i
                corners[used, NEXT] = heads[rank]
                heads[rank] = used
                used += 1
                behind = max(behind, was if started else j - i)
            if i == before:
                break
            j = _first_end(curves, windows, posts, pad, i + 1, too_short=j)
            started = True
    page[BEHIND] = behind
    return len(table)


@kernel
def turn_to(curves: Curves, stairs: Staircases, rank: int) -> int:
    """Make sure that the page has `rank`, in ``[0, N)``. Returns the rank at which it ends."""
    page, count = stairs.page, len(stairs.posts)
    while not (page[FIRST] <= rank < page[STOP] or stairs.stop[0]):
        first = rank - rank % page[WIDTH]
        stop = min(first + page[WIDTH], count)
        share = _list_corners(curves, stairs, first, stop) / len(stairs.table)
        if share == 1:
            page[FIRST], page[STOP] = first, stop
        else:
            # Only that share of the intruders fitted. Try a page two to eight times narrower.
            page[FIRST] = page[STOP] = 0
            page[WIDTH] = max(int(page[WIDTH] * min(max(share, 0.125), 0.5)), 1)
    return int(page[STOP])
