"""A plan by the sector method, which holds on any map, at any speed and at any timing."""

from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from perigame._checks import Floats, frozen
from perigame.files.setting import at_site
from perigame.planning.audit import Audit, audit
from perigame.planning.division import Division
from perigame.planning.levers import Sizing, least_range, lever_rows, with_range_scaled
from perigame.planning.necessity import Raid
from perigame.planning.plan import RANGE_FACTORS, Plan
from perigame.play.record import Game
from perigame.play.sectors.defense import Sector, SectorDefense
from perigame.play.sectors.terms import Terms
from perigame.play.sectors.watch import Sensor
from perigame.play.simulate import simulate, timing
from perigame.scenario import Scenario

ASSUMPTIONS = (
    "Intruders appear at any time, anywhere on ground that is not watched, and are no faster than "
    "planned. The number of intruders counts all of one engagement.",
    "An intruder on watched ground is always detected, is tracked no later than the delay, and is "
    "recognised if it is seen again. There are no false alarms.",
    "Defenders wait at their posts, leave within the reaction time, and move only along the route. "
    "Everyone turns and reaches full speed at once, on flat ground.",
    "An intruder is through once it has stayed at one point for the breach time. Walls and "
    "obstacles cannot be crossed; they do not block a sensor's view.",
    "A defender who is within reach by then stops the intruder, and leaves the game with it. The "
    "model does not ask who would win a fight.",
)


@dataclass(frozen=True, eq=False)
class SectorPlan(Plan):
    """A `Plan` whose route is divided into `sectors`, each with its own post.

    An audit is made even where no team is enough. Then `defenders` is None, there are no sectors,
    and `impossible` says why.
    """

    _sizing: Sizing = field(repr=False)
    _route: str = field(repr=False)
    _audited: Floats | None = field(repr=False)
    _impossible: str | None = field(repr=False)

    method = "sectors"
    assumptions = ASSUMPTIONS

    @property
    def route(self) -> str:
        return self._route

    @property
    def reach(self) -> float:
        return self._terms.reach

    @property
    def delay(self) -> float:
        return self._terms.delay

    @property
    def reaction_time(self) -> float:
        return self._terms.reaction_time

    @property
    def sensors(self) -> tuple[Sensor, ...]:
        return self._terms.watch.sensors

    @property
    def impossible(self) -> str | None:
        return self._impossible

    @property
    def sectors(self) -> tuple[Sector, ...]:
        return () if self._impossible or not self.team else self._division.sectors

    @cached_property
    def posts(self) -> Floats:
        """Each sector's post, once for each of its defenders. The first get any who are over."""
        posts = np.array([sector.post for sector in self.sectors])
        each, over = divmod(self.team, max(len(posts), 1))
        return frozen(np.repeat(posts, each + (np.arange(len(posts)) < over)))

    @cached_property
    def defense(self) -> SectorDefense | None:
        if not self.sectors:
            return None
        crew, circling = self.team // len(self.sectors), self._division.circling
        return SectorDefense(self.sectors, crew, self.intruders, self._terms, circling)

    @property
    def sure_breaches(self) -> int:
        return max(self.intruders - (self.defense.crew if self.defense else 0), 0)

    @property
    def forced_breaches(self) -> int:
        return self._forced_on(self.team)

    @cached_property
    def range_needed(self) -> float | None:
        return least_range(self._terms, self.team, self._stopped)

    @cached_property
    def audit(self) -> Audit | None:
        if self._audited is None:
            return None
        necessity = self._sizing.necessity
        return audit(self._division, necessity, self._audited, self.intruders, self._stopped)

    @property
    def attack(self) -> Scenario | None:
        return None if self._raid is None else at_site(self._raid.scenario, self.site)

    @property
    def attack_runs(self) -> bool:
        return self._raid is not None and self._raid.script.too_few > 0

    def replay(self) -> Game | None:
        if self._raid is None:
            return None
        scenario, script = at_site(self._raid.scenario, self.site), self._raid.script
        dt = timing(scenario, None, None)[0]
        if script.too_few:  # The moment at which too few are near may be brief.
            window = self._terms.fence.breach_time[0] + self.reach / self.defender_speed
            dt = min(dt, window / 10)
        return simulate(
            scenario, "nearest" if script.too_few else "shield", script, dt, reach=self.reach
        )

    @cached_property
    def tradeoff(self) -> list[dict[str, Any]]:
        return [
            {
                "detection_range": factor * self._typical_range,
                "breaches": breaches,
                **sizing.teams(max(self.intruders - breaches, 0)),
            }
            for factor, sizing in self._by_range.items()
            for breaches in self._breach_levels()
        ]

    @cached_property
    def levers(self) -> dict[str, list[dict[str, Any]]]:
        ranges = [row for row in self.tradeoff if row["breaches"] == self.breaches]
        rows = {
            "detection_range": [
                {"value": row["detection_range"], **sizing.teams(self._stopped)}
                for row, sizing in zip(ranges, self._by_range.values(), strict=True)
            ]
        }
        return rows | lever_rows(self._sizing, self._stopped)

    @property
    def on_fence(self) -> None:
        return None

    @property
    def _terms(self) -> Terms:
        return self._division.terms

    @property
    def _division(self) -> Division:
        return self._sizing.division

    @property
    def _stopped(self) -> int:
        return max(self.intruders - self.breaches, 0)

    @property
    def _typical_range(self) -> float:
        """The detection range, or else the median of the sensors' ranges, or else 0."""
        ranges = [sensor.range for sensor in self.sensors if sensor.range]
        return self._terms.watch.range or (float(np.median(ranges)) if ranges else 0.0)

    @cached_property
    def _by_range(self) -> dict[float, Sizing]:
        """For each factor by which all ranges change. An area that was drawn does not."""
        return {
            factor: self._sizing
            if factor == 1
            else Sizing.of(with_range_scaled(self._terms, factor))
            for factor in (RANGE_FACTORS if self._typical_range else (1,))
        }

    @cached_property
    def _raid(self) -> Raid | None:
        if self.audit is not None:
            return self.audit._raid
        if not self.at_least:
            return None
        return self._sizing.necessity.raid(self.intruders, self._stopped)

    def _forced_on(self, team: int) -> int:
        necessary, count = self._sizing.necessity.team, self.intruders
        return bisect_left(range(count), True, key=lambda b: necessary(count - b) <= team)
