"""The one door to a perimeter: the primitives that kernels may call, which each shape implements.

Kernels work in *game units*: the perimeter is centred on the origin and scaled to length `LAP`,
and defenders move at speed 1. A shape is a named tuple, and its type selects the implementation.

Nothing outside `perigame.geometry` knows whether a perimeter is convex, or a way to it straight.
It asks for an intruder's *profile*, its *heading* toward a point, and *contact*.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload

from perigame._checks import Floats, Ints
from perigame._jit import OPTIONS, Function, kernel
from perigame.geometry.intruders import Intruders

Shape = tuple[Any, ...]
# What a shape needs, beside an intruder's row of windows, to evaluate its profile. It is a named
# tuple too. A convex shape is its own curves; a fence lists the pieces of each profile.
Curves = tuple[Any, ...]

LAP = 2 * math.pi
TIE = 1e-12 * LAP  # A margin up to this is a tie, and ties go to the defenders.

# By the name of the primitive, which a kernel that runs uncompiled knows only as a copy.
_implementations: dict[tuple[str, type], Callable[..., Any]] = {}


# The perimeter itself.


def point(shape: Shape, s: float) -> tuple[float, float]:
    """The point at arc length `s`, on any lap."""
    return interpreted(point, shape, s)  # type: ignore[no-any-return]


def nearest(shape: Shape, x: float, y: float) -> tuple[float, float, float, float]:
    """The arc length of the nearest point, the distance (negative inside), the outward normal.

    This is as the crow flies, so it serves to describe a position, and not to plan a way.
    """
    return interpreted(nearest, shape, x, y)  # type: ignore[no-any-return]


def breach_time(shape: Shape, s: float) -> float:
    """How long an intruder must stay at `s` to get through. It is infinite on a wall."""
    return float(interpreted(breach_time, shape, s))


# An intruder's profile. It needs ``tau(s)`` to get through at `s`, and its profile is
# ``T(m) = min over s of tau(s) + |s - m|``. `windows` is its row of the table.


def trace_profiles(shape: Shape, intruders: Intruders, index: Ints) -> tuple[Curves, Floats]:
    """The curves of the intruders `index`, and a table with a row of `Windows` for each."""
    return interpreted(trace_profiles, shape, intruders, index)  # type: ignore[no-any-return]


def profile_at(curves: Curves, windows: Any, m: float) -> float:
    """``T(m)``, for ``s_R <= m <= s_L``."""
    return float(interpreted(profile_at, curves, windows, m))


def breach_point(curves: Curves, windows: Any, m: float) -> float:
    """The `s` that attains ``T(m)``, for ``s_R <= m <= s_L``. It is where to attack."""
    return float(interpreted(breach_point, curves, windows, m))


def soonest(curves: Curves, windows: Any) -> tuple[float, float]:
    """A point at which the intruder can be through soonest, and ``tau`` there."""
    return interpreted(soonest, curves, windows)  # type: ignore[no-any-return]


def circling_wins(curves: Curves) -> bool:
    """Whether an intruder is proved to beat a lone defender who is outside its guard interval.

    That is the paper's degenerate pair. Otherwise a whole lap needs a margin, like any other arc.
    """
    return bool(interpreted(circling_wins, curves))


# An intruder's heading.


def heading(shape: Shape, x: float, y: float, s: float) -> tuple[float, float, bool, float]:
    """Where to run next, in a straight line, on a shortest way to the point at `s`.

    Returns that waypoint, whether it is the point itself, and the length of the whole way, which
    is infinite if there is none. The way touches the perimeter only at its end.
    """
    return interpreted(heading, shape, x, y, s)  # type: ignore[no-any-return]


# Contact. A path that passes within `touch` of the perimeter has touched it.


def foothold(shape: Shape, x: float, y: float, touch: float) -> tuple[float, float, float]:
    """Where an intruder within `touch` of the perimeter stands, its gap, and the breach time there.

    The breach time is infinite for one that is farther off, or that touches only a wall.
    """
    return interpreted(foothold, shape, x, y, touch)  # type: ignore[no-any-return]


def admitted(
    shape: Shape, x: float, y: float, vx: float, vy: float, touch: float
) -> tuple[float, float]:
    """The velocity that the ground allows an intruder who may be within `touch` of something.

    It is zero for one that pushes into the fence where that can be breached. One that pushes into
    a wall or an obstacle slides along it.
    """
    return interpreted(admitted, shape, x, y, vx, vy, touch)  # type: ignore[no-any-return]


def contact(
    shape: Shape, x: float, y: float, vx: float, vy: float, touch: float, h: float
) -> float:
    """When an `admitted` velocity first brings contact, or `h` if that is sooner.

    Contact is touching a point with no breach time, or running into anything else. The intruder is
    then within `touch` of it. Grazing a corner that cannot be breached at once is no contact.
    """
    return float(interpreted(contact, shape, x, y, vx, vy, touch, h))


@kernel
def shortest_way(offset: float) -> float:
    """An offset along the perimeter, reduced to at most half a lap either way."""
    return float(offset - LAP * np.rint(offset * (1 / LAP)))


def implements(primitive: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    """Register a function as `primitive` for shapes, or curves, of type `kind`."""

    def register(function: Function) -> Function:
        def select(shape: Any, *_: object) -> Function | None:
            return function if getattr(shape, "instance_class", None) is kind else None

        overload(primitive, strict=False, jit_options=OPTIONS)(select)
        _implementations[primitive.__name__, kind] = function
        return function

    return register


def interpreted(primitive: Callable[..., Any], shape: Shape, *arguments: object) -> Any:
    """Run the implementation of `primitive` for `shape` as plain Python."""
    return _implementations[primitive.__name__, type(shape)](shape, *arguments)
