"""Running at a point of the perimeter by a shortest way, and finishing the breach there.

An attack sets each intruder's *target*. The way there is a series of straight *legs*, and the
geometry is asked for the next one only when the last is done, or no longer fits.
"""

import math

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame._jit import kernel, step
from perigame.geometry.intruders import AT_WORK, GONE, WAITING
from perigame.geometry.shape import Shape, breach_time, heading
from perigame.play.world import World

Courses = NDArray[np.void]

# What a leg leads to. One to a point with no breach time needs no stop: contact ends it.
NO_TARGET, UNPLANNED, TO_CORNER, TO_WORK, TO_ARRIVAL = range(5)
COURSE = np.dtype(
    [
        ("target", "f8"),
        ("leg", "i8"),
        ("x", "f8"),  # Where the leg ends,
        ("y", "f8"),
        ("east", "f8"),  # and its direction.
        ("north", "f8"),
    ]
)
THERE = 2e-14  # An intruder this close to the end of a leg has reached it.
ASTRAY = 1e-9  # One this far to the side of its leg was pushed off it.


def blank_courses(intruders: int) -> Courses:
    """Courses for intruders who have no target, and so stand still."""
    return np.zeros(intruders, COURSE)


@kernel
def set_target(course: np.void, target: float) -> None:
    """Send an intruder to the arc length `target`. It gives up any work that is elsewhere."""
    if course["leg"] == NO_TARGET or course["target"] != target:
        course["target"], course["leg"] = target, UNPLANNED


@kernel
def clear_targets(courses: Courses) -> None:
    """Forget the last game's targets."""
    for k in range(len(courses)):
        courses[k]["leg"] = NO_TARGET


@kernel
def follow_courses(world: World, courses: Courses, h: float) -> tuple[Floats, float]:
    """Velocities at full speed along each course, and `h` cut short at the first end of a leg."""
    velocities = np.zeros((len(courses), 2))
    for k in range(len(courses)):
        intruder, course = world.intruders[k], courses[k]
        if intruder["status"] == GONE or intruder["status"] == WAITING:
            continue
        if course["leg"] == NO_TARGET:
            continue
        if intruder["status"] == AT_WORK and course["leg"] != UNPLANNED:
            continue
        x, y = intruder["x"], intruder["y"]
        if _needs_leg(course, x, y):
            _plan_leg(world.shape, course, x, y)

        east, north = course["x"] - x, course["y"] - y
        distance = math.sqrt(east * east + north * north)
        if distance <= THERE:
            continue
        scale = intruder["nu"] / distance
        velocities[k, 0], velocities[k, 1] = east * scale, north * scale
        if course["leg"] != TO_ARRIVAL:
            h = min(h, distance / intruder["nu"])
    return velocities, h


@step
def _needs_leg(course: np.void, x: float, y: float) -> bool:
    east, north = course["x"] - x, course["y"] - y
    at_corner = course["leg"] == TO_CORNER and east * east + north * north <= THERE * THERE
    astray = abs(east * course["north"] - north * course["east"]) > ASTRAY
    return bool(course["leg"] == UNPLANNED or at_corner or astray)


@step
def _plan_leg(shape: Shape, course: np.void, x: float, y: float) -> None:
    course["x"], course["y"], last, _ = heading(shape, x, y, course["target"])
    east, north = course["x"] - x, course["y"] - y
    distance = max(math.sqrt(east * east + north * north), THERE)
    course["east"], course["north"] = east / distance, north / distance
    if not last:
        course["leg"] = TO_CORNER
    elif breach_time(shape, course["target"]) > 0:
        course["leg"] = TO_WORK
    else:
        course["leg"] = TO_ARRIVAL
