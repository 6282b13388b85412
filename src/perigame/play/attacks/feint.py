"""Each intruder makes runs that it does not mean, and gives up breaches at the last moment.

It has no guarantee of its own. It is there to test defences that believe what they see.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.intruders import AT_WORK, MOVING, WAITING
from perigame.geometry.shape import LAP, Shape, breach_point, breach_time, heading
from perigame.geometry.windows import profiles, row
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
from perigame.play.world import World, ranked

RUSE = np.dtype(
    [
        ("until", "f8"),  # When the present run is given up.
        ("feints_left", "i8"),
    ]
)
FEINTS = 3  # The runs that an intruder gives up before the one that it means.
LAST_MOMENT = 0.99  # The share of a breach, or of a run at a point with no breach time.
EARLY_CHANCE = 0.4  # How often a run is given up on the way instead.
SIDESTEP = LAP / 8  # How far along the fence a breach that is given up may be moved.


@portable_policy
class FeintAttack(NamedTuple):
    courses: Courses
    ruses: NDArray[np.void]
    noise: Floats  # (N_A, 3)

    @classmethod
    def blank(cls, defenders: int, intruders: int) -> "FeintAttack":
        return cls(blank_courses(intruders), np.zeros(intruders, RUSE), np.zeros((intruders, 3)))

    def of_game(self, n: int) -> "FeintAttack":
        return FeintAttack(self.courses[n], self.ruses[n], self.noise[n])

    def begin(self, world: World, certificates: Certificates) -> None:
        clear_targets(self.courses)
        _plan_feints(self.ruses)

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        if _time_to_next_run(world, self.ruses) <= 0:
            _start_runs(world, ranked(world.defenders)[0], self.courses, self.ruses, self.noise)
        return follow_courses(world, self.courses, min(h, _time_to_next_run(world, self.ruses)))


@kernel
def _plan_feints(ruses: NDArray[np.void]) -> None:
    for k in range(len(ruses)):
        ruses[k]["until"], ruses[k]["feints_left"] = 0.0, FEINTS


@kernel
def _time_to_next_run(world: World, ruses: NDArray[np.void]) -> float:
    soonest = np.inf
    for k in range(len(ruses)):
        status = world.intruders[k]["status"]
        if status in (MOVING, AT_WORK):
            soonest = min(soonest, ruses[k]["until"] - world.game["time"])
    return soonest


@kernel
def _start_runs(
    world: World, posts: Floats, courses: Courses, ruses: NDArray[np.void], noise: Floats
) -> None:
    """Give a new target to each intruder whose run is over, and say when it will give that up."""
    shape, now = world.shape, world.game["time"]
    curves, table, index = profiles(shape, world.intruders)
    for n in range(len(index)):
        k, windows = index[n], row(table, n)
        intruder, ruse = world.intruders[k], ruses[k]
        if intruder["status"] == WAITING or ruse["until"] > now:
            continue
        if intruder["status"] == AT_WORK:
            target = _elsewhere(shape, intruder, noise[k, 0])
            if target == intruder["spot"]:
                ruse["until"] = np.inf
                continue
        elif ruse["feints_left"] > 0:
            middle = windows.right + noise[k, 0] * (windows.left - windows.right)
            target = breach_point(curves, windows, middle)
        else:
            target = best_target(curves, windows, posts)
        set_target(courses[k], target)

        ruse["until"] = now + _time_to_give_up(shape, intruder, target, noise[k, 1], noise[k, 2])
        if ruse["feints_left"] == 0 or ruse["until"] <= now:
            ruse["until"] = np.inf
        ruse["feints_left"] -= 1


@kernel
def _elsewhere(shape: Shape, intruder: np.void, draw: float) -> float:
    """Another point near an intruder's work that is not much slower; or its spot, if none is."""
    spot = float(intruder["spot"])
    acceptable = breach_time(shape, spot) + 2 * SIDESTEP / intruder["nu"]
    offset = (2 * draw - 1) * SIDESTEP
    for _ in range(8):  # Try ever nearer, on either side in turn.
        way = heading(shape, intruder["x"], intruder["y"], spot + offset)[3]
        if way / intruder["nu"] + breach_time(shape, spot + offset) <= acceptable:
            return spot + offset
        offset /= -2
    return spot


@kernel
def _time_to_give_up(
    shape: Shape, intruder: np.void, target: float, chance: float, share: float
) -> float:
    run = heading(shape, intruder["x"], intruder["y"], target)[3] / intruder["nu"]
    work = breach_time(shape, target)
    if chance < EARLY_CHANCE:
        return float(run * share * LAST_MOMENT)
    return float(run + LAST_MOMENT * work if work > 0 else LAST_MOMENT * run)
