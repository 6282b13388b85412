"""Each intruder goes for its own best margin, looking again at every step."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.intruders import AT_WORK
from perigame.geometry.shape import LAP
from perigame.geometry.windows import profiles, row
from perigame.play.attacks.aiming import best_target, way_in
from perigame.play.attacks.courses import (
    NO_TARGET,
    Courses,
    blank_courses,
    clear_targets,
    follow_courses,
    set_target,
)
from perigame.play.policy import Certificates
from perigame.play.portable import portable_policy
from perigame.play.world import World, ranked


@portable_policy
class GreedyAttack(NamedTuple):
    courses: Courses
    deadlines: Floats  # When each stops changing its mind.

    @classmethod
    def blank(cls, defenders: int, intruders: int) -> "GreedyAttack":
        return cls(blank_courses(intruders), np.zeros(intruders))

    def of_game(self, n: int) -> "GreedyAttack":
        return GreedyAttack(self.courses[n], self.deadlines[n])

    def begin(self, world: World, certificates: Certificates) -> None:
        clear_targets(self.courses)

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        _retarget(world, ranked(world.defenders)[0], h, self.courses, self.deadlines)
        return follow_courses(world, self.courses, h)


@kernel
def _retarget(world: World, posts: Floats, h: float, courses: Courses, deadlines: Floats) -> None:
    """Aim each intruder at its best margin, unless it is time to settle for its last target.

    One that went on changing its mind within a step of the perimeter would approach a straight
    edge for ever, and one behind an obstacle could waver between its two ends.
    """
    curves, table, index = profiles(world.shape, world.intruders)
    for n in range(len(index)):
        k, windows = index[n], row(table, n)
        if courses[k]["leg"] == NO_TARGET:
            deadlines[k] = windows.widest + LAP * windows.slowness
        elif (
            world.intruders[k]["status"] == AT_WORK
            or world.game["time"] >= deadlines[k]
            or way_in(world.shape, curves, windows)[1] <= h
        ):
            continue
        set_target(courses[k], best_target(curves, windows, posts))
