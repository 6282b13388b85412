"""Sector plans, made for the page."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
import shapely
from pydantic import Field

from perigame._checks import finite
from perigame.errors import InputError
from perigame.files.arcs import arc_lines
from perigame.files.documents import Section
from perigame.files.outlines.features import Feature
from perigame.files.outlines.site import Site, bare_site
from perigame.files.outlines.stretches import with_stretches
from perigame.files.perimeters import build_perimeter
from perigame.files.scenario_model import PerimeterSpec, Point, Positive, Time
from perigame.geometry.fence.fence import Fence
from perigame.planning.division import NoTeamError
from perigame.planning.planner import plan
from perigame.planning.side_files import read_sensors
from perigame.play.sectors.watch import Watch
from perigame.viz.features import features
from perigame.viz.plans.wording import NO_TEAM, Wording, reason
from perigame.viz.scene import ground, pack_points
from perigame.web import limits
from perigame.web.fences import known_fence
from perigame.web.places import Place

_NOT_FOR_PLAN = {"perimeter", "site", "name", "breach_time", "sensors", "gates", "page"}


class SensorSpec(Section):
    """A point that watches all ground within its range."""

    at: Point
    range: Positive


class GateSpec(Section):
    """A stretch of the fence, centred on the point that is nearest to `at`."""

    at: Point
    width: Positive
    breach_time: Time


class PlanRequest(Section):
    """The arguments of `pg.plan`, with a perimeter that is spelt as in a scenario."""

    perimeter: PerimeterSpec
    site: str | None = Field(None, max_length=40)  # The key of an outline that was opened.
    name: str = Field("", max_length=1_000)  # For a site that has none.
    intruders: int = Field(ge=1, le=limits.MAX_TEAM)
    breaches: int = Field(0, ge=0, le=limits.MAX_TEAM)
    detection_range: Positive | None = None
    defender_speed: Positive
    intruder_speed: Positive
    route: Literal["fence", "bridged"] = "fence"
    breach_time: Time | None = None  # Of all but the gates, walls and bridges.
    reach: Time = 0.0
    delay: Time = 0.0
    reaction_time: Time = 0.0
    sensors: list[SensorSpec] = Field([], max_length=limits.MAX_SENSORS)
    gates: list[GateSpec] = Field([], max_length=limits.MAX_GATES)
    page: bool = False  # Answer with the report, to be saved.


def make_plan(request: PlanRequest, place: Place | None) -> dict[str, Any]:
    """The plan and its drawing data; or the map alone, with the reason why there is no plan."""
    if request.detection_range is None and not request.sensors:
        raise InputError("nothing watches the site; give a detection range, or add a sensor")
    fence = _fence(request)
    site = bare_site(fence) if place is None else place.with_perimeter(fence)
    site = replace(site, name=site.name or request.name)
    listed = [(*sensor.at, sensor.range) for sensor in request.sensors] or None
    try:
        found = plan(site, **request.model_dump(exclude=_NOT_FOR_PLAN), sensors=listed)
    except NoTeamError as error:
        if request.page:
            raise
        teams: dict[str, Any] = {"defenders": None, "at_least": None, "sectors": []}
        said = {"answer": NO_TEAM, "findings": [reason(str(error))]}
        return teams | said | _map(site, request, listed)
    if len(found.sectors) > limits.MAX_SECTORS:
        raise InputError(
            f"this needs {len(found.sectors):,} sectors, and the explorer's limit is "
            f"{limits.MAX_SECTORS:,}; check the units, or use perigame plan"
        )
    if request.page:
        from perigame.viz.plans.report import report_html  # Which waits for Matplotlib.

        return {"page": report_html(found)}
    words = Wording(found)
    return {
        "defenders": found.defenders,
        "at_least": found.at_least,
        "sectors": [sector._asdict() for sector in found.sectors],
        "answer": words.answer(),
        "findings": words.findings() + words.limits(),
        **_map(found.site, request, listed),
    }


def _fence(request: PlanRequest) -> Fence:
    """The request's perimeter, with its breach time and then its gates."""
    spec = request.perimeter
    if spec.fence is not None:
        fence = known_fence(spec.fence)
    else:
        limits.check_fence_counts(len(spec.polygon or ()), 0)
        fence = Fence(build_perimeter(spec, None)[0].outline())
    if request.breach_time is not None:
        ordinary = features(fence).plain & np.isfinite(fence.breach_time)
        fence = fence._with_breach_time(np.where(ordinary, request.breach_time, fence.breach_time))
    if not request.gates:
        return fence
    gates = []
    for number, gate in enumerate(request.gates, 1):
        if gate.width > fence.length / 2:
            raise InputError(f"gate {number}: is wider than half the fence")
        start = float(fence.project(finite(gate.at, f"gate {number}"))) - gate.width / 2
        line = shapely.LineString(arc_lines(fence, [(start, gate.width)])[0])
        gates.append(Feature(f"gate {number}", "gate", line, {"breach_time": gate.breach_time}))
    ring, times = with_stretches(fence.vertices, fence.breach_time, gates)
    return Fence(ring, fence.obstacles, times)


def _map(site: Site, request: PlanRequest, sensors: Any) -> dict[str, Any]:
    """The route, the rings of the watched ground, and the middle of each gate."""
    route = site.perimeter
    assert isinstance(route, Fence)
    watch = Watch(
        route, request.detection_range or 0.0, read_sensors(sensors, site) if sensors else ()
    )
    area = shapely.simplify(watch.area, 1e-5 * route.length)
    rings = shapely.get_rings(shapely.get_parts(area))
    return {
        "ground": ground(route),
        "gates": [route.point(route.project(gate.at)).tolist() for gate in request.gates],
        "watched": [pack_points(route, shapely.get_coordinates(ring)) for ring in rings],
    }
