"""Solutions and games as the objects that ``--json`` prints."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from perigame.bounds.solution import Solution
    from perigame.files.outlines.site import Site
    from perigame.play.record import Game


def solution_report(solution: "Solution") -> dict[str, Any]:
    """The bounds and both certificates."""
    keys = ("lower", "upper", "exact", "q_lg", "q_mm", "allowance")
    games = [{**game._asdict(), "score": game.score} for game in solution.local_games]
    return {key: getattr(solution, key) for key in keys} | {"local_games": games}


def game_report(game: "Game") -> dict[str, Any]:
    """The outcome, the settings and the events, without the trajectories."""
    outcome = ("score", "captured", "lower", "upper", "guarantee", "timed_out")
    settings = ("defense", "attack", "dt", "seed", "reach", "delay")
    return {key: getattr(game, key) for key in outcome + settings} | {
        "duration": game.times[-1],
        "events": [{"kind": event.kind, **event._asdict()} for event in game.events],
    }


def site_report(site: "Site") -> dict[str, Any]:
    """The measures of a site's route."""
    keys = ("name", "length", "unit", "hull_area_ratio", "crs", "map_error")
    return {key: getattr(site, key) for key in keys}
