"""Each defender shadows the intruder nearest to it. It has no guarantee."""

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.shape import Shape, nearest, point, shortest_way
from perigame.play.physics import NOBODY
from perigame.play.policy import Defense, World
from perigame.play.record import CHASE, IDLE


class NearestDefense(Defense):
    def move(self, world: World, ahead: Floats, h: float) -> Floats:
        moves, chosen = shadow(world.shape, world.defenders, ahead)
        self.assignments["intruder"] = chosen
        self.assignments["role"] = np.where(chosen == NOBODY, IDLE, CHASE)
        return moves


@kernel
def shadow(shape: Shape, defenders: Floats, intruders: Floats) -> tuple[Floats, Ints]:
    """Each defender's way to the foot of its nearest intruder, and which intruder that is."""
    moves, chosen = np.zeros(len(defenders)), np.full(len(defenders), NOBODY)
    for d in range(len(defenders)):
        if np.isnan(defenders[d]):
            continue
        x, y = point(shape, defenders[d])
        closest = np.inf
        for k in range(len(intruders)):
            square = (intruders[k, 0] - x) ** 2 + (intruders[k, 1] - y) ** 2
            if square < closest:
                closest, chosen[d] = square, k
        if chosen[d] != NOBODY:
            foot = nearest(shape, intruders[chosen[d], 0], intruders[chosen[d], 1])[0]
            moves[d] = shortest_way(foot - defenders[d])
    return moves, chosen
