"""Who takes whom: the assignments that the paper's three policies are made of."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Bools, Floats, Ints
from perigame.geometry.shape import LAP
from perigame.geometry.windows import GUARD_END, GUARD_START

UNMATCHED = -1


class Pincer(NamedTuple):
    """A 2v1 assignment. Players are named by their index in the scenario.

    Attributes:
        right: The defender who moves counter-clockwise.
        left: The defender who moves clockwise.
        intruder: The intruder on whom they close.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [-0.6, 0.6], [[1.65, 0]])
        >>> pg.paper.assign_2v1(scenario)
        [Pincer(right=0, left=1, intruder=0)]
    """

    right: int
    left: int
    intruder: int


def guarding(table: Floats, posts: Floats, pad: float) -> tuple[Bools, Floats]:
    """``[i, k]``: whether intruder `k` is in ``R_D(i)``, and the laps to its guard's middle."""
    start, end = table[:, GUARD_START], table[:, GUARD_END]
    laps = ((start + end) / 2 - posts[:, None]) * (1 / LAP)
    offsets = np.abs(laps - np.rint(laps))
    return offsets <= ((end - start) / 2 + pad) * (1 / LAP), offsets


def maximum_matching(edges: Bools, costs: Floats) -> Ints:
    """A column or UNMATCHED for each row: the cheapest maximum matching, for costs up to 1."""
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(np.where(edges, costs, len(edges) + 1))
    matched = np.full(len(edges), UNMATCHED)
    matched[rows] = np.where(edges[rows, columns], columns, UNMATCHED)
    return matched
