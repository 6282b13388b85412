"""The files that commands write: their flags, and the rule about files that exist."""

import os
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Option

from perigame.errors import InputError

ForceFlag = Annotated[bool, Option("--force", help="Replace output files that exist.")]
PlotFlag = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Draw a picture: .png, .svg or .pdf.")
]
GameFlag = Annotated[
    Path | None,
    Option("--out", metavar="FILE", help="Save the game: .html, .gif, .mp4, .png, .json or .csv."),
]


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
    if path.exists():
        if not path.is_file():
            raise InputError(f"{path}: is not an ordinary file")
        if source is not None and source.exists() and path.samefile(source):
            raise InputError(f"{path}: is the input; give the output another name")
        if path.stat().st_size and not force:
            raise InputError(f"{path}: already exists; give another name, or --force to replace it")
    # A file that exists needs this too: it is replaced by one that is written beside it.
    parent = next(folder for folder in Path(os.path.realpath(path)).parents if folder.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise InputError(f"{path}: cannot be written: {parent} is not a writable folder")


def replay_names(stem: str) -> Iterator[Path]:
    """``stem.html``, ``stem-2.html`` and so on, for a replay that the user did not name."""
    return (Path(f"{stem}.html" if n == 1 else f"{stem}-{n}.html") for n in count(1))


def check_game(path: Path | None, force: bool, source: Path | None = None) -> None:
    """Refuse a game that could not be saved, before it is played."""
    from perigame.saving import check_game_path

    if path:
        check_game_path(path)
        check_output(path, force, source=source)


def check_plot(path: Path | None, force: bool) -> None:
    """Refuse a picture that could not be written."""
    check_output(path, force, (".png", ".svg", ".pdf"))


def draw(subject: object, path: Path) -> None:
    """Save a figure, or the usual picture of a solution or a site."""
    from matplotlib.figure import Figure

    from perigame.viz.pages import page, save_figure

    save_figure(subject if isinstance(subject, Figure) else page(subject), path)
