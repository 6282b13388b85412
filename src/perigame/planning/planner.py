"""`plan`: checking the question, and choosing the method that answers it."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

import math
import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import non_negative, whole
from perigame.errors import InputError
from perigame.files.outlines.load import load_site
from perigame.files.outlines.site import Site, bare_site
from perigame.files.text import PathLike
from perigame.files.units import LENGTHS, SPEEDS, quantity
from perigame.geometry.fence.fence import Fence
from perigame.geometry.perimeter import Perimeter
from perigame.planning.division import NoTeamError
from perigame.planning.levers import Sizing, least_range
from perigame.planning.plan import Plan
from perigame.planning.routes import checked_route, is_surveyed, on_route
from perigame.planning.sector_plan import SectorPlan
from perigame.planning.side_files import read_posts, read_sensors
from perigame.planning.sizing import Threat
from perigame.play.sectors.terms import Terms
from perigame.play.sectors.watch import Watch
from perigame.scenario import MAX_LAPS_AWAY, checked_speeds

MAX_PLANNED = 1_000_000  # On either side.
TIMES = {"ms": 0.001, "s": 1.0, "sec": 1.0, "min": 60.0, "h": 3600.0}


def plan(
    site: Site | Perimeter | PathLike,
    *,
    intruders: int,
    detection_range: float | str | None = None,
    defender_speed: float | str,
    intruder_speed: float | str,
    breaches: int = 0,
    defenders: int | None = None,
    route: str | None = None,
    breach_time: ArrayLike | str | None = None,
    reach: float | str = 0.0,
    delay: float | str = 0.0,
    reaction_time: float | str = 0.0,
    sectors: bool = False,
    obstacles: PathLike | Iterable[ArrayLike] | None = None,
    sensors: PathLike | Iterable[ArrayLike] | None = None,
    posts: PathLike | ArrayLike | None = None,
) -> Plan:
    """Say how many defenders a site needs, and where they stand.

    There are two methods. The default is an even patrol of the convex hull, against intruders who
    are first seen together. The sector method holds on any map and at any timing. Each of these
    selects it:

    - a `Fence`, or a site that was loaded with obstacles or a breach time;
    - an intruder who is faster than the defenders;
    - `route`, or any argument after it, that is not at its default.

    Lengths are in the site's unit, which is metres on a map, and times are in seconds. A length, a
    speed or a time may also be text with a unit, such as ``"18km/h"``, unless the site's unit is
    ``"plain"``, as that of a bare perimeter is.

    Args:
        site: The result of `load_site`, an outline file, or a perimeter. A `Fence` brings its own
            route, obstacles and breach times, and can be bridged.
        intruders: How many intruders there are.
        detection_range: How far from the route they are seen. It may be left out if there are
            `sensors`, or to find the least that `defenders` need.
        defender_speed: The defenders' top speed.
        intruder_speed: The fastest intruder's.
        breaches: How many may get through.
        defenders: The team that you have.
        route: ``"hull"``, the default; ``"fence"``, the real outline; or ``"bridged"``, which
            crosses the inlets that are shortcuts.
        breach_time: How long an intruder must stay at one point to get through: one time, which
            leaves the gates and walls that are drawn as they are, or one for each edge.
        reach: How far along the route a defender captures.
        delay: How late the defenders see the intruders.
        reaction_time: How long a defender takes to leave its post.
        sectors: Whether to use the sector method even if nothing else selects it.
        obstacles: A map file of obstacles, gates and walls, or a list of polygons.
        sensors: A map file of points or lines with a ``range`` and of watched areas; or a list of
            ``(x, y, range)`` and of polygons. They watch in addition to any `detection_range`.
            The limit is 5,000.
        posts: The posts that the site has, to be audited: a map file of points, or an arc length
            or an ``[x, y]`` for each defender. The limit is 100,000.

    Returns:
        The team, its posts, and what is proved of them. A plan has at most 1,000,000 defenders and
        200,000 sectors.

    Raises:
        InputError: If an argument is bad, or if no team is enough. The message then says why, and
            what would change that. With `posts`, a plan is returned even so, for its `audit`.

    Examples:
        Plan for two fast intruders, and then send two against the plan:

        >>> import perigame as pg
        >>> yard = pg.Fence([[0, 0], [200, 0], [200, 100], [0, 100]], breach_time=30)
        >>> speeds = {"defender_speed": 2, "intruder_speed": 3}
        >>> plan = pg.plan(yard, intruders=2, detection_range=60, **speeds)
        >>> plan.method, plan.defenders
        ('sectors', 8)
        >>> raid = pg.Scenario(plan.perimeter, plan.posts, [[100, -60], [270, 50]], **speeds)
        >>> game = pg.simulate(raid, defense=plan.defense, dt=2)
        >>> game.score, game.guarantee
        (0, 0)
    """
    place = _as_site(site)
    intruders, breaches = _count(intruders, "intruders", 1), _count(breaches, "breaches", 0)
    team = None if defenders is None else _count(defenders, "defenders", 0)
    pace = quantity(defender_speed, "defender_speed", SPEEDS, place.unit)
    speed = quantity(intruder_speed, "intruder_speed", SPEEDS, place.unit)
    speed = pace if math.isclose(speed, pace, rel_tol=1e-14) else speed  # 18km/h is 5m/s.
    distance = None
    if detection_range is not None:
        distance = quantity(detection_range, "detection_range", LENGTHS, place.unit)
        _check_size(distance, "detection_range", place)
    elif team is None and sensors is None:
        raise InputError(
            "give a detection range (--detection-range) or sensors (--sensors) to size a team, or "
            "a number of defenders (--defenders) to find the range that they need"
        )
    if not isinstance(sectors, bool | np.bool_):
        raise InputError(f"sectors: expected True or False, got {sectors!r}")
    route = checked_route(route, place)
    budget = (
        _amount(reach, "reach", LENGTHS, place),
        _amount(delay, "delay", TIMES, place, pace),
        _amount(reaction_time, "reaction_time", TIMES, place, pace),
    )
    if isinstance(breach_time, str | int | float):
        breach_time = _amount(breach_time, "breach_time", TIMES, place, pace)
    mapped = any(given is not None for given in (breach_time, obstacles, sensors, posts))
    if not (
        sectors or mapped or any(budget) or route != "hull" or speed > pace or is_surveyed(place)
    ):
        return _patrol(place, intruders, breaches, team, distance, pace, speed)

    place = on_route(place, route, obstacles, breach_time, (pace, speed))
    fence = place.perimeter
    assert isinstance(fence, Fence)
    checked_speeds(speed, pace, (), fence)
    watch = Watch(fence, distance or 0.0, () if sensors is None else read_sensors(sensors, place))
    terms = Terms(fence, watch, pace, speed, *budget)
    audited = None if posts is None else read_posts(posts, place)
    return _in_sectors(place, route, terms, intruders, breaches, team, audited)


def _patrol(
    site: Site,
    intruders: int,
    breaches: int,
    team: int | None,
    distance: float | None,
    pace: float,
    speed: float,
) -> Plan:
    checked_speeds(speed, pace, (), site.perimeter)
    threat = Threat(site.length, intruders, 0.0, speed / pace)
    if distance is None:
        assert team is not None
        distance = _found_range(threat.range_needed(team, breaches), team, intruders, breaches)
    threat = replace(threat, distance=distance)
    enough, necessary = _within_limit(threat.enough(breaches)), threat.necessary(breaches)
    team = enough if team is None else team
    asked = intruders, breaches, distance, pace, speed
    return Plan(enough, necessary, *asked, team, site, threat, partial(_on_fence, site, *asked))


def _on_fence(
    site: Site, intruders: int, breaches: int, distance: float, pace: float, speed: float
) -> Plan | str:
    try:
        return plan(
            site,
            intruders=intruders,
            breaches=breaches,
            detection_range=distance,
            defender_speed=pace,
            intruder_speed=speed,
            route="fence",
        )
    except InputError as error:
        return str(error)


def _in_sectors(
    site: Site,
    route: str,
    terms: Terms,
    intruders: int,
    breaches: int,
    team: int | None,
    audited: Any,
) -> SectorPlan:
    stopped, watch = max(intruders - breaches, 0), terms.watch
    if not watch.range and not watch.sensors:
        assert team is not None
        if (least := least_range(terms, team, stopped)) is None and team >= stopped:
            # Any reason that no range removes is raised here.
            far = replace(watch, range=site.length + terms.reaction_time * terms.intruder_speed)
            _ = Sizing.of(replace(terms, watch=far)).division.sectors
        watch = replace(watch, range=_found_range(least, team, intruders, breaches))
        terms = replace(terms, watch=watch)
    sizing, impossible = Sizing.of(terms), None
    try:
        enough: int | None = _within_limit(stopped and stopped * len(sizing.division.sectors))
    except NoTeamError as error:
        if audited is None:
            raise
        enough, impossible = None, str(error)
    if sizing.division.count is None:
        team = 0
    speeds = terms.defender_speed, terms.intruder_speed
    return SectorPlan(
        enough,
        sizing.teams(stopped)["at_least"],
        intruders,
        breaches,
        watch.range or None,
        *speeds,
        team=(enough or 0) if team is None else team,
        site=site,
        _threat=Threat(site.length, intruders, watch.range, 1 / terms.slowness),
        _on_fence=None,
        _sizing=sizing,
        _route=route,
        _audited=audited,
        _impossible=impossible,
    )


def _as_site(site: object) -> Site:
    if isinstance(site, Site):
        return site
    if isinstance(site, Perimeter):
        return bare_site(site)
    if isinstance(site, str | os.PathLike):
        return load_site(site)
    raise InputError(f"site: expected a site, a perimeter or a path, got {type(site).__name__}")


def _count(value: object, name: str, least: int) -> int:
    if (number := whole(value, name, least)) > MAX_PLANNED:
        raise InputError(f"{name}: the limit of a plan is {MAX_PLANNED:,}")
    return number


def _amount(
    value: float | str, name: str, units: dict[str, float], site: Site, pace: float = 1.0
) -> float:
    """A length, or a time in which the defenders move at `pace`. Unlike a range, it may be 0."""
    if isinstance(value, str):
        zero = not value.strip().lower().rstrip("abcdefghijklmnopqrstuvwxyz- ").strip("0.")
        value = 0.0 if zero and "0" in value else quantity(value, name, units, site.unit)
    amount = non_negative(value, name)
    _check_size(amount * pace, name, site, amount)
    return amount


def _check_size(length: float, name: str, site: Site, given: float | None = None) -> None:
    if length > MAX_LAPS_AWAY / 2 * site.length:
        raise InputError(f"{name}: {given or length:g} dwarfs the perimeter; check its unit")


def _within_limit(team: int) -> int:
    if team > MAX_PLANNED:
        raise InputError(
            f"this needs {team:,} defenders, and the limit of a plan is {MAX_PLANNED:,}; "
            "check the unit of the detection range"
        )
    return team


def _found_range(least: float | None, team: int, intruders: int, breaches: int) -> float:
    """The `least` range that `team` needs, if the question has such an answer."""
    stopped = intruders - breaches
    if stopped <= 0:
        raise InputError("breaches: every intruder may get through, so any range will do")
    if least is None and team < stopped:
        raise InputError(
            f"defenders: no detection range is enough for {team:,} to stop {stopped:,} intruders; "
            f"take {stopped:,} or more, or accept {intruders - team:,} breaches"
        )
    if least is None:
        raise InputError(
            f"defenders: no detection range is proved to be enough for {team:,} to stop "
            f"{stopped:,} intruders, because shortcuts keep the sectors short; take more, or give "
            "--route bridged or a longer --breach-time"
        )
    return least
