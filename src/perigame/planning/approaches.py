"""Real ways to the fence from ground that nobody watches. All is in the user's units.

A sector may count on less warning than there is. An attack must count on no less, so each figure
here is the length of a way that an intruder can take, from a start that is given with it.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from perigame._checks import Bools, Floats
from perigame._jit import kernel
from perigame.geometry.fence.ground import AFTER, ARC, LENGTH, Ground
from perigame.geometry.fence.places import NONE, eye_at, sides_at
from perigame.geometry.fence.ways import shortest_way_to
from perigame.planning.division import subdivided
from perigame.play.sectors.terms import Terms
from perigame.play.sectors.watch import Watch, edge_tree

BEYOND_CHORDS = 1.0002  # Ranges that are so much longer give polygons that hold the true circles.
CLEAR = 1e-7  # How far starts keep from solids, and targets from vertices, in laps.


class Approaches(NamedTuple):
    """Points of the fence that can be breached, each with a short way to it."""

    arcs: Floats
    starts: Floats  # (n, 2), on unwatched ground.
    ways: Floats  # Infinite where none was found.


def sample_arcs(terms: Terms, count: int) -> Floats:
    """Rising arc lengths, `count` to a lap or more, with both ends of every gate and opening."""
    ground, lap, unit = terms.ground, terms.fence.length, terms.fence._unit
    times = terms.breach_times
    sides = np.flatnonzero(np.isfinite(times))
    starts, lengths = ground.sides[sides, ARC] * unit, ground.sides[sides, LENGTH] * unit
    inset = np.minimum(CLEAR * lap, lengths / 4)
    whole, shares = subdivided(lengths, lap / count)
    spread = starts[whole] + np.maximum(shares[:, 0] * lengths[whole], inset[whole])
    last = times[ground.nodes[sides, AFTER]] != times[sides]
    return np.sort(np.append(spread, (starts + lengths - inset)[last]))


def breach_times_at(terms: Terms, arcs: Floats) -> Floats:
    """The breach time at `arcs`, which are not on vertices: infinite on a wall or under cover."""
    sides, spots = terms.ground.sides[: terms.ground.fenced], arcs / terms.fence._unit
    side = np.searchsorted(sides[:, ARC], spots, side="right") - 1
    on_it = (side >= 0) & (spots <= sides[side, ARC] + sides[side, LENGTH])
    return np.where(on_it, terms.breach_times[side], np.inf)


@dataclass(frozen=True, eq=False)
class Unwatched:
    """The free ground that `watch` surely leaves unwatched."""

    watch: Watch

    def approaches(self, arcs: Floats) -> Approaches:
        """The best of a few likely ways to each of `arcs`."""
        fence, watch = self.watch.fence, self.watch
        targets, out = fence.point(arcs), fence.normal(arcs)
        depth = watch.depth(targets) * BEYOND_CHORDS if watch.sensors else watch.range
        ahead = targets + out * np.reshape(np.maximum(depth, 0) + 1e-10 * fence.length, (-1, 1))
        starts, ways = ahead.copy(), np.full(len(arcs), np.inf)
        straight = self._holds(ahead) & self.is_free(ahead, targets)
        ways[straight] = np.hypot(*(ahead - targets)[straight].T)

        # Elsewhere, start from the edge of the watched ground. Its nearest point may lie behind the
        # target, so also try the one that is nearest to a point out in front.
        rest = np.flatnonzero(~straight)
        for near in (targets, ahead) if len(rest) else ():
            edge = self._nearest_on_edge(near[rest])
            lengths = np.hypot(*(edge - targets[rest]).T)
            lengths[~self._holds(edge)] = np.inf
            bent = (lengths < ways[rest]) & ~self.is_free(edge, targets[rest])
            places, spots = fence._scale_points(edge[bent]), arcs[rest[bent]] / fence._unit
            lengths[bent] = _way_lengths(fence._layout.ground, places, spots) * fence._unit
            better = lengths < ways[rest]
            starts[rest[better]], ways[rest[better]] = edge[better], lengths[better]
        return Approaches(arcs, starts, ways)

    def is_free(self, starts: Floats, targets: Floats) -> Bools:
        """Whether each straight run touches nothing until it is all but at its target."""
        steps = starts - targets
        lengths = np.maximum(np.hypot(*steps.T), 1e-300)[:, None]
        ends = targets + steps * np.minimum(CLEAR * self.watch.fence.length / lengths, 0.5)
        runs = shapely.linestrings(np.stack([starts, ends], axis=1))
        return ~np.asarray(shapely.intersects(self.watch.solid, runs))

    def _holds(self, points: Floats) -> Bools:
        held = self.watch.fence.distance(points) >= self.watch.range
        if self.watch.sensors:
            held &= ~shapely.intersects_xy(self._sensed, *points.T)
        return held

    @cached_property
    def _sensed(self) -> shapely.Geometry:
        sensed = self.watch.sensed(BEYOND_CHORDS - 5e-5)
        shapely.prepare(sensed)
        return sensed

    @cached_property
    def _edge(self) -> shapely.STRtree:
        watch, clear = self.watch, CLEAR * self.watch.fence.length
        areas = [watch.solid, watch.sensed(BEYOND_CHORDS), watch.in_range(1.001)]
        return edge_tree(shapely.union_all(areas).buffer(clear, join_style="mitre"))

    def _nearest_on_edge(self, points: Floats) -> Floats:
        spots = np.asarray(shapely.points(points))
        lines = shapely.shortest_line(spots, self._edge.geometries[self._edge.nearest(spots)])
        return shapely.get_coordinates(lines)[1::2]


@kernel
def _way_lengths(ground: Ground, places: Floats, arcs: Floats) -> Floats:
    """The shortest way from each of `places` to its one of `arcs`, in game units."""
    lengths = np.full(len(arcs), math.inf)
    for k in range(len(arcs)):
        goals = sides_at(ground.sides, ground.fenced, arcs[k])
        if goals[0] != NONE:
            eye = eye_at(ground, places[k, 0], places[k, 1])
            lengths[k] = shortest_way_to(ground, eye, arcs[k], goals, False).length
    return lengths
