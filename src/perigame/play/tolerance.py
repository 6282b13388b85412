"""By how much a capture may miss. This belongs to the rules, and no policy can change it.

The tolerance forgives rounding: it is no capture radius. A shield widens every window by a pad
that grows a little at each step, and its defenders may miss an arrival by that pad. So a game of
very many steps, or one with a very slow intruder, needs more than the usual tolerance. The rules
work out how much from the start of the game and from the clock alone.
"""

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame._jit import kernel, step
from perigame.geometry.shape import LAP, TIE
from perigame.geometry.windows import row

CAPTURE = 1e-8 * LAP  # The usual tolerance.
TOUCH = 1e-12  # A path that passes this close has touched, so that a tangent cannot slip past.
INCREMENT = 1e-14 * LAP  # What rounding can cost in one sweep of an ordinary game.
INCREMENTS_PER_STEP = 2
INCREMENTS_PER_ARRIVAL = 4
HEADROOM = 16  # Captures with a second defender close by can multiply the pad.


@kernel
def touch_of(nu: float) -> float:
    """`TOUCH` is finer for a slow intruder, to whom the same distance is a longer time."""
    return TOUCH * max(nu, 0.02)


@kernel
def increment(table: Floats, length: float) -> float:
    """One sweep's rounding. It is coarser on arcs of great `length`, and for slow intruders."""
    scale = max(1.0, length / (4 * LAP))
    for k in range(len(table)):
        scale = max(scale, row(table, k).slowness / 20)
    return INCREMENT * scale


@kernel
def plan_tolerance(game: np.void, table: Floats, dt: float, time_limit: float) -> None:
    """Set the tolerance of a game that starts with the windows `table`, and has steps of `dt`.

    It allows for the steps in which every intruder can come in.
    """
    approach, snaps = 0.0, 0.0
    for k in range(len(table)):
        windows = row(table, k)
        approach = max(approach, windows.widest / 2)
        snaps += touch_of(1 / windows.slowness) * windows.slowness
    # However far off the intruders are, the arcs that matter span about a lap for each of them.
    longest_arc = LAP + min(2 * approach, (len(table) + 2) * LAP) + min(dt, approach)
    sweep = increment(table, longest_arc)
    game["planned"] = min(approach, time_limit) + dt
    game["rounding_rate"] = INCREMENTS_PER_STEP * sweep / dt
    game["rounding"] = TIE + snaps + INCREMENTS_PER_ARRIVAL * len(table) * sweep
    game["rounding"] += game["rounding_rate"] * game["planned"]
    game["tolerance"] = max(CAPTURE, HEADROOM * game["rounding"])


@step
def extend_tolerance(game: np.void) -> None:
    """Whenever a game outlasts its plan, plan for twice as long."""
    while game["time"] > game["planned"]:
        game["rounding"] += game["rounding_rate"] * game["planned"]
        game["planned"] *= 2
        game["tolerance"] = max(CAPTURE, HEADROOM * game["rounding"])


@kernel
def widening(game: np.void) -> float:
    """What `lower` adds to every window: the reach, and a tolerance that is above the usual."""
    if game["tolerance"] > CAPTURE:
        return float(game["reach"] + game["tolerance"])
    return float(game["reach"])


@kernel
def widenings(games: NDArray[np.void]) -> Floats:
    """The `widening` of each game of a batch."""
    widths = np.empty(len(games))
    for n in range(len(games)):
        widths[n] = widening(games[n])
    return widths
