"""Who wins from where, against one defender or two."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Bools
from perigame.bounds.local_games import margins
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP, TIE
from perigame.geometry.windows import GUARD_END, GUARD_START
from perigame.paper.arguments import check_region, probes


def in_region(
    region: str,
    perimeter: Perimeter,
    points: ArrayLike,
    right: ArrayLike,
    left: ArrayLike | None = None,
    *,
    nu: ArrayLike = 1.0,
) -> Bools:
    """Test whether an intruder at each point is in one of the paper's regions.

    ``"R_D"`` is where the defender at `right` wins alone, and ``"R_A"`` where it loses. Between
    `right` and `left`, ``"R_I"`` is where neither wins alone, ``"R_C"`` where they lose even
    together, and ``"R_pair"`` the difference. A barrier belongs to the defenders, and a point
    inside the target to no region.

    Args:
        region: ``"R_D"``, ``"R_A"``, ``"R_I"``, ``"R_C"`` or ``"R_pair"``.
        perimeter: A `Circle` or a `Polygon`.
        points: The intruder's ``[x, y]`` places, of shape ``(..., 2)``.
        right: The arc length of the defender from which the arc runs counter-clockwise, or of the
            only one.
        left: The arc length of the other. Equal ones make the degenerate pair. Leave it out for
            ``"R_D"`` and ``"R_A"``.
        nu: The intruder's speed over the defenders', from 0.0001 to 1.

    Returns:
        Booleans, in the shape to which the points, the defenders and `nu` broadcast.

    Examples:
        >>> import perigame as pg
        >>> points = [[1.2, 0], [1.65, 0], [3, 0]]
        >>> pg.paper.in_region("R_pair", pg.Circle(), points, -0.6, 0.6).tolist()
        [False, True, False]
    """
    check_region(region, left)
    size, _, table, starts, lengths, outside = probes(perimeter, points, right, left, nu)
    a, b = table[:, GUARD_START], table[:, GUARD_END]
    lead = (a - starts) % LAP
    found = (lead > TIE) & (lead + (b - a) < lengths - TIE)
    if region in ("R_C", "R_pair"):
        beats_both = (lengths == LAP) | (margins(perimeter._shape, table, starts, lengths) > TIE)
        found &= beats_both if region == "R_C" else ~beats_both
    return np.reshape(outside & (~found if region == "R_D" else found), size)
