"""The protocol that every perimeter follows, in the user's units."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Floats, as_floats
from perigame._jit import kernel
from perigame.errors import InputError
from perigame.geometry.fence.records import Shortcut
from perigame.geometry.shape import LAP, Shape, nearest, point


class Perimeter(ABC):
    """A closed curve: what `Circle`, `Polygon` and `Fence` have in common.

    A place on it is an *arc length*: the distance to it along the curve, counter-clockwise from a
    fixed point. Any number is one, since the curve repeats after each `length`.

    Examples:
        >>> import perigame as pg
        >>> square = pg.Polygon([[0, 0], [2, 0], [2, 2], [0, 2]])
        >>> round(square.length, 6)
        8.0
    """

    _center: Floats  # The origin of game units,
    _unit: float  # their unit of length,
    _shape: Shape  # and the curve in them.

    @property
    def length(self) -> float:
        """The length of one lap."""
        return self._unit * LAP

    @abstractmethod
    def outline(self) -> Floats:
        """Give the curve as points, for drawing.

        Returns:
            Points of shape ``(n, 2)``, counter-clockwise, the first not repeated. They are the
            vertices of a polygon or a fence, or 360 points of a circle.

        Examples:
            >>> import perigame as pg
            >>> pg.Polygon([[0, 0], [0, 3], [4, 0]]).outline().tolist()
            [[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]]
        """

    @abstractmethod
    def _spec(self) -> dict[str, Any]:
        """The perimeter as a scenario file spells it."""

    def _shape_for(self, defender_speed: float, nu: Floats) -> Shape:
        """The shape on which to solve and play, against intruders of relative speeds `nu`."""
        return self._shape

    def _shortcut(self, intruder_speed: float, defender_speed: float) -> Shortcut | None:
        """The worst shortcut. A convex perimeter has none against the speeds that it accepts."""
        return None

    def _check_reachable(self, points: Floats, first_row: int = 0) -> None:
        """Refuse intruders at `points`, ``(..., 2)``, who are inside an obstacle or sealed in.

        They must be outside the target. Messages count the first axis from `first_row`.
        """
        return None

    def _way(self, point: ArrayLike, s: float) -> Floats:
        """The corners of the shortest way from `point` to the arc length `s`, ``(n, 2)``."""
        return np.array([as_floats(point, "point"), self.point(s)])

    def point(self, s: ArrayLike) -> Floats:
        """Find the points at given arc lengths.

        Args:
            s: One arc length, or an array of them. NaN gives NaN.

        Returns:
            Their ``[x, y]`` points, of shape ``(*s.shape, 2)``.

        Examples:
            >>> import perigame as pg
            >>> circle = pg.Circle(radius=2)
            >>> circle.point([0, circle.length / 4]).round(6).tolist()
            [[2.0, 0.0], [0.0, 2.0]]
        """
        arcs = as_floats(s, "s")
        found = _points(self._shape, self._scale_arcs(arcs).ravel())
        return self._unscale_points(found).reshape(*arcs.shape, 2)

    def project(self, points: ArrayLike) -> Floats:
        """Find the place on the perimeter that is nearest to each point.

        Args:
            points: ``[x, y]`` points, inside or outside, of shape ``(..., 2)``. NaN gives NaN.

        Returns:
            Arc lengths in ``[0, length)``, of shape ``(...)``.

        Examples:
            >>> import perigame as pg
            >>> pg.Circle().project([[5, 0], [0, 0.5]]).round(4).tolist()
            [0.0, 1.5708]
        """
        return self._unscale_arcs(self._locate(points)[..., 0])

    def distance(self, points: ArrayLike) -> Floats:
        """Measure the straight distance from each point to the perimeter, whatever is in the way.

        Args:
            points: ``[x, y]`` points, of shape ``(..., 2)``. NaN gives NaN.

        Returns:
            Lengths of shape ``(...)``, which are negative inside the perimeter.

        Examples:
            >>> import perigame as pg
            >>> pg.Circle().distance([[5, 0], [0, 0.5]]).tolist()
            [4.0, -0.5]
        """
        return self._locate(points)[..., 1] * self._unit

    def normal(self, s: ArrayLike) -> Floats:
        """Find the direction that points straight out at given arc lengths.

        Args:
            s: One arc length, or an array of them. NaN gives NaN.

        Returns:
            Unit vectors, of shape ``(*s.shape, 2)``.

        Examples:
            >>> import perigame as pg
            >>> circle = pg.Circle(radius=2)
            >>> (circle.point(0) + 3 * circle.normal(0)).tolist()
            [5.0, 0.0]
        """
        return self._locate(self.point(s))[..., 2:]

    def _locate(self, points: ArrayLike) -> Floats:
        array = as_floats(points, "points")
        if array.shape[-1:] != (2,):
            raise InputError(f"points: expected [x, y] pairs, got shape {array.shape}")
        found = _nearest(self._shape, self._scale_points(array).reshape(-1, 2))
        return found.reshape(*array.shape[:-1], 4)

    def _scale_points(self, points: Floats) -> Floats:
        """Points in game units."""
        # As complex numbers: NumPy is slow to broadcast along an axis of two.
        pairs = np.ascontiguousarray(points).view(np.complex128) - complex(*self._center)
        return pairs.view(np.float64) / self._unit

    def _scale_arcs(self, arcs: Floats) -> Floats:
        """Arc lengths in game units, in ``[0, LAP)``."""
        return _reduce(arcs / self._unit, LAP)

    def _unscale_points(self, points: Floats) -> Floats:
        return points * self._unit + self._center

    def _unscale_arcs(self, arcs: Floats) -> Floats:
        """Arc lengths in the user's units, in ``[0, length)``."""
        return _reduce(arcs * self._unit, self.length)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Perimeter) and self._spec() == other._spec()

    def __hash__(self) -> int:
        return hash(self.length)


def _reduce(arcs: Floats, lap: float) -> Floats:
    if not ((arcs < 0) | (arcs >= lap)).any():
        return arcs
    reduced = np.mod(arcs, lap)
    return np.where(reduced == lap, 0.0, reduced)  # A tiny negative number rounds up to `lap`.


@kernel
def _points(shape: Shape, arcs: Floats) -> Floats:
    found = np.full((len(arcs), 2), np.nan)
    for k in range(len(arcs)):
        if np.isfinite(arcs[k]):
            found[k, 0], found[k, 1] = point(shape, arcs[k])
    return found


@kernel
def _nearest(shape: Shape, points: Floats) -> Floats:
    found = np.full((len(points), 4), np.nan)
    for k in range(len(points)):
        x, y = points[k, 0], points[k, 1]
        if np.isfinite(x) and np.isfinite(y):
            found[k, 0], found[k, 1], found[k, 2], found[k, 3] = nearest(shape, x, y)
    return found
