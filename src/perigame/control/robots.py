"""The defenders that a controller commands: where they should be, and where they are.

A defence moves each robot's *ideal place*, which goes to its goal at full speed and stops. The
robot follows. While it trails by no more than the *budget*, its reach makes up the difference.
"""

import math

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.control.orders import Change
from perigame.control.readings import Reading
from perigame.control.roster import Roster
from perigame.control.settings import FORGIVEN, Limits
from perigame.geometry.shape import LAP, Shape, nearest, point, shortest_way
from perigame.play.world import NOBODY

JOINED, TRAILING, STRAYED, BACK = (1 << n for n in range(4))  # News of a robot, as bits.

ROBOT = np.dtype(
    [
        ("serial", "i8"),
        ("claim", "i8"),  # The serial of the track that it pursues, or NOBODY.
        ("sector", "i8"),  # Under a plan; NOBODY until it has one.
        ("news", "i8"),  # Of the latest tick.
        ("x", "f8"),  # Where it was measured.
        ("y", "f8"),
        ("s", "f8"),  # Its ideal place, which is NaN before the first measurement,
        ("move", "f8"),  # and the way from there to its goal.
        ("suspect", "f8"),  # For how much longer its trailing withdraws the bound.
        ("away", "?"),  # It is too far off the fence to count, and is on its way there.
    ],
    align=True,
)

_NEWS = (
    (JOINED, "joined", "has joined"),
    (TRAILING, "trailing", "is not where it was sent, and starts again from where it is"),
    (STRAYED, "off_fence", "is off the fence, and does not count until it is back"),
    (BACK, "on_fence", "is on the fence"),
)


class Robots(Roster):
    """The robots of the latest tick. `budget` is None where nothing is proved."""

    def __init__(self, shape: Shape, limits: Limits, budget: float | None) -> None:
        blank = np.zeros(1, ROBOT)
        blank["claim"], blank["sector"], blank["s"] = NOBODY, NOBODY, np.nan
        super().__init__(blank)
        self._shape, self._limits, self._budget = shape, limits, budget

    def update(self, reading: Reading, elapsed: float) -> tuple[list[Change], list[int]]:
        """Take in a measurement. Returns the changes, and the serials of those who dropped out."""
        seen, changes, dropped = self.enrol(reading.names), [], []
        if len(seen) < len(self.rows):
            present = np.zeros(len(self.rows), np.bool_)
            present[seen] = True
            for row in np.flatnonzero(~present).tolist():
                name = self.names[row]
                changes.append(Change("dropped", name, f"defender {name!r} has dropped out"))
            dropped = self.rows["serial"][~present].tolist()
            self.keep(present)
            seen = self.enrol(reading.names)
        budget = np.nan if self._budget is None else self._budget
        news = _locate(self._shape, self.rows, seen, reading.places, elapsed, budget, self._limits)
        changes += [
            Change(kind, self.names[row], f"defender {self.names[row]!r} {text}")
            for bit, kind, text in _NEWS
            if news & bit
            for row in np.flatnonzero(self.rows["news"] & bit).tolist()
        ]
        return changes, dropped

    def send(self, goals: Floats) -> Floats:
        """Send each to an arc length. Returns rows of its goal, its velocity and its speed."""
        return _send(self._shape, self.rows, goals, self._limits.tick)

    def doubts(self) -> list[str]:
        """What the robots have done that the budget rules out."""
        return [
            f"defender {self.names[row]!r} trails its place by more than the budget"
            for row in self.rows["suspect"].nonzero()[0].tolist()
        ]


@kernel
def _locate(
    shape: Shape,
    robots: NDArray[np.void],
    rows: Ints,
    places: Floats,
    elapsed: float,
    budget: float,
    limits: Limits,
) -> int:
    """Move each ideal place on, and compare it with the measurement. Returns all the news."""
    news = 0
    for n in range(len(rows)):
        robot, x, y = robots[rows[n]], places[n, 0], places[n, 1]
        s, gap, _, _ = nearest(shape, x, y)
        new, away = math.isnan(robot["s"]), abs(gap) > limits.reach + limits.noise + 2 * limits.tick
        robot["x"], robot["y"], robot["news"] = x, y, JOINED if new else 0
        robot["suspect"] = max(robot["suspect"] - elapsed, 0.0)
        if away != robot["away"]:
            robot["news"] |= STRAYED if away else BACK

        ideal = s
        if not (new or robot["away"]):
            ideal = robot["s"] + min(max(robot["move"], -elapsed), elapsed)
        ideal_x, ideal_y = point(shape, ideal)
        behind, off = shortest_way(ideal - s), np.hypot(x - ideal_x, y - ideal_y)
        # Round a corner, an error can be worth more along the fence than in a straight line.
        trail = max(off - limits.noise, abs(behind) - 2 * limits.noise)
        if math.isnan(budget):
            # With no proof to keep, believe the measurement as far as it is not just noise.
            ideal = s + min(max(behind, -limits.noise), limits.noise)
        elif new or robot["away"]:
            away = trail > budget + FORGIVEN  # It has promised nothing yet.
            robot["news"] &= JOINED
            if away != robot["away"]:
                robot["news"] |= STRAYED if away else BACK
        elif trail > budget + FORGIVEN:
            if robot["suspect"] == 0:
                robot["news"] |= TRAILING
            ideal, robot["suspect"] = s, limits.probation
        robot["s"], robot["move"], robot["away"] = (s if away else ideal) % LAP, 0.0, away
        news |= robot["news"]
    return news


@kernel
def _send(shape: Shape, robots: NDArray[np.void], goals: Floats, tick: float) -> Floats:
    sent = np.empty((len(robots), 5))
    for d in range(len(robots)):
        robot = robots[d]
        robot["move"] = min(max(shortest_way(goals[d] - robot["s"]), -tick), tick)
        x, y = point(shape, robot["s"] + robot["move"])
        east, north = x - robot["x"], y - robot["y"]
        time = max(np.hypot(east, north), tick)
        sent[d, 0], sent[d, 1], sent[d, 2], sent[d, 3] = x, y, east / time, north / time
        sent[d, 4] = robot["move"] / tick
    return sent
