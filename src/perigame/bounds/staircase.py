"""The smallest arcs that hold each intruder: the corners of a staircase in ``(i, j)``.

As the arc's end ``j`` advances, the last start ``i`` that holds the intruder advances at each
corner. Corners are listed by ``j``. If there are too many for memory, they are listed a *page* of
ranks at a time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Bools, Floats, Ints
from perigame._jit import kernel
from perigame.bounds.ranks import lap_of, post
from perigame.geometry.shape import Shape, profile_at
from perigame.geometry.windows import Windows, row

# A corner: the next with the same j, then how far behind j the start was and now is.
NEXT, WAS, NOW = range(3)
NEVER = 2**31 - 1  # The WAS of an intruder's first corner.
# A page: its ranks, how many to try for the next, and how far behind j its corners reach.
FIRST, STOP, WIDTH, BEHIND = range(4)

SKIP, GUARD_ONLY, EXACT = range(3)  # How much of an intruder's staircase to use.


class Staircases(NamedTuple):
    table: Floats
    guards: Ints
    detail: NDArray[np.int8]  # GUARD_ONLY is a single corner that holds too much.
    posts: Floats
    pad: float
    corners: NDArray[np.int32]  # (capacity, 3)
    heads: NDArray[np.int32]  # The first corner of each rank, or -1.
    page: Ints
    stop: Bools  # Another thread sets stop[0] to abandon the search.


@kernel
def holds(shape: Shape, windows: Windows, u: float, v: float, pad: float) -> bool:
    """``margin > pad``, for an arc that is known to clear the guard interval by `pad`."""
    middle = (u + v) / 2
    if middle <= windows.right or middle >= windows.left:
        return True
    return profile_at(shape, windows, middle) + pad < (v - u) / 2


@kernel
def _steps_until(
    shape: Shape,
    windows: Windows,
    posts: Floats,
    pad: float,
    before: int,
    arc: tuple[int, int],
    direction: tuple[int, int],
    held: bool,
) -> int:
    """The fewest steps in `direction` after which whether `arc` holds the intruder is `held`."""
    low, high, steps = -1, -1, 0  # Gallop until `high` is known, then bisect.
    while high != low + 1 or high < 0:
        i, j = arc[0] + steps * direction[0], arc[1] + steps * direction[1]
        if (i <= before and holds(shape, windows, post(posts, i), post(posts, j), pad)) == held:
            high = steps
        else:
            low = steps
        steps = 2 * low + 1 if high < 0 else (low + high) >> 1
    return high


@kernel
def _list_corners(shape: Shape, stairs: Staircases, first: int, stop: int) -> int:
    """List the corners of the ranks in ``[first, stop)``. Returns how many intruders' fitted."""
    table, guards, detail, posts, pad, corners, heads = stairs[:7]
    count, used, behind = len(posts), 0, 1
    heads[first:stop] = -1
    for k in range(len(table)):
        if detail[k] == SKIP:
            continue
        windows, before, j = row(table, k), guards[k, 0], guards[k, 1]
        i, started = before, False
        while not started or i < before:
            base = lap_of(j, count) * count
            on_page = first <= j - base < stop
            if not on_page:  # Jump to just before the page.
                j = base + first - 1 + (count if j - base >= stop else 0)
            was = j - i if started else NEVER
            if detail[k] == EXACT and started:
                i += 1 + _steps_until(shape, windows, posts, pad, before, (i + 2, j), (1, 0), False)
            elif detail[k] == EXACT:
                i -= _steps_until(shape, windows, posts, pad, before, (i, j), (-1, 0), True)
            started = True
            if on_page:
                if used == len(corners):
                    return k
                corners[used, NEXT], heads[j - base] = heads[j - base], used
                corners[used, WAS], corners[used, NOW] = was, j - i
                used, behind = used + 1, max(behind, j - i if was == NEVER else was)
            if i < before:
                j += 1
                j += _steps_until(shape, windows, posts, pad, before, (i + 1, j), (0, 1), True)
    stairs.page[BEHIND] = behind
    return len(table)


@kernel
def turn_to(shape: Shape, stairs: Staircases, rank: int) -> int:
    """Make sure that the page has `rank`, in ``[0, N)``. Returns the rank at which it ends."""
    page, count = stairs.page, len(stairs.posts)
    while not (page[FIRST] <= rank < page[STOP] or stairs.stop[0]):
        first = rank - rank % page[WIDTH]
        stop = min(first + page[WIDTH], count)
        share = _list_corners(shape, stairs, first, stop) / len(stairs.table)
        if share == 1:
            page[FIRST], page[STOP] = first, stop
        else:
            page[FIRST] = page[STOP] = 0
            page[WIDTH] = max(int(page[WIDTH] * min(max(share, 0.125), 0.5)), 1)
    return int(page[STOP])
