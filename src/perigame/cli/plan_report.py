"""A plan as the object that ``--json`` prints."""

import json
import math
from typing import TYPE_CHECKING, Any

from perigame.cli.reports import site_report

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from perigame.planning.plan import Plan

ANSWERS = ("defenders", "at_least", "team", "sure_breaches", "forced_breaches", "impossible")
QUESTION = ("intruders", "breaches", "detection_range", "defender_speed", "intruder_speed")
TERMS = ("method", "route", "reach", "delay", "reaction_time")
FINDINGS = ("post_offset", "tradeoff", "levers", "attack_runs", "assumptions")


def plan_report(plan: "Plan", team_given: bool) -> dict[str, Any]:
    """The answers, the question, and every place in the file's own coordinates."""
    from perigame.files.scenarios import scenario_to_dict

    report = {key: getattr(plan, key) for key in ANSWERS + QUESTION + TERMS + FINDINGS}
    posts = places(plan, [sector.post for sector in plan.sectors])
    fence = plan.perimeter._spec().get("fence", {})
    return report | {
        # For sectors it takes a search, which only one who has a team wants to wait for.
        "range_needed": plan.range_needed if team_given or plan.method == "patrol" else None,
        "site": site_report(plan.site),
        "breach_time": fence.get("breach_time", 0.0),
        "obstacles": [_in_file(plan, ring) for ring in fence.get("obstacles", ())],
        "sensors": _sensors(plan),
        "posts": places(plan, plan.posts),
        "sectors": [
            {**place, **sector._asdict()} for sector, place in zip(plan.sectors, posts, strict=True)
        ],
        "audit": _audit(plan),
        "on_fence": _on_fence(plan),
        "attack": plan.attack and scenario_to_dict(plan.attack),
    }


def places(plan: "Plan", arcs: "ArrayLike") -> list[dict[str, float]]:
    """Each of `arcs`, with its coordinates in the site's file."""
    import numpy as np

    spots = np.asarray(arcs, float)
    keys = ("arc_length", *(("lon", "lat") if plan.site._frame.in_degrees else ("x", "y")))
    points = _in_file(plan, plan.perimeter.point(spots)) if len(spots) else []
    return [dict(zip(keys, (s, *p), strict=True)) for s, p in zip(spots, points, strict=True)]


def _in_file(plan: "Plan", points: "ArrayLike") -> list[list[float]]:
    import numpy as np

    return list(plan.site._frame.to_file(np.asarray(points, float)).tolist())


def _sensors(plan: "Plan") -> list[dict[str, Any]]:
    import shapely

    return [
        {
            "name": sensor.name,
            "range": sensor.range,
            "geometry": json.loads(
                shapely.to_geojson(shapely.transform(sensor.geometry, plan.site._frame.to_file))
            ),
        }
        for sensor in plan.sensors
    ]


def _audit(plan: "Plan") -> dict[str, Any] | None:
    if plan.audit is None:
        return None
    worst = places(plan, [spot.worst for spot in plan.weak_spots])
    spots = [
        {**place, **spot._asdict(), "seconds": spot.seconds if spot.seconds < math.inf else None}
        for spot, place in zip(plan.weak_spots, worst, strict=True)
    ]
    return {
        "verdict": plan.audit.verdict,
        "proved": plan.audit.proved,
        "posts": places(plan, plan.audit.posts),
        "weak_spots": spots,
    }


def _on_fence(plan: "Plan") -> dict[str, Any] | None:
    other = plan.on_fence
    if other is None:
        return None
    if isinstance(other, str):
        return {"defenders": None, "at_least": None, "impossible": other}
    return {"defenders": other.defenders, "at_least": other.at_least, "impossible": None}
