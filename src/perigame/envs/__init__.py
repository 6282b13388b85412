"""Reinforcement-learning environments, whose optimum is known. Needs the ``rl`` extra.

Importing this module registers ``PerimeterDefense-v0`` for `gymnasium.make` and `make_vec`.
"""

from perigame.errors import require

require("pettingzoo", "rl", "perigame.envs")
require("gymnasium", "rl", "perigame.envs").register(
    "PerimeterDefense-v0",
    entry_point="perigame.envs.team:TeamEnv",
    vector_entry_point="perigame.envs.vector:VectorTeamEnv",
)

from perigame.envs.agents import env, parallel_env  # noqa: E402
from perigame.envs.evaluation import evaluate  # noqa: E402
from perigame.envs.expert_files import load_expert_data  # noqa: E402
from perigame.envs.policies import as_policy  # noqa: E402

__all__ = ["as_policy", "env", "evaluate", "load_expert_data", "parallel_env"]
