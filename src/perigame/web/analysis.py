"""All that the page shows of a scenario before play: its value, proofs and regions."""

from typing import Any

import numpy as np

from perigame.bounds.solution import LocalGame, Solution
from perigame.bounds.solve import rank_order, solve
from perigame.files.scenarios import scenario_to_dict
from perigame.geometry.fence.fence import Fence
from perigame.scenario import Scenario, is_papers_game
from perigame.viz.features import features
from perigame.viz.scene import ground, guard_intervals, pack, pack_points, shortcut_data
from perigame.viz.scene_regions import gap_regions, tracer
from perigame.viz.ways import attack_ways
from perigame.web.drafts import Focused, settle

FEW = 12  # Defenders. More have smaller regions, which need fewer points.


class Edit(Focused):
    keep_dents: bool = False  # A polygon with a dent becomes a fence, and does not lose the dent.
    bridge: bool = False  # Bridge a fence's shortcuts.


def analyse(request: Edit) -> dict[str, Any]:
    """The answer to an edit. `scenario` is the draft as it was settled."""
    scenario, notes = settle(request.scenario, request.keep_dents, request.bridge)
    perimeter, papers_game = scenario.perimeter, is_papers_game(scenario)
    solution, speed = solve(scenario), request.speed(scenario)
    return {
        "scenario": scenario_to_dict(scenario),
        "notes": notes,
        **{key: getattr(solution, key) for key in ("lower", "upper", "q_lg", "q_mm")},
        "local_games": [_local_game(scenario, game) for game in solution.local_games],
        "allowance": [] if solution.shortcut else _allowance(scenario, solution.allowance.tolist()),
        "ground": ground(perimeter),
        "guards": pack(guard_intervals(scenario, scenario._start()[2])),
        "speed": speed,
        "papers_game": papers_game,
        "shortcut": shortcut_data(perimeter, solution.shortcut),
        "fence": _fence(perimeter, scenario) if isinstance(perimeter, Fence) else None,
        **(_regions(solution, speed) if papers_game else _ways(solution)),
    }


def _regions(solution: Solution, speed: float) -> dict[str, Any]:
    """The paper's curves, for an intruder of this `speed`."""
    scenario = solution.scenario
    perimeter, posts = scenario.perimeter, scenario.defenders.tolist()
    trace = tracer(perimeter, speed / scenario.defender_speed, 64 if len(posts) <= FEW else 24)
    ends = [(posts[game.right], posts[game.left]) for game in solution.local_games]
    return {
        "regions": gap_regions(trace, scenario.defenders, perimeter.length),
        "barriers": [trace("R_D", post, None) for post in posts],
        "local_regions": [trace("R_C", u, v) for u, v in ends],
        "ways": [],
    }


def _ways(solution: Solution) -> dict[str, Any]:
    """What stands in for the paper's curves outside its game: each intruder's shortest way."""
    scenario = solution.scenario
    ways = attack_ways(scenario, solution.local_games, range(len(scenario.intruders)))
    packed = [pack_points(scenario.perimeter, way) for way in ways]
    return {"regions": [], "barriers": [], "local_regions": [], "ways": packed}


def _fence(fence: Fence, scenario: Scenario) -> dict[str, Any]:
    """The fastest intruder that it allows, and the `edges` that have its ordinary breach `time`.

    JSON has no infinity, so None stands for any speed. Of a fence that is mostly wall, the ordinary
    edges are the others.
    """
    found, fastest = features(fence), fence.fastest_intruder(scenario.defender_speed)
    time, ordinary = found.usual, found.plain
    if time == np.inf:
        time = float(fence.breach_time[np.isfinite(fence.breach_time)].max())
        ordinary = fence.breach_time == time
    return {
        "fastest_intruder": fastest if fastest < np.inf else None,
        "time": time,
        "edges": np.flatnonzero(ordinary).tolist(),
        "mostly_wall": found.usual == np.inf,
    }


def _local_game(scenario: Scenario, game: LocalGame) -> dict[str, Any]:
    u, v = scenario.defenders[[game.right, game.left]].tolist()
    span = (v - u) % scenario.perimeter.length or scenario.perimeter.length
    return game._asdict() | {"score": game.score, "start": u, "span": span}


def _allowance(scenario: Scenario, allowance: list[int]) -> list[dict[str, Any]]:
    """The gaps in which the defenders concede breaches."""
    length = scenario.perimeter.length
    order = rank_order(scenario._scaled().defenders)
    starts = scenario.defenders[order] % length
    spans = np.diff(starts, append=starts[:1] + length)
    return [
        {"start": start, "span": span, "breaches": allowance[defender]}
        for defender, start, span in zip(order, starts.tolist(), spans.tolist(), strict=True)
        if allowance[defender]
    ]
