"""The ground that is watched, and how deep in it a point lies. All is in the user's units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame.geometry.fence.fence import Fence

QUARTER_CIRCLE = 48  # The chords in a quarter of a sensor's circle. They lose 0.014% of its range.
SMOOTHING = 0.99  # Shapely smooths a line before it widens it, by up to 1% of the width.
SEAM = 5e-5  # An area that misses the fence by this share of its length was drawn up to it.


@dataclass(frozen=True, eq=False)
class Sensor:
    """Something that watches all ground within `range` of `geometry`. Units are the plan's.

    Attributes:
        name: What reports call it.
        geometry: A Shapely point, line or polygon.
        range: How far it sees. It is 0 for an area that was drawn as watched.

    Examples:
        >>> import perigame as pg
        >>> yard = pg.Fence([[0, 0], [200, 0], [200, 100], [0, 100]], breach_time=30)
        >>> plan = pg.plan(
        ...     yard, intruders=1, sensors=[(100, 50, 200)], defender_speed=2, intruder_speed=3
        ... )
        >>> (radar,) = plan.sensors
        >>> radar.geometry, radar.range, radar.area.bounds
        (<POINT (100 50)>, 200.0, (-100.0, -150.0, 300.0, 250.0))
    """

    name: str
    geometry: shapely.Geometry
    range: float

    @cached_property
    def area(self) -> shapely.Geometry:
        """The ground that it watches, as Shapely polygons that lie just inside its true range."""
        return self._within(1.0 if shapely.get_dimensions(self.geometry) == 0 else SMOOTHING)

    def _within(self, factor: float) -> shapely.Geometry:
        if not self.range:
            return self.geometry
        return shapely.buffer(self.geometry, factor * self.range, quad_segs=QUARTER_CIRCLE)


@dataclass(frozen=True, eq=False)
class Watch:
    """All ground within `range` of `fence` as the crow flies, and all that `sensors` watch.

    A point's *depth* is its straight distance from free ground that is not watched. No way from
    there is shorter, and it changes no faster than the point moves.
    """

    fence: Fence
    range: float = 0.0
    sensors: tuple[Sensor, ...] = ()

    def depth(self, points: Floats) -> Floats:
        """The depth of each of `points`, ``(n, 2)``. It is not positive where nobody watches."""
        depths = np.full(len(points), -np.inf)
        if self.range:
            depths = self.range - self.fence.distance(points)
        if self.sensors:
            inside = shapely.contains_xy(self._covered, *points.T)
            to_edge = self._to_edge(np.asarray(shapely.points(points)))
            depths = np.maximum(depths, np.where(inside, to_edge, -to_edge))
        return depths

    def least_depth(self, stretches: Floats) -> Floats:
        """The least depth on each straight stretch of the fence, given by ends, ``(n, 2, 2)``."""
        if not self.sensors:
            return np.full(len(stretches), self.range)
        return np.maximum(self._to_edge(np.asarray(shapely.linestrings(stretches))), self.range)

    @cached_property
    def area(self) -> shapely.Geometry:
        """The watched ground as polygons, for drawing. It overlaps the target."""
        return shapely.union(self.in_range(), self.sensed())

    @cached_property
    def solid(self) -> shapely.Geometry:
        """The target and the obstacles."""
        rings = self.fence.vertices, *self.fence.obstacles
        solid = shapely.union_all([shapely.Polygon(ring) for ring in rings])
        shapely.prepare(solid)
        return solid

    def in_range(self, factor: float = 1.0) -> shapely.Geometry:
        """The target, and the ground within so many times the detection range of it."""
        target = shapely.Polygon(self.fence.vertices)
        return target.buffer(factor * self.range, quad_segs=QUARTER_CIRCLE)

    def sensed(self, factor: float | None = None) -> shapely.Geometry:
        """What the sensors surely watch, or would if their ranges were `factor` times as long."""
        areas = [one.area if factor is None else one._within(factor) for one in self.sensors]
        if drawn := [one.geometry for one in self.sensors if not one.range]:
            target, seam = shapely.Polygon(self.fence.vertices), SEAM * self.fence.length
            areas.append(shapely.union_all(drawn).buffer(seam) & target.buffer(seam))
        return shapely.union_all(areas)

    @cached_property
    def _covered(self) -> shapely.Geometry:
        """Where no intruder can be unseen."""
        covered = shapely.union_all([self.solid, self.sensed(), self.in_range(SMOOTHING)])
        shapely.prepare(covered)
        return covered

    @cached_property
    def _edge(self) -> shapely.STRtree:
        return edge_tree(self._covered)

    def _to_edge(self, shapes: NDArray[np.object_]) -> Floats:
        return self._edge.query_nearest(shapes, all_matches=False, return_distance=True)[1]


def edge_tree(area: shapely.Geometry) -> shapely.STRtree:
    """A search tree of the segments that bound `area`."""
    corners, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(area)), return_index=True
    )
    ends = np.stack([corners[:-1], corners[1:]], axis=1)[ring[:-1] == ring[1:]]
    return shapely.STRtree(np.asarray(shapely.linestrings(ends)))
