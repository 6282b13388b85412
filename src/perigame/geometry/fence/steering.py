"""Following a shortest way without touching anything before its end.

A shortest way grazes corners and runs along sides, and to touch the fence may be to arrive. So an
intruder passes each corner at a `CLEARANCE`, and comes down on its goal from a point that high.
"""

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence.boxes import ITEM, box_round, next_leaf
from perigame.geometry.fence.contact import Path, first_side, footing_on
from perigame.geometry.fence.ground import (
    AFTER,
    BEFORE,
    CORNER,
    DX,
    DY,
    LENGTH,
    OUT_X,
    OUT_Y,
    PINCHED,
    Ground,
    X,
    Y,
)
from perigame.geometry.fence.line import point_on
from perigame.geometry.fence.places import (
    NONE,
    Footing,
    along_side,
    eye_at,
    foot_on,
    footing,
    point_along,
    sides_at,
)
from perigame.geometry.fence.prepared import FenceShape
from perigame.geometry.fence.sight import LEFT, RIGHT
from perigame.geometry.fence.ways import HAND, NODE, shortest_way_to
from perigame.geometry.shape import heading, implements

CLEARANCE = 1e-10  # Far above any `touch`. It lengthens a way by about this for each radian turned.
DESCENT = 10 * CLEARANCE  # Within this of its goal a way is no longer kept clear.
FAR = 1e3  # A longer leg ends too imprecisely for the clearance, so it is run in two.

Point = tuple[float, float]


@implements(heading, FenceShape)
def _heading(shape: FenceShape, x: float, y: float, s: float) -> tuple[float, float, bool, float]:
    return _steer(shape, x, y, s)


@kernel
def _goal_sides(shape: FenceShape, s: float) -> tuple[int, int]:
    """The sides on which a way to `s` may end. A wall will do only if there is no other."""
    one, other = sides_at(shape.ground.sides, shape.ground.fenced, s)
    if other != NONE and (shape.times[one] == np.inf) != (shape.times[other] == np.inf):
        nodes = shape.ground.nodes
        if nodes[other, AFTER] != one:  # An obstacle parts them.
            return (other, NONE) if shape.times[one] == np.inf else (one, NONE)
    return one, other


@kernel
def _steer(shape: FenceShape, x: float, y: float, s: float) -> tuple[float, float, bool, float]:
    ground, goals = shape.ground, _goal_sides(shape, s)
    sides, nodes, at = ground.sides, ground.nodes, footing_on(shape, x, y, 0.0)
    goal = point_on(shape.edges, s)
    length, side, corner, hand = _first_leg(shape, at, s, goals)
    if length == np.inf:
        return goal[0], goal[1], True, length
    along = along_side(sides, side, s)
    target = _above(sides, nodes, side, along)
    if corner == NONE and length <= DESCENT + 2 * np.hypot(
        target[0] - goal[0], target[1] - goal[1]
    ):
        return goal[0], goal[1], True, length

    if at.side != NONE:
        foot, gap = foot_on(sides, nodes, at.side, at.x, at.y)
        if gap < CLEARANCE / 4:
            lifted = _above(sides, nodes, at.side, foot)
            return lifted[0], lifted[1], False, length

    if corner != NONE:
        target = _past(sides, corner, hand, at, (sides[corner, X], sides[corner, Y]))
    elif length <= FAR and _can_dive(shape, at, side, along, goal):
        return goal[0], goal[1], True, length
    for _ in range(8):  # Each corner that is in the way is nearer than the one before.
        other, hand = _in_the_way(ground, at, target, corner)
        if other == NONE:
            break
        corner, target = other, _past(sides, other, hand, at, target)

    leg = np.hypot(target[0] - at.x, target[1] - at.y)
    if leg > FAR:
        share = FAR / 2 / leg
        target = target[0] + share * (at.x - target[0]), target[1] + share * (at.y - target[1])
    return target[0], target[1], False, length


@kernel
def _first_leg(
    shape: FenceShape, at: Footing, s: float, goals: tuple[int, int]
) -> tuple[float, int, int, int]:
    """The shortest way's length, the side that it ends on, and its first corner and bend."""
    if goals[0] == NONE:
        return np.inf, NONE, NONE, 0
    ground = shape.ground
    goal_x, goal_y = point_along(ground.sides, goals[0], along_side(ground.sides, goals[0], s))
    length = np.hypot(goal_x - at.x, goal_y - at.y)
    if DESCENT < length <= FAR:  # Most goals are in plain sight, and need no search.
        path = Path(at.x, at.y, (goal_x - at.x) / length, (goal_y - at.y) / length, 0.0)
        way, side = first_side(shape, path, at.node, length + CLEARANCE, 0.0)
        if side != NONE and (side == goals[0] or side == goals[1]) and way > length - CLEARANCE:
            pinched = ground.nodes[side, PINCHED] + ground.nodes[ground.nodes[side, AFTER], PINCHED]
            if not pinched:  # Else the run may end on the other side of polygons that touch.
                return length, side, NONE, 0
    length, side, bends = shortest_way_to(ground, eye_at(ground, at.x, at.y), s, goals, False)
    if len(bends) == 0:
        return length, side, NONE, 0
    return length, side, bends[0, NODE], bends[0, HAND]


@kernel
def _above(sides: Floats, nodes: Ints, side: int, along: float) -> Point:
    """The point that is clear above one `along` a side, and clear of the neighbouring side too."""
    node, other, to_node = side, nodes[side, BEFORE], along
    if 2 * along > sides[side, LENGTH]:
        node = other = nodes[side, AFTER]
        to_node = sides[side, LENGTH] - along
    x, y = point_along(sides, side, along)
    x, y = x + CLEARANCE * sides[side, DY], y - CLEARANCE * sides[side, DX]
    away = CLEARANCE
    if nodes[node, CORNER]:
        if to_node > 0:
            return x, y
    else:
        height = (x - sides[other, X]) * sides[other, DY] - (y - sides[other, Y]) * sides[other, DX]
        if height >= 0.9 * CLEARANCE:
            return x, y
        away /= sides[node, OUT_X] * sides[side, DY] - sides[node, OUT_Y] * sides[side, DX]
    return sides[node, X] + away * sides[node, OUT_X], sides[node, Y] + away * sides[node, OUT_Y]


@kernel
def _past(sides: Floats, corner: int, hand: int, at: Footing, toward: Point) -> Point:
    """The point just past a `corner` that is on that `hand` of the leg from `at` `toward` a point.

    From there the way either leaves the corner behind, or needs one more such point to round it.
    """
    scale = CLEARANCE / np.hypot(toward[0] - at.x, toward[1] - at.y)
    east, north = scale * (toward[0] - at.x), scale * (toward[1] - at.y)
    return sides[corner, X] + (east + hand * north), sides[corner, Y] + (north - hand * east)


@kernel
def _can_dive(shape: FenceShape, at: Footing, side: int, along: float, goal: Point) -> bool:
    """Whether a straight run at a `goal` in sight touches nothing before it, nor a wrong side."""
    ground = shape.ground
    sides, nodes = ground.sides, ground.nodes
    for other, away in (
        (nodes[side, BEFORE], along),
        (nodes[side, AFTER], sides[side, LENGTH] - along),
    ):
        if away < 2 * DESCENT and shape.times[other] != shape.times[side]:
            return False
    share = DESCENT / np.hypot(goal[0] - at.x, goal[1] - at.y)
    x, y = goal[0] + share * (at.x - goal[0]), goal[1] + share * (at.y - goal[1])
    steep = footing(sides, nodes, ground.side_tree, x, y, CLEARANCE / 2).side == NONE
    return steep and _in_the_way(ground, at, (x, y), NONE)[0] == NONE


@kernel
def _in_the_way(ground: Ground, at: Footing, target: Point, rounding: int) -> tuple[int, int]:
    """The first corner but `rounding` that the leg to `target` fails to clear, and its hand.

    The leg is within two clearances of a shortest way, so it cuts no corner by more than that.
    """
    sides, nodes, tree = ground.sides, ground.nodes, ground.side_tree
    nearest = np.hypot(target[0] - at.x, target[1] - at.y)
    east, north = (target[0] - at.x) / nearest, (target[1] - at.y) / nearest
    first, first_hand = NONE, 0
    box = box_round(at.x, at.y, target[0], target[1], 2 * CLEARANCE)
    leaf = next_leaf(tree, box, 0)
    while leaf:
        node = int(tree[leaf, ITEM])
        along = east * (sides[node, X] - at.x) + north * (sides[node, Y] - at.y)
        offset = east * (sides[node, Y] - at.y) - north * (sides[node, X] - at.x)
        hand = LEFT if east * sides[node, OUT_Y] - north * sides[node, OUT_X] < 0 else RIGHT
        close = -2 * CLEARANCE < hand * offset < CLEARANCE / 2
        if close and 0 < along < nearest and nodes[node, CORNER] and node != rounding:
            first, first_hand, nearest = node, hand, along
        leaf = next_leaf(tree, box, leaf)
    return first, first_hand
