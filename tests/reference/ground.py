"""The ground as the referee sees it, from a perimeter's data and with no code of the package's.

Points are complex numbers in the user's units, and a path is straight from `a` to `b`.
"""

import numpy as np
import shapely

import perigame as pg

GRAIN = 1e-9  # Polygons this share of the lap apart touch. An intruder may start as far inside.
AT_PINCH = 100 * GRAIN  # A *pinch* is a point at which two polygons touch.


def ground_of(perimeter):
    return Disc(perimeter) if isinstance(perimeter, pg.Circle) else Polygons(perimeter)


def share_along(a, b, point):
    """Where each path is nearest to `point`, from 0 at `a` to 1 at `b`."""
    square = np.maximum(abs(b - a) ** 2, np.finfo(float).tiny)
    return np.clip(((point - a) * np.conj(b - a)).real, 0, square) / square


def passes_at(a, b, point):
    """The least distance of each path from `point`. It is worked out from the nearer end."""
    near, far = np.where(abs(a - point) <= abs(b - point), [a, b], [b, a])
    return abs(near - point + share_along(near, far, point) * (far - near))


class Disc:
    """A circle, which counts as a single edge."""

    def __init__(self, circle):
        self.center, self.radius = complex(*circle.center), circle.radius
        self.lap, self.breach_times = 2 * np.pi * circle.radius, np.zeros(1)
        self.extent = abs(self.center) + self.radius

    def feet(self, points):
        """For each point and edge, the distance, and the arc length of the nearest point."""
        offsets = points[:, None] - self.center
        return abs(abs(offsets) - self.radius), self.radius * np.angle(offsets)

    def near(self, a, b, width):
        """Whether each path, from outside, comes within `width` of anything."""
        return passes_at(a, b, self.center) <= self.radius + width

    touches_open_edge = near

    def enters(self, a, b, depth):
        """Whether each path goes deeper than `depth` into anything."""
        return self.near(a, b, -depth)

    def at_pinch(self, points):
        """Whether each point is at a pinch, where an edge that it is on may be shut off."""
        return np.zeros(len(points), bool)

    def covered(self, arcs):
        """Whether obstacles cover the fence on both sides of each of `arcs`."""
        return np.zeros(len(arcs), bool)

    def slips(self, _path):
        return False


class Polygons:
    """A convex polygon, or a fence with its obstacles. The methods are those of `Disc`."""

    def __init__(self, perimeter):
        outlines = perimeter.vertices, *getattr(perimeter, "obstacles", ())
        self.rings = [outline @ [1, 1j] for outline in outlines]
        self.starts, self.ends = self.rings[0], np.roll(self.rings[0], -1)
        self.lengths = abs(self.ends - self.starts)
        self.lap, self.extent = self.lengths.sum(), abs(self.starts).max()
        self.breach_times = getattr(perimeter, "breach_time", np.zeros(len(self.starts)))

        self.solids = [shapely.polygons(self._local(ring)) for ring in self.rings]
        self.outlines = shapely.multilinestrings(shapely.get_exterior_ring(self.solids))
        is_open = self.breach_times == 0
        edges = self._paths(self.starts[is_open], self.ends[is_open])
        self.open_edges = shapely.multilinestrings(edges) if is_open.any() else None
        self.pinches = self._find_pinches()
        if self.pinches:
            spots = shapely.multipoints(self._local(np.array([point for point, _ in self.pinches])))
            self.open_edges = shapely.difference(self.open_edges, spots.buffer(AT_PINCH * self.lap))
        shapely.prepare([self.outlines, self.open_edges])

    def _local(self, points):
        """Coordinates for Shapely, near the origin so that thin margins keep their digits."""
        offsets = points - self.starts[0]
        return np.stack([offsets.real, offsets.imag], axis=-1)

    def _paths(self, a, b):
        ends = self._local(np.stack([a, b], axis=-1))
        paths, still = shapely.linestrings(ends), (ends[:, 0] == ends[:, 1]).all(axis=1)
        paths[still] = shapely.points(ends[still, 0])  # Shapely overlooks a line of no length.
        return paths

    def feet(self, points):
        shares = share_along(self.starts, self.ends, points[:, None])
        gaps = abs(self.starts - points[:, None] + shares * (self.ends - self.starts))
        return gaps, np.cumsum(self.lengths) - (1 - shares) * self.lengths

    def near(self, a, b, width):
        return shapely.dwithin(self.outlines, self._paths(a, b), width)

    def touches_open_edge(self, a, b, width):
        """Whether each path comes within `width` of an edge that has no breach time."""
        return shapely.dwithin(self.open_edges, self._paths(a, b), width)

    def enters(self, a, b, depth):
        cores = shapely.buffer(self.solids, -depth, join_style="mitre")
        lost = shapely.area(self.solids) - shapely.area(cores)
        if (lost > 4 * depth * shapely.length(self.solids)).any():
            raise RuntimeError("Shapely could not shrink a polygon, so the referee is blind")
        return shapely.intersects(cores[:, None], self._paths(a, b)).any(axis=0)

    def _find_pinches(self):
        """Each vertex that touches another polygon, and a bearing into each polygon there."""
        if len(self.rings) == 1:
            return []
        grain, corners = GRAIN * self.lap, np.unique(np.concatenate(self.rings))
        outlines = shapely.get_parts(self.outlines)[:, None]
        touching = shapely.dwithin(outlines, shapely.points(self._local(corners)), grain)
        pinches = []
        for n in np.flatnonzero(touching.sum(axis=0) > 1):
            rings = [self.rings[k] for k in np.flatnonzero(touching[:, n])]
            pinches.append((corners[n], np.sort([_inward(r, corners[n], grain) for r in rings])))
        return pinches

    def at_pinch(self, points):
        spots = np.array([point for point, _ in self.pinches])
        return (abs(points[:, None] - spots) <= AT_PINCH * self.lap).any(axis=1)

    def covered(self, arcs):
        beside = np.add.outer([-1e-6 * self.lap, 1e-6 * self.lap], arcs) % self.lap
        stations, ring = (
            np.append(0, np.cumsum(self.lengths)),
            np.append(self.starts, self.ends[-1]),
        )
        spots = shapely.points(self._local(np.interp(beside, stations, ring)))
        obstacles = shapely.get_parts(self.outlines)[1:, None, None]
        return shapely.dwithin(obstacles, spots, GRAIN * self.lap).any(axis=0).all(axis=0)

    def slips(self, path):
        """Whether a path, given by its corners, goes between polygons where they touch.

        The polygons cut the ground round such a point into wedges. A path may come right up to the
        point, and must then leave by the wedge that it came by.
        """
        grain = GRAIN * self.lap
        for point, bearings in self.pinches:
            visits = np.append(0, np.cumsum(passes_at(path[:-1], path[1:], point) <= 2 * grain))
            clear = abs(path - point) > AT_PINCH * self.lap
            wedges = np.searchsorted(bearings, np.angle(path[clear] - point)) % len(bearings)
            if ((np.diff(visits[clear]) > 0) & (np.diff(wedges) != 0)).any():
                return True
        return False


def _inward(ring, point, grain):
    """A bearing into the counter-clockwise `ring`, from a `point` of its outline."""
    following = np.roll(ring, -1)
    k = abs(ring - point).argmin()
    if abs(ring[k] - point) <= 2 * grain:
        ahead, behind = following[k] - ring[k], ring[k - 1] - ring[k]
        return np.angle(ahead * np.exp(0.5j * (np.angle(behind / ahead) % (2 * np.pi))))
    k = passes_at(ring, following, point).argmin()
    return np.angle(1j * (following[k] - ring[k]))
