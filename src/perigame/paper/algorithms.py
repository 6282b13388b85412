"""Algorithms 2, 3 and 4 on a scenario. Algorithm 1, which chains them, is ``defense="lgr"``."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from perigame._checks import Ints
from perigame.bounds.local_games import Ranked
from perigame.bounds.pairing import UNMATCHED, Pincer
from perigame.bounds.removal import remove
from perigame.errors import InputError
from perigame.paper.arguments import player, ranked
from perigame.play.defenses.assignment import algorithm_3, algorithm_4
from perigame.scenario import Scenario


class Matching(NamedTuple):
    one_on_one: dict[int, int]  # The intruder of each defender that has one.
    implicit: dict[tuple[int, int], int]  # The intruder that a pair (right, left) covers.


def remove_uncapturable(scenario: Scenario) -> tuple[int, ...]:
    """Algorithm 2: the intruders to ignore, visited in the scenario's order.

    There are ``Q_LG`` of them, unless it runs out of intruders first, as `compare` reports.
    """
    return tuple(np.flatnonzero(remove(ranked(scenario)[0]).removed).tolist())


def assign_2v1(scenario: Scenario, removed: Iterable[int] = ()) -> list[Pincer]:
    """Algorithm 3: the pincers ``(right, left, intruder)``, largest region first.

    It ignores the `removed` intruders, and takes the first of the rest in each ``R_pair``.
    """
    game, order, kept = _without(scenario, removed)
    pincers = algorithm_3(game) if len(order) else []
    return [Pincer(int(order[i]), int(order[j]), int(kept[k])) for i, j, k in pincers]


def assign_1v1(scenario: Scenario, removed: Iterable[int] = ()) -> Matching:
    """Algorithm 4: the 1v1 and implicit assignments that go with those of `assign_2v1`."""
    game, order, kept = _without(scenario, removed)
    if not len(order):
        return Matching({}, {})
    pincers = algorithm_3(game)
    marks, implicit = algorithm_4(game, pincers)
    return Matching(
        {d: int(kept[k]) for d, k in enumerate(marks[np.argsort(order)]) if k != UNMATCHED},
        {
            (int(order[pincer.right]), int(order[pincer.left])): int(kept[k])
            for pincer, k in zip(pincers, implicit, strict=True)
            if k != UNMATCHED
        },
    )


def _without(scenario: Scenario, removed: Iterable[int]) -> tuple[Ranked, Ints, Ints]:
    game, order = ranked(scenario)
    if not isinstance(removed, Iterable):
        raise InputError(f"removed: expected a list of intruders' indices, got {removed!r}")
    keep = np.ones(len(game.table), np.bool_)
    keep[[player(k, f"removed[{n}]", len(keep)) for n, k in enumerate(removed)]] = False
    return game._replace(table=game.table[keep]), order, np.flatnonzero(keep)
