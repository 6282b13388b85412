"""Each defender shadows the intruder nearest to it. It has no guarantee."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.intruders import GONE, Intruders
from perigame.geometry.lengths import squared_length
from perigame.geometry.shape import TIE, point, shortest_way, soonest
from perigame.geometry.windows import profiles, row
from perigame.play.policy import Certificates
from perigame.play.portable import portable_policy
from perigame.play.record import CHASE, IDLE, idle_assignments
from perigame.play.world import NOBODY, Arrivals, World


@portable_policy
class NearestDefense(NamedTuple):
    assignments: NDArray[np.void]

    @classmethod
    def blank(cls, defenders: int, intruders: int) -> "NearestDefense":
        return cls(idle_assignments(defenders))

    def of_game(self, n: int) -> "NearestDefense":
        return NearestDefense(self.assignments[n])

    def begin(self, world: World, certificates: Certificates) -> None:
        pass

    @property
    def guarantee(self) -> None:
        return None

    @property
    def pad(self) -> Floats:
        return np.array([TIE])

    def limit_step(self, world: World, velocities: Floats, h: float) -> float:
        return h

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        return _shadow(world, ahead, self.assignments)

    def observe(self, world: World, arrivals: Arrivals) -> None:
        pass


@kernel
def _shadow(world: World, intruders: Intruders, assignments: NDArray[np.void]) -> Floats:
    """Each defender's way to where the intruder nearest to it can be through soonest."""
    curves, table, index = profiles(world.shape, intruders)
    moves = np.zeros(len(world.defenders))
    for d in range(len(moves)):
        defender, assignment = world.defenders[d], assignments[d]
        assignment["role"], assignment["intruder"] = IDLE, NOBODY
        if defender["status"] == GONE or len(index) == 0:
            continue
        x, y = point(world.shape, defender["s"])
        chosen, closest = 0, np.inf
        for n in range(len(index)):
            intruder = intruders[index[n]]
            square = squared_length(intruder["x"] - x, intruder["y"] - y)
            if square < closest:
                chosen, closest = n, square
        assignment["role"], assignment["intruder"] = CHASE, index[chosen]
        moves[d] = shortest_way(soonest(curves, row(table, chosen))[0] - defender["s"])
    return moves
