"""The MIS baseline: the most 1v1 and 2v1 assignments of which no two share a player."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from perigame._checks import Bools, Ints
from perigame.bounds.local_games import Ranked, cooperative_widths, independent_widths
from perigame.bounds.pairing import UNMATCHED, Pincer, guarding, maximum_matching

# With more candidates than a search takes, only the narrowest are tried.
TIME_LIMIT = 10.0  # Seconds,
MAX_PINCERS = 100_000  # and the candidates of a search that the clock ends.
# A repeatable search counts its work instead. Nearly all of that is at the root of the tree, which
# only the number of candidates can limit.
REPEATABLE_PINCERS = 20_000
REPEATABLE_NODES = 100


class IndependentSet(NamedTuple):
    marks: Ints  # The 1v1 intruder of each rank, or UNMATCHED.
    pincers: list[Pincer]
    conceded: int  # The intruders that it leaves out: Q_MIS, or more if not `optimal`.
    optimal: bool


def independent_set(game: Ranked, floor: int, time_limit: float = TIME_LIMIT) -> IndependentSet:
    """The best set found in `time_limit` seconds, which a busy machine may make a worse one."""
    return _search(game, floor, MAX_PINCERS, {"time_limit": time_limit})


def repeatable_set(game: Ranked, floor: int) -> IndependentSet:
    """The best set found by a fixed amount of work, and so the same whatever the machine's load."""
    return _search(game, floor, REPEATABLE_PINCERS, {"node_limit": REPEATABLE_NODES})


def _search(game: Ranked, floor: int, most_pincers: int, limit: dict[str, Any]) -> IndependentSet:
    """Never worse than a matching. No set can beat `floor`. `limit` holds options of HiGHS."""
    edges, offsets = guarding(game.table, game.posts, game.pad)
    marks = maximum_matching(edges, offsets)
    conceded = len(game.table) - int((marks != UNMATCHED).sum())
    if conceded == floor:
        return IndependentSet(marks, [], conceded, True)
    pincers, complete = _candidate_pincers(game, most_pincers)
    if not len(pincers):
        return IndependentSet(marks, [], conceded, complete)

    singles = np.argwhere(edges)
    chosen, proved = _pack(singles, pincers, edges.shape, limit)
    taken = []
    if len(game.table) - chosen.sum() < conceded:
        conceded = len(game.table) - int(chosen.sum())
        defenders, intruders = singles[chosen[: len(singles)]].T
        marks[:] = UNMATCHED
        marks[defenders] = intruders
        taken = [Pincer(*pincer) for pincer in pincers[chosen[len(singles) :]].tolist()]
    return IndependentSet(marks, taken, conceded, (proved and complete) or conceded == floor)


def _candidate_pincers(game: Ranked, most: int) -> tuple[Ints, bool]:
    """Rows ``(right, left, intruder)`` with the intruder in ``R_pair``, and whether that is all.

    Every other pair that can stop an intruder is dominated: one of the two can do it alone.
    """
    count = len(game.posts)
    first = independent_widths(game.table, game.posts, game.pad).ravel()
    beyond = cooperative_widths(*game).ravel()
    widest = count
    while (sizes := np.maximum(np.minimum(beyond, widest) - first, 0)).sum() > most:
        widest -= 1
    cells = np.repeat(np.arange(len(sizes)), sizes)
    widths = np.arange(len(cells)) + (first - (sizes.cumsum() - sizes))[cells]
    intruder, right = np.divmod(cells, count)
    return np.column_stack([right, (right + widths) % count, intruder]), widest == count


def _pack(
    singles: Ints, pincers: Ints, teams: tuple[int, ...], limit: dict[str, Any]
) -> tuple[Bools, bool]:
    """Which of the `singles`, then the `pincers`, to take; and whether HiGHS proved that best."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_array

    count = teams[0]
    players = np.append(np.add(singles, [0, count]), np.add(pincers, [0, 0, count]))
    starts = np.cumsum(np.repeat([0, 2, 3], [1, len(singles), len(pincers)]))
    size = len(starts) - 1
    uses = csc_array(
        (np.ones(len(players)), players.astype(np.int32), starts.astype(np.int32)),
        shape=(sum(teams), size),
    )
    # Without presolve there is no solution to repair, which HiGHS 1.12 announces on stdout.
    options: Any = {"mip_rel_gap": 0, "presolve": False} | limit
    search = partial(
        milp,
        -np.ones(size),
        integrality=np.ones(size, np.int64),
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(uses, ub=1),
        options=options,
    )
    if hasattr(os, "fork"):
        # HiGHS keeps a pool of workers for each thread that calls it. A forked process inherits
        # the pool without its workers and waits for them for ever, so call from a new thread.
        with ThreadPoolExecutor(1) as thread:
            result = thread.submit(search).result()
    else:
        result = search()
    if result.x is None:  # It met its limit before it had any solution.
        return np.zeros(size, np.bool_), False
    return result.x > 0.5, result.status == 0
