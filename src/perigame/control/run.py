"""One run: the state behind a `Controller`, and the tick that changes it."""

from dataclasses import replace

import numpy as np

from perigame.control.clock import Clock
from perigame.control.orders import Change, Name, Orders
from perigame.control.pilot import Decision, Pilot
from perigame.control.readings import Reading
from perigame.control.robots import Robots
from perigame.control.settings import Settings
from perigame.control.tracks import Tracks
from perigame.play.world import NOBODY

MAX_REASONS = 20


class Run:
    """Takes readings that have been checked, and none of them can make it fail."""

    def __init__(self, settings: Settings, pilot: Pilot) -> None:
        self._settings, self._pilot = settings, pilot
        self._clock = Clock(settings.tick)
        self.robots = Robots(pilot.shape, settings.limits(), pilot.budget)
        self.tracks = Tracks(pilot.shape, settings.limits())
        self._orders = Orders(0.0, {}, {}, {}, {}, {}, None, (), ())

    def tick(
        self, time: float, defenders: Reading, intruders: Reading, outcomes: dict[Name, Name | None]
    ) -> Orders:
        """The orders for the tick that starts at `time`."""
        robots, tracks, unit = self.robots, self.tracks, self._settings.time_unit
        elapsed, untimely = self._clock.advance(time)
        changes = [untimely] if untimely else []
        if elapsed is None:
            tracks.finish(outcomes, [])  # An outcome is no less true for coming late.
            return replace(self._orders, changes=tuple(changes))
        changes += [
            Change("no_fix", name, f"{side} {name!r} has no usable position")
            for side, reading in (("defender", defenders), ("intruder", intruders))
            for name in reading.unusable
        ]
        elapsed = min(elapsed / unit, 1e30)
        news, dropped = robots.update(defenders, elapsed)
        tracks.finish(outcomes, dropped)
        changes += news + tracks.update(intruders, elapsed)
        if untimely:
            tracks.rows["guarded"] = False
        decision = self._pilot.decide(robots, tracks, time / unit)
        if tracks.names:
            tracks.rows["captor"] = robots.serials(decision.captors)

        reasons = list(self._pilot.missing)
        if not reasons:
            reasons += [untimely.text] if untimely else []
            reasons += [*tracks.doubts(), *robots.doubts()]
        self._orders = self._worded(time, decision, reasons[:MAX_REASONS], changes)
        return self._orders

    def _worded(
        self, time: float, decision: Decision, reasons: list[str], changes: list[Change]
    ) -> Orders:
        """`decision` by names, and in the user's units."""
        perimeter, speed = self._settings.perimeter, self._settings.defender_speed
        names, intruders = self.robots.names, self.tracks.names
        sent = self.robots.send(np.ascontiguousarray(decision.goals))
        x, y = perimeter._unscale_points(sent[:, :2]).T.tolist()
        vx, vy, along = (sent[:, 2:] * speed).T.tolist()
        captors = zip(intruders, decision.captors.tolist(), strict=True)
        return Orders(
            time=time,
            velocities=dict(zip(names, zip(vx, vy, strict=True), strict=True)),
            goals=dict(zip(names, zip(x, y, strict=True), strict=True)),
            speeds=dict(zip(names, along, strict=True)),
            captors={intruder: names[row] for intruder, row in captors if row != NOBODY},
            followers={
                intruders[k]: tuple(names[row] for row in rows.tolist())
                for k, rows in (decision.followers or {}).items()
            },
            bound=None if reasons else decision.bound,
            reasons=tuple(reasons),
            changes=tuple(changes),
        )
