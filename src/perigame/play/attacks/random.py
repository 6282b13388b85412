"""Each intruder wanders inward, and in the end takes the quickest way in."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.intruders import MOVING
from perigame.geometry.shape import heading
from perigame.geometry.windows import profiles, row
from perigame.play.attacks.aiming import way_in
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
from perigame.play.world import World

WHIM = np.dtype(
    [
        ("until", "f8"),  # When it ends.
        ("angle", "f8"),  # Its angle off the quickest way in,
        ("pace", "f8"),  # and its share of full speed.
        ("bearing", "f8"),  # The direction that it gave last,
        ("fixed", "?"),  # and whether it keeps to that.
        ("approach", "f8"),  # How long the quickest way took at the start.
        ("last_call", "f8"),  # When the intruder stops wandering.
    ]
)
WIDEST_ANGLE = math.radians(110)
PATIENCE = 3  # An intruder wanders for this many times its approach.


@portable_policy
class RandomAttack(NamedTuple):
    courses: Courses
    whims: NDArray[np.void]
    noise: Floats  # (N_A, 3)

    @classmethod
    def blank(cls, defenders: int, intruders: int) -> "RandomAttack":
        return cls(blank_courses(intruders), np.zeros(intruders, WHIM), np.zeros((intruders, 3)))

    def of_game(self, n: int) -> "RandomAttack":
        return RandomAttack(self.courses[n], self.whims[n], self.noise[n])

    def begin(self, world: World, certificates: Certificates) -> None:
        clear_targets(self.courses)
        _set_patience(world, self.whims)

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        wandering = _wander(world, self.courses, self.whims, self.noise)
        velocities, h = follow_courses(world, self.courses, h)
        return velocities + wandering, h


@kernel
def _set_patience(world: World, whims: NDArray[np.void]) -> None:
    curves, table, index = profiles(world.shape, world.intruders)
    for n in range(len(index)):
        whim, windows = whims[index[n]], row(table, n)
        whim["until"], whim["approach"] = 0.0, way_in(world.shape, curves, windows)[1]
        whim["last_call"] = windows.wait + PATIENCE * whim["approach"]


@kernel
def _wander(world: World, courses: Courses, whims: NDArray[np.void], noise: Floats) -> Floats:
    """The velocities of those who still wander. One whose patience has run out gets a target."""
    velocities, time = np.zeros((len(courses), 2)), world.game["time"]
    curves, table, index = profiles(world.shape, world.intruders)
    for n in range(len(index)):
        k = index[n]
        intruder, whim = world.intruders[k], whims[k]
        if intruder["status"] != MOVING or courses[k]["leg"] != NO_TARGET:
            continue
        spot = way_in(world.shape, curves, row(table, n))[0]
        if time >= whim["last_call"]:
            set_target(courses[k], spot)
            continue
        if time >= whim["until"]:
            whim["until"] = time + noise[k, 0] * whim["approach"] / 2
            whim["angle"] = (2 * noise[k, 1] - 1) * WIDEST_ANGLE
            whim["pace"] = min(0.5 + noise[k, 2], 1.0)
            whim["fixed"] = False
        if not whim["fixed"]:
            x, y = intruder["x"], intruder["y"]
            next_x, next_y, last, _ = heading(world.shape, x, y, spot)
            whim["bearing"] = math.atan2(next_y - y, next_x - x) - whim["angle"]
            # To keep an angle to a corner would be to spiral into it, in ever shorter steps.
            whim["fixed"] = not last
        speed, bearing = intruder["nu"] * whim["pace"], whim["bearing"]
        velocities[k, 0], velocities[k, 1] = speed * math.cos(bearing), speed * math.sin(bearing)
    return velocities
