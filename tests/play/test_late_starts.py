from dataclasses import replace

import numpy as np
import pytest

import perigame as pg
from perigame.play.attacks import ATTACKS
from tests.reference.checker import check
from tests.reference.games import any_game, named_case


def late_game(seed):
    scenario, rng = any_game(seed, 8), np.random.default_rng(seed)
    waits = rng.exponential(0.1, len(scenario.intruders)) * rng.integers(
        0, 2, len(scenario.intruders)
    )
    return replace(
        scenario, start_times=waits * scenario.perimeter.length / scenario.defender_speed
    )


def test_a_late_start_gives_the_defenders_that_much_longer():
    start = pg.Scenario(pg.Circle(), [-1.2, 1.2], [[1.5, 0]], 2, 1)  # 0.5 to come in, 0.6 to meet.
    assert [pg.solve(replace(start, start_times=t)).upper for t in (0.09, 0.11)] == [1, 0]
    game = check(pg.simulate(replace(start, start_times=0.11), attack="nearest"))
    assert (game.events[0].kind, game.events[0].time) == ("capture", pytest.approx(0.61))
    assert (game.intruders[game.times <= 0.11] == start.intruders).all()


def test_one_that_waits_on_the_perimeter_arrives_when_it_starts():
    game = check(pg.simulate(pg.Scenario(pg.Circle(), [1], [[1, 0]], start_times=1.5), dt=10))
    assert (game.events[0].kind, game.events[0].time) == ("capture", 1.5)


def test_both_sides_keep_their_bounds():
    for seed in range(100):
        scenario, attack = late_game(seed), list(ATTACKS)[seed % len(ATTACKS)]
        dt = scenario.perimeter.length * (0.02, 0.3, 20)[seed % 3]
        for defense in ("shield", "mm"):
            game = check(pg.simulate(scenario, defense, attack, dt, seed))
            assert not game.timed_out
            assert game.score <= game.guarantee, seed
        assert check(pg.simulate(scenario, "nearest", "optimal", dt)).score >= game.lower, seed


def test_a_batch_takes_start_times():
    for seed in range(20):
        one = late_game(seed)
        teams = one.defenders[None], one.intruders[None], one.defender_speed, one.intruder_speed
        found, expected = (
            pg.solve_batch(one.perimeter, *teams, start_times=one.start_times),
            pg.solve(one),
        )
        assert np.ravel(found).tolist() == [getattr(expected, key) for key in found._fields]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (-1, "start_times: -1 is before the game begins"),
        ([0, 1], "one for each of the 1 intruders"),
        ([np.nan], r"start_times\[0\]: nan is not a finite"),
        (1e9, "check its units"),
    ],
)
def test_bad_start_times(times, message):
    with pytest.raises(pg.InputError, match=message):
        replace(named_case("pincer"), start_times=times)


def test_the_papers_methods_refuse_a_late_start():
    late = replace(named_case("pincer"), start_times=0.1)
    for use in (pg.compare, lambda s: pg.simulate(s, "lgr"), lambda s: pg.simulate(s, "mis")):
        with pytest.raises(pg.InputError, match="only for the paper's game"):
            use(late)
