"""What the step asks of each side. Built-in policies work in game units.

A policy is any object with the methods of `Attack` or `Defense`. One that is a named tuple of
arrays, and is marked `portable_policy`, can also be compiled into the vector environment. Such a
policy has three more methods:

- ``blank(defenders, intruders)`` makes one for teams of these sizes;
- ``begin(world, certificates)`` readies it for a game;
- ``of_game(n)`` takes game `n` from one whose arrays have a row for each game of a batch.

An attack that has an array `noise` finds fresh uniform numbers there before each step.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame.bounds.solution import Solution
from perigame.geometry.intruders import Intruders
from perigame.geometry.shape import TIE
from perigame.play.record import idle_assignments
from perigame.play.world import NOBODY, Arrivals, World
from perigame.scenario import Scenario


class Attack(Protocol):
    """A policy of the intruders."""

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        """A new array of velocities, ``(N_A, 2)``, and how long to hold them: at most `h`."""


class Defense(Protocol):
    """A policy of the defenders."""

    @property
    def guarantee(self) -> int | None:
        """The most that it can concede in the whole game, or None if that is not proved."""

    @property
    def assignments(self) -> NDArray[np.void]:
        """What each defender did in the latest move."""

    @property
    def pad(self) -> Floats:
        """``(1,)``: by how much it widens every window, against rounding."""

    def limit_step(self, world: World, velocities: Floats, h: float) -> float:
        """Cut the coming step short, to a positive length, if the policy has an event within it."""

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        """A new array of how far each defender moves while the intruders become `ahead` in `h`."""

    def observe(self, world: World, arrivals: Arrivals) -> None:
        """Learn of a step's arrivals. They and their captors are gone from `world` already."""


class Certificates(NamedTuple):
    """The proofs of a `Solution`, as arrays that a kernel can read."""

    upper: int
    allowance: Ints  # (N_D,): for the gap counter-clockwise of each defender.
    ends: Ints  # (N_A, 2): the right and left defenders of each one's local game, or NOBODY.
    proved: bool  # False where a shortcut voids every guarantee of the defenders.


@dataclass(frozen=True)
class Setup:
    """What a policy is built from, once for each game."""

    scenario: Scenario
    solution: Solution  # The defence gets the plain one; the attack, one that allows for reach.
    rng: np.random.Generator
    delay: float

    def certificates(self) -> Certificates:
        solution = self.solution
        ends = np.full((len(self.scenario.intruders), 2), NOBODY)
        for game in solution.local_games:
            ends[list(game.intruders)] = game.right, game.left
        proved = solution.shortcut is None
        return Certificates(solution.upper, np.array(solution.allowance), ends, proved)


MakeAttack = Callable[[Setup, World], Attack]
MakeDefense = Callable[[Setup, World], Defense]


class PlainDefense(ABC):
    """A start for a defence in plain Python, which is built by ``Kind(setup, world)``."""

    def __init__(self, setup: Setup, world: World) -> None:
        self.setup = setup
        self.guarantee: int | None = None
        self.assignments = idle_assignments(len(world.defenders))
        self.pad = np.array([TIE])

    def limit_step(self, world: World, velocities: Floats, h: float) -> float:
        return h

    @abstractmethod
    def move(self, world: World, ahead: Intruders, h: float) -> Floats: ...

    def observe(self, world: World, arrivals: Arrivals) -> None:
        self.pad += arrivals.snap


@dataclass(frozen=True)
class Portable:
    """Builds the portable policy `kind` for one game, and tells the environments that it is one."""

    kind: Any

    def __call__(self, setup: Setup, world: World) -> Any:
        policy = self.kind.blank(len(world.defenders), len(world.intruders))
        policy.begin(world, setup.certificates())
        return policy


def draw_noise(attack: Attack, rng: np.random.Generator) -> None:
    """Give an attack that plays at random its numbers for the coming step."""
    if (noise := getattr(attack, "noise", None)) is not None:
        rng.random(out=noise)
