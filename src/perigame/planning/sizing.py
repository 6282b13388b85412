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


def least_guard(length: float, distance: float, nu: float) -> float:
    """No guard interval is shorter, for an intruder at `distance` from a convex perimeter."""
    return max(2 * distance * (1 / nu - 1), 2 * distance / nu - length)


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
        stopped = max(self.intruders - breaches, 0)
        team = max(self.necessary(breaches), 2 * stopped)
        # At long range, each intruder may have `stopped` defenders who can stop it alone.
        guard = least_guard(self.length, self.distance, self.nu) + 2 * TIE / LAP * self.length
        return min(team, max(math.ceil(stopped * self.length / guard), stopped))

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
        if team < stopped:
            return None
        span = stopped * self.length / team  # Of so many gaps in a row.
        if team >= 2 * stopped:
            return self.nu * span / 2
        by_speed = self.nu * span / (2 * (1 - self.nu)) if self.nu < 1 else math.inf
        return min(by_speed, self.nu * (span + self.length) / 2)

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
