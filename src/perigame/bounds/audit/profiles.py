"""The windows of a game on a fence, and whether it has a shortcut, from their definitions."""

import math
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import NegativeCycleError, bellman_ford

from perigame._checks import Bools, Floats, Ints
from perigame.bounds.audit.boundary import Sides
from perigame.bounds.audit.ways import Pieces, Ways
from perigame.geometry.fence.fence import Fence
from perigame.geometry.shape import LAP, TIE
from perigame.scenario import Scenario

# These sums round otherwise than the solver's. A margin between the two may count either way.
SURELY_TIED, SURELY_HELD = TIE / 2, 2 * TIE
FORGIVEN = 1e-11  # A shortcut is rounding if it gains this share of its time, and of a lap.
CELLS = 1 << 20  # The most numbers in a table of pieces by midpoints.


class Audit:
    """A game on `fence`, with its ways found afresh. Intruders are in the scenario's order."""

    def __init__(self, scenario: Scenario, fence: Fence) -> None:
        self._fence, self._sides = fence, Sides(fence)
        pace, count = scenario.defender_speed, len(scenario.intruders)
        time_unit = self._sides.unit / pace
        self._nu = np.full(count, scenario.intruder_speed / pace)
        self._waits = np.full(count, scenario.start_times / time_unit)
        obstacles = [self._sides.scaled(obstacle) for obstacle in fence.obstacles]
        intruders = self._sides.scaled(scenario.intruders)
        self._ways = Ways(self._sides, obstacles, fence.breach_time / time_unit, intruders)
        self._plain = np.array([self._ways.plain_distances(nodes) for nodes in self._ways.starts])

    def starts(self, k: int) -> list[int]:
        """The nodes that intruder `k` may start on, but for those that are sealed in."""
        ways, nodes = self._ways, self._ways.starts[k]
        if len(nodes) == 1:
            return nodes
        return [n for n in nodes if np.isfinite(ways.plain_distances([n])[ways.pieces.node]).any()]

    def holds(self, k: int, u: float, v: float, degenerate: bool) -> bool:
        """Whether some copy of intruder `k` is in the local game of the arc ``(u, v)``."""
        nu, middle = float(self._nu[k]), (u + v) / 2
        if degenerate and self._circling_wins:
            starts, ends = _guard_intervals(self.unrolled_pieces(k, self.starts(k)[0]), nu)
            shift = LAP * math.floor((starts.max() - u) / LAP)
            return bool(min(starts.max() - shift - u, v + shift - ends.min()) > SURELY_TIED)

        # Any lap will do, so take the plain shortest ways, and the nearest copies of each piece.
        pieces = self._ways.pieces
        pieces = pieces.later(self._waits[k] + self._plain[k, pieces.node] / nu)
        feet = np.clip(pieces.foot, pieces.first, pieces.last)
        touching = pieces.tau(feet, nu) <= self._waits[k] + TIE
        if touching.any():  # It is through where it stands as soon as it may move.
            pieces = pieces._replace(first=feet, last=feet).only(touching)
        behind = np.floor((middle - pieces.first) / LAP).astype(np.int64)
        copies = (pieces.later(np.zeros(1), laps) for laps in (behind, behind + 1))
        least = min(_profile(some, nu, np.array([middle]))[0] for some in copies)
        return bool((v - u) / 2 - least > SURELY_TIED)

    def first_held(self, k: int, start: int, posts: Floats) -> Ints:
        """``[i, copy]``: the first end `j` at which the arc from rank `i` holds each copy of `k`.

        The last copy lies so far past `i` that each later one is held just a lap after the one
        before. The intruder is on the node `start`, and the game must have no shortcut.
        """
        nu, pieces, count = float(self._nu[k]), self.unrolled_pieces(k, start), len(posts)
        right, left = pieces.breach_points(nu)
        earliest = (right - pieces.tau(right, nu)).min()
        latest = (left + pieces.tau(left, nu)).max()
        guard_start = _guard_intervals(pieces, nu)[0].max()

        # Move the arc rather than the intruder: first to just before the guard interval, and then
        # back a lap at a time, until it starts before every window.
        copies = np.arange(math.ceil((guard_start - earliest) / LAP) + 2)
        laps = np.floor((guard_start - SURELY_HELD - posts) / LAP)[:, None] - copies
        u = posts[:, None] + laps * LAP
        low = np.broadcast_to(np.arange(count)[:, None], u.shape)
        high = low + count * (np.ceil((latest - u) / LAP).astype(np.int64) + 1)
        # The arc to `low` does not hold the copy, and the arc to `high` does.
        while (high - low > 1).any():
            j = (low + high) // 2
            v = posts[j % count] + (j // count + laps) * LAP
            half_widths = _profile(pieces, nu, ((u + v) / 2).ravel()).reshape(u.shape)
            held = (v - u) / 2 - half_widths > SURELY_HELD
            low, high = np.where(held, low, j), np.where(held, j, high)
        return np.asarray(high)

    def unrolled_pieces(self, k: int, start: int) -> Pieces:
        """The pieces that matter, on every lap, of intruder `k` on the node `start`.

        A way to a node is of no use if it takes a defender's lap longer than the way to the same
        node a lap nearer. Once that is so all over the outermost laps, no further lap is of use.
        With a shortcut by laps it never would be.
        """
        nu, most = float(self._nu[k]), 2
        lap_time = LAP * (1 - 2 * FORGIVEN)
        while True:
            times = self._ways.distances(start, most) / nu
            if (times[[0, -1]] * (1 + 1e-14) >= times[[1, -2]] + lap_time).all():
                break
            most *= 2
        lap, piece = np.nonzero(np.isfinite(times)[:, self._ways.pieces.node])
        pieces = self._ways.pieces.only(piece)
        pieces = pieces.later(self._waits[k] + times[lap, pieces.node], lap - most)
        return pieces.only(_may_be_narrowest(pieces, nu))

    @cached_property
    def has_shortcut(self) -> bool:
        """Whether the fastest intruder has one, on the ground that some intruder can reach.

        Stand it on each node. Each of its windows must meet each of those that it would have if
        the finite breach times were 0.
        """
        nu = float(self._nu.max()) * (1 - FORGIVEN)
        reached = np.isfinite(self._plain.min(axis=0))
        slow = self._ways.pieces.only(reached[self._ways.pieces.node])
        quick = slow._replace(delay=np.zeros(len(slow.delay)))
        try:
            slow_start, slow_end = self._guards_of_nodes(slow, nu)
            quick_start, quick_end = self._guards_of_nodes(quick, nu)
        except NegativeCycleError:  # It gains on the defenders with every lap.
            return True
        gain = np.maximum(slow_start - quick_end, quick_start - slow_end)
        return bool(gain.max() > FORGIVEN * LAP)

    def _guards_of_nodes(self, pieces: Pieces, nu: float) -> tuple[Floats, Floats]:
        """The guard interval of an intruder on each node, over ways of any number of laps.

        A node's ``b`` is the least of its own pieces' and, over its legs, of the leg's time plus
        the ``b`` at its head. That is a shortest path, from one more node that leads to them all.
        So is ``-a``.
        """
        ways, count = self._ways, len(self._ways.points)
        starts, ends = _guard_intervals(pieces, nu)
        found = []
        for sign, by_piece in ((-1, -starts), (1, ends)):
            own = np.full(count, np.inf)
            np.minimum.at(own, pieces.node, by_piece)
            nodes = np.flatnonzero(np.isfinite(own))
            weights = np.append(ways.lengths / nu + sign * LAP * ways.laps, own[nodes])
            links = np.append(ways.heads, np.full(len(nodes), count)), np.append(ways.tails, nodes)
            graph = csr_array((weights, links), shape=(count + 1, count + 1))
            found.append(sign * bellman_ford(graph, indices=[count])[0, :count])
        return found[0], found[1]

    @cached_property
    def _circling_wins(self) -> bool:
        """Whether the degenerate pair's attack is proved here."""
        uniform = len(set(self._fence.breach_time.tolist())) == 1
        plain = uniform and not self._fence.obstacles and self._sides.is_convex()
        return plain and not self.has_shortcut


def _profile(pieces: Pieces, nu: float, middles: Floats) -> Floats:
    """``T(m)``, the least of ``tau(s) + |s - m|``, at each of the `middles`."""
    right, left = pieces.breach_points(nu)
    found = []
    for m in np.array_split(middles[:, None], 1 + len(middles) * len(right) // CELLS):
        s = np.clip(m, right, left)
        found.append((pieces.tau(s, nu) + abs(s - m)).min(axis=1, initial=np.inf))
    return np.concatenate(found)


def _end_windows(pieces: Pieces, nu: float) -> tuple[Floats, Floats]:
    """Where the windows of each piece's two breach points start and end, both ``(2, pieces)``."""
    s = np.array(pieces.breach_points(nu))
    return s - pieces.tau(s, nu), s + pieces.tau(s, nu)


def _guard_intervals(pieces: Pieces, nu: float) -> tuple[Floats, Floats]:
    """``a`` and ``b`` of each piece alone."""
    starts, ends = _end_windows(pieces, nu)
    return starts.max(axis=0), ends.min(axis=0)


def _may_be_narrowest(pieces: Pieces, nu: float) -> Bools:
    """False for a piece whose guard interval, and so each window, has another window inside it."""
    starts, ends = (bound.ravel() for bound in _end_windows(pieces, nu))
    order = np.argsort(starts)
    first_end_from = np.minimum.accumulate(np.append(ends[order], np.inf)[::-1])[::-1]
    guard_starts, guard_ends = _guard_intervals(pieces, nu)
    later = np.searchsorted(starts[order], guard_starts, side="right")
    return np.asarray(first_end_from[later] >= guard_ends)
