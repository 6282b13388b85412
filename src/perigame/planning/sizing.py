"""How many defenders a perimeter needs against intruders who are first seen at a distance.

At distance ``d`` and speed ratio ``nu``, no window of an intruder is narrower than ``w = 2d / nu``.
To stop ``m`` intruders who come together, no ``m`` gaps in a row may span more than ``w``.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from perigame._checks import Floats
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP, TIE


@dataclass(frozen=True)
class Threat:
    """`intruders` who are first seen at `distance` or more from a perimeter of `length`."""

    length: float
    intruders: int
    distance: float
    nu: float

    @property
    def width(self) -> float:
        """The longest arc that holds no window. A tie goes to the defenders, at both its ends."""
        return 2 * self.distance / self.nu + 2 * TIE / LAP * self.length

    def necessary(self, breaches: int) -> int:
        """With fewer defenders, wherever they stand, some attack scores more than `breaches`."""
        stopped = max(self.intruders - breaches, 0)
        return max(math.ceil(stopped * self.length / self.width), stopped)

    def enough(self, breaches: int) -> int:
        """So many defenders, evenly spaced, concede at most `breaches` to any attack."""
        return max(self.necessary(breaches), 2 * (self.intruders - breaches))

    def sure_breaches(self, team: int) -> int:
        """The fewest breaches for which `team` is enough."""
        return bisect_left(range(self.intruders), True, key=lambda b: self.enough(b) <= team)

    def forced_breaches(self, team: int) -> int:
        """The breaches that some attack forces on `team` defenders, wherever they stand."""
        return bisect_left(range(self.intruders), True, key=lambda b: self.necessary(b) <= team)

    def range_needed(self, team: int, breaches: int) -> float | None:
        """The least distance at which `team` is enough; None if it is at none."""
        stopped = self.intruders - breaches
        if stopped <= 0:
            return 0.0
        return self.nu * stopped * self.length / (2 * team) if team >= 2 * stopped else None

    def attack(self, perimeter: Perimeter, defenders: Floats) -> Floats:
        """All intruders on the normal through the middle of the emptiest arc that is too long."""
        spots = np.sort(defenders % self.length)
        unrolled = np.concatenate([spots, spots + self.length])

        def spans(gaps: int) -> Floats:
            return unrolled[gaps : gaps + len(spots)] - spots

        middle = 0.0
        if len(spots):
            fewer = range(1, len(spots))
            gaps = 1 + bisect_left(fewer, True, key=lambda k: spans(k).max() > self.width)
            first = spans(gaps).argmax()
            middle = spots[first] + spans(gaps)[first] / 2
        start = perimeter.point(middle) + self.distance * perimeter.normal(middle)
        return np.tile(start, (self.intruders, 1))
