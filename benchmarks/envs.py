"""Game steps a second at 6 against 5, on one core, with random actions against the optimal attack.

The time includes observations, rewards, infos and restarts. A call that only restarts a game is not
counted as a step. Each figure is the median of five runs, by CPU time.
"""

import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any

import gymnasium
import numpy as np

from perigame import envs

TARGET = 200_000
GAMES = 1024


def _vector(**options: Any) -> Callable[[], int]:
    env = gymnasium.make_vec("PerimeterDefense-v0", GAMES, **options)
    env.reset(seed=0)
    actions = np.random.default_rng(0).uniform(-1, 1, (100, GAMES, 6)).astype(np.float32)

    def run() -> int:
        endings = (env.step(action)[2:4] for action in actions)
        # Each ending makes one later call a restart.
        return sum(GAMES - int((terminated | truncated).sum()) for terminated, truncated in endings)

    return run


def _parallel(**options: Any) -> Callable[[], int]:
    env = envs.parallel_env(**options)
    env.reset(seed=0)
    actions = np.random.default_rng(0).uniform(-1, 1, (1500, 6, 1)).astype(np.float32)

    def run() -> int:
        for action in actions:
            if not env.agents:
                env.reset()
            env.step(dict(zip(env.agents, action, strict=False)))
        return len(actions)

    return run


def _rate(run: Callable[[], int]) -> float:
    run()  # Compiles, and lets the episodes drift out of step.
    rates = []
    for _ in range(5):
        began = time.process_time()
        rates.append(run() / (time.process_time() - began))
    return statistics.median(rates)


def measure() -> Iterator[tuple[str, str, str, bool | None]]:
    rate = _rate(_vector())
    yield "Vector environment", f"{TARGET:,} steps/s", f"{rate:,.0f} steps/s", rate >= TARGET
    for work, make, options in (
        ("Vector environment, local observations", _vector, {"observation": "local"}),
        ("Vector environment, shaped rewards", _vector, {"reward": "bound"}),
        ("Vector environment, shielded", _vector, {"shield": True}),
        ("PettingZoo parallel environment", _parallel, {}),
        ("PettingZoo parallel environment, shielded", _parallel, {"shield": True}),
    ):
        yield work, "", f"{_rate(make(**options)):,.0f} steps/s", None


if __name__ == "__main__":
    for row in measure():
        print(*row, sep=" | ")
