"""Each intruder takes the quickest way in, and ignores the defenders."""

from typing import NamedTuple

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.shape import soonest
from perigame.geometry.windows import profiles, row
from perigame.play.attacks.courses import (
    Courses,
    blank_courses,
    clear_targets,
    follow_courses,
    set_target,
)
from perigame.play.policy import Certificates
from perigame.play.portable import portable_policy
from perigame.play.world import World


@portable_policy
class NearestAttack(NamedTuple):
    courses: Courses

    @classmethod
    def blank(cls, defenders: int, intruders: int) -> "NearestAttack":
        return cls(blank_courses(intruders))

    def of_game(self, n: int) -> "NearestAttack":
        return NearestAttack(self.courses[n])

    def begin(self, world: World, certificates: Certificates) -> None:
        clear_targets(self.courses)
        _aim_at_soonest(world, self.courses)

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        return follow_courses(world, self.courses, h)


@kernel
def _aim_at_soonest(world: World, courses: Courses) -> None:
    curves, table, index = profiles(world.shape, world.intruders)
    for n in range(len(index)):
        set_target(courses[index[n]], soonest(curves, row(table, n))[0])
