"""How near the defenders were to each breach, and whether a longer reach would have told."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Protocol

import numpy as np

from perigame._checks import Floats

HAIR = 0.005  # As a share of the perimeter: the reach of the environments and of `evaluate`.


class Arrival(Protocol):
    """What is read here of an `Event`."""

    @property
    def time(self) -> float: ...
    @property
    def intruder(self) -> int: ...
    @property
    def defender(self) -> int | None: ...
    @property
    def arc_length(self) -> float: ...


def note_misses(misses: Floats, events: Sequence[Arrival], posts: Floats, length: float) -> None:
    """Fill in `misses` for the breaches among `events`, which all happen at one time.

    `posts` are the defenders' arc lengths then, with NaN for those who had left. One who captures
    at that same time was not free to take another.
    """
    free = np.delete(posts, _captors(events))
    free = free[~np.isnan(free)]
    for event in events:
        if event.defender is None:
            misses[event.intruder] = _gaps(free, event.arc_length, length).min(initial=np.inf)


def misses_in_tracks(
    events: Sequence[Arrival], times: Floats, defenders: Floats, length: float, intruders: int
) -> Floats:
    """The misses that a record shows: all of them, unless it has dropped the row of a breach."""
    misses = np.full(intruders, np.nan)
    for row, together in _by_row(events, times):
        note_misses(misses, together, defenders[row], length)
    return misses


def near_misses(
    events: Sequence[Arrival], times: Floats, defenders: Floats, length: float, reach: float
) -> int:
    """How many breaches were beyond `reach` of a spare defender, but within a `HAIR` of it.

    A defender captures only once. So a spare one is one who captures nobody in the whole game, and
    it counts for one breach.
    """
    spare = np.ones(defenders.shape[1], np.bool_)
    spare[_captors(events)] = False
    count = 0
    for row, together in _by_row(events, times):
        for breach in (event for event in together if event.defender is None):
            gaps = _gaps(defenders[row], breach.arc_length, length)
            near = np.flatnonzero(spare & (gaps > reach) & (gaps < HAIR * length))
            if len(near):
                spare[near[gaps[near].argmin()]] = False
                count += 1
    return count


def _by_row(events: Sequence[Arrival], times: Floats) -> Iterator[tuple[int, list[Arrival]]]:
    """Each row of the record that has events, with them."""
    for time, together in groupby(events, lambda event: event.time):
        row = int(np.searchsorted(times, time, "right")) - 1
        if times[row] == time:
            yield row, list(together)


def _captors(events: Sequence[Arrival]) -> list[int]:
    return [event.defender for event in events if event.defender is not None]


def _gaps(posts: Floats, spot: float, length: float) -> Floats:
    """The shorter way round the perimeter from each post to `spot`."""
    ways = np.abs(posts - spot) % length
    return np.asarray(np.minimum(ways, length - ways))
