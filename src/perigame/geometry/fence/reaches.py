"""How far round the perimeter an intruder who stands on a node can outrun a defender.

Its *reach* in the direction `sign` is the greatest ``sign * s - tau(s)``. That is the better of
what it gets by running straight, and by running to a corner and using that corner's reach. So all
reaches follow from Bellman-Ford, and a cycle that gains is a shortcut by laps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence.ground import CORNER, Ground, X, Y, unrolled
from perigame.geometry.fence.pieces import cut_piece, lean_of
from perigame.geometry.fence.places import NONE, Eye
from perigame.geometry.fence.search import SAME_LENGTH
from perigame.geometry.fence.sight import ANY, FROM, SIDE, TO, bend_at, look, new_sight
from perigame.geometry.fence.turns import crossing
from perigame.geometry.lengths import length_of
from perigame.geometry.shape import LAP

# A reach, and how it is earned: where, by how long a way, after what breach time, and by way of
# which corner first.
VALUE, SPOT, WAY, DELAY, VIA = range(5)
# Each node has four: either way round, with the breach times and as if the finite ones were 0.
AHEAD, BEHIND, AHEAD_AT_ONCE, BEHIND_AT_ONCE = range(4)
SIGNS = (1, -1, 1, -1)


class Links(NamedTuple):
    """The legs that a taut way can take from corner to corner, listed by node."""

    starts: Ints
    ends: NDArray[np.int32]


@kernel
def find_links(ground: Ground) -> Links:
    """The pairs of corners that see each other, along a line that enters the solid at neither."""
    sides, nodes, sight = ground.sides, ground.nodes, new_sight(ground)
    starts, ends = np.empty(ground.solid + 1, np.int64), np.empty(len(sight.seen), np.int32)
    count = starts[0] = 0
    for node in range(ground.solid):
        x, y, seen_count = sides[node, X], sides[node, Y], 0
        if nodes[node, CORNER]:
            seen_count = look(ground, sight, Eye(x, y, node, NONE), ANY, x, y)[0]
        if count + seen_count > len(ends):
            longer = np.empty(2 * len(ends), np.int32)
            for k in range(count):
                longer[k] = ends[k]
            ends = longer
        for k in range(seen_count):
            other = sight.seen[k]
            if bend_at(sides, nodes, other, x, y) and bend_at(
                sides, nodes, node, sides[other, X], sides[other, Y]
            ):
                ends[count] = other
                count += 1
        starts[node + 1] = count
    return Links(starts, ends)


@kernel
def reach_straight(ground: Ground, times: Floats, slowness: float, reaches: Floats) -> None:
    """Raise `reaches`, of shape ``(4, nodes, 5)``, to what each node gets by a straight run."""
    sides, nodes, sight = ground.sides, ground.nodes, new_sight(ground)
    views, lean = sight.views, lean_of(slowness)
    for node in range(ground.solid):
        x, y = sides[node, X], sides[node, Y]
        for k in range(look(ground, sight, Eye(x, y, node, NONE), ANY, x, y)[1]):
            side = int(views[k, SIDE])
            if times[side] == np.inf:
                continue
            view = side, views[k, FROM], views[k, TO]
            low, high, foot, height = cut_piece(sides, view, x, y, slowness, lean)
            start = unrolled(sides, nodes, ground.hub, x, y, side, low)
            for direction in (AHEAD, BEHIND):
                along = high if direction == AHEAD else low
                way = length_of(along - foot, height)
                at_once = SIGNS[direction] * (start + along) - way * slowness
                for kind, delay in ((direction, times[side]), (direction + AHEAD_AT_ONCE, 0.0)):
                    if at_once - delay > reaches[kind, node, VALUE]:
                        reaches[kind, node, VALUE] = at_once - delay
                        reaches[kind, node, SPOT] = start + along
                        reaches[kind, node, WAY], reaches[kind, node, DELAY] = way, delay


@kernel
def relax(ground: Ground, links: Links, slowness: float, sign: int, reach: Floats) -> int:
    """Raise one kind of `reach` along the links. Returns a node on a cycle that gains, or NONE."""
    sides, count = ground.sides, ground.solid
    starts, ends = links
    marks, stale = np.empty(count, np.int64), np.empty(count, np.int64)
    for node in range(count):
        stale[node] = reach[node, VALUE] > -np.inf
    backward, changed = sign > 0, True
    while changed:  # Only the links of stale nodes can raise anything.
        changed = False
        for k in range(count):  # Nodes are numbered along the outlines, as most ways run.
            node = count - 1 - k if backward else k
            if not stale[node]:
                continue
            stale[node], x, y = False, sides[node, X], sides[node, Y]
            for link in range(starts[node], starts[node + 1]):
                other = ends[link]
                leg = length_of(sides[other, X] - x, sides[other, Y] - y)
                shift = LAP * crossing(ground.hub, sides[other, X], sides[other, Y], x, y)
                value = reach[node, VALUE] + (sign * shift - leg * slowness)
                if value > reach[other, VALUE] + SAME_LENGTH:
                    reach[other, VALUE], reach[other, SPOT] = value, reach[node, SPOT] + shift
                    reach[other, WAY] = reach[node, WAY] + leg
                    reach[other, DELAY], reach[other, VIA] = reach[node, DELAY], node
                    stale[other] = changed = True
        node = _on_a_cycle(reach, marks)
        if node != NONE:
            return node
        backward = not backward
    return NONE


@kernel
def _on_a_cycle(reach: Floats, marks: Ints) -> int:
    """A node from which the VIA column leads back to itself, or NONE."""
    for node in range(len(marks)):
        marks[node] = NONE
    for first in range(len(marks)):
        node = first
        while node != NONE and marks[node] == NONE:
            marks[node] = first
            node = int(reach[node, VIA])
        if node != NONE and marks[node] == first:
            return node
    return NONE
