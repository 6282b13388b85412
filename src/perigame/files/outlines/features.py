"""Geometries with their properties, in the plane of a site: obstacles, gates, sensors, posts."""

import math
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from perigame._checks import LARGEST, Floats, finite
from perigame.errors import InputError
from perigame.files.cells import numbers
from perigame.files.outlines.bowing import flattened
from perigame.files.outlines.crs import LONLAT, convert, resolve
from perigame.files.outlines.formats import read_file
from perigame.files.outlines.frame import Frame
from perigame.files.outlines.outline import Outline, check_vertices
from perigame.files.text import PathLike, as_path, located
from perigame.files.units import LENGTHS
from perigame.geometry.perimeter import Perimeter

FAR_LAPS = 10  # Nothing that belongs to a site is farther from it than this many of its lengths,
FAR_METRES = 50_000.0  # and than this.


@dataclass(frozen=True)
class Feature:
    """A point, line or polygon of a map file, or several, in the plane of the game."""

    label: str  # Its file and its name or number, for messages.
    kind: str | None  # "obstacle", "gate" or "wall", if it is marked as one.
    geometry: shapely.Geometry
    properties: Mapping[str, object]  # By names in lower case, with underscores. None is empty.

    def number(self, key: str) -> float | None:
        """The property `key`, if it is there, as a number that is zero or more, or infinite."""
        with located(self.label):
            return amount(self.properties, key)


def amount(properties: Mapping[str, object], key: str) -> float | None:
    """A property as a number. Many formats hold only text, with either decimal mark."""
    if key not in properties:
        return None
    text = str(properties[key]).strip()
    if text.lower() in ("inf", "infinity", "wall"):
        return math.inf
    try:
        value = float(numbers([[text]], [0], ",", degrees=False)[0, 0])
    except InputError:
        value = math.nan
    if not 0 <= value <= LARGEST:
        raise InputError(
            f"{key}: expected a plain number that is zero or more, got {reprlib.repr(text)}"
        )
    return value


def read_features(
    path: PathLike, frame: Frame, route: Perimeter, rows_are_points: bool = False
) -> list[Feature]:
    """Everything in a map file of any outline format, markers included.

    Args:
        path: The file. If it names no CRS, it is in the coordinates of the site's own file.
        frame: The site's frame.
        route: The site's perimeter. A file with nothing near it is refused.
        rows_are_points: Whether each row of a table is a point with its own properties, as for
            sensors and posts, and not a vertex.
    """
    name = str(as_path(path))
    found = read_file(path, rows_are_points)
    with located(name):
        check_vertices(int(shapely.get_num_coordinates([one.geometry for one in found]).sum()))
    features = [
        in_plane(one, label(name, one, number), frame, _in_site_coordinates(one, frame))
        for number, one in enumerate(found, 1)
        if not shapely.is_empty(one.geometry)
    ]
    if features:
        shapes = [feature.geometry for feature in features]
        gap = shapely.distance(shapely.Point(route.outline()[0]), shapes).min()
        if is_far(gap, route):
            distance = f"{gap / 1000:,.0f} km" if frame.system else f"{gap:.3g}"
            raise InputError(
                f"{name}: all that it holds is {distance} or more from the site; its axes may be "
                "swapped, or it may be in another CRS without saying so"
            )
    return features


def is_far(distance: float, route: Perimeter) -> bool:
    """Whether something at `distance` from a site is more likely misread than meant."""
    return bool(distance > max(FAR_LAPS * route.length, FAR_METRES))


def label(file: str, outline: Outline, number: int) -> str:
    """How messages speak of the feature that has this `number` in `file`."""
    return f"{file}: " + (repr(outline.title) if outline.title else f"feature {number}")


def in_plane(outline: Outline, place: str, frame: Frame, like_site: bool) -> Feature:
    """`outline` in the plane. With `like_site`, its numbers mean what the site's own do."""

    def flatten(points: Floats) -> Floats:
        points = finite(points, "coordinates")
        if like_site:
            return _as_site(outline, points, frame)
        if system is None or system.kind == "local" or system == frame.system:
            metres = system.metres / frame.metres if system and system.kind == "local" else 1.0
            return frame.from_file(points * metres)
        if frame.system is None:
            raise InputError(f"is in {system.label}, but the site has no CRS; give it --crs")
        return frame.from_lonlat(convert(system, points, to_lonlat=True))

    with located(place):
        system = frame.system if like_site else resolve(outline.crs or "")
        if like_site and frame.swapped and outline.order in ("customary", "unknown"):
            outline = replace(outline, geometry=shapely.transform(outline.geometry, np.fliplr))
        try:
            geometry = flattened(outline, flatten, bool(system and system.kind == "geographic"))
        except shapely.errors.GEOSException:
            raise InputError("is damaged") from None
    if outline.radius:
        geometry = shapely.buffer(geometry, outline.radius, quad_segs=16)
    return Feature(place, outline.kind, geometry, outline.properties)


def _in_site_coordinates(outline: Outline, frame: Frame) -> bool:
    """GeoJSON that names no CRS should be in degrees, but people put anything in it."""
    if outline.crs is None:
        return True
    if outline.order == "stated" or outline.crs != LONLAT.definition:
        return False
    in_range = (np.abs(shapely.get_coordinates(outline.geometry)) <= (360, 90)).all()
    return frame.system is None or not in_range


def _as_site(outline: Outline, points: Floats, frame: Frame) -> Floats:
    if outline.unit and frame.unit == "m" and not frame.in_degrees:
        points = points * (LENGTHS[outline.unit] / frame.metres)
    return frame.from_file(points)
