"""What kernels know about a perimeter: four primitives, which each shape implements.

Kernels work in *game units*: the perimeter is centred on the origin and scaled to length `LAP`,
and defenders move at speed 1. A shape is a named tuple, and its type selects the implementation.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload

from perigame._jit import OPTIONS, Function, kernel

Shape = tuple[Any, ...]

LAP = 2 * math.pi
TIE = 1e-12 * LAP  # A margin up to this is a tie, and ties go to the defenders.

_implementations: dict[tuple[object, type], Callable[..., Any]] = {}


def point(shape: Shape, s: float) -> tuple[float, float]:
    """The point at arc length `s`, on any lap."""
    return _interpreted(point, shape, s)  # type: ignore[no-any-return]


def nearest(shape: Shape, x: float, y: float) -> tuple[float, float, float, float]:
    """The arc length of the nearest point, the distance (negative inside), the outward normal."""
    return _interpreted(nearest, shape, x, y)  # type: ignore[no-any-return]


def breach_points(shape: Shape, x: float, y: float, nu: float) -> tuple[float, float, float, float]:
    """``s_R <= s_L``, on one lap near ``[0, LAP)``, and an *anchor* of two numbers.

    The anchor is the intruder's position, in whichever coordinates make `distance` cheapest.
    """
    return _interpreted(breach_points, shape, x, y, nu)  # type: ignore[no-any-return]


def distance(shape: Shape, anchor_1: float, anchor_2: float, s: float) -> float:
    """The distance from an anchor to the point at `s`, for ``s_R <= s <= s_L``."""
    return float(_interpreted(distance, shape, anchor_1, anchor_2, s))


@kernel
def shortest_way(offset: float) -> float:
    """An offset along the perimeter, reduced to at most half a lap either way."""
    return float(offset - LAP * np.rint(offset * (1 / LAP)))


def implements(primitive: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    """Register a function as `primitive` for shapes of type `kind`."""

    def register(function: Function) -> Function:
        def select(shape: Any, *_: object) -> Function | None:
            return function if getattr(shape, "instance_class", None) is kind else None

        overload(primitive, strict=False, jit_options=OPTIONS)(select)
        _implementations[primitive, kind] = function
        return function

    return register


def _interpreted(primitive: object, shape: Shape, *arguments: float) -> Any:
    return _implementations[primitive, type(shape)](shape, *arguments)
