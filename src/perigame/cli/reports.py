"""Solutions and games as the objects that ``--json`` prints."""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from perigame.cli.fence_wording import fence_of

if TYPE_CHECKING:
    from perigame.bounds.solution import Solution
    from perigame.files.outlines.site import Site
    from perigame.geometry.fence.records import Shortcut
    from perigame.play.record import Event, Game
    from perigame.scenario import Scenario


def solution_report(solution: "Solution") -> dict[str, Any]:
    """The bounds and both certificates."""
    keys = ("lower", "upper", "exact", "q_lg", "q_mm", "allowance")
    games = [{**game._asdict(), "score": game.score} for game in solution.local_games]
    report = {key: getattr(solution, key) for key in keys} | {"local_games": games}
    return report | _fence_report(solution.scenario, solution.shortcut)


def game_report(game: "Game") -> dict[str, Any]:
    """The outcome, the settings and the events, without the trajectories."""
    from perigame.bounds.solve import worst_shortcut

    outcome = ("score", "captured", "lower", "upper", "guarantee", "timed_out", "near_misses")
    settings = ("defense", "attack", "dt", "seed", "reach", "delay", "tolerance")
    return {key: getattr(game, key) for key in outcome + settings} | {
        **_fence_report(game.scenario, worst_shortcut(game.scenario)),
        "duration": game.times[-1],
        "events": [_event_report(event, game.misses[event.intruder]) for event in game.events],
    }


def _event_report(event: "Event", miss: float) -> dict[str, Any]:
    return {"kind": event.kind, **event._asdict(), "miss": miss if math.isfinite(miss) else None}


def site_report(site: "Site") -> dict[str, Any]:
    """The measures of a site's route."""
    keys = ("name", "length", "unit", "hull_area_ratio", "crs", "map_error")
    return {key: getattr(site, key) for key in keys}


def _fence_report(scenario: "Scenario", shortcut: "Shortcut | None") -> dict[str, Any]:
    """The keys that only a game on a fence has."""
    if (fence := fence_of(scenario)) is None:
        return {}
    bridges = [asdict(bridge) for bridge in fence.bridges]
    return {"shortcut": asdict(shortcut) if shortcut else None, "bridges": bridges}
