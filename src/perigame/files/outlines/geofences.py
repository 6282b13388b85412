"""The fences and missions of QGroundControl, Mission Planner and ArduPilot."""

from itertools import groupby
from typing import Any

import shapely

from perigame._checks import Floats, positive
from perigame.errors import InputError
from perigame.files.cells import numbers
from perigame.files.outlines.geojson import items, members, positions
from perigame.files.outlines.outline import WGS84, Outline, check_count, has_return_point
from perigame.files.tables import parse_table
from perigame.files.text import warn

# MAVLink's commands: a vertex of an inclusion fence, an inclusion circle, and two waypoints.
_VERTEX, _CIRCLE, _WAYPOINTS = 5001, 5003, (16, 82)
_GLOBAL_FRAMES = (0, 3, 5, 6, 10, 11)  # Those in which a position is a latitude and a longitude.


def read_plan(root: dict[str, Any]) -> list[Outline]:
    """The inclusion fences of a ``.plan``, or else its survey areas. Exclusion zones are not."""
    fence = members(root.get("geofence", {}), "geoFence")
    zones = [("geoFence", fence)] if fence.get("polygon") else []  # The format's first version.
    for key in ("polygons", "circles"):
        zones += _listed(fence.get(key, []), f"geoFence.{key}")
    zones = [(place, zone) for place, zone in zones if zone.get("inclusion", True)]
    if not zones:
        steps = _listed(
            members(root.get("mission", {}), "mission").get("items", []), "mission.items"
        )
        zones = [(place, step) for place, step in steps if step.get("polygon")]
    if not zones:
        raise InputError(
            "geoFence: has no inclusion fence, and the mission has no survey area; draw a fence in "
            "QGroundControl's Fence tab"
        )
    check_count(len(zones))
    return [_zone(zone, place) for place, zone in zones]


def _listed(value: object, place: str) -> list[tuple[str, dict[str, Any]]]:
    listed = enumerate(items(value, place))
    return [(f"{place}[{n}]", members(one, f"{place}[{n}]")) for n, one in listed]


def _zone(zone: dict[str, Any], place: str) -> Outline:
    if "circle" not in zone:
        return _ring(positions(zone.get("polygon"), 1, f"{place}.polygon"), f"{place}.polygon: ")
    circle = members(zone["circle"], f"{place}.circle")
    lat, lon = positions(circle.get("center"), 0, f"{place}.circle.center")
    return _circle(lat, lon, positive(circle.get("radius"), f"{place}.circle.radius"))


def read_poly(text: str) -> list[Outline]:
    """Mission Planner's one ring, a latitude and a longitude to a line."""
    points = _latlon(text)
    return [_ring(points[int(has_return_point(points)) :].tolist(), "")]


def read_fen(text: str) -> list[Outline]:
    """ArduPilot's older format: the same, after a line for the return point."""
    points = _latlon(text)
    has_none = len(points) > 3 and (points[0] == points[-1]).all()
    return [_ring(points[0 if has_none else 1 :].tolist(), "")]


def _latlon(text: str) -> Floats:
    table = parse_table(text)
    if len(table.columns) != 2 or table.pair not in (None, ("lon", "lat")):
        raise InputError("expected a latitude and a longitude on each line")
    return table.numbers(*((table.column("lat"), table.column("lon")) if table.pair else (0, 1)))


def read_waypoints(text: str) -> list[Outline]:
    """The inclusion fences of a ``QGC WPL`` file, or else the waypoints of its mission."""
    table = parse_table(text)
    if len(table.columns) != 12:
        raise InputError(f"expected 12 numbers on each line, got {len(table.columns)}")
    wanted = [table.columns[n] for n in (0, 2, 3, 4, 8, 9)]
    # A parameter that does not apply may be "nan".
    wanted = [["0" if cell.strip().lower() == "nan" else cell for cell in one] for one in wanted]
    index, frame, command, size, lat, lon = numbers(wanted, table.lines, "\t", degrees=True).T
    outlines = []
    for (kind, count), run in groupby(range(len(index)), lambda row: (command[row], size[row])):
        rows = list(run)
        place = f"line {table.lines[rows[0]]}: "
        if kind == _CIRCLE:
            outlines += [_circle(lat[n], lon[n], positive(count, f"{place}radius")) for n in rows]
        elif kind == _VERTEX:  # Each vertex states how many its fence has.
            if count < 3 or count % 1 or len(rows) % count:
                raise InputError(
                    f"{place}states a fence of {count:g} points, but {len(rows)} follow"
                )
            for start in range(0, len(rows), int(count)):
                outlines.append(
                    _ring([(lat[n], lon[n]) for n in rows[start : start + int(count)]], place)
                )
        check_count(len(outlines))
    if outlines:
        return outlines
    stops = [  # Item 0 is the home position.
        (lon[n], lat[n])
        for n in range(len(index))
        if command[n] in _WAYPOINTS
        and frame[n] in _GLOBAL_FRAMES
        and index[n]
        and (lat[n] or lon[n])
    ]
    if len(stops) < 3:
        raise InputError("has no inclusion fence, and no three waypoints")
    warn("has no inclusion fence, so its waypoints were taken as the corners.")
    return [Outline("", shapely.MultiPoint(stops), WGS84, "stated")]


def _circle(lat: float, lon: float, radius: float) -> Outline:
    return Outline("", shapely.Point(lon, lat), WGS84, "stated", radius=radius)


def _ring(latlon: list[Any], place: str) -> Outline:
    if len(latlon) < 3:
        raise InputError(f"{place}a fence needs at least 3 points, got {len(latlon)}")
    return Outline("", shapely.LineString([(lon, lat) for lat, lon in latlon]), WGS84, "stated")
