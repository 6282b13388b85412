"""Choosing the bridges that remove a fence's shortcuts. All is in game units.

A bridge is a shortest way between two nodes of the fence, and is shorter than the stretch that it
replaces. So each round shortens the fence, and uses no new vertices, and the rounds come to an end.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from perigame._checks import Bools, Ints
from perigame.geometry.fence.ground import AFTER, ARC, LENGTH, WOUND, Ground, X, Y
from perigame.geometry.fence.noding import NEAR
from perigame.geometry.fence.places import NONE, Eye, along_side, sides_at
from perigame.geometry.fence.preparing import Prepared
from perigame.geometry.fence.search import SAME_LENGTH
from perigame.geometry.fence.shortcuts import Loop
from perigame.geometry.fence.turns import crossing
from perigame.geometry.fence.ways import NODE, shortest_way_to
from perigame.geometry.shape import LAP, TIE


class Crossing(NamedTuple):
    """A way that could be a bridge. If `span` is a whole lap, it would replace the whole fence."""

    nodes: Ints  # Counter-clockwise. Only the first and the last are on the fence.
    start: float  # The stretch that it would replace,
    span: float
    saving: float  # and by how much it is shorter.


def next_bridges(
    prepared: Prepared, intruder_speed: float, defender_speed: float
) -> list[Crossing]:
    """Bridges over the worst shortcut and all that are apart from it; none if there is none."""
    ground, shortcuts = prepared.layout.ground, prepared.shortcuts
    slowness = defender_speed / intruder_speed
    # What is a shortcut at the limit of the laps is one at any greater speed, so take those first.
    survey = shortcuts.survey(slowness)
    spans = [survey.span(*run) for run in survey.gaining()]
    # The survey is quick, and the search for the fastest intruder has the last word.
    if survey.greatest_gain < TIE and intruder_speed <= prepared.fastest * defender_speed:
        return []
    if not spans and slowness >= shortcuts.lap_slowness and (tightest := shortcuts.limit[1]):
        spans = [(tightest.start, tightest.end)]  # Its gain is lost in rounding.

    # A way is cut where it all but touches the fence, unless the inlet itself is as shallow.
    for near in (NEAR, 0.0):
        cutter = _Cutter(ground, near)
        bridges = _over_runs(ground, cutter, spans)
        if not bridges and shortcuts.loop is not None:
            bridges = sorted(cutter.bays(shortcuts.loop), key=lambda bay: bay.saving)[-1:]
        if bridges:
            return bridges
    raise RuntimeError("the fence has a shortcut that no bridge shortens; please report this")


def _over_runs(
    ground: Ground, cutter: "_Cutter", spans: list[tuple[float, float]]
) -> list[Crossing]:
    """Bridges over the runs with these ends, but for those that come into an earlier one's way."""
    bridges: list[Crossing] = []
    lows, widths = np.min(np.reshape(spans, (-1, 2)), axis=1), np.abs(np.diff(spans)).ravel()
    waiting = widths < LAP
    for k in range(len(spans)):
        if not waiting[k]:
            continue
        found = cutter.crossings(_widened(ground, lows[k], lows[k] + widths[k]))
        if not any(_clash(ground, one, other) for one in found for other in bridges):
            bridges += found
        if found:
            waiting &= ~_overlap(lows, widths, lows[k], widths[k])
    return bridges


def _widened(ground: Ground, low: float, high: float) -> list[int]:
    """The shortest way between the nodes at or just outside two unrolled arc lengths."""
    sides, nodes = ground.sides, ground.nodes
    last = sides_at(sides, ground.fenced, high)[0]
    if (along := along_side(sides, last, high)) > 0:
        high += sides[last, LENGTH] - along
    best, least = [], np.inf
    for side in set(sides_at(sides, ground.fenced, low)) - {NONE}:
        node, along = side, along_side(sides, side, low)
        if along == sides[side, LENGTH]:
            node, along = nodes[side, AFTER], 0.0
        s = sides[node, ARC] - LAP * nodes[node, WOUND] + (high - low + along)
        goals = sides_at(sides, ground.fenced, s)
        eye = Eye(sides[node, X], sides[node, Y], int(node), NONE)
        way = shortest_way_to(ground, eye, s, goals, True)
        if way.length < least:
            end = way.side if along_side(sides, way.side, s) == 0 else nodes[way.side, AFTER]
            best, least = [node, *way.bends[:, NODE], end], way.length
    return best


class _Cutter:
    """Cuts ways into crossings at the nodes of the fence that they pass within `near` of."""

    def __init__(self, ground: Ground, near: float) -> None:
        self._ground, self._near, self._places = ground, near, ground.sides[:, :2]
        self._on_fence = np.flatnonzero(np.isfinite(ground.sides[:, ARC]))
        self._tree = shapely.STRtree(np.asarray(shapely.points(self._places[self._on_fence])))

    def bays(self, loop: Loop) -> list[Crossing]:
        """The crossings of a closed way."""
        way = self._with_touches([*loop.corners, loop.corners[0]])[:-1]
        touches = np.flatnonzero(np.isin(way, self._on_fence))
        if len(touches) == 0:
            return [Crossing(np.array([*way, way[0]]), 0.0, LAP, LAP - loop.length)]
        return self.crossings(way[touches[0] :] + way[: touches[0] + 1])

    def crossings(self, way: list[int]) -> list[Crossing]:
        """The crossings that shorten the fence, of a way from one of its nodes to another.

        A way out of a hooked inlet may cross the same stretch twice. Then the wider one counts.
        """
        found: list[Crossing] = []
        for one in sorted(self._legs(self._with_touches(way)), key=lambda leg: -leg.span):
            inside = any(_overlap(one.start, one.span, other.start, other.span) for other in found)
            if one.saving > SAME_LENGTH and one.span < LAP + NEAR and not inside:
                found.append(one)
        return found

    def _with_touches(self, way: list[int]) -> list[int]:
        if not (way and self._near):
            return way
        whole = way[:1]
        for a, b in pairwise(way):
            leg = shapely.LineString(self._places[[a, b]])
            near = self._on_fence[self._tree.query(leg, "dwithin", self._near)]
            from_a, from_b = (np.hypot(*(self._places[near] - self._places[k]).T) for k in (a, b))
            between = (from_a > self._near) & (from_b > self._near)
            whole += [*near[between][np.argsort(from_a[between])], b]
        return whole

    def _legs(self, way: list[int]) -> Iterator[Crossing]:
        ground, nodes = self._ground, np.array(way, np.int64)
        places = self._places[nodes]
        steps = np.hstack([places[:-1], places[1:]]).tolist()
        laps = np.cumsum([0, *(crossing(ground.hub, *step) for step in steps)])
        arcs = ground.sides[nodes, ARC] + LAP * (laps - ground.nodes[nodes, WOUND])
        for i, j in pairwise(np.flatnonzero(np.isfinite(arcs))):
            span, length = abs(arcs[j] - arcs[i]), np.hypot(*np.diff(places[i : j + 1].T)).sum()
            leg = nodes[i : j + 1] if arcs[i] < arcs[j] else nodes[i : j + 1][::-1]
            yield Crossing(leg, ground.sides[leg[0], ARC], span, span - length)


def _overlap(start: ArrayLike, span: ArrayLike, other_start: float, other_span: float) -> Bools:
    """Whether stretches of the fence share more than an end with another."""
    ahead = np.mod(np.subtract(start, other_start) + NEAR / 2, LAP)
    return np.asarray((ahead < other_span) | (np.add(ahead, span) > LAP + NEAR))


def _clash(ground: Ground, one: Crossing, other: Crossing) -> bool:
    """Whether two bridges replace the same stretch, or meet at an obstacle."""
    if _overlap(one.start, one.span, other.start, other.span):
        return True
    if len(one.nodes) == len(other.nodes) == 2:
        return False
    ways = [shapely.LineString(ground.sides[bridge.nodes, :2]) for bridge in (one, other)]
    return bool(ways[0].dwithin(ways[1], NEAR))
