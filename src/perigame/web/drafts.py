"""Scenarios as the page sends them. No file that one names is ever read."""

from typing import Any

import numpy as np
from pydantic import Field

from perigame._checks import Floats, points
from perigame.errors import InputError
from perigame.files.documents import Section, validate
from perigame.files.outlines.hull import hull_route
from perigame.files.scenario_model import ScenarioSpec
from perigame.files.scenarios import build_perimeter, scenario_from_dict
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.polygon import DENT
from perigame.scenario import ON_PERIMETER, Scenario
from perigame.web.limits import MAX_CORNERS, check_size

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


def checked_scenario(data: object) -> Scenario:
    """The scenario that `data` spells, if it is within the explorer's limits."""
    scenario = scenario_from_dict(data, folder=None)
    check_size(scenario)
    return scenario


def settle(draft: dict[str, Any]) -> tuple[Scenario, list[str]]:
    """The legal scenario that a drag has nearly made, and a note on each thing that was mended."""
    spec, notes = validate(ScenarioSpec, draft), []
    if spec.perimeter.polygon is None:
        perimeter = build_perimeter(spec.perimeter, None)[0]
    else:
        corners = points(spec.perimeter.polygon, "perimeter.polygon")
        if not 3 <= len(corners) <= MAX_CORNERS:
            raise InputError(f"a polygon needs 3 to {MAX_CORNERS:,} corners, not {len(corners):,}")
        perimeter = hull_route(corners)
        if perimeter.distance(corners).min() < -DENT * perimeter.length:
            notes.append("The game needs a convex perimeter, so a corner in a dent is left out.")

    mended = spec.model_dump(by_alias=True) | {"perimeter": perimeter._spec()}
    # Anything but plain points is left for the scenario's reader to refuse.
    if isinstance(spec.intruders, list) and all(isinstance(one, list) for one in spec.intruders):
        places = points(spec.intruders, "intruders")
        if _put_outside(perimeter, places):
            notes.append("Intruders start outside the perimeter.")
        mended["intruders"] = places.tolist()
    return checked_scenario(mended), notes


def _put_outside(perimeter: Perimeter, places: Floats) -> bool:
    inside = perimeter.distance(places) < -ON_PERIMETER * perimeter.length
    nearest = perimeter.project(places[inside])
    clearance = CLEARANCE * perimeter.length
    places[inside] = perimeter.point(nearest) + clearance * perimeter.normal(nearest)
    return bool(inside.any())
