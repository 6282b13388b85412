"""What defenders see when news of the intruders comes late."""

from collections import deque
from dataclasses import replace

import numpy as np

from perigame._checks import Floats
from perigame.play.policy import World


class LateView:
    """The intruders as they were `delay` ago, and as they started until then.

    Defenders know their own positions, and who has left the game, at once.
    """

    def __init__(self, world: World, delay: float) -> None:
        self._delay = delay
        self._track = deque([(0.0, world.intruders.copy())])

    def now(self, world: World) -> World:
        """The world that the defenders see. Call it whenever the intruders have moved."""
        if world.time > self._track[-1][0]:
            self._track.append((world.time, world.intruders.copy()))
        while len(self._track) > 1 and self._track[1][0] <= world.time - self._delay:
            self._track.popleft()
        return replace(world, intruders=self.ahead(world, np.zeros_like(world.intruders), 0.0))

    def ahead(self, world: World, velocities: Floats, h: float) -> Floats:
        """Where they will see the intruders after a step of length `h`."""
        if h >= self._delay:
            return world.intruders + velocities * (h - self._delay)
        when = world.time + h - self._delay
        then, seen = self._track[0]
        for time, places in self._track:
            if time > when:
                if time > then:
                    seen = seen + (places - seen) * ((when - then) / (time - then))
                break
            then, seen = time, places
        return np.where(np.isnan(world.intruders), np.nan, seen)
