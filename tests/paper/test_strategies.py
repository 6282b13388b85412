"""Each side's strategy, played as a callable, wins from that side's region."""

import numpy as np
import pytest

import perigame as pg
from perigame import paper
from tests.reference.games import random_perimeter


def duels(team):
    """Games with an intruder a little to one side or other of the barrier, and who should win."""
    for seed in range(8):
        rng = np.random.default_rng(seed)
        perimeter, nu = random_perimeter(rng), rng.choice([1, 0.7])
        spots = (rng.random() + np.array([0, rng.uniform(0.2, 0.8)])[:team]) * perimeter.length
        curve = paper.barrier("R_A" if team == 1 else "R_C", perimeter, *spots, nu=nu)
        edge = rng.choice(curve[perimeter.distance(curve) > 0.02 * perimeter.length])
        foot = perimeter.point(perimeter.project(edge))
        for share in (0.8, 1.05):
            yield pg.Scenario(perimeter, spots, [foot + share * (edge - foot)], 1, nu), share < 1


@pytest.mark.parametrize("strategy", [paper.one_on_one, paper.two_on_one])
def test_each_strategy_wins_from_its_region(strategy):
    for scenario, intruder_wins in duels(1 if strategy is paper.one_on_one else 2):
        perimeter, nu = scenario.perimeter, scenario.intruder_speed
        dt = perimeter.length / 300

        def play(state, perimeter=perimeter, nu=nu):
            return strategy(perimeter, state.intruders[0], *state.defenders, nu=nu)

        if intruder_wins:
            for defense in ("nearest", "shield"):
                game = pg.simulate(scenario, defense, lambda z: [play(z).heading], 3 * dt)
                assert game.score == 1
        else:  # A callable acts on the state at the start of a step, so it may be two steps off.
            game = pg.simulate(scenario, lambda z: play(z).directions, "greedy", dt, reach=2 * dt)
            assert game.captured == 1


def test_the_pincer_game():
    strategy = paper.two_on_one(pg.Circle(2), [3.3, 0], 1.2, -1.0)
    assert strategy.directions.tolist() == [-1, 1]
    assert strategy.target == pytest.approx(0.1)
    assert np.hypot(*strategy.heading) == pytest.approx(1)
