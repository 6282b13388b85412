"""What the commands share: flags, printing, progress, and the rule about existing files.

Results go to standard output; notes and progress go to standard error. Text is never markup.
"""

import json
import os
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from perigame.errors import InputError
from perigame.files.text import printable

if TYPE_CHECKING:
    from rich.console import Console

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
ForceFlag = Annotated[bool, typer.Option("--force", help="Replace output files that exist.")]
ScenarioArgument = Annotated[
    Path, typer.Argument(metavar="SCENARIO", help="A scenario file, JSON or YAML.")
]


def say(text: str = "") -> None:
    """Print a paragraph for a person, wrapped if it goes to a terminal."""
    text = printable(text)
    if sys.stdout.isatty():
        width = min(shutil.get_terminal_size().columns, 100)
        indent = " " * (len(text) - len(text.lstrip(" -")))
        text = textwrap.fill(
            text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )
    print(text)


def note(text: str) -> None:
    """Print to standard error."""
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr, flush=True)


def print_json(data: Mapping[str, Any]) -> None:
    """Print one JSON object. NumPy's arrays and numbers are allowed in it."""
    print(json.dumps(data, allow_nan=False, default=lambda value: value.tolist()))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print indented, right-aligned columns, which a narrow terminal never cuts short."""
    lines = [[printable(str(cell)) for cell in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("".join(f"  {cell:>{width}}" for cell, width in zip(line, widths, strict=True)))


def console(*, stderr: bool = False) -> "Console":
    """A Rich console that reads no markup in what it is given."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float], None]]:
    """Yield ``update(done, total)``, which draws a bar if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
    )
    screen = console(stderr=True)
    with progress.Progress(*columns, console=screen, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Yield ``show(text)`` for work of unknown length. A log gets a line every five seconds."""
    terminal, width, last = sys.stderr.isatty(), 0, time.monotonic()

    def show(text: str) -> None:
        nonlocal width, last
        if terminal:
            width = max(width, len(text))
            print(text.ljust(width), end="\r", file=sys.stderr, flush=True)
        elif time.monotonic() > last + 5:
            last = time.monotonic()
            note(text)

    try:
        yield show
    finally:
        if width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)


def check_output(
    path: Path | None, force: bool, suffixes: Sequence[str] = (), *, source: Path | None = None
) -> None:
    """Before any work is done, refuse to write over `source`, or without `force` over anything."""
    if path is None:
        return
    if path.is_dir():
        raise InputError(f"{path}: is a folder; give a file's name")
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in one of {', '.join(suffixes)}")
    if not path.exists():
        parent = next(folder for folder in path.absolute().parents if folder.exists())
        if not parent.is_dir() or not os.access(parent, os.W_OK):
            raise InputError(f"{path}: cannot be written: {parent} is not a writable folder")
    elif not path.is_file():
        raise InputError(f"{path}: is not an ordinary file")
    elif source is not None and source.exists() and path.samefile(source):
        raise InputError(f"{path}: is the input; give the output another name")
    elif path.stat().st_size and not force:
        raise InputError(f"{path}: already exists; give another name, or --force to replace it")
