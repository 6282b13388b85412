"""The graph of straight legs, and the pieces of the fence at which ways end.

The *nodes* are the corners, and after them the intruders who are on none. A node has a copy on
every lap: its bearing from the origin, plus so many whole turns.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from perigame._checks import Bools, Floats, Ints
from perigame.bounds.audit.boundary import NONE, Boundary, Points, Sides
from perigame.bounds.audit.sight import Sight
from perigame.geometry.shape import LAP


class Pieces(NamedTuple):
    """Stretches of the unrolled fence, each seen whole from one node. All are arrays."""

    node: Ints
    first: Floats  # The arc lengths of the stretch,
    last: Floats
    foot: Floats  # and that of the node's foot on its line.
    height: Floats  # The node's distance from that line.
    delay: Floats  # The breach time, plus any time that it takes to get to the node.

    def only(self, chosen: Ints | Bools) -> "Pieces":
        """Some of the pieces."""
        return Pieces._make(column[chosen] for column in self)

    def later(self, times: Floats, laps: Ints | int = 0) -> "Pieces":
        """The pieces of an intruder that needs `times` to get to their nodes, `laps` further on."""
        first, last, foot = (s + laps * LAP for s in (self.first, self.last, self.foot))
        return Pieces(self.node, first, last, foot, self.height, self.delay + times)

    def tau(self, s: Floats, nu: float) -> Floats:
        """The time to get through at `s`, by each piece."""
        return np.asarray(self.delay + np.hypot(s - self.foot, self.height) / nu)

    def breach_points(self, nu: float) -> tuple[Floats, Floats]:
        """Each piece's own ``s_R`` and ``s_L``."""
        if nu >= 1:
            return self.first, self.last
        lean = self.height * nu / math.sqrt((1 - nu) * (1 + nu))
        right, left = (np.clip(self.foot + s, self.first, self.last) for s in (-lean, lean))
        return right, left


class Ways:
    """Every leg and piece of one game.

    Leg `n` leads from node ``tails[n]`` to node ``heads[n]``, and ``laps[n]`` laps further on. Legs
    lead only to corners. A piece belongs to the copy of its node on lap 0.
    """

    def __init__(
        self, sides: Sides, obstacles: list[Points], breach_times: Floats, intruders: Points
    ) -> None:
        self._sides, self._breach_times = sides, breach_times
        boundary = Boundary(sides, obstacles)
        sight = Sight(boundary)
        places = sight.corners()
        # For each intruder, its node. On a point where polygons touch, it may be any of several.
        self.starts: list[list[int]] = []
        for point in intruders.tolist():
            place = sight.locate(point)
            self.starts.append(sight.corners_at(place.point).tolist() or [len(places)])
            if self.starts[-1] == [len(places)]:
                places.append(place)
        self.points: Points = np.array([place.point for place in places])

        heads, pieces = [], []
        for node, place in enumerate(places):
            heads.append(sight.legs(place))
            edges, starts, ends = sight.view(place, heads[-1])
            on_fence = boundary.side[edges] != NONE
            side = boundary.side[edges[on_fence]]
            pieces.append(self._pieces(node, side, starts[on_fence], ends[on_fence]))
        self.pieces = Pieces._make(map(np.concatenate, zip(*pieces, strict=True)))

        self.heads = np.concatenate(heads)
        self.tails = np.repeat(np.arange(len(places)), [len(some) for some in heads])
        start, end = self.points[self.tails], self.points[self.heads]
        self.lengths = abs(end - start)
        self.laps = _laps_between(start, end, np.angle(end))

    def _pieces(self, node: int, side: Ints, starts: Points, ends: Points) -> Pieces:
        """The pieces from `starts` to `ends`, on `side`, as seen from `node`. Walls have none."""
        sides, sources = self._sides, self.points[[node]]
        bearings = sides.bearings[side] + np.angle(starts / sides.starts[side])
        origin = sides.arcs[side] + LAP * _laps_between(sources, starts, bearings)
        along = [sides.local(side, end).real.clip(0, sides.lengths[side]) for end in (starts, ends)]
        first, last = origin + np.sort(along, axis=0)
        source, delay = sides.local(side, sources), self._breach_times[side]
        nodes = np.full(len(side), node)
        pieces = Pieces(nodes, first, last, origin + source.real, abs(source.imag), delay)
        return pieces.only(np.isfinite(delay))

    def plain_distances(self, starts: list[int]) -> Floats:
        """The shortest way to each node from any of `starts`, on whichever lap it ends."""
        count = len(self.points)
        legs = csr_array((self.lengths, (self.tails, self.heads)), shape=(count, count))
        return np.asarray(dijkstra(legs, indices=starts, min_only=True))

    def distances(self, start: int, most: int) -> Floats:
        """``[most + lap, node]``: the shortest way from `start` that keeps within `most` laps."""
        count, laps = len(self.points), np.arange(2 * most + 1)[:, None]
        lap, leg = np.nonzero((laps + self.laps >= 0) & (laps + self.laps <= 2 * most))
        tails = lap * count + self.tails[leg]
        heads = (lap + self.laps[leg]) * count + self.heads[leg]
        legs = csr_array((self.lengths[leg], (tails, heads)), shape=(len(laps) * count,) * 2)
        found = dijkstra(legs, indices=[most * count + start])
        return np.asarray(found).reshape(len(laps), count)


def _laps_between(starts: Points, ends: Points, bearings: Floats) -> Ints:
    """The lap on which a straight line from lap 0 ends, if the ends have `bearings` on lap 0."""
    reached = np.angle(starts) + np.angle(ends / starts)
    return np.asarray(np.rint((reached - bearings) / (2 * math.pi)), np.int64)
