"""An intruder as a family of windows.

It needs ``tau(s)`` to reach the point `s`, so the defenders who can meet it there are those in the
*window* ``[s - tau(s), s + tau(s)]``. Only ``s_R <= s <= s_L`` matters, and on that range both ends
of the window increase with `s`. All is in game units, on the unrolled perimeter.
"""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.shape import LAP, Shape, breach_points, distance

GUARD_START, GUARD_END, WIDEST = 5, 6, 7  # Columns of a table of windows.


class Windows(NamedTuple):
    """One intruder's windows. A *table* holds one such row for each intruder."""

    anchor_1: float
    anchor_2: float
    slowness: float  # 1 / nu
    right: float  # s_R, which minimises s + tau(s)
    left: float  # s_L, which maximises s - tau(s)
    guard_start: float  # The guard interval [a, b] is what all the windows share.
    guard_end: float
    widest: float  # No window is wider.


@kernel
def windows_of(shape: Shape, x: float, y: float, nu: float) -> Windows:
    """The windows of an intruder at ``(x, y)`` with speed `nu`."""
    right, left, anchor_1, anchor_2 = breach_points(shape, x, y, nu)
    slowness = 1 / nu
    to_right = distance(shape, anchor_1, anchor_2, right) * slowness
    to_left = distance(shape, anchor_1, anchor_2, left) * slowness
    start, end, widest = left - to_left, right + to_right, 2 * max(to_right, to_left)
    return Windows(anchor_1, anchor_2, slowness, right, left, start, end, widest)


@kernel
def window_table(shape: Shape, intruders: Floats, nu: Floats) -> Floats:
    """A row of `Windows` for each intruder, ``(n, 8)``. None may be NaN."""
    table = np.empty((len(intruders), 8))
    for k in range(len(intruders)):
        windows = windows_of(shape, intruders[k, 0], intruders[k, 1], nu[k])
        for column in range(8):
            table[k, column] = windows[column]
    return table


@kernel
def live_table(shape: Shape, intruders: Floats, nu: Floats) -> tuple[Floats, Ints]:
    """The table of the intruders that are not NaN, and the index of each."""
    places, speeds = np.empty_like(intruders), np.empty_like(nu)
    index, live = np.empty(len(nu), np.int64), 0
    for k in range(len(nu)):
        if not np.isnan(intruders[k, 0]):
            places[live, 0], places[live, 1] = intruders[k, 0], intruders[k, 1]
            speeds[live], index[live] = nu[k], k
            live += 1
    return window_table(shape, places[:live], speeds[:live]), index[:live]


@kernel
def row(table: Floats, k: int) -> Windows:
    """Row `k` of a table."""
    t = table
    return Windows(t[k, 0], t[k, 1], t[k, 2], t[k, 3], t[k, 4], t[k, 5], t[k, 6], t[k, 7])


@kernel
def travel_time(shape: Shape, windows: Windows, s: float) -> float:
    """``tau(s)``, for ``s_R <= s <= s_L``."""
    return distance(shape, windows.anchor_1, windows.anchor_2, s) * windows.slowness


@kernel
def lap_shift(windows: Windows, u: float) -> float:
    """The whole laps that bring `u` to just before the guard interval.

    An arc of up to a lap that starts at `u` can hold the intruder only there.
    """
    return float(LAP * np.floor((windows.guard_start - u) / LAP))


@kernel
def aim(windows: Windows, u: float, v: float) -> float:
    """``s*``: the best point to run at between defenders at ``u < v``."""
    return min(max((u + v) / 2, windows.right), windows.left)


@kernel
def margin(shape: Shape, windows: Windows, u: float, v: float) -> float:
    """By how much the intruder beats both defenders to ``s*``.

    It is positive just when a window lies strictly inside ``(u, v)``: the arc *holds* the intruder.
    """
    s = aim(windows, u, v)
    return min(s - u, v - s) - travel_time(shape, windows, s)
