from dataclasses import replace

import numpy as np
import pytest

import perigame as pg
from perigame.bounds.solution import LocalGame
from perigame.bounds.verify import _first_held
from perigame.geometry.convex import window_table
from perigame.geometry.shape import LAP
from tests.reference.bounds import arc_counts
from tests.reference.games import any_game, named_case
from tests.reference.geometry import intruders_of
from tests.reference.shield import is_safe


def solutions():
    found = [pg.solve(any_game(seed)) for seed in range(300)]
    return [solution for solution in found if solution.q_lg]


def claiming(solution, games):
    score = sum(game.score for game in games)
    surplus = len(solution.scenario.intruders) - len(solution.scenario.defenders)
    return replace(solution, local_games=games, q_lg=score, lower=max(score, surplus))


def test_a_smaller_allowance_is_rejected():
    for solution in solutions():
        for gap in np.flatnonzero(solution.allowance):
            allowance = solution.allowance.copy()
            allowance[gap] -= 1
            tampered = replace(solution, allowance=allowance, upper=solution.upper - 1)
            assert not pg.verify(tampered)
            assert pg.verify(tampered, "lower")


def test_a_moved_allowance_is_judged_as_the_definition_judges_it():
    verdicts = []
    for solution in solutions():
        scenario, lap = solution.scenario, solution.scenario.perimeter.length
        order = np.argsort(scenario.defenders % lap, kind="stable")
        allowance = np.roll(solution.allowance, 1)
        posts = scenario.defenders[order] % lap
        verdicts.append(is_safe(intruders_of(scenario), posts, allowance[order], lap, 1e-12 * lap))
        assert pg.verify(replace(solution, allowance=allowance), "upper") == verdicts[-1]
    assert 20 < sum(verdicts) < len(verdicts) - 20


def test_every_copy_is_counted_on_every_lap():
    for seed in range(100):
        scenario = any_game(seed, 6)
        shape, defenders, intruders, nu = scenario._scaled()
        posts, lap = np.sort(defenders), scenario.perimeter.length
        held = arc_counts(intruders_of(scenario), posts * lap / LAP, lap, 1e-12 * lap)[0]
        first, repeats = np.divmod(
            _first_held(shape, window_table(shape, intruders, nu), posts, 0), 2
        )
        since = np.arange(len(held))[:, None] - first
        assert (((since >= 0) * (1 + repeats * (since // len(posts)))).sum(axis=1) == held).all()


def test_local_games_that_claim_more_are_rejected():
    tried = 0
    for solution in solutions():
        first, *rest = solution.local_games
        taken = {k for game in solution.local_games for k in game.intruders}
        outsiders = set(range(len(solution.scenario.intruders))) - taken
        forgeries = [[first, first, *rest]]
        for k in [*outsiders, first.intruders[0], -1, 99]:
            forgeries.append([first._replace(intruders=(*first.intruders, k)), *rest])
        if first.defenders:
            forgeries.append([first._replace(defenders=first.defenders[1:]), *rest])
        for games in forgeries:
            assert not pg.verify(claiming(solution, games))
            assert pg.verify(claiming(solution, games), "upper")
            tried += 1
    assert tried > 500


def test_overlapping_arcs_are_rejected_even_with_different_members():
    scenario = pg.Scenario(pg.Circle(), [0, 2, 4], [[0.6, 0.9], [0.6, 0.9], [0.6, 0.9]])
    solution = pg.solve(scenario)
    assert pg.verify(claiming(solution, [LocalGame(0, 1, (), (0,))]))
    assert not pg.verify(claiming(solution, [LocalGame(0, 1, (), (0,)), LocalGame(0, 1, (), (1,))]))


@pytest.mark.parametrize(
    "change",
    [
        {"lower": 1},
        {"q_lg": 1},
        {"upper": 0},
        {"allowance": [2, -1, 0, 0]},
        {"allowance": [0.5, 0.5, 0, 0]},
        {"allowance": [1]},
        {"local_games": [LocalGame(0, 7, (), ())]},
    ],
)
def test_numbers_must_agree_with_their_certificates(change):
    assert not pg.verify(replace(pg.solve(named_case("open_value")), **change))


def test_an_outnumbered_team_is_not_safe_however_far_off_the_intruders_are():
    solution = pg.solve(pg.Scenario(pg.Circle(), [0], [[30, 0], [30, 0]]))
    assert not pg.verify(replace(solution, upper=0, allowance=np.array([0])))
