"""Preparing the process of a command: its standard streams, its garbage, and Ctrl-C."""

import atexit
import errno
import gc
import io
import os
import signal
import socket
import sys
import threading
import time
from pathlib import Path
from typing import Any

from perigame.cli.guard import INTERRUPTED
from perigame.cli.output import note

GRACE_SECONDS = 3.0  # For a command to tidy up after Ctrl-C.
WINDOWS = sys.platform == "win32"


def prepare() -> None:
    """Call once, from the main thread."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # Closed by whoever started us.
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    if WINDOWS and isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout = _reopened(sys.stdout)
    # Searching Numba's and NumPy's modules for garbage, during imports and again at exit, takes
    # a third of a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    _enforce_interrupts()


class _WindowsPipe(io.FileIO):
    """Windows calls a write to a closed pipe an invalid argument.

    It says the same of a bad file name, so only here can the two be told apart.
    """

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from error
            raise


def _reopened(stream: io.TextIOWrapper) -> io.TextIOWrapper:
    """`stream`, but raising `BrokenPipeError` once nobody reads it, as on other systems."""
    pipe = io.BufferedWriter(_WindowsPipe(os.dup(stream.fileno()), "w"))
    promptly = bool(stream.line_buffering or stream.write_through)
    return io.TextIOWrapper(pipe, stream.encoding, stream.errors, line_buffering=promptly)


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
