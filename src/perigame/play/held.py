"""Policies that carry out standing orders: a learner's actions, held for a whole step."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame.geometry.intruders import Intruders
from perigame.geometry.shape import TIE
from perigame.play.policy import Certificates
from perigame.play.portable import portable_policy
from perigame.play.record import idle_assignments
from perigame.play.world import Arrivals, World


@portable_policy
class HeldVelocities(NamedTuple):
    velocities: Floats  # (N_A, 2)

    @classmethod
    def blank(cls, defenders: int, intruders: int) -> "HeldVelocities":
        return cls(np.zeros((intruders, 2)))

    def of_game(self, n: int) -> "HeldVelocities":
        return HeldVelocities(self.velocities[n])

    def begin(self, world: World, certificates: Certificates) -> None:
        pass

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        return self.velocities.copy(), h


@portable_policy
class HeldSpeeds(NamedTuple):
    speeds: Floats  # (N_D,)

    @classmethod
    def blank(cls, defenders: int, intruders: int) -> "HeldSpeeds":
        return cls(np.zeros(defenders))

    def of_game(self, n: int) -> "HeldSpeeds":
        return HeldSpeeds(self.speeds[n])

    def begin(self, world: World, certificates: Certificates) -> None:
        pass

    @property
    def guarantee(self) -> None:
        return None

    @property
    def assignments(self) -> NDArray[np.void]:
        return idle_assignments(len(self.speeds))

    @property
    def pad(self) -> Floats:
        return np.array([TIE])

    def limit_step(self, world: World, velocities: Floats, h: float) -> float:
        return h

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        return self.speeds * h

    def observe(self, world: World, arrivals: Arrivals) -> None:
        pass
