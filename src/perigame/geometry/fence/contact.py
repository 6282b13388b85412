"""Touching the fence and the obstacles, and running into them.

A path *runs into* a side if it goes from the ground into the solid there. That is decided by which
hand of the path the side's two nodes are on. Neighbouring sides share a node, and so agree about
it, which leaves no crack to slip through.
"""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence.boxes import ITEM, box_round, next_leaf
from perigame.geometry.fence.ground import AFTER, ARC, BEFORE, CORNER, DX, DY, LENGTH, PINCHED, X, Y
from perigame.geometry.fence.places import (
    ANYWHERE,
    AT_PINCH,
    DEEP,
    NONE,
    Footing,
    facing,
    foot_on,
    footing,
    in_wedge,
)
from perigame.geometry.fence.prepared import FenceShape
from perigame.geometry.shape import LAP, admitted, contact, foothold, implements

# A path may cut a corner by this share of `touch`, or else rounding would make a graze a collision.
SKIN = 1 / 4


class Path(NamedTuple):
    """A ray from a point on the ground."""

    x: float
    y: float
    east: float  # A unit vector.
    north: float
    skin: float  # A node this near to the path is on it.


@kernel
def _hand(sides: Floats, nodes: Ints, node: int, path: Path) -> int:
    """1 if `node` is on the left of the path, -1 if on its right, and 0 if on it."""
    offset = path.east * (sides[node, Y] - path.y) - path.north * (sides[node, X] - path.x)
    # To cut a corner where polygons touch would be to enter the ground on their other side.
    if abs(offset) <= (AT_PINCH / 2 if nodes[node, PINCHED] else path.skin):
        return 0
    return 1 if offset > 0 else -1


@kernel
def _runs_into(sides: Floats, nodes: Ints, side: int, path: Path) -> bool:
    """A side that is entered starts on the left of the path, and ends on its right."""
    end = nodes[side, AFTER]
    first, last = _hand(sides, nodes, side, path), _hand(sides, nodes, end, path)
    if first <= last or facing(sides, nodes, side, path.x, path.y) < 0:
        return False
    if first and last:
        return True

    # The path goes through one end. It enters if the neighbouring side there is on its other hand,
    # and else it grazes. A neighbour that lies along the path counts for the hand of its solid.
    node, neighbour, beyond = end, end, nodes[end, AFTER]
    if first == 0:
        node, neighbour, beyond = side, nodes[side, BEFORE], nodes[side, BEFORE]
    hand = _hand(sides, nodes, beyond, path)
    if hand == 0:
        hand = 1 if path.east * sides[neighbour, DX] + path.north * sides[neighbour, DY] > 0 else -1
    if hand != first + last:
        return True
    return not nodes[node, CORNER] and in_wedge(sides, nodes, node, path.x, path.y)


@kernel
def _relative(sides: Floats, side: int, path: Path) -> tuple[float, float, float, float]:
    """How far along `side` and how high above it the path starts, and the rates of both."""
    dx, dy = sides[side, DX], sides[side, DY]
    east, north = path.x - sides[side, X], path.y - sides[side, Y]
    onward, rising = path.east * dx + path.north * dy, path.east * dy - path.north * dx
    return east * dx + north * dy, east * dy - north * dx, onward, rising


@kernel
def _way_to(sides: Floats, side: int, path: Path, margin: float) -> float:
    """How far on the path enters the rectangle that reaches `margin` round `side`, if ever."""
    along, height, onward, rising = _relative(sides, side, path)
    half, enters, leaves = sides[side, LENGTH] / 2, 0.0, np.inf
    for offset, rate, reach in ((height, rising, margin), (along - half, onward, half + margin)):
        if rate != 0:
            one, other = (-reach - offset) / rate, (reach - offset) / rate
            enters, leaves = max(enters, min(one, other)), min(leaves, max(one, other))
        elif abs(offset) > reach:
            return np.inf
    return enters if enters <= leaves else np.inf


@kernel
def _way_into(sides: Floats, side: int, path: Path, margin: float) -> float:
    """How far on the path comes within about `margin` of a side that it runs into."""
    along, height, onward, rising = _relative(sides, side, path)
    way = (height - margin) / -rising if height > margin and rising < 0 else 0.0
    # A shallow path gets as near as that to the side's line before it is beside the side.
    short = -along if onward > 0 else along - sides[side, LENGTH]
    if short > margin and abs(onward) > 0.5:
        way = max(way, (short - margin) / abs(onward))
    return way


@kernel
def _walled_off(sides: Floats, nodes: Ints, side: int, home: int) -> bool:
    """Whether `side` meets the node `home` only from the other side of touching polygons."""
    if home != NONE:
        for node in (side, nodes[side, AFTER]):
            if sides[node, X] == sides[home, X] and sides[node, Y] == sides[home, Y]:
                return bool(node != home)
    return False


@kernel
def first_side(
    shape: FenceShape, path: Path, home: int, reach: float, touch: float
) -> tuple[float, int]:
    """How far `path` goes before contact, and with which side: NONE if not before `reach`.

    `home` is the node of the footing from which the path starts.
    """
    sides, nodes, tree = shape.ground.sides, shape.ground.nodes, shape.ground.side_tree
    x, y, first = path.x, path.y, NONE
    box = box_round(x, y, x + reach * path.east, y + reach * path.north, touch)
    leaf = next_leaf(tree, box, 0)
    while leaf:
        side, way = int(tree[leaf, ITEM]), np.inf
        if _runs_into(sides, nodes, side, path):
            way = _way_into(sides, side, path, touch / 2)
        if shape.times[side] == 0:
            # One that slides along a wall is half a touch out, and must not miss the gate in it.
            brush = _way_to(sides, side, path, 0.7 * touch)
            # One that is on the fence already, and does not push into it, may leave.
            if brush < min(way, reach) and foot_on(sides, nodes, side, x, y)[1] > touch:
                way = brush
        if way < reach and not _walled_off(sides, nodes, side, home):
            reach, first = way, side
        leaf = next_leaf(tree, box, leaf)
    return reach, first


@kernel
def footing_on(shape: FenceShape, x: float, y: float, touch: float) -> Footing:
    """The footing of an intruder who may be within `touch` of something, or a little inside it."""
    ground = shape.ground
    return footing(ground.sides, ground.nodes, ground.side_tree, x, y, max(DEEP, 2 * touch))


@kernel
def _foothold_at(shape: FenceShape, at: Footing, touch: float) -> tuple[float, float, float]:
    sides, nodes = shape.ground.sides, shape.ground.nodes
    s, gap, time = 0.0, np.inf, np.inf
    if at.side != NONE:
        for side in (at.node, nodes[at.node, BEFORE]):
            along, away = foot_on(sides, nodes, side, at.x, at.y)
            better = shape.times[side] < time or (shape.times[side] == time and away < gap)
            if side < shape.ground.fenced and away <= touch and better:
                s, gap, time = (sides[side, ARC] + along) % LAP, away, shape.times[side]
    return s, gap, time


@kernel
def _pushes(sides: Floats, nodes: Ints, side: int, path: Path, touch: float) -> bool:
    """Whether the path runs into `side` at once."""
    return _runs_into(sides, nodes, side, path) and _way_into(sides, side, path, touch) == 0


@kernel
def _admit(
    shape: FenceShape, x: float, y: float, vx: float, vy: float, touch: float
) -> tuple[float, float]:
    speed, at = np.hypot(vx, vy), footing_on(shape, x, y, touch)
    if speed == 0 or at.side == NONE:
        return vx, vy
    sides, nodes = shape.ground.sides, shape.ground.nodes
    skin = SKIN * touch / 2  # That of `contact`, which gets half this `touch`.
    free, slide = True, (0.0, 0.0)
    for side, other in ((at.node, nodes[at.node, BEFORE]), (nodes[at.node, BEFORE], at.node)):
        if not _pushes(sides, nodes, side, Path(at.x, at.y, vx / speed, vy / speed, skin), touch):
            continue
        if side < shape.ground.fenced and (
            shape.times[side] < np.inf or _foothold_at(shape, at, touch)[2] < np.inf
        ):
            return 0.0, 0.0
        free = False
        onward = vx * sides[side, DX] + vy * sides[side, DY]
        sign = 1.0 if onward > 0 else -1.0
        sliding = Path(at.x, at.y, sign * sides[side, DX], sign * sides[side, DY], skin)
        # What rounding leaves of a push that is square on is no slide.
        if abs(onward) > 1e-12 * speed and not _pushes(sides, nodes, other, sliding, touch):
            slide = onward * sides[side, DX], onward * sides[side, DY]
    return (vx, vy) if free else slide


@implements(foothold, FenceShape)
def _foothold(shape: FenceShape, x: float, y: float, touch: float) -> tuple[float, float, float]:
    return _foothold_at(shape, footing_on(shape, x, y, touch), touch)


@implements(admitted, FenceShape)
def _admitted(
    shape: FenceShape, x: float, y: float, vx: float, vy: float, touch: float
) -> tuple[float, float]:
    return _admit(shape, x, y, vx, vy, touch)


@implements(contact, FenceShape)
def _contact(
    shape: FenceShape, x: float, y: float, vx: float, vy: float, touch: float, h: float
) -> float:
    speed = np.hypot(vx, vy)
    if speed == 0:
        return h
    at = footing_on(shape, x, y, touch)
    way, side, skin = 0.0, NONE, SKIN * touch
    for _ in range(4):
        path = Path(at.x, at.y, vx / speed, vy / speed, skin)
        way, side = first_side(shape, path, at.node, min(h * speed, ANYWHERE), touch)
        if side == NONE or way > touch / 4:
            break
        # `admitted` would have seen anything so near. It had a thinner skin, as its `touch` may be
        # less than twice this one, and that made the difference.
        skin *= 0.8
    return h if side == NONE else min(way / speed, h)
