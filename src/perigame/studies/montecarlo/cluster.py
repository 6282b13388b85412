"""Workers on a Dask cluster. Parts come back over the network, so no disk need be shared."""

import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from perigame.errors import InputError, require
from perigame.studies.montecarlo.compute import compute_part
from perigame.studies.montecarlo.layout import Layout, Part
from perigame.studies.montecarlo.processes import Results

AHEAD = 3  # Parts in flight for each thread of the cluster. This bounds everybody's memory.
LEAST_AHEAD = 8  # So that a cluster that scales with its queue sees one.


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


def compute_on_cluster(layout: Layout, parts: Iterator[Part], address: str) -> Results:
    """Each part with its file, as they finish. Dask runs again whatever a lost worker held."""
    import distributed
    from distributed.client import ClosedClientError

    try:
        client = distributed.Client(address, set_as_default=False, name="perigame")
    except (OSError, TypeError) as error:  # A tls:// address without certificates is a TypeError.
        raise ConnectionError(f"scheduler: cannot connect to {address}: {error}") from error
    try:
        with client:
            yield from _stream(client, distributed.as_completed(loop=client.loop), layout, parts)
    except distributed.KilledWorker as error:
        raise ChildProcessError(
            "several workers died on one part; see their logs, give them more memory, and resume"
        ) from error
    except (CancelledError, ClosedClientError, OSError) as error:
        raise ConnectionError(
            f"scheduler: lost {address}; the finished parts are saved, and the same command resumes"
        ) from error
    except Exception as error:
        if not _lacks_a_module(error):
            raise
        raise InputError(
            f"scheduler: the cluster at {address} cannot import perigame or its dependencies; "
            f"install perigame {layout.release} on the scheduler and on every worker"
        ) from error


def _stream(client: Any, finished: Any, layout: Layout, parts: Iterator[Part]) -> Results:
    waiting: dict[str, Part] = {}

    def submit() -> int:
        threads: int = sum(client.nthreads().values())  # Workers come and go.
        for part in islice(parts, max(0, max(LEAST_AHEAD, AHEAD * threads) - len(waiting))):
            # Not `pure`, so that no key is shared with another client, which could cancel it.
            future = client.submit(
                compute_part, layout.text, layout.release, tuple(part), pure=False
            )
            waiting[future.key] = part
            finished.add(future)
        return threads

    if not submit():
        warnings.warn("the scheduler has no workers yet; waiting for one.", stacklevel=1)
    for future in finished:
        data = future.result()
        future.release()
        yield waiting.pop(future.key), data
        submit()


def _lacks_a_module(error: BaseException | None) -> bool:
    """The scheduler wraps its failure to unpickle a task."""
    return error is not None and (
        isinstance(error, ImportError) or _lacks_a_module(error.__cause__ or error.__context__)
    )
