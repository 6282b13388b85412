"""Tracing intruders' profiles on a fence: a search for shortest ways that collects pieces.

A window that contains another adds nothing to a profile. The search keeps three good windows at
hand, and drops each piece, and each corner with all that lies beyond it, whose guard interval
contains one of them.
"""

import heapq
import math

import numpy as np

from perigame._checks import Floats, Ints
from perigame._jit import kernel
from perigame.geometry.fence.ground import AFTER, LENGTH, PINCHED, unrolled
from perigame.geometry.fence.pieces import (
    FOOT,
    HIGH,
    LOW,
    Piece,
    Pieces,
    cut_piece,
    index_pieces,
    lean_of,
    least_at,
    least_tau,
    tau_on,
)
from perigame.geometry.fence.places import NONE, SAME_ARC, Eye, along_side, eye_at, sides_at
from perigame.geometry.fence.prepared import GUARD_END, GUARD_START, OWN_ARC, OWN_TIME, FenceShape
from perigame.geometry.fence.search import (
    SAME_LENGTH,
    SLOTS,
    WAY,
    WINDS,
    Rules,
    Search,
    Source,
    begin,
    new_search,
    take,
    visit,
)
from perigame.geometry.fence.sight import FROM, SIDE, TO
from perigame.geometry.intruders import AT_WORK, Intruders
from perigame.geometry.shape import LAP, implements, trace_profiles
from perigame.geometry.windows import COLUMNS, Windows, set_row

# The windows at hand, each as its start and its end: the one that starts last, the one that ends
# first, and the narrowest.
LATEST, EARLIEST, NARROWEST = range(3)
LAPS_WITH_A_SHORTCUT = 2  # Any subset of the windows is sound there, and all of them are endless.
ARRIVED = 1e-9  # Any intruder who touches a point with no breach time is this near to it in time.
NEVER = 1e9  # The time given to an intruder who can reach no point of breach.
# Where an obstacle touches the fence, one arc length is two places, which may be far apart by way.
# Pieces stop this short of it, so that a breach point tells which of them is meant.
SHORT_OF_A_PINCH = 3 * SAME_ARC


@implements(trace_profiles, FenceShape)
def _trace_profiles(shape: FenceShape, intruders: Intruders, index: Ints) -> tuple[Pieces, Floats]:
    return _trace(shape, intruders, index)


@kernel
def _trace(shape: FenceShape, intruders: Intruders, index: Ints) -> tuple[Pieces, Floats]:
    search, at_hand = new_search(shape.ground), np.empty((3, 2))
    kept = [(0.0, 0.0, 0.0, 0.0, 0.0) for _ in range(0)]
    table = np.empty((len(index), COLUMNS))
    for k in range(len(index)):
        one = intruders[index[k]]
        slowness, eye = 1 / one["nu"], eye_at(shape.ground, one["x"], one["y"])
        work = (one["spot"], one["work_left"] if one["status"] == AT_WORK else np.inf)
        found = _collect(shape, search, at_hand, eye, slowness, one["wait"], work)
        right, left = _ends(found, at_hand, slowness)
        table[k, 0] = len(kept)
        _keep(found, right, left, kept)
        table[k, 1], table[k, 2], table[k, 3], table[k, 4] = len(kept), slowness, right, left

    rows, circling = np.empty((len(kept), 8)), shape.plain
    for k in range(len(kept)):
        for column in range(5):
            rows[k, column] = kept[k][column]
    for k in range(len(index)):
        first, stop, slowness = int(table[k, 0]), int(table[k, 1]), table[k, 2]
        right, left, wait = table[k, 3], table[k, 4], intruders[index[k]]["wait"]
        index_pieces(rows, first, stop, slowness)
        if slowness < shape.least_slowness:
            (spot, time), circling = least_tau(rows, first, stop, slowness), False
            if time - wait <= ARRIVED:  # It is through where it stands as soon as it may move.
                right = left = spot
            right = _last_that_meets(rows, first, stop, slowness, spot, min(right, spot))
            left = _last_that_meets(rows, first, stop, slowness, spot, max(left, spot))
        to_right = least_at(rows, first, stop, slowness, right)[0]
        to_left = least_at(rows, first, stop, slowness, left)[0]
        widest = to_right + (left - right) + to_left  # T has slope at most 1.
        start, end = left - to_left, right + to_right
        anchors = float(first), float(stop)
        set_row(table, k, Windows(*anchors, slowness, right, left, start, end, widest, wait))
    return Pieces(rows, circling), table


@kernel
def _collect(
    shape: FenceShape,
    search: Search,
    at_hand: Floats,
    eye: Eye,
    slowness: float,
    wait: float,
    work: tuple[float, float],
) -> list[Piece]:
    """One intruder's pieces. `work` is its spot and the time left there, which may be infinite."""
    ground, beyond, labels = shape.ground, shape.beyond, search.labels
    found = [(0.0, 0.0, 0.0, 0.0, 0.0) for _ in range(0)]
    for k in range(3):
        at_hand[k, 0], at_hand[k, 1] = -np.inf, np.inf
    spot, work_left = work
    side = sides_at(ground.sides, ground.fenced, spot)[0] if work_left < np.inf else NONE
    if side != NONE:
        along = along_side(ground.sides, side, spot)
        start = unrolled(ground.sides, ground.nodes, ground.hub, eye.x, eye.y, side, along)
        spot += LAP * math.floor((start + along - spot) / LAP + 0.5)
        _offer(found, at_hand, (spot, spot, spot, 0.0, work_left), slowness)

    shortcut = slowness < shape.least_slowness
    # A way that winds a lap more moves its windows by a lap, and so is useless if it takes as long.
    rules = Rules(LAP / slowness, LAPS_WITH_A_SHORTCUT if shortcut else SLOTS, np.nan, np.nan)
    queue = begin(search)
    least, label = take(labels, queue)
    while least < np.inf:
        useful = True
        if shortcut:  # No arc of the lower bound is longer than a lap.
            if 2 * (wait + least * slowness) > at_hand[NARROWEST, 1] - at_hand[NARROWEST, 0] + LAP:
                break
        elif label != NONE:
            node, shift = label // SLOTS, LAP * labels[label, WINDS]
            time = wait + labels[label, WAY] * slowness
            if beyond[node, OWN_TIME] < np.inf:
                s, useful = beyond[node, OWN_ARC] + shift, False
                _offer(found, at_hand, (s, s, s, 0.0, time + beyond[node, OWN_TIME]), slowness)
            else:  # It is slower than the fastest allowed, at least over the gap that is left.
                time += shape.gaps[node] * (slowness - shape.least_slowness) + SAME_LENGTH
                start, end = beyond[node, GUARD_START] - time, beyond[node, GUARD_END] + time
                useful = not _holds_one(at_hand, start + shift, end + shift)
        if useful:
            source, count = visit(ground, search, queue, rules, shape.gaps, eye, label)
            _offer_views(shape, search.sight.views, count, source, slowness, wait, found, at_hand)
        least, label = take(labels, queue)
    if len(found) == 0:
        _offer(found, at_hand, (0.0, 0.0, 0.0, 0.0, NEVER), slowness)
    return found


@kernel
def _offer_views(
    shape: FenceShape,
    views: Floats,
    count: int,
    source: Source,
    slowness: float,
    wait: float,
    found: list[Piece],
    at_hand: Floats,
) -> None:
    sides, nodes, hub, times = shape.ground.sides, shape.ground.nodes, shape.ground.hub, shape.times
    lean = lean_of(slowness)
    for k in range(count):
        side, first, last = int(views[k, SIDE]), views[k, FROM], views[k, TO]
        if times[side] == np.inf:
            continue
        if nodes[side, PINCHED]:
            first = max(first, SHORT_OF_A_PINCH)
        if nodes[nodes[side, AFTER], PINCHED]:
            last = min(last, sides[side, LENGTH] - SHORT_OF_A_PINCH)
        if first > last:
            continue
        view = side, first, last
        low, high, foot, height = cut_piece(sides, view, source.x, source.y, slowness, lean)
        start = unrolled(sides, nodes, hub, source.x, source.y, side, low) + LAP * source.laps
        base = wait + source.way * slowness + times[side]
        _offer(found, at_hand, (start + low, start + high, start + foot, height, base), slowness)


@kernel
def _holds_one(at_hand: Floats, start: float, end: float) -> bool:
    """Whether the interval from `start` to `end` contains a window at hand."""
    for k in range(3):  # noqa: SIM110 (Numba has no generator expressions.)
        if start <= at_hand[k, 0] and at_hand[k, 1] <= end:
            return True
    return False


@kernel
def _offer(found: list[Piece], at_hand: Floats, piece: Piece, slowness: float) -> None:
    """Add `piece` to `found` unless it is of no use, and take its best windows in hand."""
    low, high = piece[LOW], piece[HIGH]
    to_low, to_high = tau_on(piece, slowness, low), tau_on(piece, slowness, high)
    if _holds_one(at_hand, high - to_high, low + to_low):
        return
    found.append(piece)
    if high - to_high > at_hand[LATEST, 0]:
        at_hand[LATEST, 0], at_hand[LATEST, 1] = high - to_high, high + to_high
    if low + to_low < at_hand[EARLIEST, 1]:
        at_hand[EARLIEST, 0], at_hand[EARLIEST, 1] = low - to_low, low + to_low
    s = min(max(piece[FOOT], low), high)
    time = tau_on(piece, slowness, s)
    if 2 * time < at_hand[NARROWEST, 1] - at_hand[NARROWEST, 0]:
        at_hand[NARROWEST, 0], at_hand[NARROWEST, 1] = s - time, s + time


@kernel
def _ends(found: list[Piece], at_hand: Floats, slowness: float) -> tuple[float, float]:
    """``s_R`` and ``s_L``: of the points that tie, the greatest and the least."""
    right, left = -np.inf, np.inf
    for piece in found:
        low, high = piece[LOW], piece[HIGH]
        if low + tau_on(piece, slowness, low) <= at_hand[EARLIEST, 1] + SAME_LENGTH:
            right = max(right, low)
        if high - tau_on(piece, slowness, high) >= at_hand[LATEST, 0] - SAME_LENGTH:
            left = min(left, high)
    return min(right, left), max(right, left)


@kernel
def _keep(found: list[Piece], right: float, left: float, kept: list[Piece]) -> None:
    """Add to `kept`, in order, the pieces that reach into ``[right, left]``."""
    heap = [(0.0, 0, 0.0) for _ in range(0)]  # Of the queue's type, which is compiled already.
    for k in range(len(found)):
        if found[k][HIGH] >= right and found[k][LOW] <= left:
            heapq.heappush(heap, (found[k][LOW], k, 0.0))
    while len(heap):
        kept.append(found[heapq.heappop(heap)[1]])


@kernel
def _last_that_meets(
    rows: Floats, first: int, stop: int, slowness: float, spot: float, end: float
) -> float:
    """The last `m` on the way from `spot` to `end` whose window still contains `spot`."""
    if abs(end - spot) <= least_at(rows, first, stop, slowness, end)[0]:
        return end
    inside, outside = spot, end
    for _ in range(60):  # The window of `inside` contains the spot, and that of `outside` does not.
        middle = (inside + outside) / 2
        if abs(middle - spot) <= least_at(rows, first, stop, slowness, middle)[0]:
            inside = middle
        else:
            outside = middle
    return inside
