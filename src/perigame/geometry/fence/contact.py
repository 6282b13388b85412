"""Touching the fence and the obstacles, and running into them.

A path *runs into* a side if it goes from the ground into the solid there. That is decided by which
hand of the path the side's two nodes are on. Neighbouring sides share a node, and so agree about
it, which leaves no crack to slip through.
"""

import math

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence.boxes import ITEM, box_round, next_leaf
from perigame.geometry.fence.ground import AFTER, ARC, BEFORE, CORNER, DX, DY, LENGTH, X, Y
from perigame.geometry.fence.places import (
    ANYWHERE,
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

SKIN = 1e-13  # A node this near to a path is on it. So a path may cut a corner by this much.

Direction = tuple[float, float]  # A unit vector.


@kernel
def _hand(sides: Floats, node: int, at: Footing, toward: Direction) -> int:
    """1 if `node` is on the left of the path, -1 if on its right, and 0 if on it."""
    offset = toward[0] * (sides[node, Y] - at.y) - toward[1] * (sides[node, X] - at.x)
    if abs(offset) <= SKIN:
        return 0
    return 1 if offset > 0 else -1


@kernel
def _leans(sides: Floats, side: int, node: int, at: Footing, toward: Direction) -> int:
    """As `_hand`, but if `side` lies on the path too, the hand on which it has its solid."""
    hand = _hand(sides, node, at, toward)
    if hand:
        return hand
    return 1 if toward[0] * sides[side, DX] + toward[1] * sides[side, DY] > 0 else -1


@kernel
def _runs_into(sides: Floats, nodes: Ints, side: int, at: Footing, toward: Direction) -> bool:
    """A side that is entered starts on the left of the path, and ends on its right."""
    end = nodes[side, AFTER]
    first, last = _hand(sides, side, at, toward), _hand(sides, end, at, toward)
    if first <= last or facing(sides, nodes, side, at.x, at.y) < 0:
        return False
    if first and last:
        return True

    # The path goes through a node. It enters if the boundary crosses it there, and else it grazes.
    if first == 0:
        node, before = side, nodes[side, BEFORE]
        crosses = _leans(sides, before, before, at, toward) > 0
    else:
        node = end
        crosses = _leans(sides, end, nodes[end, AFTER], at, toward) < 0
    return crosses or (not nodes[node, CORNER] and in_wedge(sides, nodes, node, at.x, at.y))


@kernel
def _way_to(sides: Floats, side: int, at: Footing, toward: Direction, margin: float) -> float:
    """How far on the path enters the rectangle that reaches `margin` round `side`, if ever."""
    dx, dy, half = sides[side, DX], sides[side, DY], sides[side, LENGTH] / 2
    east, north = at.x - sides[side, X], at.y - sides[side, Y]
    enters, leaves = 0.0, np.inf
    for offset, rate, reach in (
        (east * dy - north * dx, toward[0] * dy - toward[1] * dx, margin),
        (east * dx + north * dy - half, toward[0] * dx + toward[1] * dy, half + margin),
    ):
        if rate != 0:
            one, other = (-reach - offset) / rate, (reach - offset) / rate
            enters, leaves = max(enters, min(one, other)), min(leaves, max(one, other))
        elif abs(offset) > reach:
            return np.inf
    return enters if enters <= leaves else np.inf


@kernel
def _way_into(sides: Floats, side: int, at: Footing, toward: Direction, margin: float) -> float:
    """How far on the path comes within `margin` of a side that it runs into."""
    dx, dy = sides[side, DX], sides[side, DY]
    east, north = at.x - sides[side, X], at.y - sides[side, Y]
    along, onward = east * dx + north * dy, toward[0] * dx + toward[1] * dy
    way = max((east * dy - north * dx - margin) / (toward[1] * dx - toward[0] * dy), 0.0)
    # A shallow path gets as near as that to the side's line before it is beside the side.
    short = -along if onward > 0 else along - sides[side, LENGTH]
    if short > margin + SKIN and abs(onward) > 0.5:
        way = max(way, (short - margin) / abs(onward))
    return float(way)


@kernel
def _walled_off(sides: Floats, nodes: Ints, side: int, at: Footing) -> bool:
    """Whether `side` meets the footing's node only from the other side of touching polygons."""
    if at.node != NONE:
        for node in (side, nodes[side, AFTER]):
            if sides[node, X] == sides[at.node, X] and sides[node, Y] == sides[at.node, Y]:
                return bool(node != at.node)
    return False


@kernel
def first_side(
    shape: FenceShape, at: Footing, toward: Direction, reach: float, touch: float
) -> tuple[float, int]:
    """How far a path goes before contact, and with which side. That is NONE within `reach`."""
    sides, nodes, tree, times = (
        shape.ground.sides,
        shape.ground.nodes,
        shape.ground.side_tree,
        shape.times,
    )
    end_x, end_y = at.x + reach * toward[0], at.y + reach * toward[1]
    box, first = box_round(at.x, at.y, end_x, end_y, touch + SKIN), NONE
    leaf = next_leaf(tree, box, 0)
    while leaf:
        side, way = int(tree[leaf, ITEM]), np.inf
        if _runs_into(sides, nodes, side, at, toward):
            way = _way_into(sides, side, at, toward, touch / 2)
        if times[side] == 0:
            brush = _way_to(sides, side, at, toward, touch / 2)
            # One that is on the fence already, and does not push into it, may leave.
            if brush < min(way, reach) and foot_on(sides, nodes, side, at.x, at.y)[1] > touch:
                way = brush
        if way < reach and not _walled_off(sides, nodes, side, at):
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
def _pushes(
    sides: Floats, nodes: Ints, side: int, at: Footing, toward: Direction, touch: float
) -> bool:
    """Whether the path runs into `side` at once."""
    return (
        _runs_into(sides, nodes, side, at, toward)
        and _way_into(sides, side, at, toward, touch) == 0
    )


@kernel
def _admit(
    shape: FenceShape, x: float, y: float, vx: float, vy: float, touch: float
) -> tuple[float, float]:
    speed, at = math.hypot(vx, vy), footing_on(shape, x, y, touch)
    if speed == 0 or at.side == NONE:
        return vx, vy
    sides, nodes = shape.ground.sides, shape.ground.nodes
    toward, free, slide = (vx / speed, vy / speed), True, (0.0, 0.0)
    pair = at.node, nodes[at.node, BEFORE]
    for k in range(2):
        side, other = pair[k], pair[1 - k]
        if not _pushes(sides, nodes, side, at, toward, touch):
            continue
        if side < shape.ground.fenced and (
            shape.times[side] < np.inf or _foothold_at(shape, at, touch)[2] < np.inf
        ):
            return 0.0, 0.0
        free = False
        dx, dy = sides[side, DX], sides[side, DY]
        onward = vx * dx + vy * dy
        sliding = (dx, dy) if onward > 0 else (-dx, -dy)
        # What rounding leaves of a push that is square on is no slide.
        if abs(onward) > 1e-12 * speed and not _pushes(sides, nodes, other, at, sliding, touch):
            slide = onward * dx, onward * dy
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
    speed = math.hypot(vx, vy)
    if speed == 0:
        return h
    at, toward = footing_on(shape, x, y, touch), (vx / speed, vy / speed)
    way, side = first_side(shape, at, toward, min(h * speed, ANYWHERE), touch)
    return h if side == NONE else min(way / speed, h)
