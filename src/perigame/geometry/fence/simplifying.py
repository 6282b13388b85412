"""Dropping the vertices that a fence and its obstacles can do without."""

from itertools import pairwise

import numpy as np
import shapely

from perigame._checks import Bools, Floats, Ints
from perigame.geometry.fence.rings import segments


def vertices_to_keep(
    rings: list[Floats], breach_times: Floats, tolerance: float, grain: float
) -> list[Ints]:
    """Vertices of each ring, the fence first, whose outline is within `tolerance` of it.

    No outline comes to cross another. Each first vertex stays, and so do the ends of each gate and
    wall, and of each edge that touches another polygon, so that no gap opens.
    """
    local = [ring - rings[0][0] for ring in rings]
    pinned = _touching(local, grain)
    pinned[0] |= breach_times != np.roll(breach_times, 1)

    # The simplifier keeps the ends of lines, so cut each ring at the vertices that must stay.
    lines, owners = [], []
    for owner, (ring, pins) in enumerate(zip(local, pinned, strict=True)):
        pins[_triangle(ring)] = True
        numbered = np.column_stack([ring, np.arange(len(ring))])
        closed = np.vstack([numbered, numbered[:1]])
        for start, end in pairwise([*np.flatnonzero(pins), len(ring)]):
            lines.append(shapely.LineString(closed[start : end + 1]))
            owners.append(owner)
    simple = shapely.MultiLineString(lines).simplify(tolerance, preserve_topology=True)
    kept: list[list[float]] = [[] for _ in rings]
    for owner, line in zip(owners, shapely.get_parts(simple), strict=True):
        kept[owner] += shapely.get_coordinates(line, include_z=True)[:-1, 2].tolist()
    return [np.array(numbers, np.int64) for numbers in kept]


def _triangle(ring: Floats) -> list[int]:
    """The first vertex and two that are far from it, which keep a ring from collapsing."""
    east, north = (ring - ring[0]).T
    far = int(np.hypot(east, north).argmax())
    return [0, far, int(np.abs(east * north[far] - north * east[far]).argmax())]


def _touching(rings: list[Floats], grain: float) -> list[Bools]:
    """For each ring, which vertices are the end of an edge that touches another ring."""
    sizes = [len(ring) for ring in rings]
    touches = np.zeros(sum(sizes), np.bool_)
    if len(rings) > 1:
        sides = np.concatenate([segments(ring) for ring in rings])
        owner = np.repeat(np.arange(len(rings)), sizes)
        one, other = shapely.STRtree(sides).query(sides, "dwithin", grain)
        touches[one[owner[one] != owner[other]]] = True
    return [edges | np.roll(edges, 1) for edges in np.split(touches, np.cumsum(sizes)[:-1])]
