"""What the engine asks of each side. Built-in policies work in game units."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from perigame._checks import Floats, Ints
from perigame.bounds.solution import Solution
from perigame.geometry.shape import Shape
from perigame.play.record import idle_assignments
from perigame.scenario import Scenario


@dataclass(frozen=True)
class Setup:
    """What a policy is built from, once for each game."""

    scenario: Scenario
    solution: Solution  # The defence gets the plain one; the attack, one that allows for `reach`.
    rng: np.random.Generator
    reach: float
    delay: float


@dataclass
class World:
    """The game as a side sees it, in the user's order. Players who have left are NaN."""

    shape: Shape
    defenders: Floats  # (N_D,) in [0, LAP]
    intruders: Floats  # (N_A, 2)
    nu: Floats  # (N_A,)
    pad: Floats  # (1,): by how much rounding has made the shield widen every window.
    time: float = 0.0

    def posts(self) -> Floats:
        """The defenders still in play, sorted."""
        return np.sort(self.defenders[~np.isnan(self.defenders)])


class Attack(ABC):
    """A policy of the intruders."""

    def __init__(self, setup: Setup, world: World) -> None:
        self.setup = setup

    @abstractmethod
    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        """A new array of velocities, ``(N_A, 2)``, and how long to hold them: at most `h`."""


class Defense(ABC):
    """A policy of the defenders."""

    def __init__(self, setup: Setup, world: World) -> None:
        self.setup = setup
        self.guarantee: int | None = None  # The most it can concede, if it sees without delay.
        self.assignments = idle_assignments(len(world.defenders))  # Those of the latest move.

    def limit_step(self, world: World, velocities: Floats, h: float) -> float:
        """Cut the coming step short, to a positive length, if the policy has an event within it."""
        return h

    @abstractmethod
    def move(self, world: World, ahead: Floats, h: float) -> Floats:
        """How far each defender moves, ``(N_D,)``, while the intruders go to `ahead` in `h`."""

    def observe(self, world: World, arrivals: Floats, captors: Ints) -> None:  # noqa: B027
        """Learn of a step's arrivals (NaN for the rest), who are gone from `world` already."""
