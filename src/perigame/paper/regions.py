"""Who wins from where, against one defender or two."""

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
    """Whether an intruder at each of `points`, ``(..., 2)``, is in one of the paper's regions.

    ``"R_D"`` is where the defender at arc length `right` wins alone, and ``"R_A"`` where it loses.
    Between `right` and `left`, ``"R_I"`` is where neither wins alone, ``"R_C"`` where they lose
    even together, and ``"R_pair"`` the difference. Equal arc lengths make the degenerate pair.

    `nu` is the intruder's speed over the defenders'. The arguments broadcast. A barrier belongs to
    the defenders, and a point inside the target to no region.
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
