"""The paper's team strategy, which scores at least `lower` against any defence.

Each member of a local game runs at its own ``s*``, and everyone else at its best margin.
"""

from typing import NamedTuple

import numpy as np

from perigame._checks import Bools, Floats, Ints
from perigame._jit import kernel
from perigame.geometry.intruders import GONE
from perigame.geometry.shape import LAP, breach_point, circling_wins
from perigame.geometry.windows import aim, lap_shift, margin, profiles, row
from perigame.play.attacks.aiming import best_target
from perigame.play.attacks.courses import (
    Courses,
    blank_courses,
    clear_targets,
    follow_courses,
    set_target,
)
from perigame.play.policy import Certificates
from perigame.play.portable import portable_policy
from perigame.play.tolerance import CAPTURE, widening
from perigame.play.world import NOBODY, World, ranked

CLEAR_MARGIN = 100 * CAPTURE  # Enough to stop circling for.


@portable_policy
class OptimalAttack(NamedTuple):
    courses: Courses
    circling: Bools  # The members of a degenerate pair who have no margin yet,
    circled: Ints  # and its defender, (1,), or NOBODY.

    @classmethod
    def blank(cls, defenders: int, intruders: int) -> "OptimalAttack":
        return cls(blank_courses(intruders), np.zeros(intruders, np.bool_), np.full(1, NOBODY))

    def of_game(self, n: int) -> "OptimalAttack":
        return OptimalAttack(self.courses[n], self.circling[n], self.circled[n])

    def begin(self, world: World, certificates: Certificates) -> None:
        clear_targets(self.courses)
        posts = ranked(world.defenders)[0]
        self.circled[0] = _plan(world, posts, certificates.ends, self.courses, self.circling)

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        if self.circled[0] != NOBODY:
            h = min(h, _circle(world, self.circled[0], self.courses, self.circling))
        return follow_courses(world, self.courses, h)


@kernel
def _plan(world: World, posts: Floats, ends: Ints, courses: Courses, circling: Bools) -> int:
    """Give each intruder its target. Returns the defender who must be circled, or NOBODY."""
    curves, table, index = profiles(world.shape, world.intruders)
    circled = NOBODY
    for n in range(len(index)):
        k, windows = index[n], row(table, n)
        right, left = ends[k, 0], ends[k, 1]
        circling[k] = right != NOBODY and right == left and circling_wins(curves)
        if circling[k]:
            circled = right
        if right == NOBODY:
            set_target(courses[k], best_target(curves, windows, posts))
        else:
            u, v = world.defenders[right]["s"], world.defenders[left]["s"]
            if v <= u:
                v += LAP
            shift = lap_shift(windows, u)
            middle = aim(windows, u + shift, v + shift)
            set_target(courses[k], breach_point(curves, windows, middle))
    return circled


@kernel
def _circle(world: World, circled: int, courses: Courses, circling: Bools) -> float:
    """Steer the members of a degenerate pair, who must beat one defender on both sides.

    Running at ``s_L`` keeps the lead ``a - u``, and running at ``s_R`` keeps ``v - b``. Each member
    keeps its smaller lead until it has a margin to run straight for. Returns the longest step in
    which no larger lead can fall by more than half.
    """
    defender, reach, longest = world.defenders[circled], widening(world.game), np.inf
    if defender["status"] == GONE:  # Nobody is left to beat: any target will do.
        return longest
    curves, table, index = profiles(world.shape, world.intruders)
    for n in range(len(index)):
        k, windows = index[n], row(table, n)
        if not circling[k]:
            continue
        u = defender["s"] + lap_shift(windows, defender["s"])
        v = u + LAP
        behind, in_front = windows.guard_start - u - reach, v - windows.guard_end - reach
        lead = min(behind, in_front)
        if lead <= 0 or margin(curves, windows, u, v) - reach > min(lead / 2, CLEAR_MARGIN):
            circling[k], middle = False, aim(windows, u, v)
        else:
            middle = windows.left if behind <= in_front else windows.right
            longest = min(longest, max(behind, in_front) / 4)
        set_target(courses[k], breach_point(curves, windows, middle))
    return longest
