"""What can be seen from a point, found by following cones of sight from triangle to triangle.

A cone passes only between triangles, so it never enters a solid. It is open: a vertex that lies
exactly behind another is not seen, and a way reaches it by way of that other.
"""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence.ground import (
    ACROSS,
    AFTER,
    BEFORE,
    CORNER,
    FAN,
    FAN_END,
    LENGTH,
    ORIGIN,
    Ground,
    X,
    Y,
    following,
    preceding,
)
from perigame.geometry.fence.places import NONE, Eye, facing
from perigame.geometry.fence.turns import turn
from perigame.geometry.lengths import length_of

# A cone: what it enters next (a half-edge or ``~side``), and points on its right and left edges.
ENTERS, RIGHT_X, RIGHT_Y, LEFT_X, LEFT_Y = range(5)
# A view: a side of the fence, and from where to where along it that is seen.
SIDE, FROM, TO = range(3)
# Which way a way bends round a corner. One that starts there may go anywhere.
LEFT, ANY, RIGHT = 1, 0, -1
# Shadows and views are widened by this, so that rounding leaves no gap between neighbours.
OVERLAP = 4e-15


class Sight(NamedTuple):
    """Room for `look` to work in, and what it found last."""

    cones: Floats
    seen: Ints
    views: Floats


@kernel
def new_sight(ground: Ground) -> Sight:
    """Each cone but the first few begins at a node that is seen, and ends in at most one view."""
    room = 2 * len(ground.sides) + 8
    return Sight(np.empty((room, 5)), np.empty(room, np.int64), np.empty((room, 3)))


@kernel
def bend_at(sides: Floats, nodes: Ints, node: int, x: float, y: float) -> int:
    """Which way a taut way from ``(x, y)`` can bend at `node`, or 0 if it cannot go on."""
    if not nodes[node, CORNER]:
        return 0
    at_x, at_y = sides[node, X], sides[node, Y]
    before, after = nodes[node, BEFORE], nodes[node, AFTER]
    to_before = turn(x, y, at_x, at_y, sides[before, X], sides[before, Y])
    to_after = turn(x, y, at_x, at_y, sides[after, X], sides[after, Y])
    if to_before == 0 and to_after == 0:
        onward = (at_x - x) * (sides[after, X] - at_x) + (at_y - y) * (sides[after, Y] - at_y)
        return LEFT if onward > 0 else RIGHT
    if to_before * to_after < 0:
        return 0
    return LEFT if to_before + to_after > 0 else RIGHT


@kernel
def look(
    ground: Ground, sight: Sight, eye: Eye, bend: int, from_x: float, from_y: float
) -> tuple[int, int]:
    """Fill `sight` with the nodes and the views that `eye` sees, and return how many of each.

    Unless `bend` is ANY, the eye is on a corner, and looks only into its *shadow*: the ground that
    the corner hides from ``(from_x, from_y)``.
    """
    sides, nodes, halves = ground.sides, ground.nodes, ground.halves
    cones, seen, views = sight
    x, y = eye.x, eye.y
    if eye.node != NONE:
        waiting, seen_count, view_count = _start_on_node(ground, sight, eye, bend, from_x, from_y)
    else:
        waiting, seen_count, view_count = _start_off_nodes(ground, sight, eye)

    while waiting:
        waiting -= 1
        enters = int(cones[waiting, ENTERS])
        right_x, right_y = cones[waiting, RIGHT_X], cones[waiting, RIGHT_Y]
        left_x, left_y = cones[waiting, LEFT_X], cones[waiting, LEFT_Y]
        while enters >= 0:  # The cone has some width, and all of it passes through `enters`.
            right_exit, left_exit = following(enters), preceding(enters)
            apex = halves[left_exit, ORIGIN]
            apex_x, apex_y = sides[apex, X], sides[apex, Y]
            if turn(x, y, right_x, right_y, apex_x, apex_y) <= 0:
                enters = halves[left_exit, ACROSS]
            elif turn(x, y, left_x, left_y, apex_x, apex_y) >= 0:
                enters = halves[right_exit, ACROSS]
            else:
                seen[seen_count] = apex
                _put(cones, waiting, halves[right_exit, ACROSS], right_x, right_y, apex_x, apex_y)
                seen_count, waiting = seen_count + 1, waiting + 1
                enters, right_x, right_y = halves[left_exit, ACROSS], apex_x, apex_y
        side = ~enters
        if side < ground.fenced:  # Seen from the ground, a side runs from left to right.
            end, length = nodes[side, AFTER], sides[side, LENGTH]
            views[view_count, SIDE] = side
            views[view_count, FROM] = length * _hidden(sides, side, end, x, y, left_x, left_y, LEFT)
            cut = _hidden(sides, end, side, x, y, right_x, right_y, RIGHT)
            views[view_count, TO] = length * (1 - cut)
            view_count += 1
    return seen_count, view_count


@kernel
def _put(
    cones: Floats, k: int, enters: int, right_x: float, right_y: float, left_x: float, left_y: float
) -> None:
    cones[k, ENTERS], cones[k, RIGHT_X], cones[k, RIGHT_Y] = enters, right_x, right_y
    cones[k, LEFT_X], cones[k, LEFT_Y] = left_x, left_y


@kernel
def _hidden(
    sides: Floats, near: int, far: int, x: float, y: float, by_x: float, by_y: float, hand: int
) -> float:
    """The share of the segment from node `near` to `far` that is on that `hand` of a ray."""
    east, north = hand * (by_x - x), hand * (by_y - y)
    outside = east * (sides[near, Y] - by_y) - north * (sides[near, X] - by_x)
    excess = outside - OVERLAP * (abs(east) + abs(north))
    if excess <= 0:
        return 0.0
    inside = north * (sides[far, X] - by_x) - east * (sides[far, Y] - by_y)
    return float(excess / max(outside + inside, excess))


@kernel
def _start_off_nodes(ground: Ground, sight: Sight, eye: Eye) -> tuple[int, int, int]:
    """Start a cone through each edge of the eye's triangle, or each side of the frame it faces."""
    sides, nodes, halves = ground.sides, ground.nodes, ground.halves
    if eye.triangle != NONE:
        for k in range(3):
            half = 3 * eye.triangle + k
            a, b = halves[half, ORIGIN], halves[following(half), ORIGIN]
            enters = halves[half, ACROSS]
            _put(sight.cones, k, enters, sides[a, X], sides[a, Y], sides[b, X], sides[b, Y])
            sight.seen[k] = a
        return 3, 3, 0
    count = 0
    for a in range(ground.solid, len(sides)):
        if facing(sides, nodes, a, eye.x, eye.y) < 0:
            b, enters = nodes[a, AFTER], following(ground.fans[nodes[a, FAN]])
            _put(sight.cones, count, enters, sides[a, X], sides[a, Y], sides[b, X], sides[b, Y])
            count += 1
    return count, 0, 0


@kernel
def _start_on_node(
    ground: Ground, sight: Sight, eye: Eye, bend: int, from_x: float, from_y: float
) -> tuple[int, int, int]:
    """Start a cone through each triangle at the node, from a side round to the shadow's edge."""
    sides, nodes, halves = ground.sides, ground.nodes, ground.halves
    cones, seen, views = sight
    x, y, node, _ = eye
    view_count = 0
    for side, hand in ((node, LEFT), (nodes[node, BEFORE], RIGHT)):
        if side < ground.fenced and bend != -hand:
            views[view_count, SIDE], views[view_count, FROM] = side, 0
            views[view_count, TO] = sides[side, LENGTH]
            view_count += 1

    last = seen[0] = nodes[node, BEFORE if bend == RIGHT else AFTER]
    edge_x = edge_y = 0.0
    if bend != ANY:
        if turn(from_x, from_y, x, y, sides[last, X], sides[last, Y]) == 0:
            return 0, 1, view_count
        size = length_of(x - from_x, y - from_y)
        east, north = (x - from_x) / size, (y - from_y) / size
        edge_x, edge_y = x + (east + bend * OVERLAP * north), y + (north - bend * OVERLAP * east)

    triangles = nodes[node, FAN_END] - nodes[node, FAN]
    for k in range(triangles):
        half = ground.fans[nodes[node, FAN] + (triangles - 1 - k if bend == RIGHT else k)]
        corner = halves[following(half) if bend == RIGHT else half, ORIGIN]
        next_x, next_y = sides[corner, X], sides[corner, Y]
        beyond = bend != ANY and turn(x, y, edge_x, edge_y, next_x, next_y) != bend
        if beyond:
            next_x, next_y = edge_x, edge_y
        if bend == RIGHT:
            _put(cones, k, halves[half, ACROSS], sides[last, X], sides[last, Y], next_x, next_y)
        else:
            _put(cones, k, halves[half, ACROSS], next_x, next_y, sides[last, X], sides[last, Y])
        if beyond:
            return k + 1, k + 1, view_count
        last = seen[k + 1] = corner
    return triangles, triangles + 1, view_count
