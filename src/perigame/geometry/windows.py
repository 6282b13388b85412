"""An intruder as a family of windows.

It needs ``tau(s)`` to get through at the point `s`, so the defenders who can meet it there are
those in the *window* ``[s - tau(s), s + tau(s)]``. Its *profile* ``T(m)`` is half the width of the
narrowest arc round `m` that contains a window. Only ``s_R <= m <= s_L`` matters, and on that range
both ends of ``[m - T(m), m + T(m)]`` rise with `m`. All is in game units, on the unrolled
perimeter.
"""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.intruders import GONE, Intruders
from perigame.geometry.shape import LAP, Curves, Shape, profile_at, trace_profiles

GUARD_START, GUARD_END, WIDEST = 5, 6, 7  # Columns of a table of windows,
COLUMNS = 9  # and how many it has.


class Windows(NamedTuple):
    """One intruder's windows. A *table* holds one such row for each intruder."""

    anchor_1: float  # Two numbers by which the curves find the intruder's profile.
    anchor_2: float
    slowness: float  # 1 / nu
    right: float  # s_R, which minimises s + tau(s)
    left: float  # s_L, which maximises s - tau(s)
    guard_start: float  # The guard interval [a, b] is what all the windows share.
    guard_end: float
    widest: float  # At least 2 T(m), from s_R to s_L.
    wait: float  # The time until the intruder may move. It is part of tau.


@kernel
def profiles(shape: Shape, intruders: Intruders) -> tuple[Curves, Floats, Ints]:
    """The curves and the table of the intruders who are in play, and the intruder of each row."""
    index, size = np.empty(len(intruders), np.int64), 0
    for k in range(len(intruders)):
        if intruders[k]["status"] != GONE:
            index[size] = k
            size += 1
    curves, table = profiles_of(shape, intruders, index[:size])
    return curves, table, index[:size]


@kernel
def profiles_of(shape: Shape, intruders: Intruders, index: Ints) -> tuple[Curves, Floats]:
    """The curves and the table of the intruders `index`, in that order."""
    return trace_profiles(shape, intruders, index)


@kernel
def row(table: Floats, k: int) -> Windows:
    """Row `k` of a table."""
    t = table
    return Windows(t[k, 0], t[k, 1], t[k, 2], t[k, 3], t[k, 4], t[k, 5], t[k, 6], t[k, 7], t[k, 8])


@kernel
def set_row(table: Floats, k: int, windows: Windows) -> None:
    """Write row `k` of a table."""
    for column in range(COLUMNS):
        table[k, column] = windows[column]


@kernel
def lap_shift(windows: Windows, u: float) -> float:
    """The whole laps that bring `u` to just before the guard interval.

    An arc of up to a lap that starts at `u` can hold the intruder only there.
    """
    return float(LAP * np.floor((windows.guard_start - u) / LAP))


@kernel
def aim(windows: Windows, u: float, v: float) -> float:
    """``s*``: the middle of the window that lies deepest between defenders at ``u < v``."""
    return min(max((u + v) / 2, windows.right), windows.left)


@kernel
def margin(curves: Curves, windows: Windows, u: float, v: float) -> float:
    """By how much the intruder beats both defenders, in the window round ``s*``.

    It is positive just when a window lies strictly inside ``(u, v)``: the arc *holds* the intruder.
    """
    s = aim(windows, u, v)
    return min(s - u, v - s) - profile_at(curves, windows, s)
