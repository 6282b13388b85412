"""A played game, as users get it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame._display import Displayed
from perigame.play.tolerance import CAPTURE
from perigame.play.world import NOBODY
from perigame.scenario import Scenario

IDLE, ONE_ON_ONE, PINCER, CHASE = range(4)
ROLES = ("idle", "1v1", "pincer", "chase")


# What a defender is doing. `role` indexes ROLES: a "1v1" defender is sure of its `intruder`, a
# "pincer" closes on it with a `partner`, and a "chase" runs at it with no such promise.
# `implicit` is the intruder that its pair covers by an implicit assignment.
ASSIGNMENT = np.dtype([("role", "i1"), ("intruder", "i4"), ("partner", "i4"), ("implicit", "i4")])


def idle_assignments(count: int) -> NDArray[np.void]:
    """Assignments for `count` defenders who have nothing to do."""
    return np.full(count, np.array((IDLE, NOBODY, NOBODY, NOBODY), ASSIGNMENT))


class Event(NamedTuple):
    """An intruder's time at the perimeter is up, and it is captured or scores."""

    time: float
    intruder: int
    defender: int | None  # Who captured it; None if it scored.
    arc_length: float
    point: tuple[float, float]

    @property
    def kind(self) -> str:
        """``"capture"`` or ``"breach"``."""
        return "breach" if self.defender is None else "capture"


@dataclass(frozen=True, eq=False, repr=False)
class Game(Displayed):
    """The trajectories and events of a game. Players keep the scenario's order.

    A player's rows are NaN after the one in which it arrives or captures.
    """

    scenario: Scenario
    defense: str
    attack: str
    lower: int  # The bounds at the start; `lower` allows for `reach`.
    upper: int
    guarantee: int | None  # The most that this defence could have conceded; None if unknown.
    times: Floats  # (T,)
    defenders: Floats  # (T, N_D) arc lengths in [0, length)
    intruders: Floats  # (T, N_A, 2)
    assignments: NDArray[np.void]  # (T, N_D) of ASSIGNMENT, for the step that leaves each row
    events: tuple[Event, ...]
    timed_out: bool  # The time limit came with intruders still in play.
    thinned: bool  # Rows were dropped to keep the record within its memory bound.
    dt: float
    seed: int
    reach: float = 0.0
    delay: float = 0.0
    # What a capture forgave, as a length. `lower` allows for one that is above the usual.
    tolerance: float = 0.0  # 0 stands for the usual, 1e-8 of the perimeter.

    def __post_init__(self) -> None:
        if not self.tolerance:
            object.__setattr__(self, "tolerance", CAPTURE * self.scenario.perimeter._unit)

    @property
    def score(self) -> int:
        """How many intruders got through."""
        return len(self.events) - self.captured

    @property
    def captured(self) -> int:
        """How many intruders were captured."""
        return sum(event.defender is not None for event in self.events)

    def __repr__(self) -> str:
        ending = ", timed out" if self.timed_out else ""
        return (
            f"<Game: {self.defense} against {self.attack}, score={self.score}, "
            f"captured={self.captured}, lower={self.lower}, upper={self.upper}{ending}>"
        )
