"""A profile as the least of its pieces' own profiles.

A *piece* is a part of a side that is seen from one source. On it

    tau(s) = base + slowness * sqrt((s - foot)^2 + height^2),

and it is cut down to the part where the slope of that is at most 1, since every other window of
the piece contains one from there. The piece's own profile is ``tau`` on that part, and goes on
from its ends with slope 1.
"""

import math
from typing import NamedTuple

import numpy as np

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.fence.ground import DX, DY, X, Y
from perigame.geometry.lengths import length_of
from perigame.geometry.shape import breach_point, circling_wins, implements, profile_at, soonest
from perigame.geometry.windows import Windows

# An intruder's pieces are sorted by LOW. The last three columns spare a look at most of them: the
# greatest HIGH up to this row; the best piece up to this row, for a point beyond them all; and the
# best from this row on, for a point before them all.
LOW, HIGH, FOOT, HEIGHT, BASE, REACH, BEST_BEFORE, BEST_AFTER = range(8)
Piece = tuple[float, float, float, float, float]
ON_THE_LINE = 4e-15


class Pieces(NamedTuple):
    """The curves of a fence. An intruder's rows run from its first anchor to before its second."""

    rows: Floats
    circling: bool


@kernel
def lean_of(slowness: float) -> float:
    """How far from the foot ``tau`` has slope 1, for each unit of height."""
    return 1 / math.sqrt((slowness - 1) * (slowness + 1)) if slowness > 1 else np.inf


@kernel
def cut_piece(
    sides: Floats, view: tuple[int, float, float], x: float, y: float, slowness: float, lean: float
) -> tuple[float, float, float, float]:
    """The low and high ends, the foot and the height of a view's piece, measured along its side."""
    side, first, last = view
    east, north = x - sides[side, X], y - sides[side, Y]
    foot = east * sides[side, DX] + north * sides[side, DY]
    height = abs(east * sides[side, DY] - north * sides[side, DX])
    spread = np.inf
    if slowness > 1:
        spread = height * lean
    elif (
        slowness == 1 and height <= ON_THE_LINE
    ):  # Along the line, no point is better than the foot.
        spread = 0.0
    low, high = min(max(foot - spread, first), last), min(max(foot + spread, first), last)
    return low, high, foot, height


@kernel
def tau_on(piece: Piece, slowness: float, s: float) -> float:
    """The time that the intruder needs to get through at the point `s` of a piece."""
    return piece[BASE] + slowness * length_of(s - piece[FOOT], piece[HEIGHT])


@kernel
def _piece(rows: Floats, k: int) -> Piece:
    return rows[k, LOW], rows[k, HIGH], rows[k, FOOT], rows[k, HEIGHT], rows[k, BASE]


@kernel
def index_pieces(rows: Floats, first: int, stop: int, slowness: float) -> None:
    """Fill in the last three columns of one intruder's rows."""
    reach, best, latest = -np.inf, first, -np.inf
    for k in range(first, stop):
        start = rows[k, HIGH] - tau_on(_piece(rows, k), slowness, rows[k, HIGH])
        if start > latest:
            best, latest = k, start
        reach = max(reach, rows[k, HIGH])
        rows[k, REACH], rows[k, BEST_BEFORE] = reach, best
    earliest = np.inf
    for k in range(stop - 1, first - 1, -1):
        end = rows[k, LOW] + tau_on(_piece(rows, k), slowness, rows[k, LOW])
        if end < earliest:
            best, earliest = k, end
        rows[k, BEST_AFTER] = best


@kernel
def _better(
    rows: Floats, k: int, slowness: float, m: float, best: tuple[float, float]
) -> tuple[float, float]:
    s = min(max(m, rows[k, LOW]), rows[k, HIGH])
    value = tau_on(_piece(rows, k), slowness, s) + abs(s - m)
    return (value, s) if value < best[0] else best


@kernel
def least_at(rows: Floats, first: int, stop: int, slowness: float, m: float) -> tuple[float, float]:
    """``T(m)`` over the pieces from `first` to before `stop`, and the `s` that attains it."""
    k, high = first - 1, stop - 1
    while k < high:  # The last piece that starts by m is one of k, ..., high.
        middle = (k + high + 1) >> 1
        if rows[middle, LOW] <= m:
            k = middle
        else:
            high = middle - 1
    best = np.inf, m
    if k + 1 < stop:
        best = _better(rows, int(rows[k + 1, BEST_AFTER]), slowness, m, best)
    while k >= first and rows[k, REACH] > m:
        best = _better(rows, k, slowness, m, best)
        k -= 1
    if k >= first:
        best = _better(rows, int(rows[k, BEST_BEFORE]), slowness, m, best)
    return best


@kernel
def least_tau(rows: Floats, first: int, stop: int, slowness: float) -> tuple[float, float]:
    """The point with the least ``tau`` on these pieces, and that time."""
    spot, least = 0.0, np.inf
    for k in range(first, stop):
        s = min(max(rows[k, FOOT], rows[k, LOW]), rows[k, HIGH])
        time = tau_on(_piece(rows, k), slowness, s)
        if time < least:
            spot, least = s, time
    return spot, least


@implements(profile_at, Pieces)
def _profile_at(curves: Pieces, windows: Windows, m: float) -> float:
    first, stop = int(windows.anchor_1), int(windows.anchor_2)
    return least_at(curves.rows, first, stop, windows.slowness, m)[0]


@implements(breach_point, Pieces)
def _breach_point(curves: Pieces, windows: Windows, m: float) -> float:
    first, stop = int(windows.anchor_1), int(windows.anchor_2)
    return least_at(curves.rows, first, stop, windows.slowness, m)[1]


@implements(soonest, Pieces)
def _soonest(curves: Pieces, windows: Windows) -> tuple[float, float]:
    return least_tau(curves.rows, int(windows.anchor_1), int(windows.anchor_2), windows.slowness)


@implements(circling_wins, Pieces)
def _circling_wins(curves: Pieces) -> bool:
    return curves.circling
