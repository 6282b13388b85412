"""Train three defenders against two intruders with Stable-Baselines3, and measure their regret.

    pip install ".[rl]" stable-baselines3
    python examples/train_sb3.py

One network plays every defender. It is trained twice: on its own, and behind the shield.
"""

import argparse
import time

import gymnasium
import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import VecEnv

import perigame as pg
from perigame import envs

SENSES = {"observation": "local", "sensing_radius": 4.0, "neighbors": 2}
TEAM, GAMES = 3, 128
CORRECTION_COST = (
    0.1  # Behind the shield no action costs a breach, so its help must cost something.
)


class SharedPolicy(VecEnv):
    """Shows each defender of each game to Stable-Baselines3 as an environment of its own."""

    def __init__(self, shield):
        self.games = gymnasium.make_vec(
            "PerimeterDefense-v0",
            GAMES,
            autoreset_mode="SameStep",
            defenders=TEAM,
            intruders=2,
            reward="bound",
            shield=shield,
            **SENSES,
        )
        team = self.games.single_observation_space
        agent = gymnasium.spaces.Box(team.low[0], team.high[0])
        super().__init__(GAMES * TEAM, agent, gymnasium.spaces.Box(-1, 1, (1,)))

    def reset(self):
        return self.games.reset(seed=self._seeds[0])[0].reshape(self.num_envs, -1)

    def step_async(self, actions):
        self.actions = actions.reshape(GAMES, TEAM)

    def step_wait(self):
        seen, rewards, terminated, truncated, info = self.games.step(self.actions)
        ended = terminated | truncated
        rewards = np.repeat(rewards, TEAM)
        if "correction" in info:
            corrections = info["correction"]
            if ended.any():
                corrections[ended] = info["final_info"]["correction"][ended]
            rewards -= CORRECTION_COST * np.abs(corrections).ravel()
        # The optimal attack always comes in before the time limit, so nothing needs bootstrapping.
        infos = [{}] * self.num_envs
        return seen.reshape(self.num_envs, -1), rewards, np.repeat(ended, TEAM), infos

    def get_attr(self, attr_name, indices=None):
        return [getattr(self.games, attr_name)] * self.num_envs

    def set_attr(self, attr_name, value, indices=None):
        setattr(self.games, attr_name, value)

    def env_method(self, method_name, *args, indices=None, **kwargs):
        return [getattr(self.games, method_name)(*args, **kwargs)]

    def env_is_wrapped(self, wrapper_class, indices=None):
        return [False] * self.num_envs

    def close(self):
        self.games.close()


def train(shield, steps, seed):
    """A policy for `pg.simulate` and `envs.evaluate`."""
    model = PPO(
        "MlpPolicy",
        SharedPolicy(shield),
        learning_rate=lambda left: 3e-3 * left,
        n_steps=32,
        batch_size=1024,
        n_epochs=4,
        gamma=0.95,
        gae_lambda=0.8,
        seed=seed,
        device="cpu",
    )
    model.learn(steps)
    return envs.as_policy(lambda seen: model.predict(seen, deterministic=True)[0], **SENSES)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--steps", type=int, default=1_500_000, help="agent steps for each run")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    torch.set_num_threads(1)

    rng = np.random.default_rng(arguments.seed)
    policies = {
        "random": envs.as_policy(lambda seen: rng.uniform(-1, 1, TEAM), **SENSES),
        "trained alone": train(False, arguments.steps, arguments.seed),
        "trained behind the shield": train(True, arguments.steps, arguments.seed),
    }
    print(f"{'Mean regret (95% interval)':28}{'without the shield':>26}{'with the shield':>26}")
    for name, policy in policies.items():
        results = [envs.evaluate(played, size="3v2") for played in (policy, pg.Shield(policy))]
        cells = [f"{r.regret:.3f} ({r.ci_low:.3f} to {r.ci_high:.3f})" for r in results]
        print(f"{name:28}{cells[0]:>26}{cells[1]:>26}")
    print(f"{time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main()
