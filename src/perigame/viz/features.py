"""What a fence has beside its outline, as lines to draw. Nothing here needs Matplotlib."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from perigame._checks import Bools, Floats
from perigame.files.arcs import arc_lines
from perigame.geometry.fence.fence import Fence
from perigame.geometry.fence.rings import edge_lengths
from perigame.geometry.perimeter import Perimeter


class Features(NamedTuple):
    """The stretches of a fence that differ from the rest, each a polyline ``(n, 2)``."""

    usual: float  # The breach time of the greatest length of fence. It may be a wall's.
    plain: Bools  # For each edge: whether it has that time, and is no bridge.
    quick: Bools  # And whether it is part of a gate.
    gates: list[Floats]  # Quicker to breach than is usual,
    slow: list[Floats]  # slower,
    walls: list[Floats]  # and impossible.


def features(fence: Fence) -> Features:
    """Sort the edges of `fence` by how their breach time compares with the usual one."""
    ring, times = fence.vertices, fence.breach_time
    own = ~_on_bridges(fence)
    values, which = np.unique(times, return_inverse=True)
    usual = float(values[np.bincount(which, edge_lengths(ring) * own).argmax()])
    wall = np.isinf(times)
    kinds = own & (times < usual), own & (times > usual) & ~wall, wall
    gates, slow, walls = (_stretches(ring, chosen) for chosen in kinds)
    return Features(usual, own & (times == usual), kinds[0], gates, slow, walls)


def _on_bridges(fence: Fence) -> Bools:
    spans = {(*a, *b) for bridge in fence.bridges for a, b in pairwise(bridge.way.tolist())}
    edges = np.hstack([fence.vertices, np.roll(fence.vertices, -1, axis=0)])
    return np.array([tuple(edge) in spans for edge in edges.tolist()])


def _stretches(ring: Floats, chosen: Bools) -> list[Floats]:
    """A polyline for each run of `chosen` edges."""
    closed = np.vstack([ring, ring[:1]])
    ends = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
    return [closed[first : last + 1] for first, last in ends]


def bridge_shares(fence: Fence) -> Floats:
    """The area that each bridge adds, as a share of what the fence enclosed without any."""
    before = fence.vertices if fence._unbridged is None else fence._unbridged
    whole = shapely.Polygon(before - before[0]).area
    return np.asarray(np.array([bridge.area for bridge in fence.bridges]) / whole)


def added_ground(fence: Fence) -> list[Floats]:
    """Rings between which lies the ground that bridges add: the fence, and what it was before."""
    return [] if fence._unbridged is None else [fence.vertices, fence._unbridged]


def spell_share(share: float) -> str:
    """As in ``+3.9%``."""
    if share < 1e-4:
        return "+<0.01%"
    return f"+{100 * share:.2g}%" if share < 0.1 else f"+{share:.0%}"


def midway(line: Floats) -> Floats:
    """The point half way along a polyline."""
    middle = shapely.LineString(line).interpolate(0.5, normalized=True)
    return np.asarray(middle.coords[0])


def along(perimeter: Perimeter, start: float, end: float) -> Floats:
    """The outline from the arc length `start` up to `end`, through each vertex: at most a lap."""
    return arc_lines(perimeter, [(start, end - start)])[0]
