"""Preparing the process of a command: its standard streams, its garbage, and Ctrl-C."""

import atexit
import gc
import os
import signal
import socket
import sys
import threading
import time
from pathlib import Path

from perigame.cli.guard import INTERRUPTED
from perigame.cli.output import note

GRACE_SECONDS = 3.0  # For a command to tidy up after Ctrl-C.


def prepare() -> None:
    """Call once, from the main thread."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # Closed by whoever started us.
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    # Searching Numba's and NumPy's modules for garbage, during imports and again at exit, takes
    # a third of a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    _enforce_interrupts()


def _enforce_interrupts() -> None:
    """End soon after Ctrl-C, even inside compiled code, or a library that swallows it."""
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach())

    def watch() -> None:
        while number := reader.recv(1):
            if number[0] == signal.SIGINT:
                time.sleep(GRACE_SECONDS)
                note("Interrupted.")
                os._exit(INTERRUPTED)

    threading.Thread(target=watch, daemon=True).start()
