"""The first condition of a sector: no shortcut inside it. All is in game units.

For points `s` and `t` of an arc, the *gain* is ``|s - t|`` less the time that an intruder takes
from one to the other, and less the shorter of their breach times. The greatest gain belongs to a
way that ends on a vertex or on an end of the arc, or that touches a corner. So it is enough to
stand an intruder on each of those, and add up how far it can outrun a defender either way.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence.ground import ARC, LENGTH, Ground, X, Y
from perigame.geometry.fence.places import NONE, Eye, eye_at, point_along
from perigame.geometry.fence.reaches import AHEAD, AHEAD_AT_ONCE, BEHIND, BEHIND_AT_ONCE, Links
from perigame.geometry.fence.sight import ANY, FROM, SIDE, TO, Sight, look, new_sight
from perigame.geometry.shape import LAP
from perigame.play.sectors.guards import SLIVER, View, first_beyond, window_ends, within

NO_GAIN = 1e-12  # A gain up to this is rounding.
WATCHER = 3  # The column of a view, after SIDE, FROM and TO, that names the node that sees it.


class Sightlines(NamedTuple):
    """Which nodes see which part of each side of the fence. It depends only on the ground."""

    views: Floats  # (n, 4), by side.
    first: Ints  # Each side's first view, and then their number.
    ends: Floats  # The arc length at which each side ends, over two laps.
    links: Links


class Course(NamedTuple):
    """A map, with the terms on which an intruder races a defender on it."""

    ground: Ground
    lines: Sightlines
    times: Floats  # The breach time of each side.
    slowness: float
    reach: float


def sightlines(ground: Ground, links: Links) -> Sightlines:
    """Look round from every node."""
    views = _views_from_nodes(ground)
    views = views[np.argsort(views[:, SIDE], kind="stable")]
    first = np.searchsorted(views[:, SIDE], np.arange(ground.fenced + 1))
    ends = ground.sides[: ground.fenced, ARC] + ground.sides[: ground.fenced, LENGTH]
    return Sightlines(views, first, np.concatenate([ends, ends + LAP]), links)


@kernel
def _views_from_nodes(ground: Ground) -> Floats:
    sight, found, total = new_sight(ground), np.empty((0, 4)), 0
    for filling in (False, True):  # The first round only counts.
        found, total = np.empty((total, 4)), 0
        for node in range(ground.solid):
            x, y = ground.sides[node, X], ground.sides[node, Y]
            for k in range(look(ground, sight, Eye(x, y, node, NONE), ANY, x, y)[1]):
                if filling:
                    for column in (SIDE, FROM, TO):
                        found[total, column] = sight.views[k, column]
                    found[total, WATCHER] = node
                total += 1
    return found


@kernel
def has_shortcut(course: Course, sight: Sight, start: float, end: float) -> bool:
    """Whether some gain inside the arc exceeds twice the reach. The arc lies in two laps."""
    ground, lines, times, slowness, reach = course
    sides, allowed = ground.sides, 2 * reach + NO_GAIN
    k = first_beyond(lines.ends, start)
    if k < len(lines.ends) and end <= lines.ends[k]:
        side = k % ground.fenced
        if start >= lines.ends[k] - sides[side, LENGTH]:  # Along one side, every way is straight.
            return bool((end - start) * (1 - slowness) - times[side] > allowed)
    # For each node, and in a last row for an end of the arc: the greatest ``s - tau(s)`` (AHEAD)
    # and ``-s - tau(s)`` (BEHIND), with the breach times and AT_ONCE.
    reaches = np.full((ground.solid + 1, 4), -np.inf)
    while k < len(lines.ends):
        side = k % ground.fenced
        origin = sides[side, ARC] + LAP * (k // ground.fenced)
        if origin >= end:
            break
        k += 1
        if times[side] == np.inf:
            continue
        for n in range(lines.first[side], lines.first[side + 1]):
            node = int(lines.views[n, WATCHER])
            view = side, lines.views[n, FROM], lines.views[n, TO]
            view = within(sides, view, start - origin, end - origin)
            x, y = sides[node, X], sides[node, Y]
            if _raise(reaches, node, sides, view, origin, times[side], x, y, slowness) > allowed:
                return True
        for along in (start - origin, end - origin):
            inner = SLIVER < along < sides[side, LENGTH] - SLIVER
            if inner and _gain_from(course, sight, reaches, side, along, start, end) > allowed:
                return True
    if _gains_round_corners(course, reaches, AHEAD, BEHIND_AT_ONCE, start, allowed):
        return True
    return _gains_round_corners(course, reaches, AHEAD_AT_ONCE, BEHIND, start, allowed)


@kernel
def _raise(
    reaches: Floats,
    row: int,
    sides: Floats,
    view: View,
    origin: float,
    time: float,
    x: float,
    y: float,
    slowness: float,
) -> float:
    """Raise a `row` of `reaches` by straight runs from ``(x, y)`` to `view`. Returns its gain."""
    if view[1] > view[2]:
        return -np.inf
    latest, earliest, _, _ = window_ends(sides, view, x, y, slowness)
    ahead, behind = origin + latest, -origin - earliest
    reaches[row, AHEAD] = max(reaches[row, AHEAD], ahead - time)
    reaches[row, BEHIND] = max(reaches[row, BEHIND], behind - time)
    reaches[row, AHEAD_AT_ONCE] = max(reaches[row, AHEAD_AT_ONCE], ahead)
    reaches[row, BEHIND_AT_ONCE] = max(reaches[row, BEHIND_AT_ONCE], behind)
    forward = reaches[row, AHEAD] + reaches[row, BEHIND_AT_ONCE]
    return float(max(forward, reaches[row, BEHIND] + reaches[row, AHEAD_AT_ONCE]))


@kernel
def _gain_from(
    course: Course, sight: Sight, reaches: Floats, own: int, along: float, start: float, end: float
) -> float:
    """The greatest gain by a straight run from the point `along` the side `own`."""
    ground, _, times, slowness, _ = course
    sides, row, gain = ground.sides, ground.solid, -np.inf
    for kind in range(4):
        reaches[row, kind] = -np.inf
    x, y = point_along(sides, own, along)
    count = look(ground, sight, eye_at(ground, x, y), ANY, x, y)[1]
    for k in range(count + 1):
        seen = own, 0.0, sides[own, LENGTH]  # It sees its own side edge on, so add that.
        if k < count:
            seen = int(sight.views[k, SIDE]), sight.views[k, FROM], sight.views[k, TO]
        time = times[seen[0]]
        for lap in range(2 if time < np.inf else 0):
            origin = sides[seen[0], ARC] + LAP * lap
            view = within(sides, seen, start - origin, end - origin)
            gain = max(gain, _raise(reaches, row, sides, view, origin, time, x, y, slowness))
    return gain


@kernel
def _gains_round_corners(
    course: Course, reaches: Floats, ahead: int, behind: int, start: float, allowed: float
) -> bool:
    """Carry the column `ahead` from corner to corner, best first, and test it against `behind`."""
    sides, (starts, ends) = course.ground.sides, course.lines.links
    useless = start + allowed  # Nothing is behind the arc's start, so no less can gain.
    queue = [(0.0, 0, 0.0) for _ in range(0)]  # Of the search's type, which is compiled already.
    for node in range(course.ground.solid):
        if reaches[node, ahead] > useless:
            heapq.heappush(queue, (-reaches[node, ahead], node, 0.0))
    while len(queue):  # No entry can be raised above the best one that is still queued.
        key, node, _ = heapq.heappop(queue)
        if -key < reaches[node, ahead]:
            continue
        if reaches[node, ahead] + reaches[node, behind] > allowed:
            return True
        for link in range(starts[node], starts[node + 1]):
            other = int(np.int64(ends[link]))
            east, north = sides[other, X] - sides[node, X], sides[other, Y] - sides[node, Y]
            value = -key - course.slowness * math.sqrt(east * east + north * north)
            if value > max(reaches[other, ahead], useless):
                reaches[other, ahead] = value
                heapq.heappush(queue, (-value, other, 0.0))
    return False
