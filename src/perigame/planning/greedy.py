"""One greedy pass round the fence, each sector as long as it can be. All is in game units."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats
from perigame._jit import kernel
from perigame.geometry.fence.sight import Sight, new_sight
from perigame.geometry.shape import LAP
from perigame.planning.shortcuts import Course, has_shortcut
from perigame.play.sectors.guards import SLIVER, first_beyond

PRECISION = 1e-6  # A sector that a shortcut limits may be short of the longest by this share.
START, END, LIMIT = range(3)  # A row of a division.
NOTHING, WARNING, SHORTCUT = range(3)  # What limits a sector.


class Cells(NamedTuple):
    """The stretches that can be breached, in order over two laps, each with a leeway.

    The second condition of a sector is that its post is within the *leeway* of each of its points.
    """

    starts: Floats
    ends: Floats
    leeway: Floats


@kernel
def next_open(cells: Cells, s: float) -> float:
    """The first point from `s` on that can be breached. It is infinite beyond the second lap."""
    k = first_beyond(cells.ends, s + SLIVER)
    return max(s, cells.starts[k]) if k < len(cells.ends) else np.inf


@kernel
def last_open(cells: Cells, s: float) -> float:
    """The last point up to `s` that can be breached. There must be one."""
    return float(min(s, cells.ends[max(first_beyond(cells.starts, s - SLIVER) - 1, 0)]))


@kernel
def post_range(cells: Cells, start: float, end: float) -> tuple[float, float]:
    """The first and the last place for the post of an arc. They are reversed if there is none."""
    first, last = -np.inf, np.inf
    k = first_beyond(cells.ends, start + SLIVER)
    while k < len(cells.ends) and cells.starts[k] < end - SLIVER:
        first = max(first, min(cells.ends[k], end) - cells.leeway[k])
        last = min(last, max(cells.starts[k], start) + cells.leeway[k])
        k += 1
    return first, last


@kernel
def post_ranges(cells: Cells, rows: Floats) -> Floats:
    """The `post_range` of each row of a division, ``(n, 2)``."""
    found = np.empty((len(rows), 2))
    for k in range(len(rows)):
        found[k, 0], found[k, 1] = post_range(cells, rows[k, START], rows[k, END])
    return found


@kernel
def warned_until(cells: Cells, start: float, stop: float, post: float) -> float:
    """How far toward `stop` an arc from `start` can run and be near enough to its `post`.

    If `post` is NaN, it is placed as far on as the arc's points allow.
    """
    free, end = np.isnan(post), start
    if free:
        post = np.inf
    k = first_beyond(cells.ends, start + SLIVER)
    while k < len(cells.ends) and cells.starts[k] < stop:  # The arc up to `end` is near enough.
        first, leeway = max(cells.starts[k], start), cells.leeway[k]
        if free:
            post = min(post, first + leeway)
        if not first - leeway <= post <= first + leeway:
            return end
        end = min(cells.ends[k], post + leeway, stop)
        if end < cells.ends[k]:
            return end
        k += 1
    return end


@kernel
def safe_until(course: Course, sight: Sight, start: float, stop: float, guess: float) -> float:
    """How far toward `stop` an arc from `start` can run with no shortcut. `guess` is a length."""
    good, bad, growth = start, min(start + guess, stop), PRECISION / 2
    # Along a straight fence the last sector's length is right again, so try just beyond it first.
    while not has_shortcut(course, sight, start, bad):
        if bad >= stop:
            return stop
        good, bad, growth = bad, min(bad + growth * (bad - start), stop), 1.0
    while bad - good > max(PRECISION * (good - start), SLIVER):  # Only `bad` has a shortcut.
        middle = (good + bad) / 2
        if has_shortcut(course, sight, start, middle):
            bad = middle
        else:
            good = middle
    # Many an arc can reach an inward corner, and not pass it by a hair.
    ends = course.lines.ends
    vertex = ends[max(first_beyond(ends, bad) - 1, 0)]
    if good < vertex <= bad and not has_shortcut(course, sight, start, vertex):
        return float(vertex)
    return good


@kernel
def divide_from(course: Course, cells: Cells, first: float, most: int) -> Floats:
    """Rows of START, END and LIMIT for a lap from `first`. There are none if `most` are too few."""
    sight, rows = new_sight(course.ground), np.empty((most, 3))
    start, count, guess = next_open(cells, first), 0, LAP / 64
    stop = last_open(cells, first + LAP)
    while start < stop - SLIVER:  # All that can be breached from `first` to `start` is covered.
        if count == most:
            return rows[:0]
        warned = warned_until(cells, start, stop, np.nan)
        safe = safe_until(course, sight, start, warned, guess)
        end = last_open(cells, safe)
        if end <= start:
            return rows[:0]
        following, limit = next_open(cells, end), WARNING if safe == warned else SHORTCUT
        if following > end + SLIVER or end >= stop - SLIVER:
            limit = NOTHING
        rows[count, START], rows[count, END], rows[count, LIMIT] = start, end, limit
        start, count, guess = following, count + 1, max(end - start, 1e-6)
    return rows[:count]


@kernel
def all_sectors(course: Course, cells: Cells, rows: Floats) -> bool:
    """Whether the arc of each row meets both conditions."""
    sight = new_sight(course.ground)
    for k in range(len(rows)):
        first, last = post_range(cells, rows[k, START], rows[k, END])
        if first > last or has_shortcut(course, sight, rows[k, START], rows[k, END]):
            return False
    return True


@kernel
def covered_until(course: Course, cells: Cells, posts: Floats, first: float) -> float:
    """How far from `first` a lap can be covered by one sector for each of `posts`, in order."""
    sight, start = new_sight(course.ground), next_open(cells, first)
    for post in posts:
        lap = LAP * np.floor(start / LAP)  # Keep the arc within the two laps of the cells.
        here = next_open(cells, start - lap)
        warned = warned_until(cells, here, here + LAP, post - lap)
        if warned > here:
            here = next_open(cells, safe_until(course, sight, here, warned, warned - here))
        start = here + lap
        if start >= first + LAP:
            break
    return start
