"""A patrol plan: how many defenders a site needs, where they stand, and what could get through."""

import math
import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from perigame._checks import Floats, frozen, whole
from perigame.errors import InputError
from perigame.files.exports import export_route
from perigame.files.outlines.load import load_site
from perigame.files.outlines.site import Site, bare_site
from perigame.files.text import PathLike
from perigame.files.units import LENGTHS, SPEEDS, quantity
from perigame.geometry.perimeter import Perimeter
from perigame.planning.sizing import Threat
from perigame.scenario import MAX_LAPS_AWAY, Scenario, checked_speeds

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_PLANNED = 1_000_000  # On either side.
RANGE_FACTORS = (0.25, 0.5, 1, 2, 4)  # The rows of the trade-off.


@dataclass(frozen=True, eq=False)
class Plan:
    """The answer of `plan`. Lengths and speeds are in the site's unit, and seconds."""

    defenders: int  # So many, evenly spaced, are enough.
    at_least: int  # With fewer, wherever they stand, more than `breaches` get through.
    intruders: int
    breaches: int
    detection_range: float
    defender_speed: float
    intruder_speed: float
    team: int  # The team that stands at `posts`: the one that was given, or else `defenders`.
    site: Site = field(repr=False)
    _threat: Threat = field(repr=False)

    @cached_property
    def posts(self) -> Floats:
        """The arc length of each of the team's posts."""
        return frozen(self._even(self.team))

    @property
    def sure_breaches(self) -> int:
        """The team concedes no more than this, to any attack."""
        return self._threat.sure_breaches(self.team)

    @property
    def forced_breaches(self) -> int:
        """Some attack scores this many against the team, wherever it stands."""
        return self._threat.forced_breaches(self.team)

    @property
    def range_needed(self) -> float | None:
        """The least detection range at which the team is enough; None if it is at none."""
        return self._threat.range_needed(self.team, self.breaches)

    @cached_property
    def attack(self) -> Scenario | None:
        """A game that one defender fewer than `at_least` loses; None if none are needed."""
        if not self.at_least:
            return None
        perimeter, posts = self.site.perimeter, self._even(self.at_least - 1)
        starts = self._threat.attack(perimeter, posts)
        speeds = self.defender_speed, self.intruder_speed
        return Scenario(perimeter, posts, starts, *speeds, name="One defender too few")

    @property
    def tradeoff(self) -> list[dict[str, float]]:
        """Rows of `detection_range`, `breaches`, `defenders` and `at_least`, round this plan."""
        rows = []
        for factor in RANGE_FACTORS:
            threat = replace(self._threat, distance=factor * self.detection_range)
            rows += [
                {
                    "detection_range": threat.distance,
                    "breaches": breaches,
                    "defenders": threat.enough(breaches),
                    "at_least": threat.necessary(breaches),
                }
                for breaches in self._breach_levels()
            ]
        return rows

    def export(self, path: PathLike) -> None:
        """Write the route and the posts as GeoJSON, KML or CSV, by the suffix of `path`."""
        export_route(self.site, self.posts, path)

    def plot(self) -> "Figure":
        """A map of the posts, beside the trade-off."""
        # Against the direction of imports, and declared as such in pyproject.toml.
        from perigame.viz.plans import draw_plan

        ranges = [factor * self.detection_range for factor in RANGE_FACTORS]
        return draw_plan(self.site, self._threat, self.posts, ranges, self._breach_levels())

    def _even(self, team: int) -> Floats:
        return np.linspace(0, self.site.length, team, endpoint=False)

    def _breach_levels(self) -> list[int]:
        steps = np.linspace(0, self.intruders - 1, min(self.intruders, 5)).round().astype(int)
        return sorted({*steps.tolist(), self.breaches})


def plan(
    site: Site | Perimeter | PathLike,
    *,
    intruders: int,
    detection_range: float | str | None = None,
    defender_speed: float | str,
    intruder_speed: float | str,
    breaches: int = 0,
    defenders: int | None = None,
) -> Plan:
    """Size a team against `intruders` who are first seen together at `detection_range` or more.

    `site` is the result of `load_site`, a perimeter, or an outline file. `breaches` are acceptable.
    A range or a speed is a number, or text with a unit such as ``"18km/h"``. `defenders` is the
    team that you have; with it, `detection_range` may be left out, to find the least that will do.
    """
    place = _as_site(site)
    intruders, breaches = _count(intruders, "intruders", 1), _count(breaches, "breaches", 0)
    team = None if defenders is None else _count(defenders, "defenders", 0)
    pace = quantity(defender_speed, "defender_speed", SPEEDS, place.unit)
    speed = quantity(intruder_speed, "intruder_speed", SPEEDS, place.unit)
    speed = pace if math.isclose(speed, pace, rel_tol=1e-14) else speed  # 18km/h is 5m/s.
    checked_speeds(speed, pace, (), place.perimeter)
    threat = Threat(place.length, intruders, 0.0, speed / pace)
    if detection_range is None:
        distance = _least_range(threat, team, breaches)
    else:
        distance = quantity(detection_range, "detection_range", LENGTHS, place.unit)
    if distance > MAX_LAPS_AWAY / 2 * place.length:
        raise InputError(f"detection_range: {distance:g} dwarfs the perimeter; check its unit")
    threat = replace(threat, distance=distance)
    enough, necessary = threat.enough(breaches), threat.necessary(breaches)
    if enough > MAX_PLANNED:
        raise InputError(
            f"this needs {enough:,} defenders, and the limit of a plan is {MAX_PLANNED:,}; "
            "check the unit of the detection range"
        )
    team = enough if team is None else team
    return Plan(enough, necessary, intruders, breaches, distance, pace, speed, team, place, threat)


def _as_site(site: object) -> Site:
    if isinstance(site, Site):
        return site
    if isinstance(site, Perimeter):
        return bare_site(site)
    if isinstance(site, str | os.PathLike):
        return load_site(site)
    raise InputError(f"site: expected a site, a perimeter or a path, got {type(site).__name__}")


def _count(value: object, name: str, least: int) -> int:
    if (number := whole(value, name, least)) > MAX_PLANNED:
        raise InputError(f"{name}: the limit of a plan is {MAX_PLANNED:,}")
    return number


def _least_range(threat: Threat, team: int | None, breaches: int) -> float:
    if team is None:
        raise InputError(
            "give a detection range (--detection-range) to size a team, or a number of defenders "
            "(--defenders) to find the range that they need"
        )
    stopped = threat.intruders - breaches
    if stopped <= 0:
        raise InputError("breaches: every intruder may get through, so any range will do")
    if (distance := threat.range_needed(team, breaches)) is None:
        verdict = "is enough" if team < stopped else "is proved to be enough"
        raise InputError(
            f"defenders: no detection range {verdict} for {team:,} to stop {stopped:,} intruders; "
            f"take {2 * stopped:,} or more, or accept {threat.intruders - team // 2:,} breaches"
        )
    return distance
