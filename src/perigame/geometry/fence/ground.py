"""The free ground, cut into triangles. It is prepared once, and depends on no speed or time.

The ground is bounded by *sides*, each with the solid on its left. Side ``k`` starts at *node*
``k``. Where polygons touch at a point, each wedge of ground that meets there has a node of its own,
so no way leads from one to another. A *corner* is a node that a way can bend round.
"""

from typing import NamedTuple

import numpy as np
import shapely

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence import line
from perigame.geometry.fence.boxes import box_tree
from perigame.geometry.fence.noding import NEAR, free_ground, joined
from perigame.geometry.fence.turns import crossing, turn
from perigame.geometry.shape import LAP

# `sides`: the node, the side's direction and length, the node's arc length (NaN off the fence), and
# the direction that halves its wedge of ground.
X, Y, DX, DY, LENGTH, ARC, OUT_X, OUT_Y = range(8)
# `nodes`: the neighbours along the boundary; the node's part of `fans`; whether it is a corner, and
# whether another node shares its place; the `crossing`s on the walk along the fence to it; the edge
# of the fence that its side lies on; and its connected part of the ground.
AFTER, BEFORE, FAN, FAN_END, CORNER, PINCHED, WOUND, EDGE, PART = range(9)
WIDE = 2  # PINCHED is this, and not 1, at a node whose wedge of ground is flat or wider.
# `halves`: the edges of triangle t are the *half-edges* 3 t to 3 t + 2, counter-clockwise. Each has
# the node at which it starts, and what is across it: a half-edge, or else ``~side``.
ORIGIN, ACROSS = range(2)


class Ground(NamedTuple):
    sides: Floats
    nodes: Ints
    halves: Ints
    fans: Ints  # For each node, the half-edges opposite it, clockwise from its own side.
    side_tree: Floats  # Of the solid sides.
    triangle_tree: Floats
    hub: tuple[float, float]  # A point inside the target, from which laps are counted.
    fenced: int  # The sides before this one lie on the fence, in order of arc length,
    solid: int  # and those from this one on are the frame's, which stops nobody.


@kernel
def following(half: int) -> int:
    """The next half-edge of the same triangle."""
    return half - 2 if half % 3 == 2 else half + 1


@kernel
def preceding(half: int) -> int:
    """The previous half-edge of the same triangle."""
    return half + 2 if half % 3 == 0 else half - 1


@kernel
def unrolled(
    sides: Floats, nodes: Ints, hub: tuple[float, float], x: float, y: float, side: int, at: float
) -> float:
    """The arc length at which `side` starts, for a way from ``(x, y)`` straight to `at` along it.

    It is on the unrolled perimeter, and counts the lap of ``(x, y)`` as 0.
    """
    node_x, node_y = sides[side, X], sides[side, Y]
    end_x, end_y = node_x + at * sides[side, DX], node_y + at * sides[side, DY]
    laps = crossing(hub, x, y, end_x, end_y) + crossing(hub, end_x, end_y, node_x, node_y)
    return float(sides[side, ARC] + LAP * (laps - nodes[side, WOUND]))


def lay_out(edges: Floats, obstacles: list[Floats]) -> Ground:
    """The ground round the fence whose `Line` has these `edges`. All is in game units."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    vertices = edges[:-1, line.X : line.DX]
    rings = joined([vertices, *obstacles])
    fence = rings[0]
    free, frame = free_ground(rings)
    triangles = _triangles(free)
    points = triangles.reshape(-1, 2)  # Where each half-edge starts.
    onward = np.arange(len(points)).reshape(-1, 3)[:, [1, 2, 0]].ravel()
    across = _twins(points, onward)

    # A half-edge with no twin runs backward along a side. Put the fence's first, the frame's last.
    rim = np.flatnonzero(across < 0)
    start, end = _vertex_of(fence, points[onward[rim]]), _vertex_of(fence, points[rim])
    on_fence = (start >= 0) & (end == (start + 1) % len(fence))
    on_frame = _vertex_of(shapely.get_coordinates(frame), points[rim]) >= 0
    along_rings = _vertex_of(np.vstack(rings), points[onward[rim]])
    order = np.lexsort((np.where(on_fence, start, along_rings), on_frame, ~on_fence))
    rim, start = rim[order], start[order]
    across[rim] = ~np.arange(len(rim))
    origin, fans, fan_ends = _fans(rim, across, onward)

    places = points[onward[rim]]
    hub = shapely.Polygon(fence).representative_point().coords[0][:2]
    own_vertex = _vertex_of(vertices, fence) >= 0
    edge = np.cumsum(own_vertex) - 1
    arcs = edges[edge, line.START] + np.hypot(*(fence - vertices[edge]).T)

    nodes = np.zeros((len(rim), 9), np.int64)
    nodes[:, AFTER] = origin[rim]
    nodes[origin[rim], BEFORE] = np.arange(len(rim))
    nodes[1:, FAN], nodes[:, FAN_END] = fan_ends[:-1], fan_ends
    nodes[:, CORNER] = _turns(places[nodes[:, BEFORE]], places, places[nodes[:, AFTER]]) >= 0
    nodes[on_frame[order], CORNER] = 0
    _, spot, sharing = np.unique(places @ [1, 1j], return_inverse=True, return_counts=True)
    own = (places[nodes[:, AFTER]] - places) @ [1, 1j]
    wide = nodes[:, CORNER] | (np.abs(np.angle(own / own[nodes[:, BEFORE]])) < 1e-6)
    nodes[:, PINCHED] = np.where(sharing[spot] > 1, np.where(wide, WIDE, 1), 0)
    nodes[:, WOUND] = _laps_along(fence, (hub[0], hub[1]))[start]
    nodes[:, EDGE] = np.where(on_fence[order], edge[start], -1)
    neighbours = coo_array((np.ones(len(origin)), (origin, origin[onward])))
    nodes[:, PART] = connected_components(neighbours, directed=False)[1]

    solid = int((~on_frame).sum())
    return Ground(
        sides=_sides(places, nodes, np.where(start >= 0, arcs[start], np.nan)),
        nodes=nodes,
        halves=np.column_stack([origin, across]),
        fans=fans,
        side_tree=box_tree(np.stack([places, places[nodes[:, AFTER]]], axis=1)[:solid]),
        triangle_tree=box_tree(triangles),
        hub=(float(hub[0]), float(hub[1])),
        fenced=int(on_fence.sum()),
        solid=solid,
    )


def _triangles(free: shapely.Geometry) -> Floats:
    """The triangles of the free ground, counter-clockwise, ``(n, 3, 2)``."""
    try:
        mesh = shapely.constrained_delaunay_triangles(free)
    except shapely.errors.GEOSException:
        # GEOS fails on a few valid grounds whose holes touch. Mirroring rounds nothing, and makes
        # it cut the ground in another order.
        mirrored = shapely.constrained_delaunay_triangles(shapely.transform(free, np.fliplr))
        mesh = shapely.transform(mirrored, np.fliplr)
    triangles = shapely.get_coordinates(mesh).reshape(-1, 4, 2)[:, :3].copy()
    clockwise = _turns(*(triangles[:, k].copy() for k in range(3))) < 0
    triangles[clockwise] = triangles[clockwise, ::-1]
    return triangles


def _twins(points: Floats, onward: Ints) -> Ints:
    """For each half-edge, the one that runs back along it, or else -1."""
    vertex = np.unique(points @ [1, 1j], return_inverse=True)[1]
    forward, backward = vertex * len(points) + vertex[onward], vertex[onward] * len(points) + vertex
    order = np.argsort(forward)
    found = order[np.searchsorted(forward[order], backward) % len(points)]
    return np.where(forward[found] == backward, found, -1)


def _vertex_of(vertices: Floats, points: Floats) -> Ints:
    """Which of `vertices` each of `points` is, or else -1."""
    from scipy.spatial import KDTree

    gaps, index = KDTree(vertices).query(points, distance_upper_bound=NEAR / 100)
    return np.where(np.isfinite(gaps), index, -1)


def _fans(rim: Ints, across: Ints, onward: Ints) -> tuple[Ints, Ints, Ints]:
    """The node at which each half-edge starts, the fans, and where each node's fan ends."""
    origin, fans, ends = [0] * len(across), [], []
    twin, after = across.tolist(), onward.tolist()
    for node, arriving in enumerate(rim.tolist()):
        while arriving >= 0:  # It ends at the node. Turn clockwise, up to the side before.
            leaving = after[arriving]
            origin[leaving] = node
            fans.append(after[leaving])
            arriving = twin[leaving]
        ends.append(len(fans))
    return np.array(origin, np.int64), np.array(fans, np.int64), np.array(ends, np.int64)


def _sides(places: Floats, nodes: Ints, arcs: Floats) -> Floats:
    steps = (places[nodes[:, AFTER]] - places) @ [1, 1j]
    own = steps / np.abs(steps)
    previous = own[nodes[:, BEFORE]]
    # The sum of the two normals vanishes at a sharp node, and the other formula at a flat one.
    sharp = np.where(nodes[:, CORNER], previous - own, own - previous)
    out = np.where(np.abs(sharp) > 1, sharp, -1j * (own + previous))
    out /= np.abs(out)
    return np.column_stack([places, own.real, own.imag, np.abs(steps), arcs, out.real, out.imag])


@kernel
def _turns(a: Floats, b: Floats, c: Floats) -> Ints:
    found = np.empty(len(a), np.int64)
    for k in range(len(a)):
        found[k] = turn(a[k, 0], a[k, 1], b[k, 0], b[k, 1], c[k, 0], c[k, 1])
    return found


@kernel
def _laps_along(ring: Floats, hub: tuple[float, float]) -> Ints:
    laps = np.empty(len(ring), np.int64)
    laps[0] = 0
    for k in range(1, len(ring)):
        laps[k] = laps[k - 1] + crossing(
            hub, ring[k - 1, 0], ring[k - 1, 1], ring[k, 0], ring[k, 1]
        )
    return laps
