"""Turning what a user's code raises into one message, which names their line and none of ours."""

import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from perigame.errors import InputError

_PACKAGE = Path(__file__).resolve().parents[1]


@contextmanager
def blamed(what: str, folder: Path | None = None) -> Iterator[None]:
    """Raise whatever the block raises, or its call of `sys.exit`, as an `InputError`."""
    try:
        yield
    except (Exception, SystemExit) as error:
        raise InputError(f"{what}: {type(error).__name__}: {_cause(error, folder)}") from error


def _cause(error: BaseException, folder: Path | None) -> str:
    if isinstance(error, SyntaxError) and error.filename:
        return f"{error.msg} ({_shown(error.filename, folder)}, line {error.lineno})"
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith("<frozen") and not _within(frame.filename, _PACKAGE)
    ]
    # The deepest line of their own, which may be in a helper, and not one of a library's.
    theirs = [frame for frame in frames if not is_library(frame.filename)]
    # A policy may itself be installed, as Python's own modules are not.
    theirs = theirs or [frame for frame in frames if _is_installed(frame.filename)][:1]
    if not theirs:
        return str(error)
    return f"{error} ({_shown(theirs[-1].filename, folder)}, line {theirs[-1].lineno})"


def _shown(file: str, folder: Path | None) -> str:
    if folder and Path(file).is_relative_to(folder):
        return Path(file).relative_to(folder).as_posix()
    return file


@cache
def is_library(file: str) -> bool:
    """Whether `file` belongs to Python, to an installed package or to perigame."""
    return _is_installed(file) or _within(file, _PACKAGE, Path(sysconfig.get_path("stdlib")))


def _is_installed(file: str) -> bool:
    path = Path(file)
    if not {"site-packages", "dist-packages"}.isdisjoint(path.parts):
        return True
    return any(one.name in _installed_in(one.parent) for one in (path, *path.parents))


@cache
def _installed_in(folder: Path) -> set[str]:
    """The files and folders that ``pip install --target`` has put in `folder`."""
    names: set[str] = set()
    with suppress(OSError, ValueError):
        for record in folder.glob("*.dist-info/RECORD"):
            lines = record.read_text(encoding="utf-8").splitlines()
            names.update(line.partition(",")[0].partition("/")[0] for line in lines if line)
    return names


def _within(file: str, *folders: Path) -> bool:
    path = Path(file).resolve()
    return any(path.is_relative_to(folder.resolve()) for folder in folders)
