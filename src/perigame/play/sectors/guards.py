"""An intruder's guard interval over each sector, from one search. All is in game units.

A sector owns the sides that it overlaps, and not one that it only touches with an end. So the
vertex between a wall and a gate belongs to the sector that has the gate.
"""

import numpy as np

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.fence.ground import ARC, LENGTH, Ground
from perigame.geometry.fence.pieces import cut_piece, lean_of
from perigame.geometry.fence.places import eye_at
from perigame.geometry.fence.search import Rules, begin, new_search, take, visit
from perigame.geometry.fence.sight import FROM, SIDE, TO
from perigame.geometry.lengths import length_of
from perigame.geometry.shape import LAP

SLIVER = 1e-11  # An overlap this short is rounding. It is far below what a capture forgives.
# For each sector: the guard interval, the nearest point that can be breached, and the way to it.
LOW, HIGH, GOAL, WAY = range(4)

View = tuple[int, float, float]  # A side, and from where to where along it.


@kernel
def within(sides: Floats, view: View, start: float, end: float) -> View:
    """The part of `view` between `start` and `end` along its side. It is reversed if empty."""
    side, first, last = view
    if min(end, sides[side, LENGTH]) - max(start, 0.0) < SLIVER:
        return side, 1.0, 0.0
    return side, max(first, start), min(last, end)


@kernel
def window_ends(
    sides: Floats, view: View, x: float, y: float, slowness: float
) -> tuple[float, float, float, float]:
    """For straight runs from ``(x, y)`` to the points `s` of `view`, measured along its side.

    Returns the greatest ``s - run time``, the least ``s + run time``, the nearest `s` and the
    distance to it.
    """
    low, high, foot, height = cut_piece(sides, view, x, y, slowness, lean_of(slowness))
    latest = high - slowness * length_of(high - foot, height)
    earliest = low + slowness * length_of(low - foot, height)
    closest = min(max(foot, view[1]), view[2])
    return latest, earliest, closest, length_of(closest - foot, height)


@kernel
def guard_sectors(
    ground: Ground, times: Floats, starts: Floats, ends: Floats, slowness: float, x: float, y: float
) -> Floats:
    """A row of LOW, HIGH, GOAL and WAY for each sector, for an intruder at ``(x, y)``.

    The sectors are in order, start within the first lap, and do not overlap. `times` has each
    side's breach time. A sector that the intruder cannot reach has an infinite WAY.
    """
    sides, search, eye = ground.sides, new_search(ground), eye_at(ground, x, y)
    found = np.empty((len(starts), 4))
    for n in range(len(starts)):
        found[n, LOW], found[n, HIGH] = -np.inf, np.inf
        found[n, GOAL], found[n, WAY] = starts[n], np.inf
    views, queue, no_gaps = search.sight.views, begin(search), np.zeros(ground.solid)
    plain_ways = Rules(0.0, 1, np.nan, np.nan)

    least, label = take(search.labels, queue)
    while least < np.inf:  # Every point is offered by the last bend of its shortest way.
        source, count = visit(ground, search, queue, plain_ways, no_gaps, eye, label)
        for k in range(count):
            side = int(views[k, SIDE])
            if times[side] == np.inf:
                continue
            spent = source.way * slowness + times[side]
            for lap in range(2):  # The last sector may run on into the second lap.
                origin = sides[side, ARC] + lap * LAP
                n = first_beyond(ends, origin)
                while n < len(starts) and starts[n] < origin + sides[side, LENGTH]:
                    view = side, views[k, FROM], views[k, TO]
                    view = within(sides, view, starts[n] - origin, ends[n] - origin)
                    if view[1] <= view[2]:
                        low, high, goal, way = window_ends(
                            sides, view, source.x, source.y, slowness
                        )
                        found[n, LOW] = max(found[n, LOW], origin + low - spent)
                        found[n, HIGH] = min(found[n, HIGH], origin + high + spent)
                        if source.way + way < found[n, WAY]:
                            found[n, GOAL], found[n, WAY] = origin + goal, source.way + way
                    n += 1
        least, label = take(search.labels, queue)
    return found


@kernel
def first_beyond(rising: Floats, value: float) -> int:
    """The index of the first entry that is greater than `value`, or else the length."""
    low, high = 0, len(rising)
    while low < high:  # The answer is one of low, ..., high.
        middle = (low + high) >> 1
        if rising[middle] > value:
            high = middle
        else:
            low = middle + 1
    return low
