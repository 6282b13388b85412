"""The boundaries of the paper's regions, as curves to stroke and polygons to fill."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

import numpy as np

from perigame._checks import Floats, number, whole
from perigame.errors import InputError
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.polygon import START, Edges
from perigame.geometry.shape import LAP
from perigame.paper.arguments import arcs, check_region, speed_ratio
from perigame.paper.envelopes import trace_barrier

MAX_SAMPLES = 100_000
FRAME = 2 * LAP  # Half the side of the square at which R_D is cut off. Every barrier fits in it.


def barrier(
    region: str,
    perimeter: Perimeter,
    right: float,
    left: float | None = None,
    *,
    nu: float = 1.0,
    samples: int = 64,
) -> Floats:
    """Trace the barrier of a region: the curve to stroke.

    It runs from `right` to `left`; for ``"R_D"`` and ``"R_A"``, round the target and back to the
    defender. That of ``"R_pair"`` is a closed curve, and is empty for the degenerate pair.

    Args:
        region: One of the regions of `in_region`.
        perimeter: A `Circle` or a `Polygon`.
        right: The arc length of the defender at which the arc begins, or of the only one.
        left: The arc length of the other. Leave it out for ``"R_D"`` and ``"R_A"``.
        nu: The intruder's speed over the defenders', from 0.0001 to 1.
        samples: The points to each smooth piece, from 2 to 100,000.

    Returns:
        Points of shape ``(n, 2)``.

    Examples:
        >>> import perigame as pg
        >>> curve = pg.paper.barrier("R_C", pg.Circle(), -0.6, 0.6)
        >>> curve[[0, -1]].round(3).tolist()  # Its ends are at the defenders.
        [[0.825, -0.565], [0.825, 0.565]]
    """
    u, v, ratio = _checked(region, perimeter, right, left, nu, samples)
    return perimeter._unscale_points(trace_barrier(region, perimeter._shape, u, v, ratio, samples))


def outline(
    region: str,
    perimeter: Perimeter,
    right: float,
    left: float | None = None,
    *,
    nu: float = 1.0,
    samples: int = 64,
) -> Floats:
    """Trace a region as a polygon to fill: its `barrier`, closed along the perimeter.

    Only ``"R_D"`` is unbounded. It is cut off at a square of four perimeter lengths a side about
    the target, which a seam joins to the barrier: fill this polygon, and stroke the `barrier`.

    Args:
        region: One of the regions of `in_region`.
        perimeter: A `Circle` or a `Polygon`.
        right: The arc length of the defender at which the arc begins, or of the only one.
        left: The arc length of the other. Leave it out for ``"R_D"`` and ``"R_A"``.
        nu: The intruder's speed over the defenders', from 0.0001 to 1.
        samples: The points to each smooth piece, from 2 to 100,000.

    Returns:
        Points of shape ``(n, 2)``. For the degenerate pair, ``"R_pair"`` has none.

    Examples:
        >>> import matplotlib.pyplot as plt
        >>> import perigame as pg
        >>> wall = pg.Polygon([[0, 0], [4, 0], [5, 2], [2, 4]])
        >>> figure, ax = plt.subplots(subplot_kw={"aspect": "equal"})
        >>> _ = ax.fill(*wall.outline().T, color="0.85")
        >>> for region in ("R_C", "R_pair"):
        ...     _ = ax.fill(*pg.paper.outline(region, wall, 2, 7, nu=0.7).T, alpha=0.4)
        >>> _ = ax.plot(*pg.paper.barrier("R_I", wall, 2, 7, nu=0.7).T, "k")
        >>> figure.savefig("regions.png")
    """
    u, v, ratio = _checked(region, perimeter, right, left, nu, samples)
    shape = perimeter._shape
    curve = trace_barrier(region, shape, u, v, ratio, samples)
    if region == "R_pair":
        return perimeter._unscale_points(curve)
    if region == "R_D":
        apex = curve[samples - 1]
        turns = np.arctan2(apex[1], apex[0]) // (LAP / 4) - np.arange(5)
        frame = FRAME * (1 + 1j) * 1j**turns
        pieces = [curve[:samples], frame.view(np.float64).reshape(-1, 2), curve[samples - 1 :]]
        return perimeter._unscale_points(np.vstack(pieces))
    if isinstance(shape, Edges):
        corners = np.sort(u + (shape.rows[:-1, START] - u) % LAP)
        back = corners[corners < v][::-1]
    else:
        back = np.linspace(v, u, 2 * samples)
    return np.vstack([perimeter._unscale_points(curve), perimeter.point(back * perimeter._unit)])


def _checked(
    region: str, perimeter: Perimeter, right: float, left: float | None, nu: float, samples: int
) -> tuple[float, float, float]:
    check_region(region, left)
    if whole(samples, "samples", 2) > MAX_SAMPLES:
        raise InputError(f"samples: {samples:,} is above the limit of {MAX_SAMPLES:,}")
    other = None if left is None else number(left, "left")
    u, length = arcs(perimeter, number(right, "right"), other)
    return float(u), float(u + length), float(speed_ratio(number(nu, "nu")))
