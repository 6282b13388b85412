"""Policies named as ``module:function`` or ``file.py:function``, in the loader and in commands."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import perigame as pg
from perigame.cli import app
from perigame.files.policies.loading import defense_named, find_policy
from perigame.files.policies.names import PolicyName

SCENARIO = pg.Scenario(pg.Circle(), [0.5], [[2.0, 0.0]], name="duel")
TEAM = """
import numpy as np
import perigame as pg

def stand(state):
    print("thinking")
    return [0.0]

def inward(state):
    return -state.intruders

def wander(state):
    return np.random.normal(size=(1, 2)) - state.intruders

safe = pg.Shield(stand)
"""


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    def write(name, text):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)

    monkeypatch.chdir(tmp_path)
    pg.save(SCENARIO, "duel.json")
    write("Team.py", TEAM)
    return write


def simulate(*flags):
    return CliRunner().invoke(app, ["simulate", "duel.json", "--dt", "0.1", "--json", *flags])


@pytest.mark.parametrize(
    ("text", "parts", "shielded"),
    [
        (r"C:\My Work\mine.py:defend", (r"C:\My Work\mine.py", "defend"), False),
        ("shield( D:/a (2)/mine.PY:Net.act )", ("D:/a (2)/mine.PY", "Net.act"), True),
        ("pack.Mine:defend", ("pack.Mine", "defend"), False),
    ],
)
def test_a_name_keeps_its_drive_and_its_case(text, parts, shielded):
    name = PolicyName.parse(text)
    assert (name.split(), name.shielded) == (parts, shielded)


@pytest.mark.parametrize("text", [r"C:\mine.py", "C:mine.py", "mine.py", "mine.py:", ":defend"])
def test_a_name_without_both_halves(text):
    with pytest.raises(pg.InputError, match="expected MODULE:POLICY"):
        defense_named(text)


@pytest.mark.parametrize(
    ("flags", "defense", "score"),
    [
        (["--defense", "Team.py:stand"], "Team.py:stand", 1),
        (["--defense", "Team:stand", "--shield"], "Shield(Team:stand)", 0),
        (["--defense", "shield(Team:stand)", "--shield"], "Shield(Team:stand)", 0),
        (["--defense", "Team.py:safe"], "Shield(Team.py:safe)", 0),
        (["--defense", "Shield(MM)"], "Shield(mm)", 0),
    ],
)
def test_simulate_plays_them_with_or_without_the_shield(flags, defense, score):
    report = json.loads(simulate(*flags, "--attack", "Team.py:inward").stdout)
    assert (report["defense"], report["attack"]) == (defense, "Team.py:inward")
    assert report["score"] == score


def test_the_seed_of_the_command_reaches_a_policy_and_no_further():
    before = np.random.get_state()[1].tolist()  # noqa: NPY002
    ends = [
        json.loads(simulate("--attack", "Team:wander", "--seed", seed).stdout)["duration"]
        for seed in "112"
    ]
    assert ends[0] == ends[1] != ends[2]
    assert np.random.get_state()[1].tolist() == before  # noqa: NPY002


@pytest.mark.parametrize("attack", ["Team.py:safe", "Shield(Team.py:inward)", "shield(greedy)"])
def test_an_attack_takes_no_shield(attack):
    result = simulate("--attack", attack)
    assert result.exit_code == 2 and "a shield guards defenders" in result.stderr


def test_each_policy_has_its_own_siblings_and_leaves_none_behind(write):
    for folder, speed in (("a", 1), ("b", -1)):
        write(f"{folder}/tools/speeds.py", f"TOP = {speed}")
        write(f"{folder}/helpers.py", "from tools import speeds")
        write(f"{folder}/my-team.py", "def f(s):\n import helpers\n return [helpers.speeds.TOP]")
    path = sys.path.copy()
    policies = [find_policy(rf"{folder}\my-team.py:f") for folder in "ab"]
    ends = [pg.simulate(SCENARIO, one, dt=0.1, time_limit=0.2).defenders[-1, 0] for one in policies]
    assert ends == pytest.approx([0.7, 0.3])
    assert sys.path == path and not {"helpers", "tools", "tools.speeds"} & set(sys.modules)


@pytest.mark.parametrize(
    ("helper", "message"),
    [
        (
            "import numpy\n\ndef speed():\n    return numpy.stack([])",
            "mine.py:f: failed at time 0 of 'duel': ValueError: need at least one array to stack "
            "(helper.py, line 4)",
        ),
        ("import sys\nspeed = lambda: sys.exit(3)", "SystemExit: 3 (helper.py, line 2)"),
        ("speed = lambda: [1, 2]", "mine.py:f: failed at time 0 of 'duel': returned shape (2,)"),
        ("\ndef speed(:", "mine.py: cannot be imported: SyntaxError: invalid syntax (helper.py, l"),
    ],
)
def test_a_failure_names_the_policy_the_game_and_the_line(write, helper, message):
    write("helper.py", helper)
    write("mine.py", "import helper\nf = lambda state: helper.speed()")
    result = simulate("--defense", "mine.py:f")
    assert result.exit_code == 2 and message in result.stderr


def test_a_package_installed_beside_a_policy_is_not_the_users(write):
    write("vendored/__init__.py", "def fail():\n    raise KeyError")
    write("vendored-1.0.dist-info/RECORD", "vendored/__init__.py,sha256=0,30\n")
    write("mine.py", "import vendored\nf = lambda state: vendored.fail()")
    assert "(mine.py, line 2)" in simulate("--defense", "mine.py:f").stderr
    del sys.modules["vendored"]


def test_simulate_itself_imports_nothing(write):
    write("mine.py", "open('ran', 'w')")
    with pytest.raises(pg.InputError, match="pass the function itself"):
        pg.simulate(SCENARIO, "mine.py:f")
    assert not Path("ran").exists()
