"""Seeded jobs of every kind, whose results must not depend on whether kernels are compiled.

As a program it does them with compiling forbidden: ``python -m tests.jit.seeded_work JOB:SEED ...``
"""

import json
import math
import sys
import warnings

import numpy as np

import perigame as pg
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.play.simulate import timing
from tests.play.test_fences import fence_game
from tests.reference.games import any_game


def spelled(value):
    """Text that differs if one bit does, or if one number is a float and the other is not."""
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{value.tolist()}"
    if isinstance(value, dict):
        return str({key: spelled(item) for key, item in value.items()})
    return repr(value)


def fields(thing, names):
    return {name: spelled(getattr(thing, name)) for name in names.split()}


def solved_and_played(scenario, seed, defenses):
    solution = pg.solve(scenario)
    assert pg.verify(solution)
    defense, attack = defenses[seed % len(defenses)], list(ATTACKS)[seed % 5]
    options = {"dt": 8 * timing(scenario, None, None)[0], "seed": seed}
    if defense == "local":
        options["sensing_radius"] = scenario.perimeter.length / 4
    if seed % 7 == 6:
        options |= {"reach": scenario.perimeter.length / 100, "delay": options["dt"]}
    found = fields(solution, "lower upper q_lg q_mm local_games allowance shortcut")
    for side in (defense, pg.Shield(defense)):
        game = pg.simulate(scenario, side, attack, **options)
        record = fields(game, "events guarantee tolerance times defenders intruders assignments")
        found |= {f"{name} of {game.defense}": text for name, text in record.items()}
    return found


def convex(seed):
    scenario = any_game(seed, most=7)
    teams = scenario.defenders[None], scenario.intruders[None]
    speeds = scenario.defender_speed, scenario.intruder_speed
    return (
        solved_and_played(scenario, seed, list(DEFENSES))
        | {"batch": spelled(pg.solve_batch(scenario.perimeter, *teams, *speeds))}
        | fields(pg.compare(scenario), "q_mis removed q_hat paper_guarantee")
        | {"barrier": spelled(pg.paper.barrier("R_D", scenario.perimeter, seed, nu=0.8, samples=4))}
    )


def fence(seed):
    return solved_and_played(fence_game(seed), seed, ["shield", "mm", "nearest", "local"])


def sectors(seed):
    perimeter = fence_game(seed).perimeter
    size = perimeter.length / 10
    threat = {"intruder_speed": 1.2, "defender_speed": 1, "detection_range": size}
    plan = pg.plan(perimeter, intruders=1, reach=size / 5, delay=size / 20, **threat)
    return fields(plan, "defenders at_least posts sectors") | fields(plan.replay(), "events")


def learning(seed):
    import gymnasium

    import perigame.envs  # noqa: F401

    options = {"defenders": 3, "intruders": 2, "shield": True, "max_steps": 12}
    games = gymnasium.make_vec("PerimeterDefense-v0", 2, **options)
    games.reset(seed=seed)
    games.action_space.seed(seed)
    steps = (games.step(games.action_space.sample()) for _ in range(16))
    return {f"step {n}": str([spelled(part) for part in step]) for n, step in enumerate(steps)}


def result(task):
    job, seed = task.split(":")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return {work.__name__: work for work in (convex, fence, sectors, learning)}[job](int(seed))


if __name__ == "__main__":
    from perigame._jit import budget, uncompiled

    def finish(*arguments, attempt=uncompiled.attempt):
        try:
            return attempt(*arguments)
        except uncompiled.Unfinished as refusal:
            raise AssertionError("a kernel cannot run uncompiled") from refusal.__cause__

    budget.JOB_SECONDS = budget.TOTAL_SECONDS = math.inf
    uncompiled.attempt = finish
    print(json.dumps({task: result(task) for task in sys.argv[1:]}))
