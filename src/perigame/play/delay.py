"""A defence to which news of the intruders comes late."""

from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame.geometry.intruders import GONE, Intruders
from perigame.play.policy import Defense
from perigame.play.rules import advanced
from perigame.play.world import Arrivals, World


class _Stretch(NamedTuple):
    """What the intruders did from `time` until the next stretch."""

    time: float
    intruders: Intruders
    velocities: Floats


class Late:
    """Shows `defense` the intruders as they were `delay` ago, and as they started until then.

    Defenders know their own positions, and who has left the game, at once.
    """

    def __init__(self, defense: Defense, delay: float) -> None:
        self._defense, self._delay = defense, delay
        self._track: deque[_Stretch] = deque()

    @property
    def guarantee(self) -> int | None:
        """None, unless the defence says that its proof allows for the delay of its `Setup`."""
        allowed = getattr(self._defense, "allows_for_delay", False)
        return self._defense.guarantee if allowed else None

    @property
    def assignments(self) -> NDArray[np.void]:
        return self._defense.assignments

    @property
    def pad(self) -> Floats:
        return self._defense.pad

    def limit_step(self, world: World, velocities: Floats, h: float) -> float:
        now = float(world.game["time"])
        self._track.append(_Stretch(now, world.intruders.copy(), velocities))
        while len(self._track) > 1 and self._track[1].time <= now - self._delay:
            self._track.popleft()
        seen = self._view(world)
        seen_velocities = mean_velocities(seen.intruders, self._seen_after(world, h), h)
        return self._defense.limit_step(seen, seen_velocities, h)

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        return self._defense.move(self._view(world), self._seen_after(world, h), h)

    def observe(self, world: World, arrivals: Arrivals) -> None:
        self._defense.observe(self._view(world) if self._track else world, arrivals)

    def _view(self, world: World) -> World:
        return world._replace(intruders=self._seen_after(world, 0.0))

    def _seen_after(self, world: World, h: float) -> Intruders:
        """The intruders as the defenders will see them after a step of length `h`."""
        when = max(world.game["time"] + h - self._delay, 0.0)
        stretch = self._track[0]
        for later in self._track:
            if later.time > when:
                break
            stretch = later
        seen = advanced(stretch.intruders, stretch.velocities, when - stretch.time)
        seen["status"][world.intruders["status"] == GONE] = GONE
        return seen


def mean_velocities(before: Intruders, after: Intruders, h: float) -> Floats:
    """The velocities, ``(N_A, 2)``, that take the intruders from `before` to `after` in `h`."""
    return np.column_stack([(after["x"] - before["x"]) / h, (after["y"] - before["y"]) / h])
