"""How every command starts and ends: notes on standard error, and exit codes, not tracebacks."""

import io
import os
import sys
import warnings
from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import typer

from perigame.cli.output import note
from perigame.errors import InputError, MissingExtraError

BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 2, 130, 141


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """`command`, with warnings shown as notes and expected failures as one message."""

    @wraps(command)
    def run(**options: Any) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):  # A name may not fit the terminal's encoding.
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                _announce_compiling()
                command(**options)
                sys.stdout.flush()
        except BrokenPipeError:
            # Or Python complains when it flushes the stream at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(CLOSED_PIPE) from None
        except KeyboardInterrupt:
            note("Interrupted.")
            raise typer.Exit(INTERRUPTED) from None
        except (InputError, MissingExtraError, OSError, MemoryError) as error:
            note(f"error: {_wording(error)}")
            raise typer.Exit(BAD_INPUT) from None

    return run


def _wording(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "this job needs more memory than is free"
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    note(f"note: {message}")


@cache
def _announce_compiling() -> None:
    from perigame._jit import on_first_compile

    on_first_compile(lambda: note("Compiling for this machine. Later runs will skip this."))
