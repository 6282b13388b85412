"""Ticks as they really come: late, repeated, out of order, or from a clock that was set."""

import math
from typing import NamedTuple

from perigame.control.orders import Change

STALE_RUN = (
    10  # After so many ticks in order that are all in the past, the clock has been set back.
)


class Beat(NamedTuple):
    """How a tick follows the one before it."""

    elapsed: float | None  # None if the tick is to be ignored.
    change: Change | None = None


class Clock:
    """Times in the user's units."""

    def __init__(self, tick: float) -> None:
        self._tick = tick
        self._latest: float | None = None
        self._stale, self._stale_run = -math.inf, 0

    def advance(self, time: float) -> Beat:
        """Take in the time of a tick."""
        latest, tick = self._latest, self._tick
        if latest is None:
            self._latest = time
            return Beat(tick)
        rounding = 1e-9 * tick + 4 * math.ulp(time)
        elapsed = time - latest
        if elapsed <= 1e-9 * tick:
            self._stale_run = self._stale_run + 1 if time > self._stale else 1
            self._stale = time
            if self._stale_run < STALE_RUN:
                text = f"time {time:g} is not after {latest:g}, so the last orders stand"
                return Beat(None, Change("stale_tick", None, text))
        self._latest, self._stale_run = time, 0
        if elapsed <= 1e-9 * tick:
            text = f"the clock has gone back from {latest:g} to {time:g}"
            return Beat(STALE_RUN * tick, Change("clock_set", None, text))
        if elapsed > tick + rounding:
            text = f"this tick came {elapsed:g} after the last, and tick is {tick:g}"
            return Beat(elapsed, Change("late_tick", None, text))
        return Beat(tick if elapsed >= tick - rounding else elapsed)
