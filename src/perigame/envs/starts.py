"""Where episodes begin: at one scenario, or at random."""

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Floats, finite, place, positive, whole
from perigame.errors import InputError
from perigame.files.scenarios import load
from perigame.geometry.circle import Circle
from perigame.geometry.perimeter import Perimeter
from perigame.play.simulate import MAX_PLAYERS
from perigame.scenario import (
    MAX_LAPS_AWAY,
    ON_PERIMETER,
    Scenario,
    check_perimeter,
    check_scenario,
    checked_speeds,
)
from perigame.studies.sampling import arc_lengths, intruders_at

DISTANCE = (0.05, 0.15)  # The default, in lengths of the perimeter.
SPEED_RATIO = 0.8


class Starts:
    """Random starts, in the user's units. The arguments are options of the environments."""

    def __init__(
        self,
        perimeter: Perimeter | None = None,
        defenders: int = 6,
        intruders: int = 5,
        defender_speed: float = 1.0,
        intruder_speed: ArrayLike | None = None,
        distance: ArrayLike | None = None,
        placement: str = "random",
    ) -> None:
        self.perimeter = Circle() if perimeter is None else perimeter
        check_perimeter(self.perimeter)
        self.defenders = _team_size(defenders, "defenders")
        self.intruders = _team_size(intruders, "intruders")
        self.defender_speed = pace = positive(defender_speed, "defender_speed")
        speed = SPEED_RATIO * pace if intruder_speed is None else intruder_speed
        self.speeds = np.full(
            self.intruders, checked_speeds(speed, pace, (self.intruders,), self.perimeter)
        )
        self.start_times = np.zeros(self.intruders)
        self.nearest, self.farthest = _span(distance, self.perimeter.length)
        self._placement = placement
        arc_lengths(np.random.default_rng(0), self.perimeter, (1,), placement)  # Checks it.

    @property
    def longest_stay(self) -> float:
        """The longest that an intruder may have to stand: until it starts, and at a breach."""
        breach_times = np.asarray(getattr(self.perimeter, "breach_time", 0.0))
        return float(self.start_times.max() + breach_times[breach_times < np.inf].max())

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Defenders, ``(count, N_D)``, and intruders, ``(count, N_A, 2)``."""
        perimeter, size = self.perimeter, (count, self.intruders)
        defenders = arc_lengths(rng, perimeter, (count, self.defenders), self._placement)
        arcs = arc_lengths(rng, perimeter, size, "random")
        away = rng.uniform(self.nearest, self.farthest, size)
        return defenders, intruders_at(perimeter, arcs, away)

    def scenario(self, defenders: Floats, intruders: Floats) -> Scenario:
        """One of the starts that `draw` gave."""
        speeds = self.defender_speed, self.speeds
        return Scenario(self.perimeter, defenders, intruders, *speeds, start_times=self.start_times)


class FixedStart(Starts):
    """The same start every time."""

    def __init__(self, scenario: Any) -> None:
        scenario = load(scenario) if isinstance(scenario, str | os.PathLike) else scenario
        check_scenario(scenario)
        perimeter, self._scenario = scenario.perimeter, scenario
        teams = len(scenario.defenders), len(scenario.intruders)
        if not all(teams):
            side = "intruders" if teams[0] else "defenders"
            raise InputError(f"scenario: has no {side}, and an environment needs both teams")
        super().__init__(perimeter, *teams, scenario.defender_speed, scenario.intruder_speed)
        self.start_times[:] = scenario.start_times
        away = perimeter.distance(scenario.intruders)
        if (arrived := away <= ON_PERIMETER * perimeter.length).any():
            raise InputError(
                f"scenario: {place('intruders', arrived)} starts on the perimeter, so it would "
                "leave before the first step; move it out or drop it"
            )
        self.nearest, self.farthest = away.min(), away.max()

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        start = self._scenario
        return np.tile(start.defenders, (count, 1)), np.tile(start.intruders, (count, 1, 1))


def _team_size(size: object, name: str) -> int:
    count = whole(size, name, least=1)
    if count > MAX_PLAYERS:
        raise InputError(f"{name}: {count:,} is too many to play; the limit is {MAX_PLAYERS:,}")
    return count


def _span(distance: ArrayLike | None, length: float) -> tuple[float, float]:
    span = finite(np.multiply(DISTANCE, length) if distance is None else distance, "distance")
    if span.shape not in ((), (2,)) or span.flat[0] > span.flat[-1]:
        raise InputError(f"distance: expected one number or (nearest, farthest), got {distance!r}")
    least, most = ON_PERIMETER * length, MAX_LAPS_AWAY * length
    if span.min() <= least or span.max() >= most:
        raise InputError(f"distance: must lie between {least:.3g} and {most:.3g}, got {distance!r}")
    return float(span.min()), float(span.max())
