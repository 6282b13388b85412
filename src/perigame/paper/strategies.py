"""The feedback strategies of both sides in the 1v1 and 2v1 games."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Floats, finite
from perigame._jit import kernel
from perigame.bounds.local_games import margins
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP, TIE
from perigame.geometry.windows import GUARD_END, GUARD_START, Windows, aim, row
from perigame.paper.arguments import Probes, probes


class Strategy(NamedTuple):
    """What each player does, at full speed. All is NaN for a point inside the target.

    Attributes:
        directions: Each defender's: 1 for counter-clockwise, and -1 for clockwise. Its shape is
            ``(..., 1)`` or ``(..., 2)``.
        target: The arc length that the intruder runs at, of shape ``(...)``.
        heading: The unit vector toward it, of shape ``(..., 2)``. It is zero once it is there.

    Examples:
        >>> import perigame as pg
        >>> moves = pg.paper.two_on_one(pg.Circle(), [[0, 2], [0, 3], [0, 4]], 1, 2)
        >>> moves.directions.shape, moves.target.shape, moves.heading.shape
        ((3, 2), (3,), (3, 2))
    """

    directions: Floats
    target: Floats
    heading: Floats


def one_on_one(
    perimeter: Perimeter, points: ArrayLike, defender: ArrayLike, *, nu: ArrayLike = 1.0
) -> Strategy:
    """Find best play for one intruder and one defender.

    The defender makes for the middle of the arc from which it would win. The intruder runs at the
    breaching point on the far side, or at the point opposite the defender if it can get there
    first. The points, the defender and `nu` broadcast.

    Args:
        perimeter: A `Circle` or a `Polygon`.
        points: The intruder's ``[x, y]`` places, of shape ``(..., 2)``.
        defender: The defender's arc length.
        nu: The intruder's speed over the defender's, from 0.0001 to 1.

    Returns:
        Both players' moves.

    Examples:
        >>> import perigame as pg
        >>> moves = pg.paper.one_on_one(pg.Circle(), [0, 2], defender=0)
        >>> moves.directions.tolist(), moves.target.round(3).tolist()
        ([1.0], 2.618)
    """
    found = probes(perimeter, points, finite(defender, "defender"), None, nu)
    windows, middle = Windows(*found.table.T), _middle(found)
    past_defender = (middle - found.starts) % LAP
    u, behind = middle - past_defender, past_defender <= LAP / 2
    aims = np.where(
        margins(perimeter._shape, found.table, found.starts, found.lengths) > TIE,
        _aims(found.table, u, u + LAP),
        np.where(behind, windows.left, windows.right),
    )
    return _strategy(perimeter, found, np.where(behind, 1.0, -1.0)[:, None], aims)


def two_on_one(
    perimeter: Perimeter,
    points: ArrayLike,
    right: ArrayLike,
    left: ArrayLike,
    *,
    nu: ArrayLike = 1.0,
) -> Strategy:
    """Find best play for one intruder and two defenders.

    The defenders close a pincer over whichever of their two arcs the intruder faces. It runs at
    that arc's midpoint or, if that lies beyond its breaching points, at the nearer of those. The
    points, the defenders and `nu` broadcast.

    Args:
        perimeter: A `Circle` or a `Polygon`.
        points: The intruder's ``[x, y]`` places, of shape ``(..., 2)``.
        right: One defender's arc length.
        left: The other's.
        nu: The intruder's speed over the defenders', from 0.0001 to 1.

    Returns:
        All three players' moves, with the direction of `right` first.

    Examples:
        >>> import perigame as pg
        >>> moves = pg.paper.two_on_one(pg.Circle(), [0, 2], right=1, left=2)
        >>> moves.directions.tolist(), moves.target.round(3).tolist()
        ([1.0, -1.0], 1.5)
    """
    found = probes(perimeter, points, right, finite(left, "left"), nu)
    middle = _middle(found)
    past_right = (middle - found.starts) % LAP
    between = past_right <= found.lengths
    u = middle - past_right + np.where(between, 0, found.lengths)
    v = middle - past_right + np.where(between, found.lengths, LAP)
    directions = np.where(between[:, None], [1.0, -1.0], [-1.0, 1.0])
    return _strategy(perimeter, found, directions, _aims(found.table, u, v))


@kernel
def _aims(table: Floats, u: Floats, v: Floats) -> Floats:
    aims = np.empty(len(table))
    for k in range(len(table)):
        aims[k] = aim(row(table, k), u[k], v[k])
    return aims


def _middle(found: Probes) -> Floats:
    return (found.table[:, GUARD_START] + found.table[:, GUARD_END]) / 2


def _strategy(perimeter: Perimeter, found: Probes, directions: Floats, aims: Floats) -> Strategy:
    target = perimeter._unscale_arcs(aims)
    way = perimeter._scale_points(perimeter.point(target)) - found.points
    length = np.hypot(*way.T)[:, None]
    heading = way / np.where(length > 1e-14, length, np.inf)
    for part in (directions, target, heading):
        part[~found.outside] = np.nan
    return Strategy(
        directions.reshape(*found.size, directions.shape[1]),
        target.reshape(found.size),
        heading.reshape(*found.size, 2),
    )
