"""Finding a point on the ground, and an arc length among its sides."""

import math
from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence.boxes import ITEM, box_round, next_leaf
from perigame.geometry.fence.ground import (
    AFTER,
    ARC,
    BEFORE,
    CORNER,
    DX,
    DY,
    LENGTH,
    ORIGIN,
    PINCHED,
    WIDE,
    Ground,
    X,
    Y,
)
from perigame.geometry.fence.turns import turn
from perigame.geometry.shape import LAP

NONE = -1
DEEP = 1e-8  # An intruder may start this far inside a solid, and is then taken to be on its side.
ANYWHERE = 1e150
# Contact keeps intruders farther than this from the tip of a narrow wedge of ground. So one that is
# as near to a point where polygons touch has come through the wide wedge there, if there is one.
AT_PINCH = 4e-15
SAME_ARC = 3e-14  # Arc lengths that differ by less are one, but for rounding.


class Footing(NamedTuple):
    """A point by a side, moved out of the solid if it was in it."""

    x: float
    y: float
    side: int  # The nearest, or NONE.
    node: int  # The nearer end of that side.


class Eye(NamedTuple):
    """A point that is exactly on the ground: on a node, in a triangle, or beyond the frame."""

    x: float
    y: float
    node: int
    triangle: int


@kernel
def foot_on(sides: Floats, nodes: Ints, side: int, x: float, y: float) -> tuple[float, float]:
    """How far along `side` its nearest point to ``(x, y)`` lies, and the distance to that."""
    dx, dy, length = sides[side, DX], sides[side, DY], sides[side, LENGTH]
    east, north = x - sides[side, X], y - sides[side, Y]
    along = east * dx + north * dy
    beyond = min(along, 0.0)
    if 2 * along > length:  # Measure from the nearer end, where it is precise.
        east, north = x - sides[nodes[side, AFTER], X], y - sides[nodes[side, AFTER], Y]
        beyond = max(east * dx + north * dy, 0.0)
    height = east * dy - north * dx
    return min(max(along, 0.0), length), math.sqrt(height * height + beyond * beyond)


@kernel
def point_along(sides: Floats, side: int, along: float) -> tuple[float, float]:
    """The point that lies `along` a side."""
    return sides[side, X] + along * sides[side, DX], sides[side, Y] + along * sides[side, DY]


@kernel
def facing(sides: Floats, nodes: Ints, side: int, x: float, y: float) -> int:
    """1 if the point is on the ground's side of the line of `side`, 0 if on it, and else -1."""
    end = nodes[side, AFTER]
    return -turn(sides[side, X], sides[side, Y], sides[end, X], sides[end, Y], x, y)


@kernel
def in_wedge(sides: Floats, nodes: Ints, node: int, x: float, y: float) -> bool:
    """Whether the point lies in the wedge of ground at `node`, if that went on for ever."""
    own = facing(sides, nodes, node, x, y) >= 0
    previous = facing(sides, nodes, nodes[node, BEFORE], x, y) >= 0
    return (own or previous) if nodes[node, CORNER] else (own and previous)


@kernel
def footing(sides: Floats, nodes: Ints, tree: Floats, x: float, y: float, within: float) -> Footing:
    """The point's footing by the nearest side, if one is `within` that distance of it."""
    side, node, along, least, outside = NONE, NONE, 0.0, within, True
    box = box_round(x, y, x, y, within)
    leaf = next_leaf(tree, box, 0)
    while leaf:
        other = int(tree[leaf, ITEM])
        foot, gap = foot_on(sides, nodes, other, x, y)
        if gap <= max(least, 2 * AT_PINCH):
            end = other if 2 * foot <= sides[other, LENGTH] else nodes[other, AFTER]
            free = in_wedge(sides, nodes, end, x, y)
            if (
                not free
            ):  # Where polygons touch, this lets the wedge that holds the point win a tie.
                gap *= 1 + 1e-9
            to_end = max(abs(x - sides[end, X]), abs(y - sides[end, Y]))
            if nodes[end, PINCHED] == WIDE and to_end < AT_PINCH:
                side, node, along, outside = other, end, foot, free
                break
            if gap < least:
                side, node, along, least, outside = other, end, foot, gap, free
        leaf = next_leaf(tree, box, leaf)
    if outside:
        return Footing(x, y, side, node)

    # The foot itself may round to a point inside, so try a few that are ever so slightly higher.
    x, y = point_along(sides, side, along)
    lift = 0.0
    while lift < 1e-14 and 0 < along < sides[side, LENGTH]:
        lifted_x, lifted_y = x + lift * sides[side, DY], y - lift * sides[side, DX]
        if in_wedge(sides, nodes, node, lifted_x, lifted_y):
            return Footing(lifted_x, lifted_y, side, node)
        lift = 2 * lift + 1e-16
    return Footing(sides[node, X], sides[node, Y], side, node)


@kernel
def eye_at(ground: Ground, x: float, y: float) -> Eye:
    """The eye of an intruder at ``(x, y)``. One that is inside a solid is moved out of it."""
    sides, nodes, halves, tree = ground.sides, ground.nodes, ground.halves, ground.triangle_tree
    for within in (DEEP, ANYWHERE):
        x, y, _, node = footing(sides, nodes, ground.side_tree, x, y, within)
        if node != NONE and x == sides[node, X] and y == sides[node, Y]:
            return Eye(x, y, node, NONE)
        leaf = next_leaf(tree, (x, y, x, y), 0)
        while leaf:
            triangle, inside = int(tree[leaf, ITEM]), True
            for k in range(3):
                a, b = halves[3 * triangle + k, ORIGIN], halves[3 * triangle + (k + 1) % 3, ORIGIN]
                if x == sides[a, X] and y == sides[a, Y]:
                    return Eye(x, y, a, NONE)
                if turn(sides[a, X], sides[a, Y], sides[b, X], sides[b, Y], x, y) < 0:
                    inside = False
            if inside:
                return Eye(x, y, NONE, triangle)
            leaf = next_leaf(tree, (x, y, x, y), leaf)
        for side in range(ground.solid, len(sides)):
            if facing(sides, nodes, side, x, y) < 0:
                return Eye(x, y, NONE, NONE)
    return Eye(sides[node, X], sides[node, Y], node, NONE)


@kernel
def along_side(sides: Floats, side: int, s: float) -> float:
    """How far along a side of the fence the arc length `s` lies, or NaN if it is not on it."""
    length = sides[side, LENGTH]
    along = s - sides[side, ARC]
    along -= LAP * math.floor((along - length / 2) / LAP + 0.5)
    if abs(along) <= SAME_ARC:
        return 0.0
    if abs(along - length) <= SAME_ARC:
        return float(length)
    return float(along) if 0 < along < length else np.nan


@kernel
def sides_at(sides: Floats, fenced: int, s: float) -> tuple[int, int]:
    """The sides that hold the arc length `s`: two at a vertex, and NONE where it is covered."""
    if fenced == 0:
        return NONE, NONE
    onward = (s + 2 * SAME_ARC) % LAP
    low, high = -1, fenced - 1
    while low < high:  # The last side that starts by `onward` is one of low, ..., high.
        middle = (low + high + 1) >> 1
        if sides[middle, ARC] <= onward:
            low = middle
        else:
            high = middle - 1
    later, earlier = low % fenced, (low - 1) % fenced
    if math.isnan(along_side(sides, earlier, s)):
        earlier = NONE
    if math.isnan(along_side(sides, later, s)):
        return earlier, NONE
    return later, earlier
