"""The fence as users see it."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Floats, frozen, non_negative, points
from perigame.errors import InputError
from perigame.geometry.fence import rings
from perigame.geometry.fence.line import line_through
from perigame.geometry.fence.records import Bridge
from perigame.geometry.fence.simplifying import vertices_to_keep
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import LAP


class Fence(Perimeter):
    """Any simple polygon. Arc lengths count counter-clockwise from the first vertex.

    Args:
        vertices: The ``[x, y]`` corners, in order, either way round. They may close the ring, or
            repeat. Those along a straight side are kept, so that they can bound a gate.
        obstacles: Polygons outside the fence that intruders cannot enter. They may overlap each
            other and touch the fence, and polygons that touch leave no gap.
        breach_time: How long an intruder must stay at one point to get through: one time, or one
            for each edge, where edge ``k`` runs from vertex ``k`` to the next. A wall is
            ``math.inf``. A vertex has the lesser time of its two edges.
        tolerance: If positive, simplify the outlines first, as `simplified` does. A fence and its
            obstacles may have 10,000 vertices together, or a million before they are simplified.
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
        rings.check_outside(ring, blocks, grain)
        if np.isinf(times).all():
            raise InputError(
                "breach_time: every edge is a wall, so nobody can get through and there is no game"
            )
        self.__setstate__((ring, tuple(blocks), times, ()))

    def __getstate__(self) -> tuple[Any, ...]:
        return self._vertices, self._obstacles, self._breach_time, self._bridges

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        ring, obstacles, times, bridges = state
        self._vertices: Floats = frozen(ring)
        self._obstacles: tuple[Floats, ...] = tuple(map(frozen, obstacles))
        self._breach_time: Floats = frozen(times)
        self._bridges: tuple[Bridge, ...] = bridges
        self._center = frozen((ring.min(axis=0) + ring.max(axis=0)) / 2)
        self._unit = math.fsum(rings.edge_lengths(ring)) / LAP
        self._shape = line_through(self._scale_points(ring))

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
        """The bridges, if this fence came from `bridged`: each has a `way` and an `area`."""
        return self._bridges

    def outline(self) -> Floats:
        return self._vertices.copy()

    def simplified(self, tolerance: float) -> "Fence":
        """A fence with fewer vertices, whose outlines are within `tolerance` of these.

        The first vertex stays, and so do the ends of gates and walls, and whatever touches.
        """
        return Fence(self._vertices, self._obstacles, self._breach_time, tolerance=tolerance)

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
