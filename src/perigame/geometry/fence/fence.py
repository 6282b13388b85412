"""The fence as users see it."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

import copy
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Bools, Floats, as_floats, frozen, non_negative, place, points, positive
from perigame.errors import InputError
from perigame.geometry.fence import rings
from perigame.geometry.fence.bridging import next_bridges
from perigame.geometry.fence.line import line_through
from perigame.geometry.fence.places import NONE, eye_at, sides_at
from perigame.geometry.fence.preparing import Layout, Prepared
from perigame.geometry.fence.records import Bridge, Shortcut
from perigame.geometry.fence.shortcuts import Loop
from perigame.geometry.fence.simplifying import vertices_to_keep
from perigame.geometry.fence.splicing import Site, find_bridges, spliced
from perigame.geometry.fence.ways import NODE, shortest_way_to
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP, Shape

SPEEDS_KEPT = 8  # For how many speeds of the defenders a fence keeps what it has prepared.


class Fence(Perimeter):
    """Any simple polygon. Arc lengths count counter-clockwise from the first vertex.

    Unlike a `Polygon`, it may be concave, take time to get through, and have obstacles outside it.

    Args:
        vertices: The ``[x, y]`` corners, in order, either way round, in your unit of length. They
            may close the ring, or repeat. Those along a straight side are kept, so that they can
            bound a gate.
        obstacles: Polygons outside the fence that intruders cannot enter. They may overlap each
            other and touch the fence, and polygons that touch leave no gap.
        breach_time: How long an intruder must stay at one point to get through: one time, or one
            for each edge, where edge ``k`` runs from your vertex ``k`` to the next. A wall is
            ``math.inf``. A vertex has the lesser time of its two edges.
        tolerance: A length. If it is positive, the outlines are first simplified, as by
            `simplified`. A fence and its obstacles may have 10,000 vertices together, or a million
            before they are simplified.

    Examples:
        >>> import math
        >>> import perigame as pg
        >>> shed = [[30, 0], [35, 0], [35, 5], [30, 5]]
        >>> yard = pg.Fence(
        ...     [[0, 0], [20, 0], [20, 10], [10, 10], [10, 20], [0, 20]],
        ...     obstacles=[shed],
        ...     breach_time=[0, 0, 5, 5, math.inf, 0],
        ... )
        >>> len(yard.vertices), len(yard.obstacles), yard.breach_time.tolist()
        (6, 1, [0.0, 0.0, 5.0, 5.0, inf, 0.0])
        >>> yard.bridges
        ()
    """

    def __init__(
        self,
        vertices: ArrayLike,
        obstacles: Iterable[ArrayLike] = (),
        breach_time: ArrayLike = 0.0,
        *,
        tolerance: float = 0.0,
    ) -> None:
        given, blocks = points(vertices, "fence"), rings.read_obstacles(obstacles)
        tolerance = non_negative(tolerance, "tolerance")
        rings.check_size([given, *blocks], rings.MAX_RAW_VERTICES, "thin it out in a map program")
        times = rings.read_breach_times(breach_time, given)
        grain = rings.GRAIN * math.fsum(rings.edge_lengths(given))
        ring, edges = rings.tidy(given, "fence", grain)
        times = times[edges]
        blocks = [rings.tidy(block, f"obstacles[{k}]", grain)[0] for k, block in enumerate(blocks)]
        if tolerance > 0:
            kept, *others = vertices_to_keep([ring, *blocks], times, tolerance, grain)
            ring, edges = rings.tidy(ring[kept], "fence", grain)
            times = times[kept][edges]
            blocks = [block[index] for block, index in zip(blocks, others, strict=True)]
        advice = "simplify it with a tolerance, which is how far its outline may move"
        if tolerance > 0:
            advice = f"simplify it with a tolerance above {tolerance:g}"
        rings.check_size([ring, *blocks], rings.MAX_VERTICES, advice)
        ring = rings.tidy(rings.parted(ring, grain), "fence", 0.0)[0]
        rings.check_outside(ring, blocks, grain)
        rings.check_some_way_in(times)
        rings.check_uncovered(ring, blocks, times, grain)
        self.__setstate__((Site(ring, tuple(blocks), times), None))

    def __getstate__(self) -> tuple[Site, Floats | None]:
        """The fence without what it has prepared, and its vertices before it was bridged."""
        return Site(self._vertices, self._obstacles, self._breach_time), self._unbridged

    def __setstate__(self, state: tuple[Site, Floats | None]) -> None:
        (ring, obstacles, times), self._unbridged = state
        self._vertices: Floats = frozen(ring)
        self._obstacles: tuple[Floats, ...] = tuple(map(frozen, obstacles))
        self._breach_time: Floats = frozen(times)
        self._center = frozen((ring.min(axis=0) + ring.max(axis=0)) / 2)
        self._unit = math.fsum(rings.edge_lengths(ring)) / LAP
        line = self._shape = line_through(self._scale_points(ring))
        self._layout = Layout(line.edges, [self._scale_points(block) for block in obstacles])
        self._by_speed: dict[float, Prepared] = {}

    @property
    def vertices(self) -> Floats:
        """The vertices, counter-clockwise from the first one given, of shape ``(n, 2)``."""
        return self._vertices

    @property
    def obstacles(self) -> tuple[Floats, ...]:
        """The vertices of each obstacle, counter-clockwise."""
        return self._obstacles

    @property
    def breach_time(self) -> Floats:
        """The breach time of the edge from each of `vertices` to the next; infinite for a wall."""
        return self._breach_time

    @property
    def bridges(self) -> tuple[Bridge, ...]:
        """Each `Bridge`, if this fence came from `bridged`; otherwise none."""
        if self._unbridged is None:
            return ()
        return tuple(find_bridges(self._vertices, self._unbridged))

    def outline(self) -> Floats:
        return self._vertices.copy()

    def fastest_intruder(self, defender_speed: float = 1.0) -> float:
        """Find the greatest speed at which an intruder has no shortcut.

        A shortcut is a way from one point of the fence through another that takes an intruder less
        time than it takes a defender to follow along the fence. The defenders' guarantees need
        there to be none.

        Args:
            defender_speed: The defenders' speed, in the fence's lengths for each unit of time.

        Returns:
            A speed in the same unit. It is infinite if the obstacles leave no shortcut at any.

        Examples:
            An intruder can cut across the inner corner of an L:

            >>> import perigame as pg
            >>> yard = pg.Fence([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]])
            >>> round(yard.fastest_intruder(), 3)
            0.707
        """
        defender_speed = positive(defender_speed, "defender_speed")
        return self._prepared(defender_speed).fastest * defender_speed

    def bridged(self, intruder_speed: float, defender_speed: float = 1.0) -> Fence:
        """Make the route that follows this fence, and crosses just the inlets that are shortcuts.

        A bridge is a shortest way round the obstacles, with no breach time, and an obstacle that it
        encloses is dropped. If one replaces the first vertex, arc lengths count from its end.

        Args:
            intruder_speed: The speed of the fastest intruder, who will have no shortcut.
            defender_speed: The defenders' speed, in the same unit.

        Returns:
            A fence that lists its `bridges`; or this very fence, if it has no shortcut.

        Raises:
            InputError: If the intruder has a shortcut and is faster than the defenders.

        Examples:
            >>> import perigame as pg
            >>> yard = pg.Fence([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]])
            >>> route = yard.bridged(intruder_speed=0.9)
            >>> len(route.bridges), route.fastest_intruder() >= 0.9
            (1, True)
        """
        intruder_speed = positive(intruder_speed, "intruder_speed")
        defender_speed = positive(defender_speed, "defender_speed")
        if intruder_speed > defender_speed:
            if intruder_speed <= self.fastest_intruder(defender_speed):
                return self
            raise InputError(
                f"intruder_speed: no bridging helps against an intruder ({intruder_speed:g}) who "
                f"is faster than the defenders ({defender_speed:g}): it outruns them even round "
                "the convex hull; a sector plan can defend against any speed"
            )
        fence, before = self, self._vertices if self._unbridged is None else self._unbridged
        while found := next_bridges(
            fence._prepared(defender_speed), intruder_speed, defender_speed
        ):
            places = fence._unscale_points(fence._layout.ground.sides[:, :2])
            unit = fence._unit
            bridges = [(one.start * unit, one.span * unit, places[one.nodes]) for one in found]
            site = spliced(fence.__getstate__()[0], bridges)
            fence = object.__new__(Fence)
            fence.__setstate__((site, before))
        return fence

    def simplified(self, tolerance: float) -> Fence:
        """Make a fence with fewer vertices.

        The first vertex stays, and so do the ends of gates and walls, and whatever touches.

        Args:
            tolerance: The distance by which the outlines of the fence and its obstacles may move.

        Returns:
            The simpler fence, with its obstacles and breach times.

        Examples:
            >>> import perigame as pg
            >>> surveyed = pg.Fence([[0, 0], [50, 0.1], [100, 0], [100, 60], [0, 60]])
            >>> len(surveyed.simplified(0.5).vertices)
            4
        """
        return Fence(self._vertices, self._obstacles, self._breach_time, tolerance=tolerance)

    def _prepared(self, defender_speed: float) -> Prepared:
        known = self._by_speed.get(defender_speed)
        if known is None:
            known = Prepared(self._layout, self._breach_time * defender_speed / self._unit)
            # Replace the table and never change it, so that other threads can read it meanwhile.
            recent = list(self._by_speed.items())[1 - SPEEDS_KEPT :]
            for _, other in recent:
                if np.array_equal(other.times, known.times):  # As when no edge has a breach time.
                    known = other
            self._by_speed = dict([*recent, (defender_speed, known)])
        return known

    def _shape_for(self, defender_speed: float, nu: Floats) -> Shape:
        return self._prepared(defender_speed).shape

    def _with_breach_time(self, times: ArrayLike) -> Fence:
        """This fence with other breach times, one or one for each edge. It shares the ground."""
        checked = rings.read_breach_times(times, self._vertices)
        rings.check_some_way_in(checked)
        other = copy.copy(self)
        other._breach_time, other._layout = frozen(checked), self._layout
        return other

    def _shortcut(self, intruder_speed: float, defender_speed: float) -> Shortcut | None:
        fastest = self.fastest_intruder(defender_speed)
        if intruder_speed <= fastest:
            return None
        slowness, time_unit = defender_speed / intruder_speed, self._unit / defender_speed
        worst = self._prepared(defender_speed).worst(slowness)
        corners = self._unscale_points(self._layout.ground.sides[worst.corners, :2])
        if isinstance(worst, Loop):
            first = int(self.distance(corners).argmin())
            way = np.vstack([corners[first:], corners[: first + 1]])
            start = end = float(self.project(way[0]))
        else:
            start, end = self._unscale_arcs(np.array([worst.start, worst.end])).tolist()
            way = self._without_repeats(np.vstack([self.point(start), corners, self.point(end)]))
        gain = max(worst.gain(slowness), 0.0) * time_unit
        return Shortcut(start, end, frozen(way), gain, isinstance(worst, Loop), fastest)

    def _check_reachable(self, points: Floats, first_row: int = 0) -> None:
        if not self._obstacles:
            return
        places = self._scale_points(points).reshape(-1, 2)
        holder = self._layout.obstacle_over(places).reshape(points.shape[:-1])
        if (inside := holder >= 0).any():
            raise InputError(
                f"{place('intruders', inside, first_row)}: starts inside "
                f"obstacles[{holder[inside].flat[0]}], at {rings.spell(points[inside][0])}"
            )
        sealed = self._layout.sealed_in(places, np.isfinite(self._breach_time))
        if (sealed := sealed.reshape(points.shape[:-1])).any():
            raise InputError(
                f"{place('intruders', sealed, first_row)}: is sealed in at "
                f"{rings.spell(points[sealed][0])}: obstacles and walls leave it no way to any "
                "point of the fence that can be breached"
            )

    def _reachable(self, points: Floats) -> Bools:
        """Which of `points`, ``(n, 2)`` and outside the target, `_check_reachable` would accept."""
        if not self._obstacles:
            return np.ones(len(points), np.bool_)
        places, open_edges = self._scale_points(points), np.isfinite(self._breach_time)
        free: Bools = self._layout.obstacle_over(places) < 0
        return free & ~self._layout.sealed_in(places, open_edges)

    def _way(self, point: ArrayLike, s: float) -> Floats:
        start, ground = as_floats(point, "point"), self._layout.ground
        arc = float(self._scale_arcs(np.array([s], np.float64))[0])
        goals = sides_at(ground.sides, ground.fenced, arc)
        if goals[0] != NONE:
            eye = eye_at(ground, *self._scale_points(start))
            way = shortest_way_to(ground, eye, arc, goals, False)
            if way.length < math.inf:
                corners = self._unscale_points(ground.sides[way.bends[:, NODE], :2])
                return self._without_repeats(np.vstack([start, corners, self.point(s)]))
        raise InputError(f"obstacles leave no way from {rings.spell(start)} to arc length {s:g}")

    def _without_repeats(self, way: Floats) -> Floats:
        """`way` without the corners that are at one of its ends."""
        gaps = np.minimum(np.hypot(*(way - way[0]).T), np.hypot(*(way - way[-1]).T))
        return np.vstack([way[0], way[gaps > rings.GRAIN * self.length], way[-1]])

    def _spec(self) -> dict[str, Any]:
        times = [None if time == math.inf else time for time in self._breach_time.tolist()]
        return {
            "fence": {
                "vertices": self._vertices.tolist(),
                "obstacles": [obstacle.tolist() for obstacle in self._obstacles],
                "breach_time": times[0] if len(set(times)) == 1 else times,
            }
        }

    def __repr__(self) -> str:
        count, spec = len(self._vertices), self._spec()["fence"]
        parts = [f"<{count} vertices>" if count > 12 else repr(spec["vertices"])]
        if self._obstacles:
            parts.append(f"obstacles=<{len(self._obstacles)}>")
        if isinstance(spec["breach_time"], list):
            parts.append(f"breach_time=<{count} times>")
        elif spec["breach_time"]:
            parts.append(f"breach_time={spec['breach_time']!r}")
        return f"Fence({', '.join(parts)})"
