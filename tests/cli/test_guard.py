import os
import select
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
import typer

import perigame as pg
from perigame.cli.guard import guarded
from perigame.errors import MissingExtraError

PINCER = str(Path(__file__).parents[2] / "examples" / "pincer.json")


def perigame(*arguments, flags=(), **options):
    command = [sys.executable, *flags, "-m", "perigame", *arguments]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run(command, text=True, **options)


def imported(*arguments):
    result = perigame(*arguments, flags=("-X", "importtime"), check=True)
    return {line.split("|")[-1].strip() for line in result.stderr.splitlines()}


def test_nothing_heavy_is_imported_until_it_is_needed():
    light = imported("--help")
    assert "typer" in light
    assert not light & {"numpy", "numba", "pydantic"}
    assert not imported("solve", PINCER) & {"matplotlib", "pyproj", "pyogrio", "scipy.optimize"}


def test_version():
    assert perigame("--version").stdout == f"perigame {pg.__version__}\n"


def test_a_closed_pipe_is_no_error_message():
    reader, writer = os.pipe()
    os.close(reader)
    result = perigame("solve", PINCER, stdout=writer)
    os.close(writer)
    assert result.returncode == 141
    assert "Error" not in result.stderr


def as_on_windows(work, **options):
    """Run `work`, a line of Python, as a command."""
    script = f"""if True:
        import errno, typer
        from perigame.cli import guard, process

        def command():
            {work}

        process.WINDOWS = True
        process.prepare()
        typer.run(guard.guarded(command))
    """
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, "-c", script], text=True, **options)


@pytest.mark.skipif(not hasattr(select, "epoll"), reason="nothing here imitates a Windows pipe")
@pytest.mark.parametrize("letters", [1, 100_000], ids=["at the last flush", "in mid-print"])
def test_a_closed_pipe_is_no_error_message_on_windows(letters):
    with select.epoll() as closed:  # Writing to it raises EINVAL, as to a closed pipe there.
        result = as_on_windows(f"print('a' * {letters})", stdout=closed.fileno())
    assert (result.returncode, result.stderr) == (141, "")


def test_another_invalid_argument_on_windows_is_still_reported():
    result = as_on_windows("print('so far'); raise OSError(errno.EINVAL, 'Invalid argument')")
    assert (result.returncode, result.stdout) == (2, "so far\n")
    assert result.stderr == "error: Invalid argument\n"


def test_closed_streams_change_no_status():
    result = perigame("site", PINCER, preexec_fn=lambda: os.close(2))
    assert (result.returncode, result.stdout) == (2, "")
    result = perigame("solve", PINCER, preexec_fn=lambda: os.close(1))
    assert result.returncode == 0, result.stderr
    reader, writer = os.pipe()
    os.close(reader)
    assert perigame("site", PINCER, stderr=writer).returncode == 2
    os.close(writer)


def test_ctrl_c_ends_even_work_that_does_not_heed_it():
    script = """if True:
        import contextlib, signal, time
        from perigame.cli import process

        signal.signal(signal.SIGINT, signal.default_int_handler)
        process.GRACE_SECONDS = 0.1
        process.prepare()
        with contextlib.suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        time.sleep(60)
    """
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (130, "Interrupted.\n")


@pytest.mark.parametrize(
    ("failure", "status", "message"),
    [
        (pg.InputError("f: bad"), 2, "error: f: bad\n"),
        (MissingExtraError("install it"), 2, "error: install it\n"),
        (OSError(28, "No space left", "out.csv"), 2, "error: out.csv: No space left\n"),
        (OSError(28, "No space left"), 2, "error: No space left\n"),
        (KeyboardInterrupt(), 130, "Interrupted.\n"),
    ],
)
def test_failures_become_one_line_and_warnings_become_notes(capsys, failure, status, message):
    def command():
        warnings.warn("careful", stacklevel=1)
        raise failure

    with pytest.raises(typer.Exit) as caught:
        guarded(command)()
    assert caught.value.exit_code == status
    assert capsys.readouterr() == ("", f"note: careful\n{message}")
