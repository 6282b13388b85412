"""Checking and tidying the polygons and the breach times that users give, in their own units."""

import math
import re
import reprlib
from collections.abc import Iterable

import numpy as np
import shapely
from numpy.typing import NDArray

from perigame._checks import LARGEST, Floats, Ints, as_floats, place, points
from perigame.errors import InputError

MAX_VERTICES = 10_000  # Of a fence and its obstacles together,
MAX_RAW_VERTICES = 1_000_000  # and before they are simplified.
GRAIN = 1e-9  # Things nearer to each other than this share of the fence's length touch.


def edge_lengths(ring: Floats) -> Floats:
    """The length of the edge from each vertex to the next."""
    steps = np.roll(ring, -1, axis=0) - ring
    return np.asarray(np.hypot(steps[:, 0], steps[:, 1]))


def segments(ring: Floats) -> NDArray[np.object_]:
    """The edge from each vertex to the next, as Shapely's lines."""
    return np.asarray(shapely.linestrings(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)))


def spell(point: Iterable[float]) -> str:
    """A place, for a message."""
    return "({:.10g}, {:.10g})".format(*point)


def read_obstacles(obstacles: object) -> list[Floats]:
    """The vertices of each obstacle."""
    if isinstance(obstacles, str | bytes | dict) or not isinstance(obstacles, Iterable):
        raise InputError(f"obstacles: expected a list of polygons, got {reprlib.repr(obstacles)}")
    return [points(ring, f"obstacles[{k}]") for k, ring in enumerate(obstacles)]


def check_size(rings: list[Floats], most: int, advice: str) -> None:
    """Refuse a fence, which is the first of `rings`, and obstacles of over `most` vertices."""
    count = sum(map(len, rings))
    if count > most:
        subject = "it has" if len(rings) == 1 else "with its obstacles it has"
        raise InputError(
            f"fence: {subject} {count:,} vertices, and the limit is {most:,}; {advice}"
        )


def read_breach_times(value: object, ring: Floats) -> Floats:
    """A time for the edge after each vertex of `ring`. As in a file, None stands for a wall."""
    if isinstance(value, list | tuple):
        value = [math.inf if time is None else time for time in value]
    times = as_floats(math.inf if value is None else value, "breach_time")
    bad = ~((times >= 0) & ((times <= LARGEST) | (times == math.inf)))
    if bad.any():
        where = place("breach_time", bad) if times.ndim else "breach_time"
        raise InputError(
            f"{where}: must be from 0 to {LARGEST:g}, or infinite for a wall, "
            f"got {times[bad].flat[0]:g}"
        )
    if times.ndim == 0:
        return np.full(len(ring), times)
    closed = len(ring) > 1 and bool((ring[0] == ring[-1]).all())
    if closed and times.shape == (len(ring) - 1,):
        return np.append(times, math.inf)  # The edge that closes the ring again has no length.
    if times.shape != (len(ring),):
        got = f"{len(times):,}" if times.ndim == 1 else f"shape {times.shape}"
        raise InputError(
            f"breach_time: expected one number, or one for each of the fence's "
            f"{len(ring) - closed:,} edges, got {got}"
        )
    return times


def check_some_way_in(breach_times: Floats) -> None:
    """Refuse a fence that is all wall."""
    if np.isinf(breach_times).all():
        raise InputError(
            "breach_time: every edge is a wall, so nobody can get through and there is no game"
        )


def check_uncovered(ring: Floats, obstacles: list[Floats], times: Floats, grain: float) -> None:
    """Refuse obstacles that cover every edge that is not a wall."""
    if not obstacles:
        return
    gates = segments(ring - ring[0])[np.isfinite(times)]
    blocks = shapely.buffer([shapely.Polygon(block - ring[0]) for block in obstacles], grain)
    touched, block = shapely.STRtree(blocks).query(gates, "intersects")
    if (
        len(set(touched)) == len(gates)
        and shapely.covers(shapely.union_all(blocks[np.unique(block)]), gates).all()
    ):
        raise InputError(
            "obstacles: they cover all of the fence that is not a wall, so nobody can get through "
            "and there is no game"
        )


def tidy(ring: Floats, name: str, grain: float) -> tuple[Floats, Ints]:
    """A simple polygon counter-clockwise from its first vertex, with no vertex repeated.

    Also returns, for each of its edges, the number of that edge in `ring`.
    """
    kept = _distinct(ring, grain)
    if len(kept) < 3:
        raise InputError(f"{name}: needs at least 3 different vertices, got {len(kept)}")
    # Of a run of repeated vertices, it is the last that starts an edge of some length.
    edges = np.append(kept[1:], _end_of_ring(ring, kept[-1], grain)) - 1
    local = ring[kept] - ring[0]
    outline = shapely.LinearRing(local)
    if outline.convex_hull.area <= GRAIN * outline.convex_hull.length**2:
        raise InputError(f"{name}: it is flat: all its vertices lie on one line")
    if not outline.is_simple:
        raise InputError(f"{name}: {_crossing(local, edges, ring[0])}")
    if outline.is_ccw:
        return ring[kept], edges
    return ring[np.roll(kept[::-1], 1)], edges[::-1]


def _distinct(ring: Floats, grain: float) -> Ints:
    """The vertices that are farther than `grain` from the last such vertex, and the first."""
    if len(ring) == 0 or edge_lengths(ring).min() > grain:
        return np.arange(len(ring))
    places, kept = ring.tolist(), [0]
    for k in range(1, len(places)):
        if math.dist(places[k], places[kept[-1]]) > grain:
            kept.append(k)
    while len(kept) > 1 and math.dist(places[kept[-1]], places[0]) <= grain:
        kept.pop()
    return np.array(kept)


def _end_of_ring(ring: Floats, last: int, grain: float) -> int:
    """The first vertex after `last` that is back at the start, or else the number of vertices."""
    back = np.flatnonzero(np.hypot(*(ring[last + 1 :] - ring[0]).T) <= grain)
    return last + 1 + int(back[0]) if len(back) else len(ring)


def _crossing(ring: Floats, edges: Ints, origin: Floats) -> str:
    """Where a ring that is not simple meets itself, and by which of the user's edges."""
    reason = shapely.is_valid_reason(shapely.Polygon(ring))
    spot = np.array(re.findall(r"[-+.\de]+", reason.partition("[")[2])[:2], float)
    gaps = shapely.distance(segments(ring), shapely.Point(spot))
    there = np.flatnonzero(gaps <= np.sort(gaps)[1] + GRAIN * np.ptp(ring))
    first, second = edges[there[0]], edges[there[-2 if len(there) > 3 else -1]]
    return (
        f"it crosses or touches itself at {spell(spot + origin)}, where the edges after vertices "
        f"{first} and {second} meet; list the vertices in order round the boundary"
    )


def parted(ring: Floats, grain: float) -> Floats:
    """A simple `ring`, with each vertex that all but touches another edge drawn back a little.

    Untangled tracks have such vertices. Rounding could make them cross, and no way has room there.
    """
    for attempt in range(1, 10):  # It takes more where its edges lie nearly along the other.
        local = ring - ring[0]
        if shapely.minimum_clearance(shapely.LinearRing(local)) > grain / 2:
            return ring
        spots = np.asarray(shapely.points(local))
        vertex, edge = shapely.STRtree(segments(local)).query(spots, "dwithin", grain / 2)
        vertex = np.unique(vertex[(vertex - edge) % len(ring) > 1])
        arms = (local[[vertex - 1, (vertex + 1) % len(ring)]] - local[vertex]) @ [1, 1j]
        back = (arms / np.abs(arms)).sum(axis=0)
        ring = ring.copy()
        ring[vertex] += 2**attempt * grain * np.column_stack([back.real, back.imag])
    raise InputError(
        f"fence: it touches itself at {spell(ring[vertex[0]])}, but for rounding; "
        "move its sides apart there, or simplify it with a tolerance"
    )


def check_outside(ring: Floats, obstacles: list[Floats], grain: float) -> None:
    """Refuse an obstacle that reaches deeper than `grain` into the target."""
    if not obstacles:
        return
    target = shapely.Polygon(ring - ring[0]).buffer(-grain, join_style="mitre")
    shapely.prepare(target)
    for k, obstacle in enumerate(obstacles):
        polygon = shapely.Polygon(obstacle - ring[0])
        if target.intersects(polygon):
            spot = shapely.get_coordinates(target.intersection(polygon).representative_point())
            raise InputError(
                f"obstacles[{k}]: it lies over the target, at {spell(spot[0] + ring[0])}; "
                "an obstacle may touch the fence, but must stay outside it"
            )
