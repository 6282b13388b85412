"""When to compile: once running uncompiled has cost a good part of what compiling would.

Compiling what one job needs takes 15 to 60 seconds, and most first jobs need only a few seconds
uncompiled. Nobody can tell a job's length beforehand, so each starts uncompiled, and a long one
loses `JOB_SECONDS` by that. Many small jobs also repay a compilation, so their time is added up in
the cache folder, from one process to the next.
"""

import atexit
import math
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from perigame._atomic import replacing
from perigame._jit.disk import cache_folder
from perigame.errors import InputError

JOB_SECONDS = 8.0  # Of processor time, for which one job runs uncompiled,
TOTAL_SECONDS = 120.0  # and for which all jobs together do, since one last had to compile.
PAUSE_SECONDS = 3.0  # So long with nothing run uncompiled, and nothing compiled, ends a job.
TALLY = "seconds-uncompiled"


class Budget:
    """The time that kernels may still run uncompiled. Threads share it, and may miscount a little.

    Attributes:
        spent: All the seconds for which kernels have run uncompiled in this process.
    """

    def __init__(self) -> None:
        self.spent = 0.0
        self._left = 0.0  # For the present job.
        self._job_ends = -math.inf
        self._untallied = 0.0
        self._demands: list[None] = []  # An item for each open `compiling`.

    def seconds_left(self) -> float:
        """How long a call that starts now may run uncompiled. At 0 or less it is compiled."""
        if self._demands or _always_compile():
            return 0.0
        if time.monotonic() > self._job_ends:
            self._left = JOB_SECONDS
            if _read_tally() + self._untallied > TOTAL_SECONDS:
                self._run_out()
            self.prolong_job()
        return self._left

    def spend(self, seconds: float) -> None:
        """Count processor time for which a kernel ran uncompiled."""
        self.spent += seconds
        self._untallied += seconds
        self._left -= seconds
        if self._left <= 0:
            self._run_out()
        self.prolong_job()

    def prolong_job(self) -> None:
        """What comes next, if it comes soon, is part of the present job."""
        self._job_ends = time.monotonic() + PAUSE_SECONDS

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """Compile each kernel that any thread calls meanwhile, for work that must be fast."""
        self._demands.append(None)
        try:
            yield
        finally:
            self._demands.pop()

    def save(self) -> None:
        """Add this process's time to the tally."""
        if self._untallied:
            _write_tally(_read_tally() + self._untallied)
            self._untallied = 0.0

    def _run_out(self) -> None:
        self._left = self._untallied = 0.0
        _write_tally(0.0)


def _always_compile() -> bool:
    choice = os.environ.get("PERIGAME_COMPILE") or "auto"
    if choice not in ("auto", "always"):
        raise InputError(f"PERIGAME_COMPILE: expected auto or always, got {choice!r}")
    return choice == "always"


def _read_tally() -> float:
    with suppress(OSError, ValueError, RuntimeError):  # The last is for a user with no home.
        seconds = float((cache_folder() / TALLY).read_bytes())
        if 0 <= seconds < math.inf:
            return seconds
    return 0.0


def _write_tally(seconds: float) -> None:
    with suppress(OSError, RuntimeError), replacing(cache_folder() / TALLY) as scratch:
        scratch.write_text(f"{seconds:.3f}\n", encoding="ascii")


BUDGET = Budget()
atexit.register(BUDGET.save)
