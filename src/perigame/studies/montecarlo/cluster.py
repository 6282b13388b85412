"""Workers on a Dask cluster. Parts come back over the network, so no disk need be shared."""

import asyncio
import logging
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from perigame.errors import InputError, require
from perigame.studies.montecarlo.layout import Layout, Part
from perigame.studies.montecarlo.processes import Results

AHEAD = 3  # Parts in flight for each thread of the cluster. This bounds everybody's memory.
LEAST_AHEAD = 8  # So that a cluster that scales with its queue sees one.
PATIENCE = 2.0  # Seconds without a result before the workers are counted again.


def check_address(address: object) -> None:
    """Refuse what Dask could not connect to, and say so if Dask is missing."""
    comm = require("distributed.comm", "cluster", "A study on a scheduler")
    try:
        if not isinstance(address, str):
            raise ValueError
        comm.get_address_host_port(address)
    except (ValueError, TypeError, LookupError, NotImplementedError):
        raise InputError(
            f"scheduler: expected an address such as tcp://127.0.0.1:8786, got {address!r}"
        ) from None


def compute_on_cluster(
    layout: Layout, parts: Iterator[Part], address: str, code: bytes = b""
) -> Results:
    """Each part with its file, as they finish. Dask runs again whatever a lost worker held."""
    import distributed
    from distributed.client import ClosedClientError

    try:
        client = distributed.Client(address, set_as_default=False, name="perigame")
    except (OSError, TypeError) as error:  # A tls:// address without certificates is a TypeError.
        raise ConnectionError(f"scheduler: cannot connect to {address}: {error}") from error
    log = logging.getLogger("distributed.client")
    log.addFilter(_not_a_cancellation)
    try:
        with client:
            yield from _stream(client, layout, parts, code)
    except distributed.KilledWorker as error:
        raise ChildProcessError(
            "several workers died on one part; see their logs. The same command resumes"
        ) from error
    except (CancelledError, ClosedClientError, OSError) as error:
        raise ConnectionError(
            f"scheduler: lost {address}; the finished parts are saved, and the same command resumes"
        ) from error
    except ImportError as error:
        raise InputError(
            f"scheduler: a worker cannot import {error.name or 'perigame'}; "
            f"install perigame {layout.release} on every worker"
        ) from error
    finally:
        log.removeFilter(_not_a_cancellation)


def _stream(client: Any, layout: Layout, parts: Iterator[Part], code: bytes = b"") -> Results:
    # A nested function travels by value, so the scheduler needs no perigame, and a worker that
    # lacks it fails the task. One that fails to unpickle a task shuts down instead.
    def perigame_part(*arguments: Any) -> bytes:
        from perigame.studies.montecarlo.compute import compute_part

        return compute_part(*arguments)

    # Sent once, as a task, which Dask can run again if the workers that hold its result are lost.
    policies = [client.submit(bytes, code, pure=False)] if code else []
    finished: SimpleQueue[Any] = SimpleQueue()
    waiting: dict[Any, Part] = {}
    staffed = True
    while True:
        if client.scheduler is None:  # It gave up reconnecting, and closed itself.
            raise ConnectionError
        threads = sum(client.nthreads().values())  # Workers come and go.
        for part in islice(parts, max(0, max(LEAST_AHEAD, AHEAD * threads) - len(waiting))):
            # Not `pure`, so that no key is shared with another client.
            arguments = (layout.text, layout.release, tuple(part), *policies)
            future = client.submit(perigame_part, *arguments, pure=False)
            future.add_done_callback(finished.put)
            waiting[future] = part
        if not waiting:
            return
        if staffed and not threads:
            warnings.warn("the scheduler has no workers; waiting for one.", stacklevel=1)
        staffed = threads > 0
        try:
            future = finished.get(timeout=PATIENCE)
        except Empty:
            continue
        data, part = future.result(), waiting.pop(future)
        future.release()
        yield part, data


def _not_a_cancellation(record: logging.LogRecord) -> bool:
    """A client that is closed while it tries to reconnect logs that as a traceback."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))
