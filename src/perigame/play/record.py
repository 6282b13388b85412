"""A played game, as users get it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, frozen
from perigame._display import Displayed
from perigame.play.misses import HAIR, misses_in_tracks, near_misses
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
    """An intruder's time at the perimeter is up, and it is captured or scores.

    Attributes:
        time: When, in the scenario's units of time.
        intruder: Its index in the scenario, from 0.
        defender: The index of its captor, or None if it scored. `Game.misses` then says how near
            the nearest defender was.
        arc_length: Where, as a length along the perimeter.
        point: The same place, as ``(x, y)``.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), defenders=[0.0], intruders=[[2.0, 0.0]])
        >>> event = pg.simulate(scenario, attack="nearest").events[0]
        >>> event.kind, event.intruder, event.defender, round(event.time, 6)
        ('capture', 0, 0, 1.0)
    """

    time: float
    intruder: int
    defender: int | None
    arc_length: float
    point: tuple[float, float]

    @property
    def kind(self) -> str:
        """``"capture"`` or ``"breach"``."""
        return "breach" if self.defender is None else "capture"


@dataclass(frozen=True, eq=False, repr=False)
class Game(Displayed):
    """The trajectories and events of a game, from `simulate` or `load_game`.

    Players keep the scenario's order, and a player's rows are NaN after the one in which it arrives
    or captures. Lengths and times are in the scenario's units. Below, `T` counts the rows, `N_D`
    the defenders and `N_A` the intruders. In a notebook a game displays as its replay.

    Attributes:
        scenario: How the game began.
        defense: The name of the defenders' policy.
        attack: The name of the intruders' policy.
        lower: The breaches that the intruders could force at the start, given `reach`.
        upper: The breaches to which the defenders could hold them.
        guarantee: The most that this defence could have conceded, or None if that is not proved.
        times: ``(T,)``: the time of each row, from 0.
        defenders: ``(T, N_D)``: arc lengths, from 0 up to the perimeter's length.
        intruders: ``(T, N_A, 2)``: places.
        assignments: ``(T, N_D)``: each defender's ``role``, ``intruder``, ``partner`` and
            ``implicit`` intruder in the step that leaves each row. An absent player is -1.
        events: Each capture and breach, as an `Event`, in the order of time.
        timed_out: Whether the time limit came with intruders still in play.
        thinned: Whether rows were dropped to keep the record within 200 MB.
        dt: The longest step.
        seed: The seed of a policy that played at random.
        reach: How far along the perimeter a defender captured.
        delay: How late the defenders saw the intruders.
        tolerance: What a capture forgave beyond `reach`, against rounding. It is usually 1e-8 of
            the perimeter's length, and `lower` allows for one that is greater.
        misses: ``(N_A,)``: for each intruder that scored, the length along the perimeter from its
            breach to the nearest free defender. It is infinite if none was left, and NaN for an
            intruder that did not score.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), defenders=[0.02], intruders=[[2.0, 0.0]])
        >>> game = pg.simulate(scenario, lambda state: [0.0], "nearest")  # It stands still.
        >>> game.score, game.upper, game.misses.round(6).tolist(), game.near_misses
        (1, 0, [0.02], 1)
    """

    scenario: Scenario
    defense: str
    attack: str
    lower: int
    upper: int
    guarantee: int | None
    times: Floats
    defenders: Floats
    intruders: Floats
    assignments: NDArray[np.void]
    events: tuple[Event, ...]
    timed_out: bool
    thinned: bool
    dt: float
    seed: int
    reach: float = 0.0
    delay: float = 0.0
    tolerance: float = 0.0  # 0 stands for the usual.
    misses: Floats = field(default_factory=lambda: np.empty(0))  # Empty: read them from the tracks.

    def __post_init__(self) -> None:
        if not self.tolerance:
            object.__setattr__(self, "tolerance", CAPTURE * self.scenario.perimeter._unit)
        if not len(self.misses):
            object.__setattr__(self, "misses", frozen(self._misses_in_tracks()))

    @property
    def score(self) -> int:
        """How many intruders got through."""
        return len(self.events) - self.captured

    @property
    def captured(self) -> int:
        """How many intruders were captured."""
        return sum(event.defender is not None for event in self.events)

    @property
    def near_misses(self) -> int:
        """How many breaches are put down to too short a `reach`.

        Each was out of reach of a defender who captured nobody, but within 0.5% of the perimeter's
        length of it. It is 0 if the score is no more than `upper` or the `guarantee`, because an
        attack that forces a breach may well do so by a hair.
        """
        if self.score <= max(self.upper, self.guarantee or 0):
            return 0
        length = self.scenario.perimeter.length
        return near_misses(self.events, self.times, self.defenders, length, self.reach)

    @property
    def _ample_reach(self) -> float:
        """The reach that covers every near miss."""
        return HAIR * self.scenario.perimeter.length

    def _misses_in_tracks(self) -> Floats:
        length, team = self.scenario.perimeter.length, len(self.scenario.intruders)
        return misses_in_tracks(self.events, self.times, self.defenders, length, team)

    def __repr__(self) -> str:
        ending = ", timed out" if self.timed_out else ""
        if near := self.near_misses:
            ending += f"; {near} missed by a hair, try reach={self._ample_reach:.3g}"
        return (
            f"<Game: {self.defense} against {self.attack}, score={self.score}, "
            f"captured={self.captured}, lower={self.lower}, upper={self.upper}{ending}>"
        )
