"""GeoJSON, in the coordinates of the site's own file or as RFC 7946 has it."""

import json
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from perigame._checks import Floats
from perigame.files.exports.layout import Layout
from perigame.files.outlines.crs import LONLAT
from perigame.files.text import warn

Geometry = tuple[str, Any]  # Its type and its coordinates.


def standard_geojson(layout: Layout) -> str:
    """In WGS 84, with no ``crs`` member, and cut at the antimeridian."""

    def line(points: Floats) -> Geometry:
        parts = cut_at_antimeridian(layout.site.to_lonlat(points))
        return ("LineString", parts[0]) if len(parts) == 1 else ("MultiLineString", parts)

    posts = layout.site.to_lonlat(layout.points)
    posts[:, 0] -= 360 * np.round(posts[:, 0] / 360)
    return _collection(layout, line, posts)


def geojson_as_site(layout: Layout) -> str:
    """In the site's own coordinates, with a warning if that is not standard GeoJSON."""
    frame = layout.site._frame

    def line(points: Floats) -> Geometry:
        found = frame.to_file(points)
        if frame.in_degrees:  # A jump of 360 degrees would be drawn across the whole map.
            found[:, 0] = np.unwrap(found[:, 0], period=360)
        return "LineString", found.tolist()

    crs, advice = "", "give --rfc7946 (rfc7946=True in Python) for standard GeoJSON"
    if frame.system is None:
        warn("is in the outline's own numbers, not degrees, so no web map can place it.")
    elif frame.system != LONLAT:
        code = re.fullmatch(r"EPSG:(\d+)", frame.system.label)
        name = f"urn:ogc:def:crs:EPSG::{code[1]}" if code else frame.system.definition
        crs = f'"crs": {json.dumps({"type": "name", "properties": {"name": name}})}, '
        warn(f"is legacy GeoJSON, in {frame.system.label}, which web maps misplace; {advice}.")
    elif np.abs(line(layout.route)[1])[:, 0].max() > 180:
        warn(f"is legacy GeoJSON, with longitudes beyond 180 degrees; {advice}.")
    return _collection(layout, line, frame.to_file(layout.points), crs)


def cut_at_antimeridian(lonlat: Floats) -> list[list[list[float]]]:
    """The parts of a line, each with longitudes from -180 to 180."""
    line = np.column_stack([np.unwrap(lonlat[:, 0], period=360), lonlat[:, 1]]).tolist()
    parts: list[list[list[float]]] = []
    sheet = None  # The whole turns that are taken off the longitudes of the last part.
    for (lon, lat), (next_lon, next_lat) in pairwise(line):
        stops = [(lon, lat), (next_lon, next_lat)]
        seam = 360 * round((lon + next_lon - 360) / 720) + 180.0
        if min(lon, next_lon) < seam < max(lon, next_lon):
            stops.insert(1, (seam, lat + (next_lat - lat) * (seam - lon) / (next_lon - lon)))
        for start, end in pairwise(stops):
            turns = round((start[0] + end[0]) / 720)
            if turns != sheet:
                sheet = turns
                parts.append([[start[0] - 360 * turns, start[1]]])
            parts[-1].append([end[0] - 360 * turns, end[1]])
    return parts


def _collection(
    layout: Layout, line: Callable[[Floats], Geometry], posts: Floats, crs: str = ""
) -> str:
    def feature(geometry: Geometry, properties: dict[str, Any]) -> str:
        spelt = {"type": geometry[0], "coordinates": geometry[1]}
        return json.dumps({"type": "Feature", "properties": properties, "geometry": spelt})

    features = [
        feature(line(layout.route), {"name": layout.name, "kind": "route"}),
        *(feature(("Point", post), layout.about_post(n)) for n, post in enumerate(posts.tolist())),
        *(feature(line(one), layout.about_sector(n)) for n, one in enumerate(layout.sector_lines)),
    ]
    return f'{{"type": "FeatureCollection", {crs}"features": [\n' + ",\n".join(features) + "\n]}\n"
