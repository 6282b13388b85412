"""What a fence works out once and keeps: its ground, and a shape for each speed of the defenders.

Two threads that ask at the same time may both do the work. They get equal results, and nothing is
changed once it is made.
"""

import math
from functools import cached_property

import numpy as np
import shapely

from perigame._checks import Bools, Floats, Ints
from perigame._jit import kernel

# Importing these three makes a FenceShape answer the door.
from perigame.geometry.fence import contact, line, profiles, steering  # noqa: F401
from perigame.geometry.fence.ground import (
    AFTER,
    ARC,
    BEFORE,
    EDGE,
    ORIGIN,
    PART,
    PINCHED,
    WOUND,
    Ground,
    lay_out,
)
from perigame.geometry.fence.noding import NEAR
from perigame.geometry.fence.places import NONE, eye_at
from perigame.geometry.fence.prepared import FenceShape
from perigame.geometry.fence.reaches import AHEAD, BEHIND, VALUE, Links, find_links
from perigame.geometry.fence.rings import edge_lengths
from perigame.geometry.fence.search import SAME_LENGTH
from perigame.geometry.fence.shortcuts import Loop, Run, Shortcuts
from perigame.geometry.shape import LAP

# A speed that ties but for rounding is allowed. On a whole lap it gains a few hundredths of a tie.
ROUNDING = 4e-15


class Layout:
    """All that depends only on where the fence and the obstacles are, in game units."""

    def __init__(self, edges: Floats, obstacles: list[Floats]) -> None:
        self.edges, self.obstacles = edges, obstacles

    @cached_property
    def ground(self) -> Ground:
        return lay_out(self.edges, self.obstacles)

    @cached_property
    def links(self) -> Links:
        return find_links(self.ground)

    @cached_property
    def convex(self) -> bool:
        """Whether the fence is no longer than its hull, but for rounding."""
        ring = self.edges[:-1, line.X : line.DX]
        hull = shapely.get_coordinates(shapely.LinearRing(ring).convex_hull)
        return math.fsum(edge_lengths(ring)) - math.fsum(edge_lengths(hull)) <= 2 * SAME_LENGTH

    def obstacle_over(self, points: Floats) -> Ints:
        """For each of `points`, ``(n, 2)``, an obstacle that it is inside, or else -1.

        A point on an outline is not inside, unless it is on a seam where polygons touch.
        """
        holder = np.full(len(points), -1)
        buried = np.flatnonzero(_stands(self.ground, points)[:, 0] > NEAR)
        if len(buried):
            tree = shapely.STRtree([shapely.Polygon(ring) for ring in self.obstacles])
            spots = np.asarray(shapely.points(points[buried]))
            spot, obstacle = tree.query_nearest(spots, max_distance=2 * NEAR, all_matches=False)
            holder[buried[spot]] = obstacle
        return holder

    def sealed_in(self, points: Floats, open_edges: Bools) -> Bools:
        """Which of `points` have no way to any of the edges that `open_edges` marks."""
        parts, edge = self.ground.nodes[:, PART], self.ground.nodes[:, EDGE]
        live = np.isin(parts, parts[(edge >= 0) & open_edges[edge]])
        if live.all():
            return np.zeros(len(points), np.bool_)
        return ~live[_stands(self.ground, points)[:, 1].astype(np.int64)]


class Prepared:
    """A layout with a breach time for each edge, in game units."""

    def __init__(self, layout: Layout, edge_times: Floats) -> None:
        self.layout = layout
        edge = layout.ground.nodes[:, EDGE]
        self.times = np.where(edge >= 0, edge_times[edge], np.inf)
        self.shortcuts = Shortcuts(layout.ground, layout.links, self.times)
        self._one_time = bool((edge_times == edge_times[0]).all())
        self._worst: tuple[float, Loop | Run] | None = None

    @cached_property
    def fastest(self) -> float:
        """The greatest ``nu`` with no shortcut."""
        slowness = self.shortcuts.limit[0].slowness
        if self.layout.convex and (not self.layout.obstacles or slowness > 1 - 1e-12):
            return 1.0
        return (1 + ROUNDING) / slowness if slowness > 0 else math.inf

    @cached_property
    def shape(self) -> FenceShape:
        """The shape for the door."""
        layout = self.layout
        # Dividing by the defenders' speed rounds, and must not make the fastest intruder too fast.
        least_slowness = (1 - 1e-15) / self.fastest
        plain = layout.convex and not layout.obstacles and self._one_time
        tables = self.times, self._gaps(), self._beyond()
        return FenceShape(layout.edges, layout.ground, *tables, least_slowness, plain)

    def worst(self, slowness: float) -> Loop | Run:
        """The worst shortcut of an intruder who is faster than `fastest`. The last one is kept."""
        known = self._worst
        if known is None or known[0] != slowness:
            known = self._worst = slowness, self.shortcuts.worst(slowness)
        return known[1]

    def _gaps(self) -> Floats:
        ground = self.layout.ground
        places = ground.sides[:, :2]
        ends = np.stack([places, places[ground.nodes[:, AFTER]]], axis=1)
        open_sides = np.isfinite(self.times)
        gaps = np.zeros(len(places))
        shut = np.flatnonzero(~open_sides[: ground.solid])
        if open_sides.any() and len(shut):
            tree = shapely.STRtree(np.asarray(shapely.linestrings(ends[open_sides])))
            spots = np.asarray(shapely.points(places[shut]))
            gaps[shut] = tree.query_nearest(spots, all_matches=False, return_distance=True)[1]
        return gaps

    def _beyond(self) -> Floats:
        ground, reaches = self.layout.ground, self.shortcuts.limit[0].reaches
        sides, nodes = ground.sides[: ground.solid], ground.nodes[: ground.solid]
        start, end = reaches[AHEAD, :, VALUE], -reaches[BEHIND, :, VALUE]
        arc = sides[:, ARC] - LAP * nodes[:, WOUND]
        time = np.minimum(self.times[: ground.solid], self.times[nodes[:, BEFORE]])
        own = (start <= arc - time + SAME_LENGTH) & (end >= arc + time - SAME_LENGTH)
        # With no shortcut, every window of one who stands where there is no breach time holds it.
        own = (own | (time == 0)) & (nodes[:, PINCHED] == 0)
        return np.column_stack([start, end, arc, np.where(own, time, np.inf)])


@kernel
def _stands(ground: Ground, points: Floats) -> Floats:
    """For each point, how deep it is inside a solid, and a node on its own part of the ground."""
    found = np.empty((len(points), 2))
    for k in range(len(points)):
        x, y, node, triangle = eye_at(ground, points[k, 0], points[k, 1])
        if node == NONE:
            node = ground.solid if triangle == NONE else ground.halves[3 * triangle, ORIGIN]
        found[k, 0], found[k, 1] = np.hypot(x - points[k, 0], y - points[k, 1]), node
    return found
