"""What would help: the teams of a sector plan under other ranges, breach times and speeds."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from perigame.planning.division import Division
from perigame.planning.necessity import Necessity
from perigame.planning.plan import RANGE_FACTORS, SPEED_FACTORS
from perigame.play.sectors.terms import Terms
from perigame.scenario import MAX_LAPS_AWAY

# How many points of the fence to try an attack on. Each window loses half a step between them.
FEWEST_SAMPLES, MOST_SAMPLES, SAMPLES_PER_SECTOR = 2_000, 20_000, 40
RANGE_PRECISION = 1e-4


@dataclass(frozen=True, eq=False)
class Sizing:
    """Both answers for one set of terms."""

    division: Division
    like: "Sizing | None" = None  # One with the same ground, walls and watch, whose ways serve.

    @classmethod
    def of(cls, terms: Terms, like: "Sizing | None" = None) -> "Sizing":
        return cls(Division(terms), like)

    @cached_property
    def necessity(self) -> Necessity:
        terms = self.division.terms
        if self.like is not None:
            return replace(self.like.necessity, terms=terms)
        wanted = SAMPLES_PER_SECTOR * (self.division.count or 0)
        return Necessity.sampled(terms, min(max(wanted, FEWEST_SAMPLES), MOST_SAMPLES))

    def teams(self, stopped: int) -> dict[str, Any]:
        """The `defenders` that are enough to stop so many (None if none are), and `at_least`."""
        if not stopped:
            return {"defenders": 0, "at_least": 0}
        count = self.division.count
        return {"defenders": count and stopped * count, "at_least": self.necessity.team(stopped)}


def with_range_scaled(terms: Terms, factor: float) -> Terms:
    """The terms with the detection range, and every sensor's, so many times as long."""
    watch = terms.watch
    sensors = tuple(replace(one, range=factor * one.range) for one in watch.sensors)
    return replace(terms, watch=replace(watch, range=factor * watch.range, sensors=sensors))


def lever_rows(sizing: Sizing, stopped: int) -> dict[str, list[dict[str, Any]]]:
    """The teams by the shortest breach time, with which all others move, and by defender speed."""
    terms = sizing.division.terms
    fence, least = terms.fence, float(terms.breach_times.min())
    if least:
        times = [factor * least for factor in RANGE_FACTORS]
    else:  # Try times like the one in which a defender crosses half a sector.
        crossing = fence.length / (2 * (sizing.division.count or 50) * terms.defender_speed)
        times = [factor * _round_figure(crossing) for factor in (0, 0.25, 0.5, 1, 2)]

    def row(value: float, now: float, **changes: Any) -> dict[str, Any]:
        other = sizing if value == now else Sizing.of(replace(terms, **changes), sizing)
        return {"value": value, **other.teams(stopped)}

    def slower(time: float) -> Any:
        return fence._with_breach_time(np.maximum(fence.breach_time + (time - least), 0))

    speeds = [factor * terms.defender_speed for factor in SPEED_FACTORS]
    return {
        "breach_time": [row(time, least, fence=slower(time)) for time in times],
        "defender_speed": [row(v, terms.defender_speed, defender_speed=v) for v in speeds],
    }


def _round_figure(value: float) -> float:
    """The nearest of 1, 2 and 4 times a power of ten, which halve to round figures too."""
    power = 10.0 ** math.floor(math.log10(value))
    return min((1, 2, 4, 10), key=lambda digit: abs(math.log(digit * power / value))) * power


def least_range(terms: Terms, team: int, stopped: int) -> float | None:
    """The least detection range at which `team` is proved to stop so many, or None."""
    if not stopped:
        return 0.0

    def enough(distance: float) -> bool:
        count = Division(replace(terms, watch=replace(terms.watch, range=distance))).count
        return count is not None and count * stopped <= team

    lap = terms.fence.length
    # Beyond a few laps of warning, only the rule for a long range can still help.
    ample = min(1e3 * lap + terms.reaction_time * terms.intruder_speed, MAX_LAPS_AWAY / 2 * lap)
    short, long = 1e-7 * lap, ample
    if team < stopped or not enough(long):
        return None
    if terms.watch.sensors and enough(0.0):
        return 0.0
    while long > short * (1 + RANGE_PRECISION):  # `long` is enough.
        middle = math.sqrt(short * long)
        short, long = (short, middle) if enough(middle) else (middle, long)
    return long
