"""The shortest way from a point to an arc length."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence.ground import Ground, unrolled
from perigame.geometry.fence.places import ANYWHERE, NONE, Eye, along_side, point_along
from perigame.geometry.fence.search import (
    BEND,
    PARENT,
    SAME_LENGTH,
    SLOTS,
    WINDS,
    Rules,
    begin,
    new_search,
    take,
    visit,
)
from perigame.geometry.fence.sight import FROM, SIDE, TO
from perigame.geometry.shape import LAP

NODE, LAPS, HAND = range(3)  # A bend of a way: its corner, the laps wound so far, and which way.


class Way(NamedTuple):
    length: float  # Infinite if there is no way.
    side: int  # The side on which it ends.
    bends: Ints  # (n, 3), in order.


@kernel
def shortest_way_to(
    ground: Ground, eye: Eye, s: float, goals: tuple[int, int], winding: bool
) -> Way:
    """The shortest way from `eye` to `s`, on either of the sides `goals`, which hold that point.

    With `winding`, `s` is on the unrolled perimeter, and the way must wind as often as it says.
    """
    sides, search = ground.sides, new_search(ground)
    labels, views, queue = search.labels, search.sight.views, begin(search)
    goal_x, goal_y = point_along(sides, goals[0], along_side(sides, goals[0], s))
    rules = Rules(ANYWHERE if winding else 0.0, SLOTS if winding else 1, goal_x, goal_y)
    no_gaps: Floats = np.empty(ground.solid)

    length, side, last = np.inf, NONE, NONE
    least, label = take(labels, queue)
    while least < length - SAME_LENGTH:  # No way that is still to be found is shorter than `least`.
        source, view_count = visit(ground, search, queue, rules, no_gaps, eye, label)
        for k in range(view_count):
            seen = int(views[k, SIDE])
            if seen != goals[0] and seen != goals[1]:
                continue
            along = along_side(sides, seen, s)
            start = unrolled(sides, ground.nodes, ground.hub, source.x, source.y, seen, along)
            on_its_lap = abs(start + LAP * source.laps + along - s) < LAP / 2
            if views[k, FROM] <= along <= views[k, TO] and (on_its_lap or not winding):
                whole = source.way + np.hypot(goal_x - source.x, goal_y - source.y)
                if whole < length:
                    length, side, last = whole, seen, label
        least, label = take(labels, queue)

    count, label = 0, last
    while label != NONE:
        count, label = count + 1, int(labels[label, PARENT])
    bends = np.empty((count, 3), np.int64)
    for k in range(count - 1, -1, -1):
        bends[k, NODE], bends[k, LAPS] = last // SLOTS, int(labels[last, WINDS])
        bends[k, HAND], last = int(labels[last, BEND]), int(labels[last, PARENT])
    return Way(length, side, bends)
