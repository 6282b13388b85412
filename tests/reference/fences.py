"""Seeded random maps, and shortest ways on them by a method that shares nothing with the package.

The twin swells every polygon a little, which closes the gaps between those that touch, asks Shapely
which corners see each other, and counts laps by bearings. All is in the user's units.
"""

import json
from pathlib import Path

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

import perigame as pg

DATA = Path(__file__).resolve().parents[1] / "data"
SWELL = 2e-9  # As a share of the length, like the next two.
INSET = 1e-6  # A point of the fence is approached this far to either side of it.
ACCURACY = 5e-6  # Of the twin's ways.
LAPS = np.arange(-3, 4)


def recorded_maps():
    """210 games as ``(fence, scenario's record, expected)``, solved on a finely sampled fence."""
    for line in (DATA / "maps.jsonl").read_text().splitlines():
        case = json.loads(line)
        yield pg.Fence(**case["scenario"]["perimeter"]["fence"]), case["scenario"], case["expected"]


def pairs(points):
    return np.stack([points.real, points.imag], axis=-1)


def star_ring(rng):
    """From convex to deeply notched, and sometimes twisted so that its bays hide their ends."""
    count = rng.integers(4, 15)
    radii = 1 - rng.choice([0, 0.15, 0.4, 0.8]) * rng.random(count)
    ring = radii * np.exp(2j * np.pi * (np.arange(count) + rng.uniform(0, 0.8, count)) / count)
    if rng.random() < 0.2:
        halved = np.column_stack([ring, (ring + np.roll(ring, -1)) / 2]).ravel()
        twisted = halved * np.exp(1j * rng.uniform(1, 4) * abs(halved))
        if shapely.LinearRing(pairs(twisted)).is_simple:
            return pairs(twisted)
    return pairs(ring)


def loose_obstacles(rng, ring, count):
    """Bars and triangles: apart, overlapping, or standing on the fence by a corner or a side."""
    corners, target = ring @ [1, 1j], shapely.Polygon(ring).buffer(-1e-12)
    obstacles = []
    for _ in range(count):
        edge = rng.integers(len(ring))
        start, step = corners[edge], corners[(edge + 1) % len(ring)] - corners[edge]
        out = -1j * step / abs(step) * rng.uniform(0.1, 0.6)
        kind = rng.choice(["bar", "bar", "on a side", "on a corner", "on an obstacle"])
        if kind == "on a side":
            near, far = (
                start + step * rng.choice([0, 0.2, 0.4]),
                start + step * rng.choice([0.6, 1]),
            )
            block = np.array([near, near + out, far + out, far])
        elif kind == "on a corner":
            block = start + step * rng.choice([0, 0.5]) + out * np.array([0, 1 - 0.4j, 1 + 0.4j])
        elif kind == "on an obstacle" and obstacles:
            other = obstacles[-1] @ [1, 1j]
            foot = other[1] + (other[2] - other[1]) * rng.choice([0, 0.3])
            block = foot + out * np.exp(1j * rng.uniform(0, 7)) * np.array([0, 1 - 0.3j, 1 + 0.3j])
        else:
            bar = np.array([-1 - 0.2j, 1 - 0.2j, 1 + 0.2j, -1 + 0.2j]) * rng.uniform(0.1, 0.7)
            middle = rng.uniform(1, 1.8) * np.exp(1j * rng.uniform(0, 7))
            block = middle + bar * np.exp(1j * rng.uniform(0, 7))
        if not target.intersects(shapely.Polygon(pairs(block))):
            obstacles.append(pairs(block))
    return obstacles


def grid_map(rng, count):
    """A patch of unit squares, and boxes and wedges on the same grid: everything lines up."""
    target = shapely.box(0, 0, 2, 2)
    for _ in range(rng.integers(0, 14)):
        x, y = rng.integers(-2, 4, 2)
        grown = target.union(shapely.box(x, y, x + rng.integers(1, 3), y + rng.integers(1, 3)))
        if grown.geom_type == "Polygon" and not grown.interiors:
            target = grown
    outline = target.segmentize(1) if rng.random() < 0.3 else target.simplify(0)
    obstacles = []
    for _ in range(2 * count):
        (x, y), (wide, high) = rng.integers(-4, 6, 2), rng.integers(1, 4, 2)
        block = np.array([[x, y], [x + wide, y], [x + wide, y + high], [x, y + high]], float)
        if rng.random() < 0.3:
            block = np.delete(block, rng.integers(4), axis=0)
        if target.intersection(shapely.Polygon(block)).area == 0:
            obstacles.append(block)
    return shapely.get_coordinates(outline)[:-1], obstacles


def random_fence(rng, grid=None):
    """A map of any kind. With `grid`, all its vertices are whole numbers."""
    grid = rng.random() < 0.35 if grid is None else grid
    count = rng.choice([0, 0, 2, 4, 7])
    if grid:
        ring, obstacles = grid_map(rng, count)
    else:
        ring = star_ring(rng)
        obstacles = loose_obstacles(rng, ring, count)
        scale, shift = rng.choice([1, 30]), rng.normal(0, 3, 2)
        ring, obstacles = ring * scale + shift, [block * scale + shift for block in obstacles]
    ring = ring[:: rng.choice([1, -1])]
    size = 1 if grid else shapely.LinearRing(ring).length / 10
    times = [
        0.0,
        0.0,
        size * rng.choice([0.25, 1]),
        size * rng.choice([0, 0.25, 1], len(ring)),
        size * rng.choice([0, 0.5, np.inf, np.inf], len(ring)),
    ][rng.integers(5)]
    try:
        fence = pg.Fence(ring, obstacles, times)
    except pg.InputError as error:
        if "nobody can get through" not in str(error):
            raise
    else:
        if np.isfinite(Map(fence).approaches(fence_samples(fence, 1))[1]).any():
            return fence
    return random_fence(rng, grid)


def fence_samples(fence, per_edge):
    """Arc lengths evenly spread along each edge, which stop short of its ends."""
    lengths = abs(np.diff(np.append(fence.vertices @ [1, 1j], fence.vertices[0] @ [1, 1j])))
    shares = (np.arange(per_edge) + 0.5) / per_edge
    return ((np.cumsum(lengths) - lengths)[:, None] + lengths[:, None] * shares).ravel()


def random_intruders(rng, fence, count, touching=False):
    """Places of shape ``(count, 2)`` from which some point of the fence can be breached.

    On a grid map most are on the grid. With `touching`, some stand on an outline or on a vertex.
    """
    ground, found = Map(fence), []
    rings = [fence.vertices, *fence.obstacles]
    grid = (fence.vertices == np.round(fence.vertices)).all()
    ends, delays = ground.approaches(fence_samples(fence, 4))
    ends = shapely.points(pairs(ends[np.isfinite(delays)]))
    parts = shapely.get_parts(ground.solid.envelope.buffer(99 * fence.length) - ground.solid)
    live = shapely.union_all([part for part in parts if part.intersects(ends).any()])
    while len(found) < count:
        away = fence.length * rng.choice([0.01, 0.03, 0.1, 0.3])
        place = fence.point(rng.uniform(0, fence.length)) + rng.normal(0, away, 2)
        if grid and rng.random() < 0.7:
            place = np.round(2 * place) / 2
        if touching and rng.random() < 0.4:
            ring = rings[rng.integers(len(rings))]
            k = rng.integers(len(ring))
            place = ring[k] + rng.choice([0, 0.5, rng.random()]) * (ring[k - 1] - ring[k])
        spot = shapely.Point(place)
        if touching and ground.solid.intersects(spot):
            # Where polygons touch, it would not be clear on which side the intruder is.
            near = spot.buffer(1e-5 * fence.length) - ground.solid
            on_outline = spot.distance(live) < 10 * SWELL * fence.length
            if on_outline and near.geom_type == "Polygon" and not near.is_empty:
                found.append(place)
        elif live.contains(spot):
            found.append(place)
    return np.reshape(found, (count, 2))


class Map:
    """The visibility graph of a fence and its obstacles, on several laps."""

    def __init__(self, fence):
        self.length, self.times = fence.length, fence.breach_time
        self.ring = np.append(fence.vertices @ [1, 1j], fence.vertices[0] @ [1, 1j])
        self.starts = np.append(0, np.cumsum(abs(np.diff(self.ring))))
        polygons = [shapely.Polygon(ring) for ring in (fence.vertices, *fence.obstacles)]
        self.hub = complex(*shapely.maximum_inscribed_circle(polygons[0]).coords[0])
        self.bearings = np.unwrap(np.angle(self.ring - self.hub))
        self.solid, self.padded = (
            shapely.union_all(
                shapely.buffer(polygons, k * SWELL * self.length, join_style=2, mitre_limit=2)
            )
            for k in (1, 2)
        )
        shapely.prepare(self.solid)
        self.corners = np.unique(shapely.get_coordinates(self.padded) @ [1, 1j])
        self._graph = None

    def point(self, s):
        return np.interp(np.mod(s, self.length), self.starts, self.ring)

    def freed(self, points):
        """Each point, or the nearest one that is clear of the swollen polygons."""
        spots = shapely.points(pairs(points))
        lines = shapely.shortest_line(spots, self.padded.boundary)
        nearest = (shapely.get_coordinates(lines)[1::2] @ [1, 1j]).reshape(points.shape)
        return np.where(shapely.intersects(self.padded, spots), nearest, points)

    def approaches(self, arcs):
        """The free points by `arcs`, and the breach times there: infinite where it is covered."""
        points = self.point(arcs)
        free = self.freed(points)
        edge = np.searchsorted(self.starts[:-1], np.mod(arcs, self.length), side="right") - 1
        return free, np.where(
            abs(free - points) < 3 * SWELL * self.length, self.times[edge], np.inf
        )

    def legs(self, starts, ends):
        """The length of each straight leg, infinite if it is blocked, and the laps that it adds."""
        a, b = np.broadcast_arrays(starts[:, None], ends[None, :])
        blocked = shapely.intersects(self.solid, shapely.linestrings(pairs(np.stack([a, b], -1))))
        a, b = a - self.hub, b - self.hub
        laps = np.rint((np.angle(a) + np.angle(b / a) - np.angle(b)) / (2 * np.pi))
        return np.where(blocked, np.inf, abs(b - a) + 1e-300), laps

    def _to_corners(self, x):
        """The shortest ways from the free point `x` to each corner, ``(laps, corners)``."""
        if self._graph is None:
            lengths, laps = self.legs(self.corners, self.corners)
            blocks = [[np.where(laps == j - i, lengths, np.inf) for j in LAPS] for i in LAPS]
            self._graph = np.pad(np.block(blocks), (0, 1), constant_values=np.inf)
        lengths, laps = self.legs(x, self.corners)
        self._graph[-1, :-1] = np.where(laps == LAPS[:, None], lengths, np.inf).ravel()
        graph = np.ma.masked_invalid(self._graph)
        return dijkstra(graph, indices=len(graph) - 1)[:-1].reshape(len(LAPS), -1)

    def ways(self, place, arcs):
        """From `place` to just before and after each of `arcs` on each lap, ``(2, laps, arcs)``.

        Returns the unrolled arc lengths, the shortest ways that wind as those say, and the breach
        times.
        """
        x = self.freed(np.array([complex(*place)]))
        near = np.mod(np.add.outer([-INSET * self.length, INSET * self.length], arcs), self.length)
        ends, delays = self.approaches(near.ravel())
        sources = np.append(self.corners, x)
        so_far = np.column_stack([self._to_corners(x), np.where(LAPS == 0, 0, np.inf)])
        lengths, laps = self.legs(sources, ends)
        lengths[:, abs(ends - self.point(near.ravel())) > 3 * SWELL * self.length] = np.inf
        whole = so_far[:, :, None] + lengths
        wound = LAPS[:, None, None] + laps
        best = np.array([np.where(wound == lap, whole, np.inf).min(axis=(0, 1)) for lap in LAPS])

        # Walking along the fence to a point winds some laps too.
        edge = np.searchsorted(self.starts[:-1], near.ravel(), side="right") - 1
        bearing = self.bearings[edge] + np.angle((ends - self.hub) / (self.ring[edge] - self.hub))
        walked = np.rint((bearing - np.angle(ends - self.hub)) / (2 * np.pi))
        unrolled = near.ravel() + self.length * (LAPS[:, None] - walked)
        return tuple(
            np.broadcast_to(table, best.shape).reshape(len(LAPS), 2, -1).swapaxes(0, 1)
            for table in (unrolled, best, delays)
        )

    def geodesic(self, place, arcs):
        """The length of the plain shortest way from `place` to each of `arcs`."""
        return self.ways(place, arcs)[1].min(axis=(0, 1))

    def tau(self, place, arcs, speed, defender_speed=1.0, wait=0.0):
        """Unrolled arc lengths at `arcs`, and how far a defender runs until each is breached."""
        unrolled, ways, delays = self.ways(place, arcs)
        return unrolled, (wait + ways / speed + delays) * defender_speed


def profile(unrolled, tau, m):
    """``T`` at each of `m`, as far as these samples of ``tau`` show it."""
    return (tau.ravel() + abs(unrolled.ravel() - np.asarray(m)[..., None])).min(axis=-1)
