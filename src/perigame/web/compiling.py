"""Knowing when a slow answer is slow because kernels are being compiled."""

import time
from collections.abc import Callable
from functools import cache

from perigame._jit.budget import BUDGET
from perigame._jit.events import watch_compiler

PAUSE_SECONDS = 1.0  # A shorter pause between two kernels is part of one wait.


class CompilerWatch:
    """Numba compiles one kernel at a time, under a lock, and its callees within it."""

    def __init__(self) -> None:
        self._depth = 0
        self._quiet_from = 0.0

    @property
    def busy(self) -> bool:
        return self._depth > 0 or time.monotonic() < self._quiet_from

    def on_start(self) -> None:
        self._depth += 1

    def on_end(self) -> None:
        self._quiet_from = time.monotonic() + PAUSE_SECONDS
        self._depth = max(self._depth - 1, 0)


@cache
def compiler_watch() -> CompilerWatch:
    """The one watch of this process."""
    watch = CompilerWatch()
    watch_compiler(watch.on_start, watch.on_end)
    return watch


class Stopwatch:
    """The processor time that this thread, or else `clock`, has spent, apart from starting up.

    Read it often: a stretch between two readings does not count if the compiler was at work. Nor
    does the time for which kernels ran uncompiled, so an empty cache does not make work too slow.
    """

    def __init__(self, clock: Callable[[], float] | None = None) -> None:
        self._clock = clock or time.thread_time
        self._spent, self._last = 0.0, self._clock()
        self._uncompiled = BUDGET.spent

    def seconds(self) -> float:
        """The time so far."""
        now = self._clock()
        if not compiler_watch().busy:
            self._spent += max(now - self._last - (BUDGET.spent - self._uncompiled), 0.0)
        self._last, self._uncompiled = now, BUDGET.spent
        return self._spent
