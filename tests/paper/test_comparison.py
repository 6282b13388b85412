import os
import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import perigame as pg
from perigame.bounds import independent_set
from perigame.bounds.removal import meets_condition
from perigame.studies.sampling import intruders_at
from tests.reference.games import any_game, named_case, recorded_cases
from tests.reference.paper import Literal, games_in_condition


def crowd(seed, size=40, distance=0.1):
    rng, circle = np.random.default_rng(seed), pg.Circle()
    intruders = intruders_at(circle, rng.uniform(0, 2 * np.pi, size - 1), distance)
    return pg.Scenario(circle, rng.uniform(0, 2 * np.pi, size), intruders)


def test_the_recorded_games():
    keys, cases = ("q_lg", "q_mis", "q_mm", "q_hat", "paper_guarantee"), list(recorded_cases())
    assert len(cases) == 300
    for scenario, expected in cases:
        found = pg.compare(scenario)
        assert [getattr(found, key) for key in keys] == [expected[key] for key in keys]
        assert found.mis_optimal


@pytest.mark.parametrize(
    ("name", "q_mis", "q_mm"),
    [("one_on_one", 1, 1), ("pincer", 0, 1), ("beyond_the_paper", 1, 2), ("open_value", 1, 2)],
)
def test_the_named_games(name, q_mis, q_mm):
    found = pg.compare(named_case(name))
    assert (found.q_mis, found.q_mm, found.paper_guarantee) == (q_mis, q_mm, name == "pincer")


def test_q_mis_matches_an_exhaustive_search():
    better = 0
    for scenario in [*games_in_condition(200)[:100], *(any_game(seed, 7) for seed in range(60))]:
        if len(scenario.defenders) <= 8:
            found = pg.compare(scenario)
            assert found.q_mis == Literal(scenario).q_mis()
            better += found.q_mis < found.q_mm
    assert better >= 20


def test_soak_the_bounds_are_ordered(sized, capfd):
    strict = np.zeros(2, int)
    for seed in range(sized(400, 10_000)):
        scenario = crowd(seed, distance=seed % 7 / 10 + 0.05) if seed % 10 == 0 else any_game(seed)
        solution, found = pg.solve(scenario), pg.compare(scenario)
        assert solution.lower <= solution.upper <= found.q_mis <= found.q_mm
        assert found.mis_optimal
        assert not found.paper_guarantee or solution.upper == found.q_lg
        assert found.removal_exhausted == (len(found.removed) < found.q_lg)
        strict += solution.upper < found.q_mis, found.q_mis < found.q_mm
    assert (strict >= [3, 50]).all()
    assert capfd.readouterr() == ("", "")


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    scenario = crowd(0, 100)
    best, hurried = pg.compare(scenario), pg.compare(scenario, time_limit=1e-9)
    monkeypatch.setattr(independent_set, "MAX_PINCERS", 3)
    for found in (hurried, pg.compare(scenario)):
        assert best.mis_optimal
        assert not found.mis_optimal
        assert best.q_mis < found.q_mis <= found.q_mm


FORKED = """
import os, pickle, signal, sys
from scipy.optimize import milp
import perigame as pg

scenario = pickle.load(sys.stdin.buffer)
milp([1], integrality=1, options={"threads": 4})  # As HiGHS starts on a machine of eight cores.
expected = pg.compare(scenario)
if not os.fork():
    signal.alarm(30)
    os._exit(pg.compare(scenario) != expected)
sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_forked_worker_compares_after_its_parent_has_used_highs():
    subprocess.run([sys.executable, "-c", FORKED], input=pickle.dumps(crowd(0, 100)), check=True)


def test_the_quick_condition_agrees():
    games = [crowd(seed) for seed in range(30)]
    shape, _, _, nu = games[0]._scaled()
    teams = (
        np.array([getattr(game, team) for game in games]) for team in ("defenders", "intruders")
    )
    expected = [pg.compare(game, time_limit=1e-9).paper_guarantee for game in games]
    assert meets_condition(shape, *teams, nu).tolist() == expected
    assert 0 < sum(expected) < len(games)


def test_the_condition_depends_on_the_order_of_the_intruders():
    intruders = [[-0.8, -1.4], [-0.1, 1.6], [-1.6, 0], [-0.7, -1.4], [0.1, -1.6]]
    scenario = pg.Scenario(pg.Circle(), [0.5, 3.7, 3.8, 4.9, 5.0, 5.5], intruders)
    assert pg.compare(scenario).paper_guarantee
    assert not pg.compare(replace(scenario, intruders=intruders[::-1])).paper_guarantee


def test_empty_teams():
    undefended = pg.compare(pg.Scenario(pg.Circle(), [], [[2, 0]]))
    assert (undefended.q_mis, undefended.removed, undefended.paper_guarantee) == (1, [], False)
    quiet = pg.compare(pg.Scenario(pg.Circle(), [0], []))
    assert (quiet.q_mis, quiet.q_hat, quiet.paper_guarantee) == (0, 0, True)


def test_bad_input():
    with pytest.raises(pg.InputError, match="the limit is 500 a side"):
        pg.compare(crowd(0, 501))
    with pytest.raises(pg.InputError, match="time_limit: must be positive"):
        pg.compare(crowd(0), time_limit=0)
    with pytest.raises(pg.InputError, match="expected a Scenario"):
        pg.compare("game.json")
