"""The sub-teams and the scores of a scenario's local games."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Ints
from perigame.bounds.local_games import cooperative_widths, independent_widths, local_scores
from perigame.paper.arguments import player, ranked
from perigame.scenario import Scenario


class ScoreTables(NamedTuple):
    """The scores of all the local games. Each table is ``(N_D, N_D)``, indexed ``[right, left]``.

    The diagonal holds the degenerate pairs.

    Attributes:
        q: The local game score: the intruders in ``R_C``, less the defenders in between.
        q_hat: The independent local game score: the same for ``R_I``.
        n_d: The defenders in between.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [0, 2, 4], [[2, 0]])
        >>> pg.paper.score_tables(scenario).n_d.tolist()
        [[2, 0, 1], [1, 2, 0], [0, 1, 2]]
    """

    q: Ints
    q_hat: Ints
    n_d: Ints


class Subteams(NamedTuple):
    """The players of one local game, by their index in the scenario.

    Attributes:
        defenders: The paper's ``S_D``: those between the pair, counter-clockwise.
        intruders: Its ``S_A``: those in ``R_C``, who beat the pair together.
        intruders_hat: Its ``S_A`` with a hat: those in ``R_I``, who beat each of the pair alone.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [-0.6, 0, 0.6], [[1.2, 0], [1.65, 0]])
        >>> teams = pg.paper.subteams(scenario, 0, 2)
        >>> len(teams.intruders_hat) - len(teams.defenders)  # The pair's q_hat.
        1
    """

    defenders: tuple[int, ...]
    intruders: tuple[int, ...]
    intruders_hat: tuple[int, ...]


def score_tables(scenario: Scenario) -> ScoreTables:
    """Score the local game of every ordered pair of defenders.

    Args:
        scenario: The game.

    Returns:
        The tables of ``q``, ``q_hat`` and ``n_d``.

    Examples:
        >>> import perigame as pg
        >>> tables = pg.paper.score_tables(pg.Scenario(pg.Circle(), [-0.6, 0.6], [[1.65, 0]]))
        >>> int(tables.q[0, 1]), int(tables.q_hat[0, 1])
        (0, 1)
    """
    game, order = ranked(scenario)
    if not len(order):
        return ScoreTables(*np.zeros((3, 0, 0), np.int64))
    rank = np.argsort(order)
    n_d = (rank - rank[:, None] - 1) % len(order)
    q = local_scores(cooperative_widths(*game))
    q_hat = local_scores(independent_widths(game.table, game.posts, game.pad))
    return ScoreTables(q[n_d, rank[:, None]], q_hat[n_d, rank[:, None]], n_d)


def subteams(scenario: Scenario, right: int, left: int) -> Subteams:
    """List the players of the local game between two defenders.

    Args:
        scenario: The game.
        right: The index of the defender from which the arc runs counter-clockwise.
        left: The index of the defender at which it ends. It is `right` for the degenerate pair.

    Returns:
        The defenders between them, and the intruders in each of their regions.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), [-0.6, 0, 0.6], [[1.2, 0], [1.65, 0]])
        >>> pg.paper.subteams(scenario, right=0, left=2)
        Subteams(defenders=(1,), intruders=(0,), intruders_hat=(0, 1))
    """
    game, order = ranked(scenario)
    rank = np.argsort(order)
    i, j = rank[player(right, "right", len(order))], rank[player(left, "left", len(order))]
    width = (j - i - 1) % len(order) + 1
    in_r_c = cooperative_widths(*game)[:, i] <= width
    in_r_i = independent_widths(game.table, game.posts, game.pad)[:, i] <= width
    teams = np.roll(order, -i)[1:width], np.flatnonzero(in_r_c), np.flatnonzero(in_r_i)
    return Subteams(*(tuple(team.tolist()) for team in teams))
