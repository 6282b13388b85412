"""What is seen from a place: the corners to which a straight leg leads, and parts of edges.

No leg passes through a vertex. A way that does so is two legs, which meet in one corner. That is
what keeps ways out of the target, and from between polygons, when vertices line up.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from perigame._checks import Bools, Floats, Ints
from perigame.bounds.audit.boundary import (
    GRAIN,
    NONE,
    Boundary,
    Points,
    cross,
    segments,
    turn,
)

ON_EDGE = 1e-12  # An intruder this near to an edge stands on it.
ALONG = 1e-9  # Radians. A leg this near to an edge is left to the legs that follow the edge.
SLIVER = 1e-14  # Radians. Bearings this near to each other are one.


class Place(NamedTuple):
    """A point, and the edges that bound the free ground round it: NONE in the open."""

    point: complex
    before: int
    after: int


class View(NamedTuple):
    """The parts of edges that a place sees."""

    edges: Ints
    starts: Points
    ends: Points


class Sight:
    """Lines of sight over the free ground."""

    def __init__(self, boundary: Boundary) -> None:
        self.boundary = boundary
        self._core = boundary.solid.buffer(-GRAIN, join_style="mitre")
        shapely.prepare(self._core)

    def corners(self) -> list[Place]:
        """Every corner, in the order of the edges that lead into them."""
        ends, following = self.boundary.ends.tolist(), self.boundary.following.tolist()
        return [Place(end, edge, following[edge]) for edge, end in enumerate(ends)]

    def locate(self, point: complex) -> Place:
        """An intruder's place. One that rounding has left inside a polygon is put on its edge."""
        boundary, spot = self.boundary, shapely.Point(point.real, point.imag)
        edge = int(boundary.tree.nearest(spot))
        start, step = boundary.starts[edge], boundary.steps[edge]
        foot = complex(start + step * np.clip(((point - start) / step).real, 0, 1))
        if abs(foot - point) > ON_EDGE and not boundary.solid.intersects(spot):
            return Place(point, NONE, NONE)
        return Place(foot, edge, edge)

    def corners_at(self, point: complex) -> Ints:
        """The corners on which an intruder at `point` stands."""
        return np.flatnonzero(abs(self.boundary.ends - point) <= ON_EDGE)

    def legs(self, place: Place) -> Ints:
        """The corners to which a straight leg leads from `place`."""
        boundary, point = self.boundary, np.array(place.point)
        corners = np.flatnonzero(boundary.ends != point)
        offsets = boundary.ends[corners] - point

        # A leg leaves by the wedge of its place, and comes in by the wedge of its corner. From the
        # open it may hug an edge, since there are no legs along the edge to leave that to.
        clearance = -ALONG if place.before == NONE else ALONG
        fits = self._in_wedge(corners, boundary.following[corners], -offsets, clearance)
        corners = corners[fits & self._can_look(place, offsets, ALONG)]

        # The core stops most legs quickly. The rest may touch no edge but those at their ends.
        lines = segments(point, boundary.ends[corners])
        outside = ~shapely.intersects(self._core, lines)
        corners, lines = corners[outside], lines[outside]
        leg, edge = boundary.tree.query(lines, "intersects")
        goals = boundary.ends[corners[leg]]
        at_goal = (boundary.starts[edge] == goals) | (boundary.ends[edge] == goals)
        corners = np.delete(corners, leg[~at_goal & ~self._edges_at(place)[edge]])

        if place.before == NONE:
            return corners
        return np.union1d(corners, [boundary.preceding[place.before], place.after])

    def view(self, place: Place, legs: Ints) -> View:
        """What `place` sees, given its `legs`.

        What is seen can change only at a corner that is seen. So between two neighbouring legs
        there is a single edge, or nothing, and the ray down the middle finds which.
        """
        boundary, point = self.boundary, place.point
        rays = boundary.ends[legs] - point
        rays = rays[np.argsort(np.angle(rays))]
        next_rays = np.roll(rays, -1)
        widths = turn(rays, next_rays)
        middles = rays * np.exp(0.5j * widths)
        looked = (widths > SLIVER) & (widths < math.pi) & self._can_look(place, middles, 0.0)
        rays, next_rays, middles = rays[looked], next_rays[looked], middles[looked, None]

        starts, ends = boundary.starts - point, boundary.ends - point
        crossed = (cross(middles, starts) > 0) != (cross(middles, ends) > 0)
        ray, edge = np.nonzero(crossed & ~self._edges_at(place))
        ahead = (_meeting(middles[ray, 0], starts[edge], ends[edge]) / middles[ray, 0]).real
        by_distance = np.flatnonzero(ahead > 0)[np.argsort(ahead[ahead > 0])]
        ray, nearest = np.unique(ray[by_distance], return_index=True)
        edge = edge[by_distance[nearest]]
        seen = [point + _meeting(side[ray], starts[edge], ends[edge]) for side in (rays, next_rays)]

        # A place on the boundary also sees all along its own edges. So a vertex has the lesser
        # breach time of the two, but not that of an edge which an obstacle shuts off.
        own = np.array([] if place.before == NONE else [place.before, place.after], np.int64)
        return View(
            np.append(edge, own),
            np.append(seen[0], boundary.starts[own]),
            np.append(seen[1], boundary.ends[own]),
        )

    def _edges_at(self, place: Place) -> Bools:
        """Which edges the place lies on."""
        there = (self.boundary.starts == place.point) | (self.boundary.ends == place.point)
        if place.before != NONE:
            there[place.before] = True
        return np.asarray(there)

    def _can_look(self, place: Place, directions: Points, clearance: float) -> Bools:
        if place.before == NONE:
            return np.ones(len(directions), np.bool_)
        return self._in_wedge(place.before, place.after, directions, clearance)

    def _in_wedge(
        self, before: Ints | int, after: Ints | int, directions: Points, clearance: float
    ) -> Bools:
        """Whether each direction points between two edges, and clears both by an angle."""
        back, onward = -self.boundary.steps[before], self.boundary.steps[after]
        past_first = turn(back * np.exp(1j * clearance), directions)
        return np.asarray(past_first < turn(back, onward) - 2 * clearance)


def _meeting(rays: Points, starts: Points, ends: Points) -> Points:
    """The point of each segment that is nearest to the line of its ray, which starts at 0."""
    first, second = cross(rays, starts), cross(rays, ends)
    share: Floats = np.divide(first, first - second, np.zeros(len(rays)), where=first != second)
    return starts + np.clip(share, 0, 1) * (ends - starts)
