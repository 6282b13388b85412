"""A plan's sensors and the posts to audit, from a map file or from Python."""

import os
import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from perigame._checks import Floats, finite, points, positive
from perigame.errors import InputError
from perigame.files.outlines.areas import parts, regions
from perigame.files.outlines.features import Feature, is_far, read_features
from perigame.files.outlines.site import Site
from perigame.files.text import located, warn
from perigame.files.units import LENGTHS, quantity
from perigame.play.sectors.watch import Sensor

MAX_SENSORS = 5_000
MAX_POSTS = 100_000
RANGE_KEYS = ("range", "detection_range", "radius", "range_m")
COUNT_KEYS = ("defenders", "guards", "count")
OFF_ROUTE = 0.01  # A post that is farther from the route than this share of it earns a warning.


def is_path(value: object) -> bool:
    """Whether `value` names a file."""
    return isinstance(value, str | os.PathLike)


def read_sensors(given: Any, site: Site) -> tuple[Sensor, ...]:
    """Sensors from a map file, or from a list of ``(x, y, range)`` and of polygons' vertices."""
    if is_path(given):
        features = read_features(given, site._frame, site.perimeter, rows_are_points=True)
        _check_count(len(features), MAX_SENSORS, f"{given}", "sensors")
        # A drawing of the sensors may show the fence and its gates too.
        sensors = [
            _from_feature(one, number, site)
            for number, one in enumerate(features, 1)
            if one.kind is None and not _is_route(one)
        ]
    elif isinstance(given, Iterable):
        listed = list(given)
        _check_count(len(listed), MAX_SENSORS, "sensors", "sensors")
        sensors = [_from_python(one, index) for index, one in enumerate(listed)]
    else:
        raise InputError(f"sensors: expected a file or a list, got {reprlib.repr(given)}")
    _check_count(len(sensors), MAX_SENSORS, f"{given}" if is_path(given) else "sensors", "sensors")
    for sensor in sensors:
        if is_far(sensor.range / 100, site.perimeter):
            raise InputError(
                f"sensors: a range of {sensor.range:g} dwarfs the site; check its unit"
            )
    return tuple(sensors)


def _from_feature(feature: Feature, number: int, site: Site) -> Sensor:
    name = str(feature.properties.get("name", f"Sensor {number}"))
    key = next((key for key in RANGE_KEYS if key in feature.properties), None)
    if key is not None:
        text = str(feature.properties[key]).strip()
        value = text if text[-1:].isalpha() else feature.number(key)
        with located(feature.label):
            if value or shapely.get_dimensions(feature.geometry) < 2:
                return Sensor(name, feature.geometry, quantity(value or 0, key, LENGTHS, site.unit))
    with located(feature.label):
        if not shapely.get_dimensions(feature.geometry):
            raise InputError(
                "has no range; give each point a property or a column named range, or draw the "
                "watched area as a polygon"
            )
        return _area(name, feature.geometry)


def _from_python(entry: object, index: int) -> Sensor:
    if isinstance(entry, Sensor):
        return entry
    place, name = f"sensors[{index}]", f"Sensor {index + 1}"
    numbers = finite(entry, place)
    if numbers.shape == (3,):
        return Sensor(name, shapely.Point(numbers[:2]), positive(numbers[2], f"{place}: its range"))
    if numbers.ndim != 2 or len(numbers) < 3:
        raise InputError(f"{place}: expected (x, y, range), or the vertices of a watched area")
    corners = points(numbers, place)
    with located(place):
        return _area(name, shapely.Polygon(corners))


def _area(name: str, geometry: shapely.Geometry) -> Sensor:
    """A watched area. A hole in it is not watched."""
    if shapely.get_dimensions(geometry) == 2:
        pieces = [one for one in parts(shapely.make_valid(geometry)) if one.area]
    else:
        closed = all(one.is_closed for one in parts(geometry))
        pieces = list(regions(geometry)[0]) if closed else []
    if not pieces:
        raise InputError("encloses no ground; draw a polygon, or give a line a range")
    return Sensor(name, shapely.union_all(pieces), 0.0)


def read_posts(given: Any, site: Site) -> Floats:
    """An arc length for each defender, from a map file, from arc lengths, or from points."""
    route, place = site.perimeter, f"{given}" if is_path(given) else "posts"
    found = _marked_posts(given, site) if is_path(given) else finite(given, "posts")
    if found.ndim != 1 and (found.ndim != 2 or found.shape[1] != 2):
        raise InputError(f"posts: expected arc lengths or [x, y] points, got shape {found.shape}")
    _check_count(len(found), MAX_POSTS, place, "posts")
    if found.ndim == 1:
        return found % route.length
    gaps = np.abs(route.distance(found))
    if off := int((gaps > OFF_ROUTE * route.length).sum()):
        unit = "" if site.unit == "plain" else f" {site.unit}"
        warn(
            f"{place}: {off:,} of the defenders stand up to {gaps.max():.4g}{unit} from the route. "
            "The audit puts each at its nearest point, and so flatters them."
        )
    return route.project(found)


def _marked_posts(path: Any, site: Site) -> Floats:
    """Each marker of a file, once for each of its defenders."""
    found: list[Floats] = []
    total = 0
    for feature in read_features(path, site._frame, site.perimeter, rows_are_points=True):
        if shapely.get_dimensions(feature.geometry) or _is_route(feature):
            continue
        key = next((key for key in COUNT_KEYS if key in feature.properties), None)
        count = 1 if key is None else feature.number(key)
        if count is None or count > MAX_POSTS or count != int(count):
            raise InputError(f"{feature.label}: {key}: expected a whole number up to {MAX_POSTS:,}")
        markers = shapely.get_coordinates(feature.geometry)
        total += int(count) * len(markers)
        _check_count(max(total, 1), MAX_POSTS, f"{path}", "posts")
        found.append(np.repeat(markers, int(count), axis=0))
    return np.vstack([np.empty((0, 2)), *found])


def _is_route(feature: Feature) -> bool:
    """Whether it is a line, or a row of a table, that an exported plan has beside its posts."""
    words = (str(feature.properties.get(key, "")).lower() for key in ("kind", "name"))
    return any(word in ("route", "sector") for word in words)


def _check_count(count: int, most: int, place: str, what: str) -> None:
    if not count:
        raise InputError(f"{place}: has no {what}")
    if count > most:
        raise InputError(f"{place}: has more than the limit of {most:,} {what}")
