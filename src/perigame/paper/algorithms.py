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
    """The assignments of Algorithm 4. Players are named by their index in the scenario.

    Attributes:
        one_on_one: The intruder of each defender that has one.
        implicit: For a pincer's pair ``(right, left)``, the second intruder that it covers.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [0, 3], [[-2, 0]])
        >>> pg.paper.assign_1v1(scenario)
        Matching(one_on_one={1: 0}, implicit={})
    """

    one_on_one: dict[int, int]
    implicit: dict[tuple[int, int], int]


def remove_uncapturable(scenario: Scenario) -> tuple[int, ...]:
    """Algorithm 2: choose the intruders to ignore, so that the rest can force no breach.

    Args:
        scenario: The game. Its intruders are visited in their order.

    Returns:
        Their indices. There are ``Q_LG`` of them, unless it runs out of intruders first, as
        `compare` reports.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [0], [[2, 0], [-1.2, 0]])
        >>> pg.paper.remove_uncapturable(scenario)
        (1,)
    """
    return tuple(np.flatnonzero(remove(ranked(scenario)[0]).removed).tolist())


def assign_2v1(scenario: Scenario, removed: Iterable[int] = ()) -> list[Pincer]:
    """Algorithm 3: give pairs of defenders the intruders that only a pincer stops.

    Each pair takes the first intruder in its ``R_pair``.

    Args:
        scenario: The game.
        removed: The indices of intruders to ignore, as `remove_uncapturable` gives them.

    Returns:
        The pincers ``(right, left, intruder)``, largest region first.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [-0.6, 0.6], [[1.65, 0]])
        >>> removed = pg.paper.remove_uncapturable(scenario)
        >>> pg.paper.assign_2v1(scenario, removed) == [(0, 1, 0)]
        True
    """
    game, order, kept = _without(scenario, removed)
    pincers = algorithm_3(game) if len(order) else []
    return [Pincer(int(order[i]), int(order[j]), int(kept[k])) for i, j, k in pincers]


def assign_1v1(scenario: Scenario, removed: Iterable[int] = ()) -> Matching:
    """Algorithm 4: assign the intruders that Algorithm 3 leaves. It runs `assign_2v1` first.

    Args:
        scenario: The game.
        removed: The indices of intruders to ignore, as `remove_uncapturable` gives them.

    Returns:
        The 1v1 and the implicit assignments.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [0, 3], [[-2, 0], [2, 0]])
        >>> pg.paper.assign_1v1(scenario).one_on_one
        {0: 1, 1: 0}
    """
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
