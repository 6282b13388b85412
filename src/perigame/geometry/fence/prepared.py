"""A fence as kernels get it: the shape that goes through the door of `perigame.geometry.shape`."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats
from perigame.geometry.fence.ground import Ground
from perigame.geometry.fence.line import register
from perigame.geometry.fence.places import NONE, sides_at
from perigame.geometry.shape import breach_time, implements

# `beyond`, for each corner on lap 0: the guard interval of an intruder who stands there and is the
# fastest allowed. If that is just the corner's own window, nothing beyond the corner matters, and
# the last two columns are its arc length and breach time. Otherwise that time is infinite.
GUARD_START, GUARD_END, OWN_ARC, OWN_TIME = range(4)


class FenceShape(NamedTuple):
    """It serves intruders of every speed, against defenders of one."""

    edges: Floats  # As in a `Line`.
    ground: Ground
    times: Floats  # The breach time of each side. It is infinite on a wall or an obstacle.
    gaps: Floats  # From each node straight to the nearest point that can be breached.
    beyond: Floats
    least_slowness: float  # An intruder whose 1 / nu is less than this has a shortcut.
    plain: bool  # Whether it is convex, with no obstacle and one breach time.


register(FenceShape)


@implements(breach_time, FenceShape)
def _breach_time(shape: FenceShape, s: float) -> float:
    least = np.inf
    for side in sides_at(shape.ground.sides, shape.ground.fenced, s):
        if side != NONE:
            least = min(least, shape.times[side])
    return least
