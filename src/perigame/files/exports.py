"""A route and its posts as GeoJSON, KML or CSV, in the coordinates of the site's own file."""

import csv
import io
import json
import re
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import shapely

from perigame._atomic import replacing
from perigame._checks import Floats
from perigame.errors import InputError
from perigame.files.outlines.crs import LONLAT
from perigame.files.outlines.site import Site
from perigame.files.text import PathLike, as_path, inert
from perigame.geometry.circle import Circle

SUFFIXES = (".geojson", ".kml", ".csv")
STEP = 200.0  # Metres. So short a line is straight in degrees too, to a millimetre or so.
MAX_STEPS = 1_000


def check_export(site: Site, path: PathLike) -> None:
    """Refuse a format that does not exist, or that cannot hold this site."""
    suffix = as_path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the name must end in one of {', '.join(SUFFIXES)}")
    if suffix == ".kml" and site.crs is None:
        raise InputError(
            f"{path}: KML is always in degrees, and the outline has no CRS; give --crs, or write "
            "GeoJSON or CSV"
        )


def export_route(site: Site, posts: Floats, path: PathLike) -> None:
    """Write the route of `site`, and posts at the arc lengths `posts`, by the suffix of `path`."""
    check_export(site, path)
    writer = {".geojson": _geojson, ".kml": _kml, ".csv": _csv}[as_path(path).suffix.lower()]
    text = writer(site, _route(site, posts), site.perimeter.point(posts), posts.tolist())
    with replacing(as_path(path)) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def _route(site: Site, posts: Floats) -> Floats:
    """The closed route, in the plane of the game."""
    ring = site.perimeter.outline()
    if isinstance(site.perimeter, Circle):  # The posts are vertices, or they would miss the chords.
        steps = np.linspace(0, site.length, len(ring), endpoint=False)
        ring = site.perimeter.point(np.union1d(steps, posts))
    line = shapely.LinearRing(ring)
    if site.crs is not None:
        line = shapely.segmentize(line, max(STEP, site.length / MAX_STEPS))
    return shapely.get_coordinates(line)


def _geojson(site: Site, route: Floats, points: Floats, arcs: list[float]) -> str:
    def feature(shape: str, coordinates: Any, **properties: object) -> str:
        geometry = {"type": shape, "coordinates": coordinates}
        return json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})

    frame = site._frame
    line = frame.to_file(route)
    if frame.in_degrees:  # A jump of 360 degrees would be drawn across the whole map.
        line[:, 0] = np.unwrap(line[:, 0], period=360)
    features = [feature("LineString", line.tolist(), name=site.name or "Route", kind="route")]
    features += [
        feature("Point", point, name=f"Post {n}", kind="post", arc_length=arcs[n])
        for n, point in enumerate(frame.to_file(points).tolist())
    ]
    crs = ""
    if frame.system not in (None, LONLAT) and (system := frame.system):
        code = re.fullmatch(r"EPSG:(\d+)", system.label)
        name = f"urn:ogc:def:crs:EPSG::{code[1]}" if code else system.definition
        crs = f'"crs": {json.dumps({"type": "name", "properties": {"name": name}})}, '
    return f'{{"type": "FeatureCollection", {crs}"features": [\n' + ",\n".join(features) + "\n]}\n"


def _kml(site: Site, route: Floats, points: Floats, arcs: list[float]) -> str:
    def coordinates(rows: Floats) -> str:
        pairs = " ".join(f"{lon:.10f},{lat:.10f}" for lon, lat in rows)
        return f"<coordinates>{pairs}</coordinates>"

    name = escape(site.name or "Route")
    posts = "".join(
        f"<Placemark><name>Post {n}</name><Point>{coordinates(point[None])}</Point></Placemark>\n"
        for n, point in enumerate(site.to_lonlat(points))
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n'
        f"<Document><name>Patrol plan</name>\n<Placemark><name>{name}</name>"
        "<Style><LineStyle><color>ff00ffff</color><width>3</width></LineStyle></Style>"
        f"<LineString><tessellate>1</tessellate>{coordinates(site.to_lonlat(route))}</LineString>"
        f"</Placemark>\n{posts}</Document>\n</kml>\n"
    )


def _csv(site: Site, route: Floats, points: Floats, arcs: list[float]) -> str:
    frame, stream = site._frame, io.StringIO()
    axes = ("longitude", "latitude") if frame.in_degrees else ("x", "y")
    name = inert(site.name)
    table = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
    table.writerow(("name", "number", *axes, "arc_length", "place"))
    posts, corners = frame.to_file(points).tolist(), frame.to_file(route).tolist()
    table.writerows(("post", n, *point, arcs[n], name) for n, point in enumerate(posts))
    table.writerows(("route", n, *point, "", name) for n, point in enumerate(corners))
    # Without the mark, Excel takes UTF-8 for a legacy code page.
    return ("" if name.isascii() else "\ufeff") + stream.getvalue()
