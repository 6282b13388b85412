"""The free ground as polygons: what a frame holds beside the target and the obstacles.

Polygons that touch must leave no gap, though rounding has parted them a little. So first every
touch is made exact: wherever outlines meet, each of them gets the very same vertex.
"""

import numpy as np
import shapely

from perigame._checks import Floats, Ints
from perigame.errors import InputError
from perigame.geometry.fence.rings import GRAIN, MAX_VERTICES, segments
from perigame.geometry.shape import LAP

NEAR = GRAIN * LAP
VERTICES_PER_FRAME_SIDE = 8


def joined(rings: list[Floats]) -> list[Floats]:
    """The rings, the fence first, with a shared vertex wherever they come within `NEAR`.

    The fence stays where it is, and the obstacles give way.
    """
    if len(rings) == 1:
        return rings
    owner = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
    places = np.vstack([*rings, _crossings(rings, owner)])
    places = _merged(_onto_fence(places, rings[0]), len(rings[0]))
    moved = np.split(places[: len(owner)], np.flatnonzero(np.diff(owner)) + 1)

    # The fence's own vertices need not go into its edges, however near they come.
    starts, lines = np.vstack(moved), np.concatenate([segments(ring) for ring in moved])
    spot, edge = shapely.STRtree(lines).query(np.asarray(shapely.points(places)), "dwithin", NEAR)
    wanted = (spot >= len(rings[0])) | (owner[edge] > 0)
    found = np.vstack([starts, places[spot[wanted]]])
    edge = np.concatenate([np.arange(len(starts)), edge[wanted]])
    order = np.lexsort((np.hypot(*(found - starts[edge]).T), edge))
    parts = np.split(found[order], np.flatnonzero(np.diff(owner[edge[order]])) + 1)
    return [part[(part != np.roll(part, -1, axis=0)).any(axis=1)] for part in parts]


def _crossings(rings: list[Floats], owner: Ints) -> Floats:
    """The points at which the edges of two obstacles cross."""
    lines = np.concatenate([segments(ring) for ring in rings[1:]])
    owner, tree = owner[len(rings[0]) :], shapely.STRtree(lines)
    found = [np.empty((0, 2))]
    for first in range(0, len(lines), 256):  # A batch at a time, so as to refuse early.
        one, other = tree.query(lines[first : first + 256], "crosses")
        pairs = owner[one + first] < owner[other]
        meetings = shapely.intersection(lines[one[pairs] + first], lines[other[pairs]])
        found.append(shapely.get_coordinates(meetings))
        if sum(map(len, found)) > MAX_VERTICES:
            raise InputError(
                f"obstacles: their edges cross each other more than {MAX_VERTICES:,} times; "
                "merge those that overlap"
            )
    return np.vstack(found)


def _onto_fence(places: Floats, fence: Floats) -> Floats:
    """`places`, with those after the fence's own vertices moved onto it if they are near."""
    others = np.asarray(shapely.points(places[len(fence) :]))
    tree = shapely.STRtree(segments(fence))
    spot, edge = tree.query_nearest(others, max_distance=NEAR, all_matches=False)
    spot += len(fence)
    start, step = fence[edge], fence[(edge + 1) % len(fence)] - fence[edge]
    share = ((places[spot] - start) * step).sum(axis=1) / (step * step).sum(axis=1)
    moved = places.copy()
    moved[spot] = start + np.clip(share, 0, 1)[:, None] * step
    return moved


def _merged(places: Floats, fixed: int) -> Floats:
    """`places`, with each from `fixed` on replaced by the first that is near it."""
    from scipy.spatial import KDTree

    merged = places.copy()
    for first, second in sorted(KDTree(places).query_pairs(2 * NEAR)):
        if second >= fixed:
            merged[second] = merged[first]
    return merged


def free_ground(rings: list[Floats]) -> tuple[shapely.Geometry, shapely.Geometry]:
    """The ground outside the `joined` rings and inside a convex frame, and that frame.

    The frame stands a little off everything, and has many sides. That keeps the triangles small,
    so that a line of sight crosses few of them.
    """
    solids = [shapely.Polygon(ring) for ring in rings if len(ring) >= 3]
    solid = shapely.union_all(shapely.make_valid(solids, method="structure", keep_collapsed=False))
    hull = solid.convex_hull
    spacing = hull.length / (8 + sum(map(len, rings)) / VERTICES_PER_FRAME_SIDE)
    frame = hull.buffer(spacing, quad_segs=2).simplify(spacing / 4).convex_hull.segmentize(spacing)
    # Its vertices hide nothing, so no corner may lie exactly behind one: take them off every grid.
    frame = shapely.transform(frame, lambda places: places + spacing * np.sqrt([0.02, 0.03]))
    return frame.difference(solid), frame
