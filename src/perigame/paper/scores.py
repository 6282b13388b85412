"""The sub-teams and the scores of a scenario's local games."""

from typing import NamedTuple

import numpy as np

from perigame._checks import Ints
from perigame.bounds.local_games import cooperative_widths, independent_widths, local_scores
from perigame.paper.arguments import player, ranked
from perigame.scenario import Scenario


class ScoreTables(NamedTuple):
    """Each is ``(N_D, N_D)``, indexed ``[right, left]``. The diagonal is the degenerate pairs."""

    q: Ints  # The intruders in R_C less the defenders in between.
    q_hat: Ints  # The same for R_I.
    n_d: Ints  # The defenders in between.


class Subteams(NamedTuple):
    defenders: tuple[int, ...]  # S_D: between the pair, counter-clockwise.
    intruders: tuple[int, ...]  # S_A: in R_C.
    intruders_hat: tuple[int, ...]  # S_A hat: in R_I.


def score_tables(scenario: Scenario) -> ScoreTables:
    """The local game score ``q`` and the independent one ``q_hat`` of every ordered pair."""
    game, order = ranked(scenario)
    if not len(order):
        return ScoreTables(*np.zeros((3, 0, 0), np.int64))
    rank = np.argsort(order)
    n_d = (rank - rank[:, None] - 1) % len(order)
    q = local_scores(cooperative_widths(*game))
    q_hat = local_scores(independent_widths(game.table, game.posts, game.pad))
    return ScoreTables(q[n_d, rank[:, None]], q_hat[n_d, rank[:, None]], n_d)


def subteams(scenario: Scenario, right: int, left: int) -> Subteams:
    """The players of the local game between the defenders with indices `right` and `left`."""
    game, order = ranked(scenario)
    rank = np.argsort(order)
    i, j = rank[player(right, "right", len(order))], rank[player(left, "left", len(order))]
    width = (j - i - 1) % len(order) + 1
    in_r_c = cooperative_widths(*game)[:, i] <= width
    in_r_i = independent_widths(game.table, game.posts, game.pad)[:, i] <= width
    teams = np.roll(order, -i)[1:width], np.flatnonzero(in_r_c), np.flatnonzero(in_r_i)
    return Subteams(*(tuple(team.tolist()) for team in teams))
