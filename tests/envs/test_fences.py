import gymnasium
import numpy as np
import pytest

import perigame as pg
from perigame import envs

L_SHAPE = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]
YARD = pg.Fence(L_SHAPE, [[[2.5, 0], [2.9, 0], [2.9, 2], [2.5, 2]]], [0, 0, 0.2, 0.2, np.inf, 0])


def test_the_shield_keeps_upper_in_the_vector_form():
    options = {"perimeter": YARD, "intruder_speed": 0.6, "shield": True, "reach": 0}
    env = gymnasium.make_vec("PerimeterDefense-v0", 40, **options)
    observations, _ = env.reset(seed=0)
    assert env.single_observation_space.shape == (6 * 11,)
    env.action_space.seed(0)
    ended = 0
    for _ in range(150):
        observations, _, terminated, truncated, info = env.step(env.action_space.sample())
        assert env.observation_space.contains(observations)
        assert not truncated.any()
        assert (info["score"] <= info["upper"]).all()
        assert (info["score"] >= info["lower"])[terminated].all()
        ended += terminated.sum()
    assert ended > 100


def test_a_faster_intruder_with_a_late_start_fits_the_spaces():
    scenario = pg.Scenario(YARD, [1, 5], [[4, 1]], 1, 1.5, start_times=0.5)
    env = envs.parallel_env(scenario, dt=0.1, reward="bound")
    env.reset(seed=0)
    places = []
    while env.agents:
        observations, *_, infos = env.step(dict.fromkeys(env.agents, 0.0))
        assert all(env.observation_space(name).contains(one) for name, one in observations.items())
        places.append(env.state()[14:16].tolist())
    assert places[0] == pytest.approx(places[4])
    assert places[5] != pytest.approx(places[4])
    assert {info["upper"] for info in infos.values()} == {1}
