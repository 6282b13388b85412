"""The two attacks by which a plan proves that a smaller team loses. All intruders keep together."""

from dataclasses import dataclass

import numpy as np
import shapely

from perigame._checks import Floats
from perigame.geometry.intruders import GONE
from perigame.geometry.shape import LAP, nearest
from perigame.play.attacks.courses import blank_courses, clear_targets, follow_courses, set_target
from perigame.play.policy import Attack, Setup
from perigame.play.world import World

CLEARANCE = 1e-8  # How far from the fence the group runs along it, in game units.
LEAD = 1e-6  # By how much it wants to beat a defender: well above what a capture forgives.


@dataclass(frozen=True)
class Script:
    """An attack for `simulate`, in the user's units.

    Attributes:
        target: The arc length that the group makes for.
        too_few: If positive, the group does not break in there. It runs on along the fence until
            fewer defenders than this could reach it within the breach time.
    """

    target: float
    too_few: int = 0

    @property
    def name(self) -> str:
        return "running" if self.too_few else "direct"

    def make(self, setup: Setup, world: World) -> Attack:
        target = self.target / setup.scenario.perimeter._unit
        return _Running(setup, world, self.too_few) if self.too_few else _Direct(world, target)


class _Direct:
    def __init__(self, world: World, target: float) -> None:
        self._courses = blank_courses(len(world.intruders))
        clear_targets(self._courses)
        for course in self._courses:
            set_target(course, target)

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        return follow_courses(world, self._courses, h)


class _Running:
    """For a fence with one breach time and no obstacles."""

    def __init__(self, setup: Setup, world: World, too_few: int) -> None:
        scenario = setup.scenario
        fence = scenario.perimeter
        target = shapely.Polygon(fence._scale_points(fence.outline()))
        track = shapely.orient_polygons(target.buffer(CLEARANCE, join_style="mitre")).exterior
        corners = shapely.get_coordinates(track)
        # It joins the track at the nearest point, to which the way is free.
        along = track.project(shapely.Point(world.intruders["x"][0], world.intruders["y"][0]))
        passed = np.cumsum(np.hypot(*np.diff(corners, axis=0).T)) <= along
        self._corners = np.roll(corners[1:], -int(passed.sum()), axis=0)
        self._next, self._legs = shapely.get_coordinates(track.interpolate(along))[0], 0
        breach_time = float(np.max(getattr(fence, "breach_time", 0.0))) / scenario._time_unit
        self._window = breach_time + float(world.game["reach"]) + LEAD
        self._too_few = too_few
        self._dive: _Direct | None = None

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        leader, defenders = world.intruders[0], world.defenders
        place = np.array([leader["x"], leader["y"]])
        while np.hypot(*(self._next - place)) < CLEARANCE / 100:  # It may join at a corner.
            self._next, self._legs = self._corners[self._legs % len(self._corners)], self._legs + 1
        if self._dive is None and self._legs:
            s = nearest(world.shape, place[0], place[1])[0]
            gaps = np.abs((defenders["s"] - s + LAP / 2) % LAP - LAP / 2)
            if ((gaps <= self._window) & (defenders["status"] != GONE)).sum() < self._too_few:
                self._dive = _Direct(world, s)
        if self._dive is not None:
            return self._dive.steer(world, h)
        time = float(np.hypot(*(self._next - place)) / leader["nu"])
        return np.tile((self._next - place) / time, (len(world.intruders), 1)), min(h, time)
