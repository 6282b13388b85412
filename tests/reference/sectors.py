"""The two conditions of a sector, tested literally on sampled points, and a sampled division.

Ways come from the visibility graph of `tests.reference.fences`. All is in the user's units, and
a time is the length that a defender covers in it.
"""

import numpy as np
import shapely
from scipy.sparse.csgraph import shortest_path

from tests.reference.fences import ACCURACY, INSET, Map, pairs


class Sampled:
    """`count` points of a plan's fence, with more beside each vertex and each end of a sector."""

    def __init__(self, plan, count=200):
        ground, lap = Map(plan.perimeter), plan.perimeter.length
        marks = [*ground.starts, *(end for one in plan.sectors for end in (one.start, one.end))]
        beside = np.add.outer(marks, [-INSET * lap, INSET * lap]).ravel()
        arcs = np.unique(np.append((np.arange(count) + 0.37) * lap / count, beside % lap))
        points, times = ground.approaches(arcs)
        opening = np.isfinite(times)
        # Whether the fence can be breached all the way from each point to the next.
        self.joined = np.roll(opening, -1)[opening]
        self.arcs, points, times = arcs[opening], points[opening], times[opening]
        self.lap, self.slowness = lap, plan.defender_speed / plan.intruder_speed
        self.slack = ACCURACY * lap * max(self.slowness, 1)

        nodes = np.append(points, ground.corners)
        first, second = np.triu_indices(len(nodes), 1)
        ends = pairs(np.column_stack([nodes[first], nodes[second]]))
        free = ~shapely.intersects(ground.solid, shapely.linestrings(ends))
        graph = np.zeros((len(nodes), len(nodes)))
        graph[first, second] = np.where(free, abs(nodes[first] - nodes[second]) + 1e-6 * INSET, 0)
        self.ways = shortest_path(graph, directed=False)[: len(points), : len(points)]

        charge = min(plan.delay, times.min())
        self.times = (times - charge) * plan.defender_speed
        self.reach = plan.reach - (plan.delay - charge) * plan.defender_speed
        warning = _warning(plan, ground, points)
        self.leeway = warning * self.slowness + self.times + self.reach
        self.leeway -= plan.reaction_time * plan.defender_speed
        self.leeway = np.where(warning > 0, self.leeway, np.minimum(self.leeway, self.reach))

    def inside(self, start, length):
        """The samples of an arc, and how far along it each lies."""
        along = (self.arcs - start) % self.lap
        index = np.flatnonzero(along <= length)
        return index, along[index]

    def gain(self, index, along):
        """By how much the first condition fails among these samples."""
        allowed = self.ways[np.ix_(index, index)] * self.slowness + 2 * self.reach
        allowed += np.minimum.outer(self.times[index], self.times[index])
        return (abs(np.subtract.outer(along, along)) - allowed).max(initial=-np.inf)

    def faults(self, sectors):
        """What is wrong with `sectors`, as a set of words."""
        covered, found = np.zeros(len(self.arcs), bool), set()
        for sector in sectors:
            index, along = self.inside(sector.start, sector.length)
            covered[index] = True
            post = (sector.post - sector.start + self.slack) % self.lap - self.slack
            if self.gain(index, along) > self.slack:
                found.add("shortcut")
            if (abs(along - post) > self.leeway[index] + self.slack).any():
                found.add("post")
        return found if covered.all() else found | {"gap"}

    def greedy(self, first=0):
        """How many sectors a greedy pass makes, if each may end only on a sample."""
        count = len(self.arcs)
        index = (first + np.arange(count + 1)) % count
        along = (self.arcs[index] - self.arcs[first]) % self.lap
        along[-1] = self.lap
        # The next sector need not start on the last one's end if there is no fence between.
        apart = ~self.joined[index[:-1]] | (np.diff(along) < 3 * INSET * self.lap)
        start, sectors = 0, 0
        while start < count:
            end = start
            while end < count and self._is_sector(index[start : end + 2], along[start : end + 2]):
                end += 1
            start, sectors = end + (end == start or (end < count and apart[end])), sectors + 1
        return sectors

    def _is_sector(self, index, along):
        near = (along - self.leeway[index]).max() <= (along + self.leeway[index]).min()
        return near and self.gain(index, along) <= self.slack * INSET


def _warning(plan, ground, points):
    """The straight distance from each of `points` to sampled ground that nothing watches."""
    distance = plan.detection_range or 0.0
    if not plan.sensors:
        return np.full(len(points), distance)
    centres = np.array([complex(*sensor.geometry.coords[0]) for sensor in plan.sensors])
    ranges = np.array([sensor.range for sensor in plan.sensors])
    turn = np.exp(2j * np.pi * np.arange(2000) / 2000) * (1 + 1e-9)
    outlines = shapely.get_coordinates(ground.padded.segmentize(ground.length / 4000)) @ [1, 1j]
    tried = np.concatenate([(centres + np.outer(turn, ranges)).ravel(), points, outlines])
    tried = tried[(abs(tried[:, None] - centres) > ranges).all(axis=1)]
    tried = tried[~shapely.contains_xy(ground.solid, tried.real, tried.imag)]
    return abs(points[:, None] - tried).min(axis=1)
