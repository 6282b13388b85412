"""Workers on this machine: child processes that talk through pipes, and end when a pipe closes.

`multiprocessing` is not used because its workers outlive a killed parent, and import the user's
script again unless it has a ``__main__`` guard.
"""

import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Generator, Iterator
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from perigame.errors import InputError
from perigame.studies.montecarlo.compute import compute_part, rehearse
from perigame.studies.montecarlo.layout import Layout, Part

MAX_DEATHS = 3  # Of workers that were busy with one part.

Results = Generator[tuple[Part, bytes], None, None]


def compute_locally(layout: Layout, parts: Iterator[Part], workers: int) -> Results:
    """Each part with its file, as they finish. A worker holds one part at a time."""
    if workers == 1:
        for part in parts:
            yield part, compute_part(layout.text, layout.release, part)
        return
    rehearse(layout)
    replies: SimpleQueue[tuple[_Worker, object]] = SimpleQueue()
    crew: list[_Worker] = []
    try:
        for _, part in zip(range(workers), parts, strict=False):
            crew.append(_Worker(layout, part, replies))
        while crew:
            worker, reply = replies.get()
            part = worker.part
            if isinstance(reply, Exception):
                raise reply
            following = next(parts, None) if isinstance(reply, bytes) else None
            if following is None:
                crew.remove(worker)
                status = worker.stop()
            else:
                worker.assign(following)
            if isinstance(reply, bytes):
                yield part, reply
            elif worker.deaths + 1 < MAX_DEATHS:
                crew.append(_Worker(layout, part, replies, worker.deaths + 1))
            else:
                raise ChildProcessError(
                    f"{MAX_DEATHS} workers died on setting {part.setting}, the last with status "
                    f"{status}; if memory ran out, resume with fewer workers"
                )
    finally:
        for worker in crew:
            worker.stop()


class _Worker:
    """A child process, and a thread that passes on its replies, and None when it dies."""

    def __init__(
        self, layout: Layout, part: Part, replies: SimpleQueue[Any], deaths: int = 0
    ) -> None:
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
        self._layout = layout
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
                pickle.dump((self._layout.text, self._layout.release, tuple(part)), requests)
                requests.flush()
                replies.put((self, pickle.load(answers)))
        except Exception:  # A death can cut a message anywhere.
            replies.put((self, None))
        finally:
            answers.close()
            with suppress(OSError):
                requests.close()


def _serve() -> None:
    """Answer requests until standard input closes, and then end at once, even mid-part."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A stray print must not reach the pipe.
    requests: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        reply: object
        try:
            reply = compute_part(*requests.get())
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
