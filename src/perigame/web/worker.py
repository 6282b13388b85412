"""A process for work whose cost cannot be told in advance.

A thread cannot be stopped inside a kernel, but a process can. The server writes a pickled call to
the worker's input, and reads pickled messages from its output until one is the outcome.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
import warnings
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from starlette.exceptions import HTTPException

from perigame.errors import InputError
from perigame.web import limits
from perigame.web.compiling import Stopwatch, compiler_watch

GLANCE_SECONDS = 0.1  # How often the worker looks at its clock.


class Worker:
    """Runs one call at a time. The process starts on first use, and anew after it was stopped."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._turn = threading.Lock()

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """The result of `function`, unless it takes more than `limits.MAX_PLAN_SECONDS`."""
        if not self._turn.acquire(timeout=limits.MAX_PLAN_SECONDS):
            raise HTTPException(
                503, "the explorer is busy with another plan; try again in a moment"
            )
        try:
            kind, outcome = self._exchange((function, arguments, limits.MAX_PLAN_SECONDS))
        finally:
            self._turn.release()
        if kind == "late":
            raise InputError(
                f"this takes more than the explorer's limit of {limits.MAX_PLAN_SECONDS:g} s; "
                "check the units, or use perigame plan"
            )
        if kind == "refused":
            raise InputError(outcome)
        if kind == "failed":
            raise HTTPException(500, "the planner failed; the server's terminal says why")
        return outcome

    def _exchange(self, call: object) -> tuple[str, Any]:
        if self._process is None or self._process.poll() is not None:
            self._process = self._start()
        process, compiler = self._process, compiler_watch()
        assert process.stdin is not None and process.stdout is not None
        # The worker keeps its own time. This is for one that can no longer do even that.
        backstop = threading.Timer(limits.MAX_COMPILING_SECONDS, process.kill)
        backstop.daemon = True
        backstop.start()
        try:
            _send(process.stdin, call)
            while (message := pickle.load(process.stdout))[0] == "compiling":
                compiler.on_start()
                compiler.on_end()
        except (EOFError, OSError, pickle.UnpicklingError):
            message = "failed", None
        finally:
            backstop.cancel()
        if message[0] in ("late", "failed"):
            self._stop()
        return message[0], message[1]

    def _start(self) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,  # Ctrl-C is for the server, whose end closes the input.
        )
        self._stop = weakref.finalize(self, _end, process)
        return process


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError, ValueError):
        process.communicate()


def _send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def _serve() -> None:
    """Answer calls until the input ends. Any error but bad input ends the process too."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    warnings.simplefilter("ignore", UserWarning)  # The page showed them when it opened the file.
    compiler_watch()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        function, arguments, seconds = pickle.load(sys.stdin.buffer)
        done = threading.Event()
        timer = threading.Thread(target=_keep_time, args=(answers, seconds, done), daemon=True)
        timer.start()
        try:
            outcome = "done", function(*arguments)
        except InputError as error:
            outcome = "refused", str(error)
        done.set()
        timer.join()
        _send(answers, outcome)


def _keep_time(answers: IO[bytes], seconds: float, done: threading.Event) -> None:
    """End the process once a call has had so many `seconds` of processor time."""
    watch = Stopwatch(time.process_time)
    try:
        while watch.seconds() <= seconds:
            if done.wait(GLANCE_SECONDS):
                return
            if compiler_watch().busy:
                _send(answers, ("compiling", None))
        _send(answers, ("late", None))
    except OSError:
        pass  # The server has gone.
    os._exit(1)


if __name__ == "__main__":
    _serve()
