import hashlib
import json
import sys
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from scipy import stats
from typer.testing import CliRunner

import perigame as pg
from perigame import envs
from perigame.bounds.solve import solve_padded
from perigame.cli import app
from perigame.envs import evaluation
from perigame.envs.suite import load_suite

SIZES = ("3v2", "6v5", "12v11")
EXAMPLE = Path(__file__).parents[2] / "examples" / "my_policy.py"


def test_the_first_suite_never_changes():
    digest = hashlib.sha256()
    for size in SIZES:
        scenarios, *rest = load_suite(1, size)
        teams = [(s.defenders.tolist(), s.intruders.tolist(), s.intruder_speed) for s in scenarios]
        digest.update(repr((teams, rest)).encode())
    assert digest.hexdigest()[:32] == "9bfde38baeaf211b6337ca602492cd5c"


@pytest.mark.parametrize("size", SIZES)
def test_the_stored_values_are_the_solvers(size):
    suite = load_suite(1, size)
    for scenario, value in zip(suite.scenarios, suite.values, strict=True):
        assert solve_padded(scenario, suite.reach).lower == value == pg.solve(scenario).upper


def test_regret_its_interval_and_the_worst_game():
    result = envs.evaluate("random", size="3v2")
    low, high = stats.ttest_1samp(result.regrets, 0).confidence_interval()
    assert (result.regret, result.ci_low, result.ci_high) == pytest.approx(
        (result.regrets.mean(), low, high)
    )
    assert result.regrets.min() == 0 < result.regrets.max()
    assert result.worst.score - result.worst.upper == result.regrets.max()


def test_the_optimal_policies_have_no_regret():
    assert not envs.evaluate("shield", size="3v2").regrets.any()
    assert envs.evaluate("nearest", control="intruders", size="3v2").regret > 0


@pytest.mark.parametrize(
    ("control", "observation", "actions"),
    [
        ("defenders", "local", "continuous"),
        ("defenders", "global", "discrete"),
        ("intruders", "state", "continuous"),
    ],
)
def test_a_trained_policy_sees_and_moves_as_in_its_environment(control, observation, actions):
    square = pg.Polygon([[0, 0], [40, 0], [40, 40], [0, 40]])
    scenario = pg.Scenario(square, [5, 60, 130], [[70, 10], [-20, 70]], 3, [2, 1])
    chosen = np.array([1, 2, 0] if control == "defenders" else [[0.5, 0.5], [-1, 0]])
    seen = []
    options = {"control": control, "actions": actions}
    policy = envs.as_policy(lambda s: seen.append(s) or chosen, observation=observation, **options)
    sides = (policy, "optimal") if control == "defenders" else ("shield", policy)
    pg.simulate(scenario, *sides, dt=1, time_limit=4)

    options |= {"scenario": scenario, "dt": 1, "reach": 0}
    if observation == "state":
        env = gymnasium.make("PerimeterDefense-v0", **options)
        expected = [env.reset()[0]] + [env.step(chosen)[0] for _ in range(3)]
    else:
        env = envs.parallel_env(observation=observation, **options)
        orders = dict(zip(env.possible_agents, chosen, strict=True))
        steps = [env.reset()] + [env.step(orders) for _ in range(3)]
        expected = [list(step[0].values()) for step in steps]
    np.testing.assert_allclose(seen, expected, atol=1e-6)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The command on the smallest games, beside one baseline, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr(evaluation, "baselines", lambda control: ["nearest"])
    return lambda *words: CliRunner().invoke(app, ["evaluate", "--size", "3v2", *words])


def test_the_command_reports_and_saves_the_worst_game(run):
    Path("idle_team.py").write_text("def stand(state):\n    print('hi')\n    return [0, 0, 0]\n")
    report = json.loads(run("idle_team:stand", "--json", "--out", "worst.json").stdout)
    assert report["ci_low"] < report["regret"] == np.mean(report["regrets"]) < report["ci_high"]
    assert report["baselines"][0]["regret"] < report["regret"]
    worst = report["worst"]
    assert pg.load_game("worst.json").score - worst["value"] == report["max_regret"] == 2


def test_the_command_shields_and_keeps_an_earlier_replay(run):
    Path("worst-game.html").write_text("mine")
    result = run(f"{EXAMPLE}:defend", "--shield")
    assert "defend)        0.000" in result.stdout
    assert Path("worst-game.html").read_text() == "mine"
    assert "<html" in Path("worst-game-2.html").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["defend"], "expected MODULE:POLICY"),
        (["absent:defend"], "No module named 'absent'"),
        (["absent.py:defend"], "absent.py: no such file"),
        (["mine.py:fial"], "did you mean 'fail'"),
        (["mine.py:SPEED"], "expected a function"),
        (["mine.py:fail"], "ZeroDivisionError: division by zero (mine.py, line 2)"),
        (["mine.py:short"], "must return shape (3,)"),
        (["mine.py:fail", "--suite", "2"], "upgrade perigame"),
        (["mine.py:fail", "--size", "4v4"], "choose from 3v2, 6v5, 12v11"),
        (["mine.py:fail", "--out", "a.txt"], "a game is saved as one of"),
        (["mine.py:fail", "--control", "intruders", "--shield"], "--shield: guards"),
    ],
)
def test_bad_input_is_one_message(run, words, message):
    Path("mine.py").write_text("SPEED = 1\nfail = lambda s: 1 / 0\nshort = lambda s: [0]\n")
    result = run(*words)
    assert result.exit_code == 2 and message in result.stderr


@pytest.mark.parametrize("actions", ["continuous", "discrete"])
def test_a_trained_policy_plays_a_team_of_none(actions):
    policy = envs.as_policy(lambda rows: np.zeros(len(rows)), actions=actions)
    assert pg.simulate(pg.Scenario(pg.Circle(), [], [[2, 0]]), policy).score == 1
