"""The protocol that every perimeter follows, in the user's units."""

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
    """A closed curve. Arc lengths count counter-clockwise."""

    _center: Floats  # The origin of game units,
    _unit: float  # their unit of length,
    _shape: Shape  # and the curve in them.

    @property
    def length(self) -> float:
        """The length of one lap."""
        return self._unit * LAP

    @abstractmethod
    def outline(self) -> Floats:
        """Points of shape ``(n, 2)`` for drawing: counter-clockwise, the first not repeated."""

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
        """The points at arc lengths `s`, of shape ``(*s.shape, 2)``. NaN gives NaN."""
        arcs = as_floats(s, "s")
        found = _points(self._shape, self._scale_arcs(arcs).ravel())
        return self._unscale_points(found).reshape(*arcs.shape, 2)

    def project(self, points: ArrayLike) -> Floats:
        """The arc length of the point of the perimeter that is nearest to each of `points`."""
        return self._unscale_arcs(self._locate(points)[..., 0])

    def distance(self, points: ArrayLike) -> Floats:
        """The distance from each of `points` to the perimeter; negative inside it."""
        return self._locate(points)[..., 1] * self._unit

    def normal(self, s: ArrayLike) -> Floats:
        """A unit vector that points straight out at each arc length."""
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
