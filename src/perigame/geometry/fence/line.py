"""The line of a fence: its edges in game units, and the points along it."""

import math
from typing import NamedTuple

import numpy as np

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.arcs import running_totals
from perigame.geometry.lengths import squared_length
from perigame.geometry.shape import LAP, implements, nearest, point

# An edge is its first vertex, its direction, and the arc length at which it starts.
X, Y, DX, DY, START = range(5)
AT_VERTEX = 1e-14  # Nearer to the line than this, an offset is too short to give a direction.


class Line(NamedTuple):
    """A fence that answers only `point` and `nearest`, which need nothing to be prepared."""

    edges: Floats  # (n + 1, 5); the last row is the first, one lap on.


def line_through(ring: Floats) -> Line:
    """The line through the vertices `ring`, which is counter-clockwise and of length `LAP`."""
    closed = np.vstack([ring, ring[:2]])
    steps = np.diff(closed, axis=0)
    lengths = np.hypot(*steps.T)
    starts = np.concatenate([[0], running_totals(lengths[:-2]), [LAP]])
    edges = np.column_stack([closed[:-1], steps / lengths[:, None], starts])
    return Line(edges.astype(np.float64, order="C"))


@kernel
def edge_at(edges: Floats, s: float) -> tuple[int, float]:
    """The edge that holds the arc length `s`, on any lap, and how far along it that lies."""
    s -= LAP * math.floor(s / LAP)
    low, high = 0, len(edges) - 2
    while low < high:  # The edge is one of low, ..., high.
        middle = (low + high + 1) >> 1
        if edges[middle, START] <= s:
            low = middle
        else:
            high = middle - 1
    return low, s - edges[low, START]


@kernel
def point_on(edges: Floats, s: float) -> tuple[float, float]:
    """The point at arc length `s`, on any lap."""
    edge, along = edge_at(edges, s)
    return edges[edge, X] + along * edges[edge, DX], edges[edge, Y] + along * edges[edge, DY]


@kernel
def nearest_on(edges: Floats, x: float, y: float) -> tuple[float, float, float, float]:
    """The arc length of the nearest point, the distance (negative inside), the outward normal."""
    count = len(edges) - 1
    best, best_along, least = 0, 0.0, np.inf
    for edge in range(count):
        east, north = x - edges[edge, X], y - edges[edge, Y]
        dx, dy = edges[edge, DX], edges[edge, DY]
        along = min(max(east * dx + north * dy, 0.0), edges[edge + 1, START] - edges[edge, START])
        square = squared_length(east - along * dx, north - along * dy)
        if square < least:
            best, best_along, least = edge, along, square
    if edges[best, START] + best_along >= edges[best + 1, START] - AT_VERTEX:
        best, best_along = (best + 1) % count, 0.0

    east, north = x - edges[best, X], y - edges[best, Y]
    out_x, out_y = edges[best, DY], -edges[best, DX]
    s = edges[best, START] + best_along
    if best_along > AT_VERTEX:
        return s, east * out_x + north * out_y, out_x, out_y

    # At a vertex it takes both edges to tell outside from inside.
    before = best - 1 if best > 0 else count - 1
    out_x, out_y = out_x + edges[before, DY], out_y - edges[before, DX]
    gap = math.sqrt(east * east + north * north)
    if gap <= 4 * AT_VERTEX:
        size = math.sqrt(out_x * out_x + out_y * out_y)
        return s, (east * out_x + north * out_y) / size, out_x / size, out_y / size
    if east * out_x + north * out_y < 0:
        gap = -gap
    return s, gap, east / gap, north / gap


def _point(shape: Line, s: float) -> tuple[float, float]:
    return point_on(shape.edges, s)


def _nearest(shape: Line, x: float, y: float) -> tuple[float, float, float, float]:
    return nearest_on(shape.edges, x, y)


def register(kind: type) -> None:
    """Make the named tuple `kind`, which has the `edges` of a line, answer as that line does."""
    implements(point, kind)(_point)
    implements(nearest, kind)(_nearest)


register(Line)
