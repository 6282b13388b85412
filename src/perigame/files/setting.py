"""Where a game takes place: what its replay shows of a site, and the game itself never needs."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import shapely

from perigame._checks import Floats
from perigame.scenario import Scenario

if TYPE_CHECKING:
    from perigame.files.outlines.site import Site

MAX_DRAWN_POINTS = 20_000
TOLERANCE = 1e-4  # By which an outline is simplified, as a share of the route's length.


class Setting(NamedTuple):
    """A site's name, its unit, and its outline in the plane of the game."""

    name: str
    unit: str  # "m", with times in seconds, or "plain".
    outline: tuple[Floats, ...]


def setting_for(site: "Site") -> Setting:
    """That of `site`, with as many of its longest lines as are worth drawing."""
    lines, room = [], MAX_DRAWN_POINTS
    for ring in sorted((one for one in site.outline if len(one) > 1), key=len, reverse=True):
        line = shapely.simplify(shapely.LineString(ring), TOLERANCE * site.length)
        if (room := room - int(shapely.get_num_points(line))) < 0:
            break
        lines.append(shapely.get_coordinates(line))
    return Setting(site.name, site.unit, tuple(lines))


def setting_of(scenario: Scenario) -> Setting | None:
    """The setting that `scenario` was given, if any."""
    return vars(scenario).get("_setting")


def set_in(scenario: Scenario, setting: Setting) -> Scenario:
    """Give a new `scenario` its setting. It is no field, so equal games stay equal."""
    vars(scenario)["_setting"] = setting
    return scenario


def at_site(scenario: Scenario, site: "Site") -> Scenario:
    """A copy of `scenario` that is set at `site` and named after it, if that came from a file."""
    if not site.outline:
        return scenario
    name = ": ".join(filter(None, (site.name, scenario.name)))
    return set_in(replace(scenario, name=name), setting_for(site))
