"""All that the page shows of a scenario before play: its value, proofs and regions."""

from typing import Any

import numpy as np

from perigame.bounds.solution import LocalGame
from perigame.bounds.solve import rank_order, solve
from perigame.files.scenarios import scenario_to_dict
from perigame.scenario import Scenario
from perigame.viz.scene import ground, guard_intervals, pack
from perigame.viz.scene_regions import Tracer, gap_regions, tracer
from perigame.web.drafts import Focused, settle

FEW = 12  # Defenders. More have smaller regions, which need fewer points.


def analyse(request: Focused) -> dict[str, Any]:
    """The answer to an edit. `scenario` is the draft as it was settled."""
    scenario, notes = settle(request.scenario)
    perimeter, posts = scenario.perimeter, scenario.defenders
    solution, speed = solve(scenario), request.speed(scenario)
    trace = tracer(perimeter, speed / scenario.defender_speed, 64 if len(posts) <= FEW else 24)
    return {
        "scenario": scenario_to_dict(scenario),
        "notes": notes,
        **{key: getattr(solution, key) for key in ("lower", "upper", "q_lg", "q_mm")},
        "local_games": [_local_game(scenario, game, trace) for game in solution.local_games],
        "allowance": _allowance(scenario, solution.allowance.tolist()),
        "ground": ground(perimeter),
        "guards": pack(guard_intervals(scenario, scenario._start()[2])),
        "speed": speed,
        "regions": gap_regions(trace, posts, perimeter.length),
        "barriers": [trace("R_D", post, None) for post in posts.tolist()],
    }


def _local_game(scenario: Scenario, game: LocalGame, trace: Tracer) -> dict[str, Any]:
    u, v = scenario.defenders[[game.right, game.left]].tolist()
    return game._asdict() | {
        "score": game.score,
        "start": u,
        "span": (v - u) % scenario.perimeter.length or scenario.perimeter.length,
        "barrier": trace("R_C", u, v),
    }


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
