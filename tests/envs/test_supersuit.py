"""The PettingZoo form inside SuperSuit's usual chains."""

import sys

import numpy as np
import pytest

from perigame import envs
from tests.envs.manual import snippet_with

if sys.version_info >= (3, 13):
    pytest.importorskip("supersuit", reason="the test extra has it only up to Python 3.12")

import supersuit

CHAINS = {
    "fixed team": lambda: envs.parallel_env(keep_agents=True),
    "black death": lambda: supersuit.black_death_v3(envs.parallel_env()),
    "stacked frames": lambda: supersuit.frame_stack_v1(envs.parallel_env(keep_agents=True), 2),
}


def copies(chain, count, **options):
    one = supersuit.pettingzoo_env_to_vec_env_v1(CHAINS[chain]())
    return supersuit.concat_vec_envs_v1(one, count, **options)


@pytest.mark.parametrize("chain", ["fixed team", "black death"])
def test_unseeded_copies_start_from_different_games(chain):
    many = copies(chain, 3)
    starts = np.concatenate([many.reset()[0].reshape(3, -1) for _ in range(3)])
    assert len(np.unique(starts, axis=0)) == 9


def test_seeded_copies_differ_and_repeat():
    first, second = (copies("fixed team", 3).reset(seed=0)[0].reshape(3, -1) for _ in range(2))
    assert (first == second).all() and len(np.unique(first, axis=0)) == 3


@pytest.mark.parametrize("chain", CHAINS)
def test_each_episodes_result_survives_the_automatic_reset(chain):
    games, plain = copies(chain, 1), envs.parallel_env(keep_agents=True)
    games.reset(seed=0)
    scores = []
    for seed in (0, None, None, None):
        plain.reset(seed=seed)
        while plain.agents:
            expected = plain.step(dict.fromkeys(plain.agents, 0.0))[4]["defender_0"]
        for _ in range(100):
            _, _, terminated, _, infos = games.step(np.zeros((6, 1), np.float32))
            if terminated.all():
                break
        assert all({key: info[key] for key in expected} == expected for info in infos)
        scores.append(expected["score"])
    assert min(scores) > 0
    assert games.reset()[1][0]["score"] == 0


def test_the_manuals_snippet_runs(capsys):
    exec(snippet_with("import supersuit"), {"envs": envs})
    assert len(capsys.readouterr().out.splitlines()) >= 3
