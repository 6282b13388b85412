"""The door of `perigame.geometry.shape` for a convex perimeter on open ground.

Every way is straight, no point has a breach time, and between the breach points the profile is
``tau`` itself. So a convex shape implements only `point`, `nearest`, `breach_points` and
`distance`, and `register` derives the rest.
"""

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry import shape as door
from perigame.geometry.intruders import Intruders
from perigame.geometry.lengths import length_of
from perigame.geometry.shape import Shape, implements, interpreted, nearest, point
from perigame.geometry.windows import COLUMNS, Windows, set_row

MAX_NEWTON_STEPS = 100  # Grazing a curve only halves the time left at each step.

_kinds: set[type] = set()


def breach_points(shape: Shape, x: float, y: float, nu: float) -> tuple[float, float, float, float]:
    """``s_R <= s_L``, on one lap near ``[0, LAP)``, and an *anchor* of two numbers.

    The anchor is the intruder's position, in whichever coordinates make `distance` cheapest.
    """
    return interpreted(breach_points, shape, x, y, nu)  # type: ignore[no-any-return]


def distance(shape: Shape, anchor_1: float, anchor_2: float, s: float) -> float:
    """The distance from an anchor to the point at `s`, for ``s_R <= s <= s_L``."""
    return float(interpreted(distance, shape, anchor_1, anchor_2, s))


def foot(shape: Shape, anchor_1: float, anchor_2: float) -> tuple[float, float]:
    """The arc length of the point that is nearest to an anchor, and the distance to it."""
    return interpreted(foot, shape, anchor_1, anchor_2)  # type: ignore[no-any-return]


@kernel
def windows_of(shape: Shape, x: float, y: float, nu: float, wait: float) -> Windows:
    """The windows of an intruder at ``(x, y)`` with speed `nu`, who may move after `wait`."""
    right, left, anchor_1, anchor_2 = breach_points(shape, x, y, nu)
    slowness = 1 / nu
    to_right = distance(shape, anchor_1, anchor_2, right) * slowness + wait
    to_left = distance(shape, anchor_1, anchor_2, left) * slowness + wait
    start, end, widest = left - to_left, right + to_right, 2 * max(to_right, to_left)
    return Windows(anchor_1, anchor_2, slowness, right, left, start, end, widest, wait)


@kernel
def window_table(shape: Shape, places: Floats, nu: Floats) -> Floats:
    """A row of `Windows` for each intruder of the paper's game, from its place and its speed."""
    table = np.empty((len(places), COLUMNS))
    for k in range(len(places)):
        set_row(table, k, windows_of(shape, places[k, 0], places[k, 1], nu[k], 0.0))
    return table


def _trace_profiles(shape: Shape, intruders: Intruders, index: Ints) -> tuple[Shape, Floats]:
    table = np.empty((len(index), COLUMNS))
    for k in range(len(index)):
        one = intruders[index[k]]
        set_row(table, k, windows_of(shape, one["x"], one["y"], one["nu"], one["wait"]))
    return shape, table


def _profile_at(shape: Shape, windows: Windows, m: float) -> float:
    return distance(shape, windows.anchor_1, windows.anchor_2, m) * windows.slowness + windows.wait


def _breach_point(shape: Shape, windows: Windows, m: float) -> float:
    return m


def _soonest(shape: Shape, windows: Windows) -> tuple[float, float]:
    s, gap = foot(shape, windows.anchor_1, windows.anchor_2)
    return s, gap * windows.slowness + windows.wait


def _circling_wins(shape: Shape) -> bool:
    return True


def _breach_time(shape: Shape, s: float) -> float:
    return 0.0


def _heading(shape: Shape, x: float, y: float, s: float) -> tuple[float, float, bool, float]:
    """Right for the points that the intruder can see, which all its breach points are."""
    goal_x, goal_y = point(shape, s)
    return goal_x, goal_y, True, length_of(goal_x - x, goal_y - y)


def _foothold(shape: Shape, x: float, y: float, touch: float) -> tuple[float, float, float]:
    s, gap, _, _ = nearest(shape, x, y)
    return s, gap, 0.0 if gap <= touch else np.inf


def _admitted(
    shape: Shape, x: float, y: float, vx: float, vy: float, touch: float
) -> tuple[float, float]:
    """Whoever touches a convex perimeter has arrived, so nobody who can move is in its way."""
    return vx, vy


def _contact(
    shape: Shape, x: float, y: float, vx: float, vy: float, touch: float, h: float
) -> float:
    """The distance to a convex set is convex along a line, so Newton's method never overshoots."""
    t = 0.0
    for _ in range(MAX_NEWTON_STEPS):
        _, gap, out_x, out_y = nearest(shape, x + vx * t, y + vy * t)
        if gap <= touch:
            break
        closing = -(vx * out_x + vy * out_y)
        if closing <= 0:
            return h
        t += (gap - touch / 2) / closing
        if t >= h:
            return h
    return t


def is_convex(shape: Shape) -> bool:
    """Whether `shape` is one of these, and so a perimeter of the paper's game."""
    return type(shape) in _kinds


def register(kind: type) -> None:
    """Make the named tuple `kind` a convex shape."""
    _kinds.add(kind)
    implements(door.trace_profiles, kind)(_trace_profiles)
    implements(door.profile_at, kind)(_profile_at)
    implements(door.breach_point, kind)(_breach_point)
    implements(door.soonest, kind)(_soonest)
    implements(door.circling_wins, kind)(_circling_wins)
    implements(door.breach_time, kind)(_breach_time)
    implements(door.heading, kind)(_heading)
    implements(door.foothold, kind)(_foothold)
    implements(door.admitted, kind)(_admitted)
    implements(door.contact, kind)(_contact)
