"""The libraries' own checks, with every warning an error."""

import gymnasium
import matplotlib.figure  # noqa: F401  Importing 3.9 warns, which is no fault of an environment.
import pytest
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import api_test, parallel_api_test, parallel_seed_test, seed_test, state_test

from perigame import envs

pytestmark = pytest.mark.filterwarnings("error")
KINDS = pytest.mark.parametrize(
    "kinds",
    [
        {"observation": observation, "actions": actions}
        for observation in ("global", "local")
        for actions in ("continuous", "discrete")
    ],
    ids=lambda kinds: "-".join(kinds.values()),
)


def check_agents(**options):
    parallel_api_test(envs.parallel_env(**options))
    parallel_seed_test(lambda: envs.parallel_env(**options))
    api_test(envs.env(**options))
    seed_test(lambda: envs.env(**options))


@KINDS
@pytest.mark.parametrize("control", ["defenders", "intruders", "both"])
def test_pettingzoo(control, kinds):
    check_agents(control=control, max_steps=40, distance=(0.05, 0.4), **kinds)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"keep_agents": True, "shield": True, "reward": "bound"},
        {"control": "both", "shield": True, "defenders": 2, "distance": 0.1, "max_steps": 60},
        {"defenders": 1, "intruders": 4, "shield": True, "attack": "random"},
    ],
    ids=str,
)
def test_pettingzoo_with_other_options(options):
    check_agents(**options)


def test_pettingzoo_state():
    state_test(envs.env(), envs.parallel_env())


@KINDS
@pytest.mark.parametrize("control", ["defenders", "intruders"])
def test_gymnasium(control, kinds):
    env = gymnasium.make("PerimeterDefense-v0", control=control, **kinds)
    check_env(env.unwrapped, skip_render_check=True)


def test_gymnasium_with_the_shield_and_rendering():
    env = gymnasium.make(
        "PerimeterDefense-v0", shield=True, reward="bound", render_mode="rgb_array"
    )
    check_env(env.unwrapped)
