"""Signs of life on standard error."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from perigame.cli.output import note

TERMINAL_SECONDS, LOG_SECONDS = 1.0, 5.0  # Between the ticks of a clock.


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float], None]]:
    """Yield ``update(done, total)``, which draws a bar if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
    )
    screen = Console(stderr=True, markup=False, emoji=False, highlight=False)
    with progress.Progress(*columns, console=screen, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def clock(label: str) -> Iterator[None]:
    """Count the seconds of work of unknown length: in place on a terminal, by lines in a log."""
    terminal, began, done = sys.stderr.isatty(), time.monotonic(), threading.Event()

    def tick() -> None:
        text = ""
        while not done.wait(TERMINAL_SECONDS if terminal else LOG_SECONDS):
            text = f"{label}: {time.monotonic() - began:.0f} s"
            note(text, end="\r" if terminal else "\n")
        if terminal and text:
            note(" " * len(text), end="\r")

    thread = threading.Thread(target=tick, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
