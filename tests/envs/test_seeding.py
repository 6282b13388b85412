"""Seeds, copies and the keys of `info`, in every form of the environment."""

import os
import pickle
from copy import deepcopy

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence

import perigame as pg
from perigame import envs
from tests.envs.test_vector import vector

MAKERS = {
    "parallel": lambda **options: envs.parallel_env(keep_agents=True, **options),
    "aec": lambda **options: envs.env(keep_agents=True, **options),
    "team": lambda **options: gymnasium.make("PerimeterDefense-v0", **options),
    "vector": lambda **options: vector(2, **options),
}
FORMS = pytest.mark.parametrize("form", MAKERS)
COPIES = pytest.mark.parametrize(
    "copy", [deepcopy, lambda env: pickle.loads(pickle.dumps(env))], ids=["deepcopy", "pickle"]
)


def start(form, env, seed=None):
    """Reset. Gives an observation, as bytes, and an info."""
    returned = env.reset(seed=seed)
    seen, info = (env.last()[0], env.last()[4]) if form == "aec" else returned
    if form == "parallel":
        seen, info = seen["defender_0"], info["defender_0"]
    return seen.tobytes(), info


def advance(form, env):
    """Stand still for a step. Gives an observation, an info, and whether an episode ended."""
    if form == "aec":
        for _ in env.possible_agents:
            env.step([0.0])
        seen, _, ended, _, info = env.last()
    elif form == "parallel":
        step = env.step(dict.fromkeys(env.agents, 0.0))
        seen, _, ended, _, info = (part["defender_0"] for part in step)
    else:
        seen, _, ended, _, info = env.step(np.zeros(env.action_space.shape, np.float32))
    return seen.tobytes(), info, np.any(ended)


def play_out(form, env):
    steps = [advance(form, env)]
    while not steps[-1][2]:
        steps.append(advance(form, env))
    return steps


@FORMS
@COPIES
@pytest.mark.parametrize("used", [False, True], ids=["new", "used"])
def test_unseeded_copies_play_different_games(form, copy, used):
    env = MAKERS[form]()
    if used:
        env.reset()
    family = [env, copy(env), copy(env), copy(copy(env))]
    assert len({start(form, one)[0] for one in family * 2}) == 8


@FORMS
@COPIES
def test_seeded_copies_repeat_their_original(form, copy):
    env = MAKERS[form]()
    env.reset(seed=4)
    twin = copy(env)
    assert [start(form, env)[0] for _ in range(2)] == [start(form, twin)[0] for _ in range(2)]


@FORMS
@COPIES
def test_an_unseeded_copy_in_mid_game_plays_on_as_its_original(form, copy):
    env = MAKERS[form](attack="random")
    env.reset()
    advance(form, env)
    twin = copy(env)
    assert data_equivalence(play_out(form, env), play_out(form, twin), exact=True)


@FORMS
def test_a_stream_that_the_user_assigns_counts_as_a_seed(form):
    env = MAKERS[form]()
    env.unwrapped.np_random = np.random.default_rng(1)
    assert start(form, deepcopy(env))[0] == start(form, env)[0]


def test_a_forked_copy_plays_different_games(monkeypatch):
    env = envs.parallel_env()
    before = deepcopy(env.np_random)
    monkeypatch.setattr(os, "getpid", lambda: -1)
    child = start("parallel", env)[0]
    env.np_random = before
    assert start("parallel", env)[0] != child


@FORMS
@pytest.mark.parametrize("options", [{}, {"shield": True, "reward": "bound"}], ids=str)
def test_info_keeps_its_keys(form, options):
    env = MAKERS[form](**options)
    first = start(form, env, 0)[1]
    infos = [first, *(info for _, info, _ in play_out(form, env))]
    assert all(info.keys() == first.keys() for info in infos)
    assert not np.any([info["regret"] for info in infos[:-1]])
    last = infos[-1]
    assert np.all(last["regret"] == (last["score"] - last["upper"]) * last.get("_regret", True))
    assert np.any(last["regret"]) != bool(options)
    assert not np.any(start(form, env)[1]["score"])


def test_a_seed_in_a_list_gives_the_episodes_of_a_single_environment():
    ours, theirs = vector(3), vector(3, vectorization_mode="sync")
    for seeds in ([7, 0, 7], None, [None, 5, None]):
        assert data_equivalence(ours.reset(seed=seeds)[0], theirs.reset(seed=seeds)[0])
        ended, still = 0, np.zeros((3, 6), np.float32)
        while ended < 4:
            step = ours.step(still)
            assert data_equivalence(step[:4], theirs.step(still)[:4])
            ended += step[2].sum()


@pytest.mark.filterwarnings("ignore:.*not a compiled policy")
@pytest.mark.parametrize("attack", ["random", lambda state: -state.intruders], ids=["noisy", "own"])
def test_a_game_with_its_own_seed_ignores_the_others(attack):
    def watch(seeds, n):
        env = vector(len(seeds), attack=attack, max_steps=10)
        env.reset(seed=seeds)
        return np.array([env.step(np.zeros((len(seeds), 6)))[0][n] for _ in range(25)])

    alone = watch([3], 0)
    assert (watch((None, 3, 9), 1) == alone).all()
    assert (watch(np.array([8, 3]), 1) == alone).all()
    assert (watch(range(3, 5), 1) != alone).any()


def test_one_seed_replaces_a_list_and_only_unseeded_games_differ_in_a_copy():
    env = vector(2)
    env.reset(seed=[1, None])
    same = (deepcopy(env).reset()[0] == env.reset()[0]).all(axis=1)
    assert same.tolist() == [True, False]
    assert (env.reset(seed=5)[0] == vector(2).reset(seed=5)[0]).all()


@pytest.mark.parametrize(
    ("seed", "message"),
    [
        ([1], "seed: expected one for each of the 2 games, got 1"),
        ([1, -1], r"seed\[1\]: expected a whole number"),
        ([1.5, 2], r"seed\[0\]: expected a whole number"),
        ("12", "seed: expected a whole number"),
    ],
)
def test_bad_seeds_are_refused(seed, message):
    with pytest.raises(pg.InputError, match=message):
        vector(2).reset(seed=seed)
