"""The geofences of QGroundControl (``.plan``) and Mission Planner (``.poly``)."""

import re
from typing import Any

import shapely

from perigame._checks import positive
from perigame.errors import InputError
from perigame.files.outlines.geojson import items, members, positions
from perigame.files.outlines.outline import WGS84, Outline, check_count
from perigame.files.tables import parse_table


def read_plan(root: dict[str, Any]) -> list[Outline]:
    """The inclusion fences. Exclusion zones and survey areas are no perimeters."""
    fence = members(root.get("geofence", {}), "geoFence")
    zones = [("geoFence", fence)] if fence.get("polygon") else []  # The format's first version.
    for key in ("polygons", "circles"):
        for n, zone in enumerate(items(fence.get(key, []), f"geoFence.{key}")):
            zones.append((place := f"geoFence.{key}[{n}]", members(zone, place)))
    check_count(len(zones))
    outlines = [_zone(zone, place) for place, zone in zones if zone.get("inclusion", True)]
    if not outlines:
        raise InputError("geoFence: has no inclusion fence; draw one in QGroundControl's Fence tab")
    return outlines


def _zone(zone: dict[str, Any], place: str) -> Outline:
    if "circle" not in zone:
        return _ring(positions(zone.get("polygon"), 1, f"{place}.polygon"), f"{place}.polygon: ")
    circle = members(zone["circle"], f"{place}.circle")
    lat, lon = positions(circle.get("center"), 0, f"{place}.circle.center")
    radius = positive(circle.get("radius"), f"{place}.circle.radius")
    return Outline("", shapely.Point(lon, lat), WGS84, "stated", radius=radius)


def read_poly(text: str) -> list[Outline]:
    """One ring, a latitude and a longitude to a line."""
    if re.search(r"^END *$", text, re.MULTILINE):
        raise InputError("is an Osmosis polygon, not one of Mission Planner; convert it to GeoJSON")
    table = parse_table(text)
    if len(table.columns) != 2 or table.pair not in (None, ("lon", "lat")):
        raise InputError("expected a latitude and a longitude on each line")
    columns = (table.column("lat"), table.column("lon")) if table.pair else (0, 1)
    return [_ring(table.numbers(*columns).tolist(), "")]


def _ring(latlon: list[Any], place: str) -> Outline:
    if len(latlon) < 3:
        raise InputError(f"{place}a fence needs at least 3 points, got {len(latlon)}")
    return Outline("", shapely.LineString([(lon, lat) for lat, lon in latlon]), WGS84, "stated")
