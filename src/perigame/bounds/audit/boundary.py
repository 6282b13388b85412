"""The line of the fence, and the boundary of the ground that is free to intruders."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame.geometry.fence.fence import Fence
from perigame.geometry.shape import LAP

Points = NDArray[np.complex128]

GRAIN = 1e-9 * LAP  # Polygons that are this near to each other touch.
NONE = -1


def coordinates(points: Points) -> Floats:
    """``[x, y]`` for each point."""
    return np.stack([points.real, points.imag], axis=-1)


def segments(starts: Points, ends: Points) -> Any:
    """Shapely's lines from `starts` to `ends`."""
    return shapely.linestrings(coordinates(np.stack(np.broadcast_arrays(starts, ends), axis=-1)))


def cross(a: Points, b: Points) -> Floats:
    """Positive where `b` points to the left of `a`."""
    return a.real * b.imag - a.imag * b.real


def turn(a: Points, b: Points) -> Floats:
    """The counter-clockwise angle from the direction `a` to `b`, from 0 to a whole turn."""
    return np.asarray(np.angle(b / a) % (2 * math.pi))


class Sides:
    """The fence's own edges, which are called *sides* here. Side `k` starts at vertex `k`."""

    def __init__(self, fence: Fence) -> None:
        inside = shapely.Polygon(fence.vertices).representative_point()
        self._origin = np.array([inside.x, inside.y])
        self.unit = math.fsum(np.hypot(*(np.roll(fence.vertices, -1, 0) - fence.vertices).T)) / LAP
        self.starts = self.scaled(fence.vertices)
        self.ends = np.roll(self.starts, -1)
        self.lengths = abs(self.ends - self.starts)
        self.directions = (self.ends - self.starts) / self.lengths
        self.tree = shapely.STRtree(segments(self.starts, self.ends))

        # Walk along the fence for each vertex's arc length, and its bearing with all its turns.
        self.arcs = (np.cumsum(self.lengths, dtype=np.longdouble) - self.lengths).astype(float)
        sweeps = np.angle(self.ends / self.starts)
        self.bearings = np.angle(self.starts[0]) + np.cumsum(sweeps) - sweeps

    def scaled(self, places: Floats) -> Points:
        """The user's ``[x, y]`` places as points."""
        return np.asarray(((places - self._origin) / self.unit) @ np.array([1, 1j]))

    def local(self, side: Ints, points: Points) -> Points:
        """How far each point lies along its side, and how far to the left of it."""
        return np.asarray((points - self.starts[side]) * self.directions[side].conj())

    def is_convex(self) -> bool:
        """Whether every vertex is on the hull."""
        vertices = shapely.points(coordinates(self.starts))
        hull = shapely.MultiPoint(coordinates(self.starts)).convex_hull
        return bool(shapely.dwithin(shapely.boundary(hull), vertices, GRAIN).all())


class Boundary:
    """The edges of the target and the obstacles together. Each has the solid on its left.

    *Corner* `k` is the wedge of free ground between edge `k` and edge ``following[k]``. Where
    polygons touch at a point, that point has a corner for each wedge, and so no way leads through.
    """

    def __init__(self, sides: Sides, obstacles: list[Points]) -> None:
        self.solid = shapely.union_all(_snapped([sides.starts, *obstacles]))
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(self.solid)))
        outlines = [shapely.get_coordinates(ring) @ np.array([1, 1j]) for ring in rings]
        self.starts: Points = np.concatenate([outline[:-1] for outline in outlines])
        self.ends: Points = np.concatenate([outline[1:] for outline in outlines])
        self.steps = self.ends - self.starts
        self.tree = shapely.STRtree(segments(self.starts, self.ends))
        self.following = self._following_edges()
        self.preceding = np.argsort(self.following)
        self.side = self._sides_under(sides)

    def _following_edges(self) -> Ints:
        """Of the edges that leave an edge's end, the first counter-clockwise from the way back."""
        leaving = defaultdict(list)
        for edge, start in enumerate(self.starts.tolist()):
            leaving[start].append(edge)
        following = np.empty(len(self.starts), np.int64)
        for edge, end in enumerate(self.ends.tolist()):
            choices = leaving[end]
            following[edge] = choices[turn(-self.steps[edge], self.steps[choices]).argmin()]
        return following

    def _sides_under(self, sides: Sides) -> Ints:
        """The side of the fence that each edge is part of, or NONE for an obstacle's edge."""
        middles = shapely.points(coordinates((self.starts + self.ends) / 2))
        edge, side = sides.tree.query(middles, "dwithin", 2 * GRAIN)
        along = abs(sides.local(side, self.starts[edge]).imag) <= 2 * GRAIN
        along &= abs(sides.local(side, self.ends[edge]).imag) <= 2 * GRAIN
        found = np.full(len(self.starts), NONE)
        found[edge[along]] = side[along]
        return found


def _snapped(rings: list[Points]) -> list[Any]:
    """The polygons, made to share a vertex exactly wherever they touch. The first keeps its own."""
    polygons: list[Any] = [shapely.Polygon(coordinates(ring)) for ring in rings]
    if len(polygons) == 1:
        return polygons
    for k in range(1, len(polygons)):
        earlier = shapely.multipoints(shapely.get_coordinates(polygons[:k]))
        polygons[k] = shapely.snap(polygons[k], earlier, GRAIN)
    every_vertex = shapely.multipoints(shapely.get_coordinates(polygons))
    snapped = shapely.snap(polygons, every_vertex, GRAIN)
    return list(shapely.make_valid(snapped, method="structure", keep_collapsed=False))
