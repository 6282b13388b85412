"""How every command starts and ends: notes on standard error, and exit codes, not tracebacks."""

import io
import sys
import warnings
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any

import typer

from perigame.cli.output import discard, note
from perigame.errors import InputError, MissingExtraError
from perigame.files.text import as_path

BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 2, 130, 141


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """`command`, with warnings shown as notes and expected failures as one message."""

    @wraps(command)
    def run(**options: Any) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):  # A name may not fit the terminal's encoding.
            sys.stdout.reconfigure(errors="backslashreplace")
        options = {name: _expanded(value) for name, value in options.items()}
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                _announce_compiling()
                command(**options)
                sys.stdout.flush()
        except BrokenPipeError:
            discard(sys.stdout)
            raise typer.Exit(CLOSED_PIPE) from None
        except KeyboardInterrupt:
            note("Interrupted.")
            raise typer.Exit(INTERRUPTED) from None
        except (InputError, MissingExtraError, OSError, MemoryError) as error:
            note(f"error: {_wording(error, options)}")
            raise typer.Exit(BAD_INPUT) from None

    return run


def _expanded(value: object) -> object:
    """A shell leaves the ``~`` in ``--out=~/a.png``. What is checked must be what is written."""
    if isinstance(value, list):
        return [_expanded(item) for item in value]
    return as_path(value) if isinstance(value, Path) else value


def _wording(error: Exception, options: dict[str, Any]) -> str:
    if isinstance(error, MemoryError):
        return "this job needs more memory than is free"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    # The library blames an argument such as time_limit, and the user typed --time-limit.
    place, colon, cause = str(error).partition(": ")
    files = [str(value) for value in options.values() if isinstance(value, Path)]
    if colon and place in options and place not in files:
        return f"--{place.replace('_', '-')}: {cause}"
    return str(error)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    note(f"note: {message}")


@cache
def _announce_compiling() -> None:
    from perigame._jit.events import on_first_compile

    on_first_compile(lambda: note("Compiling for this machine. Later runs will skip this."))
