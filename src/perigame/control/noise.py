"""How much of a robot's reach an error in an intruder's position costs a sector plan."""

import math

import numpy as np
import shapely

from perigame.geometry.fence.fence import Fence

STRAIGHT_BACK = 0.999 * math.pi  # Edges that turn this far from each other face opposite ways.


def noise_charge(fence: Fence, noise: float, slowness: float) -> float:
    """The reach that noise takes, for a defender `slowness` times as fast as the intruders."""
    return way_error(fence, noise) * max(1.0, slowness)


def way_error(fence: Fence, noise: float) -> float:
    """The longest way round the target from a true position to its report, once that is moved out.

    It is infinite on a fence that is concave, has obstacles, or is thinner than the noise.

    Where the fence turns by ``phi``, the way to a report outside is at most ``1 / cos(phi / 2)``
    times the error. A report inside may be moved out through the *other* edge. The way is then at
    most ``2 a tan(phi / 2) + sqrt(noise^2 - a^2)`` for a report at the depth ``a``, and the
    greatest value of that covers both cases.
    """
    if noise == 0:
        return 0.0
    if fence.obstacles or not fence._layout.convex:
        return math.inf
    ends = np.stack([fence.vertices, np.roll(fence.vertices, -1, axis=0)], axis=1)
    edges = np.asarray(shapely.linestrings(ends))
    # Moving a report out at most doubles its error, so only edges this close can be confused.
    one, other = shapely.STRtree(edges).query(edges, "dwithin", 2 * noise)
    directions = (ends[:, 1] - ends[:, 0]) @ [1, 1j]
    turn = float(np.abs(np.angle(directions[one] / directions[other])).max())
    return math.inf if turn > STRAIGHT_BACK else noise * math.hypot(1, 2 * math.tan(turn / 2))
