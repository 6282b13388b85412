"""How many defenders are necessary on a fence, and the attack that beats fewer.

Delay and reaction time are left out, so the bound holds for any team, however alert.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from perigame._checks import Floats
from perigame.geometry.shape import LAP, TIE
from perigame.planning.approaches import (
    CLEAR,
    Approaches,
    Unwatched,
    breach_times_at,
    sample_arcs,
)
from perigame.play.attacks.scripted import Script
from perigame.play.sectors.terms import Terms
from perigame.scenario import Scenario


class Raid(NamedTuple):
    """A game that the defenders lose, and how the intruders play it."""

    scenario: Scenario
    script: Script


@dataclass(frozen=True, eq=False)
class Necessity:
    """The bounds for `terms`, from the windows of the sampled points of `approaches`."""

    terms: Terms
    unwatched: Unwatched
    approaches: Approaches

    @classmethod
    def sampled(cls, terms: Terms, count: int) -> "Necessity":
        """With at least `count` points to a lap."""
        unwatched = Unwatched(terms.watch)
        return cls(terms, unwatched, unwatched.approaches(sample_arcs(terms, count)))

    def team(self, stopped: int) -> int:
        """Fewer than this cannot be sure to stop so many intruders, wherever they stand."""
        return max(self._against_a_dash(stopped), self._against_a_run(stopped))

    def by_running(self, stopped: int) -> bool:
        """Whether `team` is set by intruders who run along the fence, and not straight at it."""
        return self._against_a_run(stopped) > self._against_a_dash(stopped)

    def raid(self, intruders: int, stopped: int) -> Raid:
        """One defender fewer than `team`, spread as the windows ask, and the attack on them."""
        count, terms = self.team(stopped) - 1, self.terms
        posts = np.linspace(0, terms.fence.length, count, endpoint=False)
        if self.by_running(stopped):
            assert self._run_up is not None
            start, script = self._run_up, Script(0.0, stopped)
        else:
            if not self._alike:
                demand = np.cumsum(1 / self._half_widths(self.approaches))
                shares = (np.arange(count) + 0.5) / max(count, 1)
                posts = self.approaches.arcs[np.searchsorted(demand, shares * demand[-1])]
            tried = self.against(posts, stopped)
            gaps = np.minimum(kth_nearest(posts, tried.arcs, stopped, terms.fence.length), 1e300)
            worst = int((gaps - self._half_widths(tried)).argmax())
            start, script = tried.starts[worst], Script(float(tried.arcs[worst]))
        speeds = terms.defender_speed, terms.intruder_speed
        group = np.tile(start, (intruders, 1))
        return Raid(Scenario(terms.fence, posts, group, *speeds, "One defender too few"), script)

    def against(self, posts: Floats, stopped: int) -> Approaches:
        """The samples, and the points that are farthest from their `stopped` nearest `posts`."""
        lap = self.terms.fence.length
        if len(posts) < stopped:
            return self.approaches
        spots = np.sort(posts % lap)
        middles = np.unique((spots + np.append(spots, spots + lap)[stopped:][: len(spots)]) / 2)
        middles = middles[np.isfinite(breach_times_at(self.terms, middles % lap))] % lap
        if not len(middles):
            return self.approaches
        both = zip(self.approaches, self.unwatched.approaches(middles), strict=True)
        arcs, starts, ways = (np.concatenate(pair) for pair in both)
        order = np.argsort(arcs, kind="stable")
        return Approaches(arcs[order], starts[order], ways[order])

    def _half_widths(self, found: Approaches) -> Floats:
        """How far from each point a defender can be, and still stop an intruder there."""
        terms = self.terms
        work = breach_times_at(terms, found.arcs) * terms.defender_speed
        return found.ways * terms.slowness + work + terms.reach + TIE / LAP * terms.fence.length

    @cached_property
    def _one_time(self) -> float | None:
        times = self.terms.fence.breach_time
        return float(times[0]) if (times == times[0]).all() else None

    @cached_property
    def _alike(self) -> bool:
        """Whether every point has the same window."""
        fence = self.terms.fence
        plain = fence._layout.convex and not fence.obstacles and not self.terms.watch.sensors
        return plain and self._one_time is not None

    def _against_a_dash(self, stopped: int) -> int:
        """Every window must hold `stopped` defenders."""
        terms, lap = self.terms, self.terms.fence.length
        if not np.isfinite(self.approaches.ways).any():
            return 0
        if self._alike:
            assert self._one_time is not None
            half = terms.watch.range * terms.slowness + self._one_time * terms.defender_speed
            half += terms.reach + TIE / LAP * lap
            return max(math.ceil(stopped * lap / (2 * half)), stopped)
        windows, laps = self._packing
        return max(-(-stopped * windows // laps), stopped)

    @cached_property
    def _packing(self) -> tuple[int, int]:
        """So many windows fit, without overlapping, into so many laps that close on themselves."""
        lap, half = self.terms.fence.length, self._half_widths(self.approaches)
        short = 2 * half < lap
        if not short.any():
            return 1, 1
        starts = (self.approaches.arcs[short] - half[short]) % lap
        order = np.argsort(starts)
        starts, count = starts[order], len(order)
        ends = starts + 2 * half[short][order]
        # Over three laps: of the windows that start after each one ends, the one that ends first.
        later_starts, later_ends = (
            np.add.outer([0, lap, 2 * lap], x).ravel() for x in (starts, ends)
        )
        best_from = np.minimum.accumulate(later_ends[::-1])[::-1]
        records = np.flatnonzero(later_ends == best_from)
        after = np.searchsorted(later_starts, ends, side="right")
        following = records[np.searchsorted(records, after)].tolist()
        seen: dict[int, tuple[int, int]] = {}
        window = laps = 0
        while window not in seen:  # `seen` has the windows and laps that came before each.
            seen[window] = len(seen), laps
            laps, window = laps + following[window] // count, following[window] % count
        return len(seen) - seen[window][0], laps - seen[window][1]

    def _against_a_run(self, stopped: int) -> int:
        """A defender can keep beside faster intruders for only a share of their time."""
        terms, lap = self.terms, self.terms.fence.length
        if terms.slowness >= 1 or self._one_time is None or self._run_up is None:
            return 0
        nu, width = 1 / terms.slowness, 2 * (self._one_time * terms.defender_speed + terms.reach)
        if not 0 < width < lap:
            return 0
        return math.ceil(stopped * (1 + (lap - width) * (nu - 1) / (width * (nu + 1))) - 1e-9)

    @cached_property
    def _run_up(self) -> Floats | None:
        """An unwatched start with a straight run to the fence, if the way round that is free."""
        fence = self.terms.fence
        blocks = [shapely.Polygon(ring) for ring in fence.obstacles]
        if np.any(shapely.dwithin(shapely.Polygon(fence.vertices), blocks, CLEAR * fence.length)):
            return None
        starts = self.approaches.starts[np.isfinite(self.approaches.ways)]
        starts = starts[:: max(len(starts) // 100, 1)]
        free = self.unwatched.is_free(starts, fence.point(fence.project(starts)))
        return starts[free][0] if free.any() else None


def kth_nearest(posts: Floats, arcs: Floats, k: int, lap: float) -> Floats:
    """How far along the fence the `k`-th nearest of `posts` is from each of `arcs`."""
    if len(posts) < k:
        return np.full(len(arcs), np.inf)
    ring = np.add.outer([-lap, 0, lap], np.sort(posts % lap)).ravel()
    # The k nearest are neighbours. The best run of k is one of the two whose middles are nearest.
    firsts, lasts = ring[: len(ring) - k + 1], ring[k - 1 :]
    run = np.searchsorted((firsts + lasts) / 2, arcs) - np.array([[1], [0]])
    run = np.clip(run, 0, len(firsts) - 1)
    return np.maximum(arcs - firsts[run], lasts[run] - arcs).min(axis=0)  # type: ignore[no-any-return]
