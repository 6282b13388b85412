"""The convex polygon. Every query outside it is a bisection over the edges."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

import math
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from perigame._checks import Floats, Ints, frozen, points
from perigame._jit import kernel
from perigame.errors import InputError
from perigame.geometry import convex
from perigame.geometry.arcs import running_totals
from perigame.geometry.lengths import length_of
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP, implements, nearest, point

MAX_VERTICES = 100_000
DENT = 1e-9  # A dent shallower than this share of the length is rounding, not concavity.

# An edge is its first vertex, its direction, the arc length and bearing at which it starts.
X, Y, DX, DY, START, BEARING = range(6)


class Edges(NamedTuple):
    rows: Floats  # (n + 1, 6); the last row is the first, one lap on.
    buckets: Ints  # The edge at each of evenly spaced arc lengths, from rows[0, START].


class Polygon(Perimeter):
    """A convex polygon. Arc lengths count counter-clockwise from the first vertex.

    Args:
        vertices: From 3 to 100,000 ``[x, y]`` points, in order, in your unit of length. They may
            run either way round, close the ring, repeat, or lie along an edge.

    Raises:
        InputError: If the polygon is flat, crosses itself or is concave. A `Fence` may be concave.

    Examples:
        >>> import perigame as pg
        >>> field = pg.Polygon([[0, 0], [0, 30], [40, 0], [20, 0]])
        >>> field.vertices.tolist()
        [[0.0, 0.0], [40.0, 0.0], [0.0, 30.0]]
    """

    def __init__(self, vertices: ArrayLike) -> None:
        given = points(vertices, "polygon")
        if not 3 <= len(given) <= MAX_VERTICES:
            raise InputError(f"polygon: needs 3 to {MAX_VERTICES:,} vertices, got {len(given):,}")
        corners = given[_corners(given - given[0])]
        lap = _length(corners)
        _check_convex(given - given[0], corners - given[0], lap)
        self._center = frozen(corners.mean(axis=0))
        self._unit = lap / LAP

        # Scaling rounds, so take the hull again: kernels rely on strict convexity.
        scaled = self._scale_points(corners)
        first = self._scale_points(given[0])
        scaled = scaled[_corners(scaled)]
        edge, offset = _nearest_edge(scaled, first)
        self._shape = _edges(np.roll(scaled, -edge, axis=0), offset)

        edge, offset = _nearest_edge(corners - given[0], np.zeros(2))
        ring = np.roll(corners, -edge, axis=0)
        if (ring[0] != given[0]).any():
            ring = np.vstack([given[:1], ring[1:], ring[:1]])
        self._vertices = frozen(ring)

    @property
    def vertices(self) -> Floats:
        """The first vertex as given, then the corners counter-clockwise, of shape ``(n, 2)``."""
        return self._vertices

    def outline(self) -> Floats:
        return self._vertices.copy()

    def _spec(self) -> dict[str, Any]:
        return {"polygon": self._vertices.tolist()}

    def __repr__(self) -> str:
        if len(self._vertices) > 12:
            return f"Polygon(<{len(self._vertices)} vertices>)"
        return f"Polygon({self._vertices.tolist()})"


def _length(ring: Floats) -> float:
    return math.fsum(np.hypot(*(np.roll(ring, -1, axis=0) - ring).T))


def _corners(ring: Floats) -> Ints:
    """The indices of the corners of the convex hull, counter-clockwise."""
    hull = shapely.convex_hull(shapely.linestrings(np.column_stack([ring, range(len(ring))])))
    if not isinstance(hull, shapely.Polygon) or hull.area <= DENT * hull.length**2:
        raise InputError("polygon: it is flat: all its vertices lie on one line")
    index = shapely.get_coordinates(hull.exterior, include_z=True)[:-1, 2].astype(np.int64)
    return index if hull.exterior.is_ccw else index[::-1]


def _check_convex(given: Floats, corners: Floats, lap: float) -> None:
    ends = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    sides = shapely.STRtree(np.asarray(shapely.linestrings(ends)))
    _, depth = sides.query_nearest(shapely.points(given), all_matches=False, return_distance=True)
    if depth.max() > DENT * lap:
        raise InputError(
            f"polygon[{depth.argmax()}]: the polygon is concave: this vertex lies "
            f"{depth.max():.3g} inside its convex hull, and the game needs a convex perimeter; "
            "a Fence may be concave"
        )
    if _length(given) > lap * (1 + 4 * DENT):
        raise InputError("polygon: its edges cross or double back; list the vertices in order")


def _nearest_edge(ring: Floats, target: Floats) -> tuple[int, float]:
    """The edge that passes nearest to `target`, and how far along it; at a corner, the next."""
    steps = np.roll(ring, -1, axis=0) - ring
    lengths = np.hypot(*steps.T)
    directions = steps / lengths[:, None]
    along = np.clip(((target - ring) * directions).sum(axis=1), 0, lengths)
    gaps = np.hypot(*(ring + along[:, None] * directions - target).T)
    gaps[(ring == target).all(axis=1)] = -1
    edge = int(gaps.argmin())
    return edge, float(along[edge])


def _edges(ring: Floats, offset: float) -> Edges:
    """The table of edges, with arc length 0 lying `offset` along the first."""
    closed = np.vstack([ring, ring[:2]])
    steps = np.diff(closed, axis=0)
    lengths = np.hypot(*steps.T)
    starts = np.concatenate([[0], running_totals(lengths[:-2]), [LAP]])
    bearings = np.arctan2(ring[:, 1], ring[:, 0])
    bearings[bearings < bearings[0]] += LAP
    rows = np.column_stack(
        [closed[:-1], steps / lengths[:, None], starts - offset, [*bearings, bearings[0] + LAP]]
    ).astype(np.float64, order="C")
    marks = np.linspace(0, LAP, 2 * len(ring) + 1) - offset
    buckets = np.searchsorted(rows[:-1, START], marks, side="right") - 1
    return Edges(rows, buckets.astype(np.int64))


@kernel
def _last_at_most(rows: Floats, column: int, value: float, low: int, high: int) -> int:
    """The last edge in ``[low, high]`` whose `column` is at most `value`, or else `low`."""
    while low < high:
        middle = (low + high + 1) >> 1
        if rows[middle, column] <= value:
            low = middle
        else:
            high = middle - 1
    return low


@kernel
def _edge_toward(rows: Floats, bearing: float) -> int:
    """The edge that a ray from the origin crosses."""
    bearing -= LAP * math.floor((bearing - rows[0, BEARING]) / LAP)
    return _last_at_most(rows, BEARING, bearing, 0, len(rows) - 2)


@kernel
def _foot(rows: Floats, edge: int, x: float, y: float) -> tuple[float, float]:
    """How far along `edge` the foot of the perpendicular lies, and the height outside it."""
    east, north = x - rows[edge, X], y - rows[edge, Y]
    dx, dy = rows[edge, DX], rows[edge, DY]
    return east * dx + north * dy, east * dy - north * dx


@kernel
def _sight(rows: Floats, x: float, y: float) -> tuple[int, int]:
    """An edge that faces the point if it is outside, and an earlier one that is hidden."""
    bearing = math.atan2(y, x)
    facing, hidden = _edge_toward(rows, bearing), _edge_toward(rows, bearing + math.pi)
    return facing, hidden if hidden < facing else hidden - (len(rows) - 1)


@kernel
def _approach(
    rows: Floats, x: float, y: float, facing: int, hidden: int, cosine: float
) -> tuple[int, float, float]:
    """Where a straight path meets the visible chain at an angle with this `cosine`.

    Returns the edge, how far along it, and the arc length on the lap of `facing`.
    """
    count = len(rows) - 1
    sine = math.sqrt((1 - cosine) * (1 + cosine))
    low, high = hidden, hidden + count - 1
    while low < high:  # Find the last edge that starts before the answer.
        middle = (low + high + 1) >> 1
        edge = middle + count if middle < 0 else middle - count if middle >= count else middle
        foot, height = _foot(rows, edge, x, y)
        if (-foot * sine < cosine * height) if height > 0 else (middle < facing):
            low = middle
        else:
            high = middle - 1
    laps = -1 if low < 0 else 1 if low >= count else 0
    edge = low - laps * count
    foot, height = _foot(rows, edge, x, y)
    along = rows[edge + 1, START] - rows[edge, START]
    if height > 0 and sine > 0:
        along = min(max(foot + height * cosine / sine, 0.0), along)
    return edge, along, rows[edge, START] + along + laps * LAP


@implements(point, Edges)
def _point(shape: Edges, s: float) -> tuple[float, float]:
    rows, buckets = shape
    share = (s - rows[0, START]) * (1 / LAP)
    laps = math.floor(share)
    s -= LAP * laps
    bucket = min(int((share - laps) * (len(buckets) - 1)), len(buckets) - 2)
    edge = _last_at_most(rows, START, s, buckets[bucket], buckets[bucket + 1])
    along = s - rows[edge, START]
    return rows[edge, X] + along * rows[edge, DX], rows[edge, Y] + along * rows[edge, DY]


@implements(nearest, Edges)
def _nearest(shape: Edges, x: float, y: float) -> tuple[float, float, float, float]:
    rows = shape.rows
    edge, hidden = _sight(rows, x, y)
    foot, height = _foot(rows, edge, x, y)
    if height <= 0:  # Inside, the nearest edge is the one whose line is nearest.
        for other in range(len(rows) - 1):
            other_foot, other_height = _foot(rows, other, x, y)
            if other_height > height + 1e-14:
                edge, foot, height = other, other_foot, other_height
        return (rows[edge, START] + foot) % LAP, height, rows[edge, DY], -rows[edge, DX]
    edge, along, s = _approach(rows, x, y, edge, hidden, 0.0)
    foot, height = _foot(rows, edge, x, y)
    dx, dy, beyond = rows[edge, DX], rows[edge, DY], foot - along
    gap = math.sqrt(height * height + beyond * beyond)
    if gap < 1e-14:  # Too close for the offset to give a direction.
        return s % LAP, gap, dy, -dx
    return s % LAP, gap, (height * dy + beyond * dx) / gap, (beyond * dy - height * dx) / gap


@implements(convex.breach_points, Edges)
def _breach_points(
    shape: Edges, x: float, y: float, nu: float
) -> tuple[float, float, float, float]:
    rows = shape.rows
    facing, hidden = _sight(rows, x, y)
    foot, height = _foot(rows, facing, x, y)
    if height <= 0:  # It has arrived.
        s = rows[facing, START] + foot
        x, y = point(shape, s)
        return s, s, x, y
    right = _approach(rows, x, y, facing, hidden, -nu)[2]
    left = _approach(rows, x, y, facing, hidden, nu)[2]
    return right, max(left, right), x, y


@implements(convex.distance, Edges)
def _distance(shape: Edges, x: float, y: float, s: float) -> float:
    east, north = point(shape, s)
    return length_of(east - x, north - y)


@implements(convex.foot, Edges)
def _nearest_point(shape: Edges, x: float, y: float) -> tuple[float, float]:
    s, gap, _, _ = nearest(shape, x, y)
    return s, max(gap, 0.0)


convex.register(Edges)
