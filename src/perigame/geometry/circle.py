"""The circle. In game units it is the unit circle, and an arc length is a bearing."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Floats, finite, frozen, positive
from perigame._jit import kernel
from perigame.errors import InputError
from perigame.geometry.convex import breach_points, distance, foot, register
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP, implements, nearest, point


class UnitCircle(NamedTuple):
    radius: float = 1.0  # Unused, but Numba cannot tell empty tuples apart.


class Circle(Perimeter):
    """A circular perimeter. Arc lengths count counter-clockwise from the +x axis.

    Args:
        radius: Its radius, in your unit of length.
        center: Its centre, as ``[x, y]``.

    Examples:
        >>> import perigame as pg
        >>> pond = pg.Circle(radius=50, center=(100, 0))
        >>> pond.radius, pond.center.tolist(), round(pond.length, 2)
        (50.0, [100.0, 0.0], 314.16)
    """

    def __init__(self, radius: float = 1.0, center: ArrayLike = (0.0, 0.0)) -> None:
        self._unit = positive(radius, "radius")
        self._center = frozen(finite(center, "center"))
        if self._center.shape != (2,):
            raise InputError(f"center: expected [x, y], got shape {self._center.shape}")
        self._shape = UnitCircle()

    @property
    def radius(self) -> float:
        """The radius."""
        return self._unit

    @property
    def center(self) -> Floats:
        """The centre, of shape ``(2,)``."""
        return self._center

    def outline(self) -> Floats:
        return self.point(np.linspace(0, self.length, 360, endpoint=False))

    def _spec(self) -> dict[str, Any]:
        return {"circle": {"radius": self.radius, "center": self.center.tolist()}}

    def __repr__(self) -> str:
        return f"Circle(radius={self.radius!r}, center={tuple(self.center.tolist())})"


@kernel
def _bearing(x: float, y: float) -> float:
    angle = math.atan2(y, x)
    return angle + LAP if angle < 0 else angle


@implements(point, UnitCircle)
def _point(shape: UnitCircle, s: float) -> tuple[float, float]:
    return math.cos(s), math.sin(s)


@implements(nearest, UnitCircle)
def _nearest(shape: UnitCircle, x: float, y: float) -> tuple[float, float, float, float]:
    r = math.sqrt(x * x + y * y)
    if r == 0:
        return 0.0, -1.0, 1.0, 0.0
    return _bearing(x, y), r - 1, x / r, y / r


@implements(breach_points, UnitCircle)
def _breach_points(
    shape: UnitCircle, x: float, y: float, nu: float
) -> tuple[float, float, float, float]:
    """``theta ± (acos(nu / r) - acos(nu))``, as a single arcsine. The anchor is polar."""
    r = max(math.sqrt(x * x + y * y), 1.0)
    theta = _bearing(x, y)
    sine = nu * (math.sqrt((r - nu) * (r + nu)) - math.sqrt((1 - nu) * (1 + nu))) / r
    half = math.asin(min(sine, 1.0))
    return theta - half, theta + half, r, theta


@implements(distance, UnitCircle)
def _distance(shape: UnitCircle, r: float, theta: float, s: float) -> float:
    """The law of cosines, in the form that keeps its precision near the perimeter."""
    # The solver's innermost call. Within a quarter turn, this series for the chord
    # 2 sin(x / 2) is exact to rounding and several times faster than the library's sine.
    x = s - theta
    z = x * x / 4
    w = z * z
    low = (1 - z * (1 / 6)) + w * (1 / 120 - z * (1 / 5040))
    high = (1 / 362880 - z * (1 / 39916800)) + w * (1 / 6227020800 - z * (1 / 1307674368000))
    chord = x * (low + w * w * high)
    return math.sqrt((r - 1) * (r - 1) + r * chord * chord)


@implements(foot, UnitCircle)
def _foot(shape: UnitCircle, r: float, theta: float) -> tuple[float, float]:
    return theta, r - 1


register(UnitCircle)
