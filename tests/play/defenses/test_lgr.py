import numpy as np
import pytest

import perigame as pg
from perigame import paper
from perigame.play.defenses import engaged
from perigame.play.record import IDLE, ONE_ON_ONE, PINCER
from tests.reference.checker import check
from tests.reference.games import any_game, named_case, tied_game
from tests.reference.paper import games_in_condition, pincer_game, rammer

ATTACKS = ("optimal", "greedy", "nearest", "random")


def test_soak_lgr_concedes_q_lg_under_the_papers_condition(sized):
    games, paired = games_in_condition(sized(200, 2000))[: sized(60, 2000)], 0
    for seed, scenario in enumerate(games):
        q_lg = pg.solve(scenario).q_lg
        for n, attack in enumerate(ATTACKS):
            dt = scenario.perimeter.length * [0.02, 0.2, 5][(seed + n) % 3]
            game = check(pg.simulate(scenario, "lgr", attack, dt, seed))
            assert not game.timed_out
            assert game.score <= game.guarantee == q_lg
            assert attack != "optimal" or game.score == q_lg
        paired += (game.assignments["role"] == PINCER).any()
    assert paired >= len(games) / 4


def test_soak_an_ignored_intruder_that_consumes_a_defender_costs_nothing(sized):
    rammed = 0
    for scenario in games_in_condition(sized(200, 2000)):
        if removed := paper.remove_uncapturable(scenario):
            game = check(
                pg.simulate(
                    scenario, "lgr", rammer(scenario, removed), 1e-2 * scenario.perimeter.length
                )
            )
            assert game.score <= game.guarantee == len(removed)
            rammed += any(e.intruder in removed and e.kind == "capture" for e in game.events)
    assert rammed >= 20


def test_ties_keep_the_guarantee():
    games = [s for s in map(tied_game, range(100)) if pg.compare(s).paper_guarantee]
    assert len(games) >= 30
    for scenario in games:
        for attack in ("optimal", "nearest"):
            game = check(pg.simulate(scenario, "lgr", attack, 0.25))
            assert game.score <= game.guarantee


def test_a_step_is_split_at_the_event():
    game = check(pg.simulate(named_case("pincer"), "lgr", dt=100))
    assert game.assignments[0].tolist() == [(PINCER, 0, 1, -1), (PINCER, 0, 0, -1)]
    assert sorted(game.assignments["role"][1]) == [IDLE, ONE_ON_ONE]
    assert (len(game.times), game.captured) == (3, 1)


def test_a_guarantee_is_withdrawn_if_events_have_to_be_skipped(monkeypatch):
    monkeypatch.setattr(engaged, "STALLS_PER_INTRUDER", 0)
    game = check(pg.simulate(named_case("pincer"), "lgr", dt=100))
    assert (game.score, game.guarantee) == (1, None)


def test_it_plays_outside_the_condition_with_no_guarantee():
    games = [s for s in map(any_game, range(50)) if not pg.compare(s).paper_guarantee]
    assert len(games) >= 20
    for n, scenario in enumerate([named_case("beyond_the_paper"), *games]):
        game = check(pg.simulate(scenario, "lgr", ATTACKS[n % 4], scenario.perimeter.length / 5))
        assert (game.guarantee, game.timed_out) == (None, False)


def test_reach_leaves_a_guarantee_only_if_nobody_is_ignored():
    kept = 0
    for n, scenario in enumerate(games_in_condition(200)[:60]):
        tenth = scenario.perimeter.length / 10
        game = check(pg.simulate(scenario, "lgr", ATTACKS[n % 4], tenth, reach=tenth))
        assert game.guarantee == (None if paper.remove_uncapturable(scenario) else 0)
        assert game.guarantee is None or game.score == 0
        kept += game.guarantee == 0
    assert 15 <= kept <= 45


@pytest.mark.parametrize("defense", ["lgr", "mm", "mis"])
def test_delay_is_played_with_no_guarantee(defense):
    for n, scenario in enumerate(games_in_condition(200)[:20]):
        time = scenario.perimeter.length / 20
        game = check(
            pg.simulate(scenario, defense, ATTACKS[n % 4], time, delay=time * n / 9 + 1e-3)
        )
        assert (game.guarantee, game.timed_out) == (None, False)


@pytest.mark.parametrize("defense", ["lgr", "mm", "mis"])
def test_empty_and_oversized_teams(defense):
    circle = pg.Circle()
    assert pg.simulate(pg.Scenario(circle, [], [[2, 0], [1, 0]]), defense).score == 2
    assert pg.simulate(pg.Scenario(circle, [1], []), defense).guarantee == 0
    assert pg.simulate(pg.Scenario(circle, [], []), defense).score == 0
    with pytest.raises(pg.InputError, match="the limit is 500 a side"):
        pg.simulate(pg.Scenario(circle, np.arange(501), [[2, 0]]), defense)


def test_it_gives_up_another_intruder_for_a_defender_that_an_ignored_one_consumed():
    """To go on trying for all the others here would let two of them through."""
    scenario = pincer_game(1775)
    attack = rammer(scenario, paper.remove_uncapturable(scenario))
    game = check(pg.simulate(scenario, "lgr", attack, 4e-2 * scenario.perimeter.length))
    assert game.score <= game.guarantee == 2
