import gymnasium
import numpy as np
import pytest

import perigame as pg
from perigame import envs  # noqa: F401 - registers the environment
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.play.engine import Engine
from perigame.play.policy import PlainDefense
from tests.reference.checker import check
from tests.reference.games import named_case

USUAL = 1e-8 * 2 * np.pi


def crawler(miss):
    """An intruder that takes 0.5 to arrive, and a defender who is `miss` too late for it."""
    return pg.Scenario(pg.Circle(), [-0.5 - miss], [[1.00005, 0]], 1, 1e-4)


def test_no_defence_changes_the_tolerance():
    defenses = [*DEFENSES, *map(pg.Shield, DEFENSES)]
    games = [check(pg.simulate(crawler(6e-7), defense, dt=0.0025)) for defense in defenses]
    assert {(game.lower, game.score) for game in games} == {(1, 1)}
    (tolerance,) = {game.tolerance for game in games}
    assert USUAL < tolerance < 6e-7


def test_an_ordinary_game_keeps_the_usual_tolerance():
    for dt in (None, 1e-3, 100):
        assert pg.simulate(named_case("pincer"), dt=dt).tolerance == pytest.approx(USUAL, rel=1e-12)


def test_lower_allows_for_a_wider_tolerance():
    game = check(pg.simulate(crawler(1e-7), dt=0.0025))
    assert game.tolerance > 1e-7
    assert (pg.solve(game.scenario).lower, game.lower, game.score) == (1, 0, 0)


def test_a_game_that_outlasts_its_plan_gets_more_and_records_it():
    def dawdle(state):
        return [[-1.0 if state.time > 3 else 0.0, 0]]

    prompt = pg.simulate(crawler(6e-7), dt=0.0025)
    late = check(pg.simulate(crawler(6e-7), attack=dawdle, dt=0.0025))
    assert late.tolerance > 6e-7 > prompt.tolerance
    assert (prompt.lower, late.lower, late.score) == (1, 0, 0)


def test_so_does_a_game_of_the_vector_environment():
    options = {"control": "intruders", "dt": 0.0025, "reach": 0, "max_steps": 10_000}
    env = gymnasium.make_vec("PerimeterDefense-v0", 1, scenario=crawler(6e-7), **options)
    assert env.reset(seed=0)[1]["lower"] == 1
    for _ in range(1200):
        info = env.step(np.zeros((1, 1, 2)))[4]
    assert info["lower"] == 0


def test_a_pad_beyond_the_tolerance_buys_no_capture_and_voids_the_guarantee():
    class Padded(PlainDefense):
        def move(self, world, ahead, h):
            self.guarantee, self.pad[0] = 0, 1.0
            return np.zeros(1)

    engine = Engine(pg.Scenario(pg.Circle(), [0.01], [[2, 0]]), Padded, ATTACKS["nearest"], 5.0)
    engine.step(5.0)
    assert (engine.events[0].kind, engine.guarantee) == ("breach", None)
