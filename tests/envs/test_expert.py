import json

import numpy as np
import pytest
from typer.testing import CliRunner

import perigame as pg
from perigame import envs
from perigame.cli import app
from tests.reference.games import DATA

SAMPLE = DATA / "formats" / "expert_data_v1.npz"


def record(folder, *words):
    path = folder / "expert.npz"
    result = CliRunner().invoke(app, ["expert-data", str(path), "--force", *map(str, words)])
    assert result.exit_code == 0, result.stderr
    return envs.load_expert_data(path)


@pytest.mark.parametrize(
    "words",
    [("--observation", "local"), ("--control", "intruders", "--defense", "nearest")],
    ids=str,
)
def test_replaying_the_actions_gives_the_observations(tmp_path, words):
    scenario = DATA / "beyond_the_paper.json"
    data = record(tmp_path, "--games", 1, "--scenario", scenario, "--dt", 0.02, *words)
    env = envs.parallel_env(**data["options"], keep_agents=True)
    seen, _ = env.reset()
    steps = np.flatnonzero(data["present"].all(axis=1))  # Until an arrival splits a step.
    assert len(steps) > 3
    for step in steps:
        np.testing.assert_allclose(list(seen.values()), data["observations"][step], atol=1e-5)
        np.testing.assert_allclose(env.state(), data["states"][step], atol=1e-5)
        seen = env.step(dict(zip(env.agents, data["actions"][step], strict=True)))[0]


def test_the_values_are_those_of_the_states(tmp_path):
    data = record(tmp_path, "--games", 15, "--attack", "random", "--reach", 0)
    assert set(data["game"]) == set(range(15))
    assert np.abs(data["actions"]).max() == 1 and not data["actions"][~data["present"]].any()
    same_game = np.diff(data["game"]) == 0
    conceded = np.diff(data["score"] + data["upper"])[same_game]
    assert conceded.max() == 0 > conceded.min()  # The expert loses nothing, and punishes mistakes.
    for step in np.flatnonzero(data["time"] == 0):
        solved = pg.solve(
            pg.Scenario(pg.Circle(), data["defenders"][step], data["intruders"][step], 1, 0.8)
        )
        assert (solved.lower, solved.upper) == (data["lower"][step], data["upper"][step])


def test_a_seed_fixes_the_data(tmp_path):
    first, again, other = (record(tmp_path, "--games", 2, "--seed", n) for n in (1, 1, 2))
    assert np.array_equal(first["actions"], again["actions"])
    assert not np.array_equal(first["states"][0], other["states"][0])


def test_the_first_version_opens():
    data = envs.load_expert_data(SAMPLE)
    assert data["actions"].shape == (len(data["game"]), 2, 1)
    assert envs.parallel_env(**data["options"]).possible_agents == ["defender_0", "defender_1"]


def test_other_files_are_refused(tmp_path):
    path, arrays = tmp_path / "other.npz", dict(np.load(SAMPLE))
    header = json.loads(str(arrays.pop("header")))
    np.savez(path, header=json.dumps(header | {"version": 2}), **arrays)
    with pytest.raises(pg.InputError, match=r"other.npz: version: .* upgrade perigame"):
        envs.load_expert_data(path)
    for changed in (
        {},
        {"header": "[]"},
        {"header": json.dumps(header), "time": np.zeros(1)},
        {"header": json.dumps(header), "time": np.array([{}])},
    ):
        np.savez(path, **arrays | changed)
        with pytest.raises(pg.InputError, match="is damaged"):
            envs.load_expert_data(path)


def test_a_damaged_file_reads_the_same_or_is_refused(tmp_path):
    whole, path, rng = SAMPLE.read_bytes(), tmp_path / "hurt.npz", np.random.default_rng(0)
    expected, refused = envs.load_expert_data(SAMPLE), 0
    for at in rng.integers(len(whole), size=150):
        path.write_bytes(whole[:at] + rng.bytes(1) + whole[at + 1 :] * int(rng.random() < 0.9))
        try:
            np.testing.assert_equal(envs.load_expert_data(path), expected)
        except pg.InputError:
            refused += 1
    assert refused > 50


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["a.csv"], "must end in one of .npz"),
        (["a.npz", "--games", "0"], "games: expected a whole number"),
        (["a.npz", "--games", "100000000"], "the limit for one file"),
        (["a.npz", "--control", "both"], "control: unknown"),
    ],
)
def test_bad_input_is_one_message(tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(app, ["expert-data", *words])
    assert result.exit_code == 2 and message in result.stderr
    assert not list(tmp_path.iterdir())
