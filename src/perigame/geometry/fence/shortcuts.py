"""The test for shortcuts, and the fastest intruder that passes it. All is in game units.

There is no shortcut if no intruder gains by running laps, and if, for an intruder on any node, each
window meets each of those that it would have if the finite breach times were 0.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from perigame._checks import Bools, Floats, Ints
from perigame.geometry.fence.ground import PART, Ground
from perigame.geometry.fence.places import NONE
from perigame.geometry.fence.reaches import (
    AHEAD,
    AHEAD_AT_ONCE,
    BEHIND,
    BEHIND_AT_ONCE,
    DELAY,
    SIGNS,
    SPOT,
    VALUE,
    VIA,
    WAY,
    Links,
    reach_straight,
    relax,
)
from perigame.geometry.fence.rings import edge_lengths
from perigame.geometry.fence.turns import crossing
from perigame.geometry.shape import LAP

NO_GAIN = 1e-13  # A gain up to this is rounding. It is far below a tie.


class Loop(NamedTuple):
    """A closed way, counter-clockwise round the target."""

    corners: Ints
    length: float  # For each lap that it winds.

    def gain(self, slowness: float) -> float:
        """By how much an intruder beats a defender on each lap."""
        return LAP - self.length * slowness


class Run(NamedTuple):
    """A way between two points that can be breached, on the unrolled perimeter."""

    start: float
    end: float
    corners: Ints
    length: float
    delay: float  # The breach time at its end.

    def gain(self, slowness: float) -> float:
        """By how much an intruder is through at the end before a defender from the start."""
        return abs(self.end - self.start) - self.length * slowness - self.delay


class Survey:
    """The reaches of every node at one speed, which must gain nothing by laps."""

    def __init__(self, ground: Ground, links: Links, times: Floats, slowness: float) -> None:
        step = 1e-15
        while True:
            self.reaches = _no_reaches(len(SIGNS), ground.solid)
            reach_straight(ground, times, slowness, self.reaches)
            kinds = zip(SIGNS, self.reaches, strict=True)
            if all(relax(ground, links, slowness, sign, reach) == NONE for sign, reach in kinds):
                break
            # At the very limit of the laps, rounding can make a cycle gain.
            slowness, step = slowness * (1 + step), 4 * step
        self.slowness = slowness
        # Row 0 is for runs that go counter-clockwise, through each node, and row 1 for clockwise.
        self._ends = self.reaches[[AHEAD, BEHIND]]
        self._starts = self.reaches[[BEHIND_AT_ONCE, AHEAD_AT_ONCE]]
        self._gains = self._ends[..., VALUE] + self._starts[..., VALUE]
        self.greatest_gain = float(self._gains.max())

    def gaining(self) -> list[tuple[int, int]]:
        """The runs that gain, the worst first, as arguments for `run`."""
        direction, node = np.nonzero(self._gains > NO_GAIN)
        order = np.argsort(-self._gains[direction, node], kind="stable")
        return list(zip(direction[order].tolist(), node[order].tolist(), strict=True))

    def span(self, direction: int, node: int) -> tuple[float, float]:
        """Where a run starts and ends."""
        return float(self._starts[direction, node, SPOT]), float(self._ends[direction, node, SPOT])

    def run(self, direction: int, node: int) -> Run:
        """The run through `node` that gains most."""
        back, on = self._starts[direction], self._ends[direction]
        corners = np.array(_trail(back, node)[:0:-1] + _trail(on, node))
        length = float(back[node, WAY] + on[node, WAY])
        return Run(*self.span(direction, node), corners, length, float(on[node, DELAY]))

    def hardest(self) -> Run | None:
        """Of the runs that gain, the one that does so down to the lowest speed."""
        direction, node = np.nonzero(self._gains > NO_GAIN)
        if len(node) == 0:
            return None
        lengths = self._starts[direction, node, WAY] + self._ends[direction, node, WAY]
        hardest = (self._gains[direction, node] / lengths).argmax()
        return self.run(int(direction[hardest]), int(node[hardest]))


class Shortcuts:
    """The shortcuts of a fence whose sides have these breach `times`."""

    def __init__(self, ground: Ground, links: Links, times: Floats) -> None:
        self._ground, self._links, self._times = ground, links, times

    @cached_property
    def live(self) -> Bools:
        """For each node, whether any point that can be breached is reachable from it."""
        parts = self._ground.nodes[:, PART]
        return np.isin(parts, parts[np.isfinite(self._times)])

    @cached_property
    def loop(self) -> Loop | None:
        """The shortest closed way round the target, if there is any that matters."""
        ground, loop, slowness, step = self._ground, None, 0.0, 1e-15
        while True:  # Each loop that gains is shorter than the last, at whose pace it was found.
            reach = _no_reaches(1, ground.solid)[0]
            reach[self.live[: ground.solid], VALUE] = 0
            node = relax(ground, self._links, slowness, 1, reach)
            if node == NONE:
                return loop
            corners = np.array(_trail(reach, node))
            ring = ground.sides[corners, :2]
            legs = np.hstack([ring, np.roll(ring, -1, axis=0)]).tolist()
            laps = sum(crossing(ground.hub, *leg) for leg in legs)
            loop = Loop(corners, math.fsum(edge_lengths(ring)) / laps)
            slowness, step = max(LAP / loop.length, slowness * (1 + step)), 2 * step

    @property
    def lap_slowness(self) -> float:
        """An intruder whose ``1 / nu`` is less than this gains on every lap."""
        return 0.0 if self.loop is None else LAP / self.loop.length

    def survey(self, slowness: float) -> Survey:
        """The reaches at this speed, or at the limit of the laps if that is slower."""
        return Survey(self._ground, self._links, self._times, max(slowness, self.lap_slowness))

    @cached_property
    def limit(self) -> tuple[Survey, Run | None]:
        """The survey at the greatest speed with no shortcut, and the run that sets that speed.

        The run is None if it is the laps that set it, or nothing does. This is Dinkelbach's
        method: slow down to the speed at which a run that gains only ties, until none gains.
        """
        survey, tightest = self.survey(0.0), None
        while (run := survey.hardest()) is not None:
            tie = run.gain(0.0) / run.length
            survey, tightest = self.survey(max(tie, survey.slowness * (1 + 1e-14))), run
        return survey, tightest

    def worst(self, slowness: float) -> Loop | Run:
        """The shortcut that gains most, for an intruder who is faster than the limit."""
        if self.loop is not None and slowness < self.lap_slowness:
            return self.loop
        survey = self.survey(slowness)
        if gaining := survey.gaining():
            return survey.run(*gaining[0])
        tightest = (
            self.limit[1] or self.loop
        )  # It is so little faster that rounding hides its gain.
        assert tightest is not None
        return tightest


def _no_reaches(kinds: int, nodes: int) -> Floats:
    reaches = np.zeros((kinds, nodes, 5))
    reaches[..., VALUE], reaches[..., VIA] = -np.inf, NONE
    return reaches


def _trail(reach: Floats, node: int) -> list[int]:
    """`node`, and the corners by way of which it earns its reach, each once."""
    trail = [node]
    while (via := int(reach[trail[-1], VIA])) not in (NONE, node):
        trail.append(via)
    return trail
