"""How the commands print.

Results go to standard output; notes and progress go to standard error. Text is never markup.
"""

import json
import os
import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer

from perigame.files.text import printable

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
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


def note(text: str, end: str = "\n") -> None:
    """Print to standard error. If nobody reads it any more, the work goes on."""
    try:
        print("\n".join(map(printable, text.split("\n"))), end=end, file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


def discard(stream: TextIO) -> None:
    """Send a broken `stream` nowhere, or Python complains when it flushes it at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_json(data: Mapping[str, Any]) -> None:
    """Print one JSON object. NumPy's arrays and numbers are allowed in it."""
    print(json.dumps(data, allow_nan=False, default=lambda value: value.tolist()))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print indented, right-aligned columns, which a narrow terminal never cuts short."""
    lines = [[printable(str(cell)) for cell in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("".join(f"  {cell:>{width}}" for cell, width in zip(line, widths, strict=True)))
