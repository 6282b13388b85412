"""Shortest ways from one point, as a best-first search over pairs of a corner and a lap.

Nothing is prepared for it but the ground. A corner that is reached looks into its own shadow, and
offers the corners that it sees there. So the search can stop wherever its user has seen enough.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence.ground import CORNER, Ground, X, Y
from perigame.geometry.fence.places import NONE, Eye
from perigame.geometry.fence.sight import ANY, Sight, bend_at, look, new_sight
from perigame.geometry.fence.turns import crossing
from perigame.geometry.lengths import length_of

# A *label* is the best way so far to a corner on one lap: its length, that lap, the label that it
# comes from, and how it bends there. Node k has the labels from ``SLOTS * k`` on.
WAY, WINDS, PARENT, BEND = range(4)
SLOTS = 8  # Further laps to one corner could matter only in a maze of spirals.
SAME_LENGTH = 1e-14

# The queue is a heap of a least length of the whole way, a label, and that label's length.
Queue = list[tuple[float, int, float]]


class Search(NamedTuple):
    sight: Sight
    labels: Floats
    used: Ints  # How many labels each node has.


class Rules(NamedTuple):
    """What a search is for."""

    lap_worth: float  # A way that is shorter by this much makes one that winds a lap more useless.
    most_laps: int  # How many labels to keep for a corner.
    goal_x: float  # The point to search toward. If it is NaN, search toward the fence.
    goal_y: float


class Source(NamedTuple):
    """The last bend of some ways, or else their start."""

    x: float
    y: float
    way: float  # The length up to here,
    laps: float  # and the laps wound.
    label: int


@kernel
def new_search(ground: Ground) -> Search:
    """Room for any number of searches, one after another."""
    labels = np.empty((SLOTS * ground.solid, 4))
    return Search(new_sight(ground), labels, np.empty(ground.solid, np.int64))


@kernel
def begin(search: Search) -> Queue:
    """Forget the last search, and return a queue that holds only the start, whose label is NONE."""
    for node in range(len(search.used)):
        search.used[node] = 0
    return [(0.0, NONE, 0.0)]


@kernel
def take(labels: Floats, queue: Queue) -> tuple[float, int]:
    """The most promising label, after its least length. That is infinite if none is left."""
    while len(queue):
        least, label, way = heapq.heappop(queue)
        if label == NONE or labels[label, WAY] == way:  # Otherwise a better way has replaced it.
            return least, label
    return np.inf, NONE


@kernel
def visit(
    ground: Ground, search: Search, queue: Queue, rules: Rules, gaps: Floats, start: Eye, label: int
) -> tuple[Source, int]:
    """Look on from `label`, and queue the corners seen. Returns it, and the number of its views.

    No way from a node to what is searched for is shorter than its entry in `gaps`.
    """
    sides, nodes, labels, used = ground.sides, ground.nodes, search.labels, search.used
    eye, bend, from_x, from_y = start, ANY, start.x, start.y
    source = Source(start.x, start.y, 0.0, 0.0, NONE)
    if label != NONE:
        node, parent = label // SLOTS, int(labels[label, PARENT])
        eye, bend = Eye(sides[node, X], sides[node, Y], node, NONE), int(labels[label, BEND])
        source = Source(eye.x, eye.y, labels[label, WAY], labels[label, WINDS], label)
        if parent != NONE:
            from_x, from_y = sides[parent // SLOTS, X], sides[parent // SLOTS, Y]
    seen_count, view_count = look(ground, search.sight, eye, bend, from_x, from_y)

    seen = search.sight.seen
    for k in range(seen_count):
        node = seen[k]
        if not nodes[node, CORNER]:
            continue
        x, y = sides[node, X], sides[node, Y]
        way = source.way + length_of(x - eye.x, y - eye.y)
        laps = source.laps + crossing(ground.hub, eye.x, eye.y, x, y)
        slot = _slot_for(labels, used, rules, node, way, laps)
        if slot == NONE:
            continue
        bend = bend_at(sides, nodes, node, eye.x, eye.y)
        labels[slot, WAY], labels[slot, WINDS] = way, laps
        labels[slot, PARENT], labels[slot, BEND] = label, bend
        if bend:
            rest = gaps[node]
            if not math.isnan(rules.goal_x):
                rest = length_of(x - rules.goal_x, y - rules.goal_y)
            heapq.heappush(queue, (way + rest, slot, way))
    return source, view_count


@kernel
def _slot_for(labels: Floats, used: Ints, rules: Rules, node: int, way: float, laps: float) -> int:
    """The label that a new way to `node` should take, or NONE if the node has a way as good."""
    first, same = SLOTS * node, NONE
    longest = first
    for label in range(first, first + used[node]):
        apart = abs(labels[label, WINDS] - laps)
        if labels[label, WAY] + apart * rules.lap_worth <= way + SAME_LENGTH:
            return NONE
        if apart == 0:
            same = label
        if labels[label, WAY] > labels[longest, WAY]:
            longest = label
    if same != NONE:
        return same
    if used[node] < rules.most_laps:
        used[node] += 1
        return int(first + used[node] - 1)
    return longest if way < labels[longest, WAY] else NONE
