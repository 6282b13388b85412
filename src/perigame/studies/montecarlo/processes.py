"""Workers on this machine: child processes that talk through pipes, and end when a pipe closes.

`multiprocessing` is not used because its workers outlive a killed parent, and import the user's
script again unless it has a ``__main__`` guard. loky (3.7) needs no guard, but:

- It waits for ever if a worker is killed while sending its result, because the parent holds the
  pipe's other end open. A part can be 5 MB. Of 20 workers killed while sending 1 MB results
  without pause, 9 hung loky, and none hung this pool.
- Its workers outlive a killed parent too. A thread that polls for the parent ends them, and then
  loky warns of leaked semaphores, on the terminal of a command that has gone.
- One death breaks the whole pool, and does not tell which part caused it.
- It starts no sooner: two tiny parts on two workers took it 2.8 s of processor time, against 2.6.

Here each worker has pipes of its own, so a death on either side is an end of file on the other.
"""

import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from queue import SimpleQueue
from typing import Any, BinaryIO

from perigame.errors import InputError
from perigame.studies.montecarlo.compute import compute_part, rehearse
from perigame.studies.montecarlo.layout import Layout, Part

MAX_DEATHS = 3  # Of workers that were busy with one part.

Results = Generator[tuple[Part, bytes], None, None]


def compute_locally(
    layout: Layout, parts: Iterator[Part], workers: int, code: bytes = b""
) -> Results:
    """Each part with its file, as they finish."""
    task = partial(compute_part, layout.text, layout.release, code=code)
    rehearse(layout)
    # A user's policy never plays here: opening a copy of a class would rewrite the original.
    if workers == 1 and not code:
        for part in parts:
            yield part, task(part)
    else:
        yield from share_out(task, parts, workers)


def share_out(task: Callable[[Part], bytes], parts: Iterator[Part], workers: int) -> Results:
    """Each part with ``task(part)``, as they finish, from so many child processes.

    `task` travels as a pickle. A part whose worker dies goes to a new one.
    """
    pickled = pickle.dumps(task)
    replies: SimpleQueue[tuple[_Worker, object]] = SimpleQueue()
    crew: list[_Worker] = []
    try:
        for part in islice(parts, workers):
            crew.append(_Worker(pickled, part, replies))
        # Each of the crew holds one part, and owes one reply: its file, an error, or None if dead.
        while crew:
            worker, reply = replies.get()
            part = worker.part
            if isinstance(reply, Exception):
                raise reply
            if isinstance(reply, bytes):
                if following := next(parts, None):
                    worker.assign(following)
                else:
                    worker.stop()
                    crew.remove(worker)
                yield part, reply
                continue
            status, deaths = worker.stop(), worker.deaths + 1
            crew.remove(worker)
            if deaths == MAX_DEATHS:
                raise ChildProcessError(
                    f"{MAX_DEATHS} workers died on setting {part.setting}, the last with status "
                    f"{status}. A policy of your own may have crashed them; if memory ran out, "
                    "resume with fewer workers"
                )
            crew.append(_Worker(pickled, part, replies, deaths))
    finally:
        for worker in crew:
            worker.stop()


class _Worker:
    """A child process, and a thread that passes on its replies, and None when it dies."""

    def __init__(self, task: bytes, part: Part, replies: SimpleQueue[Any], deaths: int = 0) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={
                "OPENBLAS_NUM_THREADS": "1",
                **os.environ,
                "PYTHONPATH": os.pathsep.join(sys.path),
            },
            # Out of the reach of Ctrl-C, which is for the parent to handle.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._task = task
        self._jobs: SimpleQueue[Part | None] = SimpleQueue()
        self.assign(part)
        self.deaths = deaths
        self._thread = threading.Thread(target=self._relay, args=(replies,), daemon=True)
        self._thread.start()

    def assign(self, part: Part) -> None:
        self.part, self.deaths = part, 0
        self._jobs.put(part)

    def stop(self) -> int:
        self._jobs.put(None)
        self._process.kill()
        self._thread.join()
        return self._process.wait()

    def _relay(self, replies: SimpleQueue[Any]) -> None:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests is not None and answers is not None
        try:
            while part := self._jobs.get():
                pickle.dump((self._task, part), requests)
                requests.flush()
                replies.put((self, pickle.load(answers)))
        except Exception:  # A death can cut a message anywhere.
            replies.put((self, None))
        finally:
            answers.close()
            with suppress(OSError):
                requests.close()


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Take the pipes from and to the parent off the standard streams.

    A stray print or read must not reach them. And on Windows, loading SciPy's libraries hangs while
    another thread waits on a pipe that is standard input (NumPy issue 24290).
    """
    from_parent, to_parent = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)
    sys.stdout = sys.stderr  # Unbuffered, since a worker ends without warning.
    return from_parent, to_parent


def _serve() -> None:
    """Answer requests until the parent's pipe closes, and then end at once, even mid-part."""
    from_parent, answers = _private_pipes()
    requests: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(from_parent))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        reply: object
        task, part = requests.get()
        try:
            # Unpickled here, so that a task that cannot be imported is an error and not a death.
            reply = pickle.loads(task)(part)
        except InputError as error:
            reply = error
        except MemoryError:
            reply = MemoryError()
        except Exception:
            reply = RuntimeError(f"a worker failed:\n{traceback.format_exc()}")
        try:
            pickle.dump(reply, answers)
            answers.flush()
        except OSError:
            os._exit(0)


if __name__ == "__main__":
    _serve()
