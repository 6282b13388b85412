"""What a sector plan is made for, and how its delay is paid out of breach time and reach."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from perigame._checks import Floats
from perigame.geometry.fence.fence import Fence
from perigame.geometry.fence.ground import EDGE, Ground
from perigame.play.sectors.watch import Watch


@dataclass(frozen=True, eq=False)
class Terms:
    """The map, the speeds and the budget, in the user's units."""

    fence: Fence
    watch: Watch
    defender_speed: float
    intruder_speed: float
    reach: float
    delay: float
    reaction_time: float

    @property
    def ground(self) -> Ground:
        return self.fence._layout.ground

    @property
    def slowness(self) -> float:
        """How far a defender runs while an intruder covers a unit of length."""
        return self.defender_speed / self.intruder_speed

    @cached_property
    def breach_times(self) -> Floats:
        """The breach time of each side of the ground: infinite on a wall or an obstacle."""
        edge = self.ground.nodes[:, EDGE]
        return np.where(edge >= 0, self.fence.breach_time[edge], np.inf)

    @cached_property
    def charge(self) -> float:
        """The part of the delay that is taken from every breach time."""
        return min(self.delay, float(self.breach_times.min()))

    @cached_property
    def reach_left(self) -> float:
        """The reach, less the rest of the delay. If it is negative, nothing is guaranteed."""
        left = self.reach - (self.delay - self.charge) * self.defender_speed
        return 0.0 if abs(left) <= 1e-14 * self.reach else left

    @cached_property
    def times_left(self) -> Floats:
        """For each side, the breach time less the `charge`, in game units."""
        return (self.breach_times - self.charge) * (self.defender_speed / self.fence._unit)

    @cached_property
    def instant_fence(self) -> Fence:
        """The fence as it would be if every breach took no time."""
        times = self.fence.breach_time
        return self.fence._with_breach_time(np.where(np.isfinite(times), 0.0, np.inf))
