"""Which files a user's code reads, such as the weights of a network."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

from perigame.play.blame import is_library

_OPENED: ContextVar[list[tuple[Path, int]] | None] = ContextVar("opened", default=None)


@contextmanager
def files_read(folder: Path) -> Iterator[set[str]]:
    """A set that gains, when the block ends, each path from `folder` that it read but never wrote.

    Python reports only what is opened through it, and not what a library in C opens by itself.
    """
    _listen()
    opened: list[tuple[Path, int]] = []
    found: set[str] = set()
    token = _OPENED.set(opened)
    try:
        yield found
    finally:
        _OPENED.reset(token)
    written = {file for file, flags in opened if flags & (os.O_WRONLY | os.O_RDWR)}
    for file in {file for file, _ in opened} - written:
        if file.is_relative_to(folder) and file.is_file() and not is_library(str(file)):
            path = file.relative_to(folder)
            if not any(part.startswith((".", "__pycache__")) for part in path.parts):
                found.add(path.as_posix())


@cache
def _listen() -> None:
    """A hook cannot be removed, so there is one, which does nothing outside `files_read`."""

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and (opened := _OPENED.get()) is not None:
            name, _, flags = arguments
            if not isinstance(name, int):
                # Not resolved: a link in the folder counts as a file of the folder.
                opened.append((Path(os.path.abspath(os.fsdecode(name))), flags))  # noqa: PTH100

    sys.addaudithook(note)
