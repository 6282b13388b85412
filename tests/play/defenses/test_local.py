from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

import perigame as pg
from perigame.cli import app
from tests.reference.games import DATA, named_case, random_game


def first_moves(scenario, radius):
    game = pg.simulate(scenario, "local", "nearest", 0.01, time_limit=0.01, sensing_radius=radius)
    return game.defenders[1] - game.defenders[0]


def test_a_defender_ignores_all_that_it_cannot_sense():
    rng = np.random.default_rng(0)
    moved = differed = 0
    for _ in range(60):
        places = (rng.uniform(1.1, 1.8, 7) * np.exp(7j * rng.random(7))).view(float).reshape(-1, 2)
        whole = pg.Scenario(pg.Circle(), rng.uniform(0.1, 6.1, 8), places, 1, 0.8)
        spots = whole.perimeter.point(whole.defenders)
        mates, foes = (np.hypot(*(team - spots[0]).T) <= 1 for team in (spots, places))
        if not foes.any():
            assert first_moves(whole, 1)[0] == 0
            continue
        part = replace(whole, defenders=whole.defenders[mates], intruders=places[foes])
        move = first_moves(whole, 1)[0]
        assert move == pytest.approx(first_moves(part, 99)[0], abs=1e-12)
        moved += move != 0
        differed += abs(move - first_moves(whole, 99)[0]) > 1e-6
    assert moved > 20 and differed > 5


@pytest.mark.parametrize("seed", range(25))
def test_defenders_who_sense_everything_hold_the_bound(seed):
    scenario = random_game(seed, most=6)
    game = pg.simulate(scenario, "local", dt=scenario._time_unit / 10, sensing_radius=1e9)
    assert game.lower <= game.score <= game.upper
    assert game.guarantee is None


def test_the_radius_is_in_the_users_units():
    scenario = pg.Scenario(pg.Circle(100), [0.0], [[130, 40]], 1, 0.5)  # 50 apart.
    assert first_moves(scenario, 49)[0] == 0
    assert first_moves(scenario, 51)[0] > 0


def test_a_bad_radius_is_refused():
    with pytest.raises(pg.InputError, match="sensing_radius: must be positive"):
        pg.simulate(named_case("pincer"), "local", sensing_radius=0)
    with pytest.raises(pg.InputError, match="only the 'local' defense"):
        pg.simulate(named_case("pincer"), "shield", sensing_radius=1)


@pytest.mark.parametrize(("radius", "score"), [("0.001", 1), ("10", 0)])
def test_the_command_takes_a_radius(radius, score):
    words = ["simulate", str(DATA / "pincer.json"), "--defense", "local", "--json"]
    result = CliRunner().invoke(app, [*words, "--sensing-radius", radius])
    assert f'"score": {score}' in result.stdout
