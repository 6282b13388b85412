"""Small jobs which between them call every kernel, with each type of argument that it can get.

A kernel is compiled afresh for each kind of perimeter, so each job is done once on each.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import perigame as pg
from perigame.geometry.perimeter import Perimeter
from perigame.paper.arguments import REGIONS, SINGLE
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.viz.replay import replay_html

SPEED = 0.5  # The intruders'. It leaves them no shortcut across the fence's inner corner.
PAPERS_DEFENSES = ("lgr", "mis")  # These refuse a fence.
FIELD = [[0, 0], [2, 0], [2, 1], [0, 2]]
YARD = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]
SHED = [[3, 0], [4, 0], [4, 1], [3, 1]]
PERIMETERS: dict[str, Callable[[], Perimeter]] = {
    "circle": pg.Circle,
    "polygon": partial(pg.Polygon, FIELD),
    "fence": partial(pg.Fence, YARD, [SHED], [0.5, 0.5, 0.5, 0.5, np.inf, 0.5]),
}


def _game(
    perimeter: Perimeter, posts: list[float], feet: list[float], away: list[float], speed: float
) -> pg.Scenario:
    """Every place and distance is given as a share of the perimeter's length."""
    arcs, gaps = np.multiply([feet, away], perimeter.length)
    intruders = perimeter.point(arcs) + gaps[:, None] * perimeter.normal(arcs)
    return pg.Scenario(perimeter, np.multiply(posts, perimeter.length), intruders, 1.0, speed)


def _scenario(perimeter: Perimeter, speed: float = SPEED) -> pg.Scenario:
    """A game with captures and a sure breach."""
    return _game(perimeter, [0, 0.1, 0.3], [0.02, 0.2, 0.22, 0.8], [0.05, 0.05, 0.04, 0.002], speed)


def _scenarios(perimeter: Perimeter) -> list[pg.Scenario]:
    """That game, and on a fence one with a shortcut too."""
    if isinstance(perimeter, pg.Fence):
        return [_scenario(perimeter), _scenario(pg.Fence(YARD), 1.0)]
    return [_scenario(perimeter)]


def _solve(perimeter: Perimeter) -> None:
    for scenario in _scenarios(perimeter):
        solution = pg.solve(scenario)
        pg.verify(solution)
        pg.viz.plot_solution(solution, _axes())
        teams = scenario.defenders[None], scenario.intruders[None]
        pg.solve_batch(perimeter, *teams, 1.0, scenario.intruder_speed)


def _play(perimeter: Perimeter) -> None:
    scenario = _scenario(perimeter)
    play = partial(pg.simulate, scenario, dt=0.2)
    for attack in ATTACKS:
        play("shield", attack)
    pincer = _game(perimeter, [0.01, 0.2, 0.6], [0.105, 0.6], [0.105, 0.01], 1.0)
    for defense in DEFENSES:
        if defense not in PAPERS_DEFENSES or not isinstance(perimeter, pg.Fence):
            play(pg.Shield(defense))
            pg.simulate(pincer, defense, dt=0.2)
    convex = pg.Fence(FIELD) if isinstance(perimeter, pg.Fence) else perimeter
    pg.simulate(_game(convex, [0.55], [0.05], [0.02], SPEED), dt=0.2)  # One defender is circled.
    play(reach=0.05, delay=0.1)
    play(pg.Shield(lambda state: np.zeros(len(state.defenders))), lambda state: -state.intruders)
    for scenario in _scenarios(perimeter):
        game = pg.simulate(scenario, dt=0.1)
        replay_html(game)
        pg.viz.plot_game(game, _axes())
        pg.viz.plot_snapshot(game, 0.1, _axes())


def _paper(perimeter: Perimeter) -> None:
    if isinstance(perimeter, pg.Fence):
        return
    scenario = _scenario(perimeter)
    pg.compare(scenario)
    pg.paper.score_tables(scenario)
    pg.paper.remove_uncapturable(scenario)
    pg.paper.assign_1v1(scenario)
    pg.paper.assign_2v1(scenario)
    pg.paper.subteams(scenario, 0, 1)
    pg.paper.one_on_one(perimeter, scenario.intruders, 0.0, nu=SPEED)
    pg.paper.two_on_one(perimeter, scenario.intruders, 0.0, 1.0, nu=SPEED)
    for region in REGIONS:
        posts = (0.0,) if region in SINGLE else (0.0, 1.0)
        pg.paper.in_region(region, perimeter, scenario.intruders, *posts, nu=SPEED)
        pg.paper.outline(region, perimeter, *posts, nu=SPEED, samples=8)


def _sector_plan(perimeter: Perimeter, **options: Any) -> Any:
    return pg.plan(
        perimeter,
        intruders=2,
        detection_range=1.0,
        defender_speed=1,
        intruder_speed=1.2,
        reach=0.2,
        delay=0.05,
        **options,
    )


def _plan(perimeter: Perimeter) -> None:
    from perigame.viz.plans.report import report_html

    plans = [
        pg.plan(perimeter, intruders=2, detection_range=1, defender_speed=1, intruder_speed=0.5)
    ]
    if isinstance(perimeter, pg.Fence):
        pg.Fence(YARD).bridged(0.9).simplified(0.01)
        posts = perimeter.point(_sector_plan(perimeter).posts)
        plans.append(_sector_plan(perimeter, sensors=[[0, 0, 2]], posts=posts))
    for plan in plans:
        report_html(plan)
        if plan.defense is not None:
            start = pg.Scenario(plan.perimeter, plan.posts, [[1, -2]], 1, plan.intruder_speed)
            pg.simulate(start, plan.defense, dt=0.1)


def _control(perimeter: Perimeter) -> None:
    """A controller compiles what it needs as it is built."""
    build = partial(pg.Controller, perimeter, 1.0, tick=0.05, reach=0.2)
    for defense in ("shield", "nearest", pg.Shield("nearest")):
        for delay in (0.0, 10.0):  # The second is too long for a proof.
            build(SPEED, defense, delay=delay)
    if isinstance(perimeter, pg.Fence):
        plan = _sector_plan(perimeter)
        pg.Controller(plan.perimeter, 1.0, 1.2, plan.defense, tick=0.05, reach=0.2)


def _envs(perimeter: Perimeter) -> None:
    from perigame.envs.team import TeamEnv
    from perigame.envs.vector import VectorTeamEnv

    scenario = _scenario(perimeter)
    sides: list[dict[str, Any]] = [
        *({"attack": attack, "shield": shield} for attack in ATTACKS for shield in (False, True)),
        *({"control": "intruders", "defense": defense} for defense in ("shield", "nearest", "mm")),
    ]
    games: list[Any] = [VectorTeamEnv(2, scenario, reward="bound", **side) for side in sides]
    games += [TeamEnv(scenario, shield=True), TeamEnv(scenario, observation="local")]
    for game in games:
        game.reset(seed=0)
        game.step(np.zeros(game.action_space.shape))


def _axes() -> Any:
    from matplotlib.figure import Figure

    return Figure().add_subplot()


PARTS = {
    "solve": _solve,
    "play": _play,
    "paper": _paper,
    "plan": _plan,
    "control": _control,
    "envs": _envs,
}
