"""The rules of one step, in game units. Players who have left the game are NaN.

The intruders move first, and the step is cut short when one touches the perimeter. The defenders
then move, and each arrival is captured or scores.
"""

import math

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.shape import LAP, Shape, nearest, shortest_way

NOBODY = -1
CAPTURE = 1e-8 * LAP  # Forgives rounding. It is no capture radius: it ignores the step's length.
PADS_PER_CAPTURE = 64  # The tolerance stays this far above the shield's pad in the longest game.
TOUCH = 1e-12  # A path that passes this close has touched, so that a tangent cannot slip past.


@kernel
def _touch(nu: float) -> float:
    """Finer for a slow intruder, to whom the same distance is a longer time."""
    return TOUCH * max(nu, 0.02)


@kernel
def limit_speeds(velocities: Floats, nu: Floats) -> None:
    """Shorten, in place, each velocity that is faster than its intruder."""
    for k in range(len(nu)):
        speed = math.hypot(velocities[k, 0], velocities[k, 1])
        if speed > nu[k]:
            velocities[k, 0] *= nu[k] / speed
            velocities[k, 1] *= nu[k] / speed


@kernel
def first_contact(
    shape: Shape, intruders: Floats, velocities: Floats, nu: Floats, h: float
) -> float:
    """The time at which an intruder first touches the perimeter, or `h` if that is sooner.

    The distance to a convex set is convex along a line, so Newton's method never overshoots.
    """
    for k in range(len(nu)):
        x, y, vx, vy = intruders[k, 0], intruders[k, 1], velocities[k, 0], velocities[k, 1]
        if np.isnan(x):
            continue
        touch = _touch(nu[k]) + 1e-15 * (abs(x) + abs(y))  # A long path ends less precisely.
        t = 0.0
        for _ in range(100):  # Grazing a curve only halves the time left at each turn.
            _, gap, out_x, out_y = nearest(shape, x + vx * t, y + vy * t)
            if gap <= touch:
                break
            closing = -(vx * out_x + vy * out_y)
            t = t + (gap - touch / 2) / closing if closing > 0 else h
            if t >= h:
                break
        h = min(h, t)
    return h


@kernel
def find_arrivals(shape: Shape, intruders: Floats, nu: Floats, arrivals: Floats) -> float:
    """Set `arrivals` to the arc length of each intruder on the perimeter, and NaN for the rest.

    Returns the longest travel time that snapping them to the perimeter skips.
    """
    snap = 0.0
    for k in range(len(nu)):
        arrivals[k] = np.nan
        if not np.isnan(intruders[k, 0]):
            s, gap, _, _ = nearest(shape, intruders[k, 0], intruders[k, 1])
            if gap <= 2 * _touch(nu[k]):
                arrivals[k], snap = s, max(snap, gap / nu[k])
    return snap


@kernel
def move_defenders(defenders: Floats, moves: Floats, h: float) -> None:
    """Move each defender, in place, by at most `h`."""
    for d in range(len(defenders)):
        defenders[d] = (defenders[d] + min(max(moves[d], -h), h)) % LAP


@kernel
def resolve_arrivals(
    defenders: Floats, intruders: Floats, arrivals: Floats, reach: float, pad: float, captors: Ints
) -> None:
    """One arrival at a time, let the nearest defender capture if it is within `reach`.

    Fills `captors`, and takes the arrivals and their captors out of the game.
    """
    for k in range(len(arrivals)):
        captors[k] = NOBODY
        if np.isnan(arrivals[k]):
            continue
        closest = reach + max(CAPTURE, PADS_PER_CAPTURE * pad)
        for d in range(len(defenders)):
            gap = abs(shortest_way(defenders[d] - arrivals[k]))
            if gap < closest:
                closest, captors[k] = gap, d
        intruders[k, 0] = intruders[k, 1] = np.nan
        if captors[k] != NOBODY:
            defenders[captors[k]] = np.nan
