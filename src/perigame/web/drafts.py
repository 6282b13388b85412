"""Scenarios as the page sends them. No file that one names is ever read."""

from typing import Any

import numpy as np
from pydantic import Field

from perigame._checks import Floats, points
from perigame.errors import InputError
from perigame.files.documents import Section, check_version, fold, validate
from perigame.files.kinds import check_kind
from perigame.files.outlines.hull import hull_route
from perigame.files.perimeters import perimeter_to_dict
from perigame.files.scenario_model import VERSION, FenceSpec, PerimeterSpec, ScenarioSpec
from perigame.files.scenarios import build_perimeter, scenario_from_dict
from perigame.geometry.fence.fence import Fence
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.polygon import DENT
from perigame.scenario import ON_PERIMETER, Scenario
from perigame.viz.features import bridge_shares, spell_share
from perigame.web.fences import known_fence, put_on_open_ground
from perigame.web.limits import MAX_CORNERS, check_size, check_teams

CLEARANCE = 0.004  # How far outside an intruder is put back, as a share of the length.


class About(Section):
    """A request about a scenario, which is spelt as in a file."""

    scenario: dict[str, Any]

    def checked(self) -> Scenario:
        return checked_scenario(self.scenario)


class Focused(About):
    """Regions depend on an intruder's speed: `intruder` says whose."""

    intruder: int = Field(0, ge=0)

    def speed(self, scenario: Scenario) -> float:
        speeds = np.ravel(scenario.intruder_speed).tolist() or [scenario.defender_speed]
        return float(speeds[min(self.intruder, len(speeds) - 1)])


def checked_scenario(data: object, perimeter: Perimeter | None = None) -> Scenario:
    """The scenario that `data` spells, if it is within the explorer's limits.

    Its `perimeter` may be given, if that is already built.
    """
    spelt = data.get("perimeter") if isinstance(data, dict) else None
    if perimeter is None and isinstance(spelt, dict) and "fence" in map(fold, spelt):
        check_kind(data, "a scenario")
        check_version(data, VERSION, "scenario")
        fence = validate(ScenarioSpec, data).perimeter.fence
        perimeter = known_fence(fence) if fence else None
    scenario = scenario_from_dict(data, None, perimeter)
    check_size(scenario)
    return scenario


def settle(
    draft: dict[str, Any], keep_dents: bool = False, bridge: bool = False
) -> tuple[Scenario, list[str]]:
    """The legal scenario that a drag has nearly made, and a note on each thing that was mended.

    A polygon with a dent loses it, or with `keep_dents` becomes a fence. With `bridge`, a fence is
    bridged for the fastest intruder.
    """
    spec = validate(ScenarioSpec, draft)
    perimeter, notes = _settle_perimeter(spec.perimeter, keep_dents)
    if bridge and isinstance(perimeter, Fence):
        perimeter, notes = _bridged(checked_scenario(draft, perimeter), perimeter)

    mended = spec.model_dump(by_alias=True) | {"perimeter": perimeter._spec()}
    # Anything but plain points is left for the scenario's reader to refuse.
    if isinstance(spec.intruders, list) and all(isinstance(one, list) for one in spec.intruders):
        check_teams(intruders=len(spec.intruders))
        places = points(spec.intruders, "intruders")
        if _put_outside(perimeter, places):
            obstacles = isinstance(perimeter, Fence) and bool(perimeter.obstacles)
            notes.append(
                f"Intruders start outside the perimeter{' and the obstacles' * obstacles}."
            )
        mended["intruders"] = places.tolist()
    return checked_scenario(mended, perimeter), notes


def _settle_perimeter(spec: PerimeterSpec, keep_dents: bool) -> tuple[Perimeter, list[str]]:
    if spec.fence is not None:
        return known_fence(spec.fence), []
    if spec.polygon is None:
        return build_perimeter(spec, None)[0], []
    corners = points(spec.polygon, "perimeter.polygon")
    if not 3 <= len(corners) <= MAX_CORNERS:
        raise InputError(f"a polygon needs 3 to {MAX_CORNERS:,} corners, not {len(corners):,}")
    hull = hull_route(corners)
    if hull.distance(corners).min() >= -DENT * hull.length:
        return hull, []
    if keep_dents:
        fence = known_fence(validate(FenceSpec, {"vertices": spec.polygon}))
        return fence, ["With a corner in a dent, the perimeter is now a fence."]
    return hull, ["A polygon is convex, so a corner in a dent is left out."]


def _bridged(scenario: Scenario, fence: Fence) -> tuple[Fence, list[str]]:
    speeds = np.ravel(scenario.intruder_speed)
    bridged = fence.bridged(float(speeds.max()), scenario.defender_speed) if len(speeds) else fence
    if bridged is fence:
        return fence, ["The fence has no shortcut, so it needs no bridge."]
    count, added = len(bridged.bridges), spell_share(bridge_shares(bridged).sum())
    note = f"The fence now has {count:,} bridge{'s' * (count != 1)}: {added} area."
    # By way of its spelling, so that the next request finds it prepared.
    return known_fence(FenceSpec(**perimeter_to_dict(bridged)["fence"])), [note]


def _put_outside(perimeter: Perimeter, places: Floats) -> bool:
    if isinstance(perimeter, Fence):
        return put_on_open_ground(perimeter, places)
    inside = perimeter.distance(places) < -ON_PERIMETER * perimeter.length
    nearest = perimeter.project(places[inside])
    clearance = CLEARANCE * perimeter.length
    places[inside] = perimeter.point(nearest) + clearance * perimeter.normal(nearest)
    return bool(inside.any())
