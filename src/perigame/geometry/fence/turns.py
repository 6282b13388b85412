"""Which way three points turn, exactly.

Maps on a grid put ways exactly through vertices. Only an exact test answers every such question in
a way that agrees with all its other answers.
"""

import numpy as np

from perigame._jit import kernel

ROUNDING = 4e-16  # Bounds the error of the plain determinant, as a share of its two terms.
SPLITTER = 2.0**27 + 1


@kernel
def turn(ax: float, ay: float, bx: float, by: float, cx: float, cy: float) -> int:
    """1 if `c` lies to the left of the line from `a` through `b`, -1 to its right, 0 on it."""
    left, right = (bx - ax) * (cy - ay), (by - ay) * (cx - ax)
    doubt = ROUNDING * (abs(left) + abs(right))
    if left - right > doubt:
        return 1
    if right - left > doubt:
        return -1
    if doubt == 0 or (bx == cx and by == cy):
        return 0
    return _exact_turn(ax, ay, bx, by, cx, cy)


@kernel
def _exact_turn(ax: float, ay: float, bx: float, by: float, cx: float, cy: float) -> int:
    """Add up the determinant's six products with no rounding, by Shewchuk's expansions."""
    firsts, seconds = (ax, -ay, bx, -by, cx, -cy), (by, bx, cy, cx, ay, ax)
    parts, count = np.empty(12), 0
    for k in range(6):
        for term in _exact_product(firsts[k], seconds[k]):
            # The parts add up to the terms so far. They grow in size, and share no binary digit.
            for n in range(count):
                total = term + parts[n]
                share = total - term
                parts[n] = (term - (total - share)) + (parts[n] - share)
                term = total
            parts[count] = term
            count += 1
    for n in range(count - 1, -1, -1):
        if parts[n] != 0:
            return 1 if parts[n] > 0 else -1
    return 0


@kernel
def _exact_product(a: float, b: float) -> tuple[float, float]:
    """The rounded product and its error, by Dekker's splitting into halves."""
    a_high, b_high = SPLITTER * a - (SPLITTER * a - a), SPLITTER * b - (SPLITTER * b - b)
    a_low, b_low = a - a_high, b - b_high
    product = a * b
    return product, ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low


@kernel
def crossing(hub: tuple[float, float], ax: float, ay: float, bx: float, by: float) -> int:
    """How the leg from `a` to `b` crosses the ray east from `hub`: 1 if counter-clockwise, -1, 0.

    The hub lies inside the target, so these add up along a way to the laps that it winds.
    """
    if (ay > hub[1]) == (by > hub[1]):
        return 0
    hub_on_left = (bx - ax) * (hub[1] - ay) > (by - ay) * (hub[0] - ax)
    if by > ay:
        return 1 if hub_on_left else 0
    return 0 if hub_on_left else -1
