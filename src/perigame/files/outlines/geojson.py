"""GeoJSON, with the ``crs`` member of its 2008 edition."""

import reprlib
from typing import Any

import shapely
import shapely.geometry

from perigame.errors import InputError, suggest
from perigame.files.documents import repeated
from perigame.files.outlines.outline import WGS84, Outline, check_count, name_in, tidy_properties

_DEPTHS = {  # How many lists enclose a position.
    "point": 0,
    "multipoint": 1,
    "linestring": 1,
    "linearring": 1,
    "multilinestring": 2,
    "polygon": 2,
    "multipolygon": 3,
}
# The keys, of all the dialects that are read, that say where a shape is or what it is.
_STRUCTURE = {
    *("features", "geometry", "geometries", "coordinates", "properties", "attributes", "kind"),
    *("geofence", "inclusion", "polygon", "polygons", "circles", "transform", "spatialreference"),
}


def members(value: object, place: str) -> dict[str, Any]:
    """A JSON object with its keys in lower case."""
    if not isinstance(value, dict):
        raise InputError(f"{place}: expected an object, got {reprlib.repr(value)}")
    return {key.lower(): member for key, member in value.items()}


def items(value: object, place: str) -> list[Any]:
    """A JSON list."""
    if not isinstance(value, list):
        raise InputError(f"{place}: expected a list, got {reprlib.repr(value)}")
    return value


def positions(value: object, depth: int, place: str) -> Any:
    """Positions inside `depth` lists, checked, and without their heights."""
    if depth:
        return [positions(v, depth - 1, f"{place}[{n}]") for n, v in enumerate(items(value, place))]
    pair = items(value, place)[:2]
    if len(pair) < 2 or not all(type(x) in (int, float) and abs(x) < 1e100 for x in pair):
        raise InputError(f"{place}: expected two finite numbers, got {reprlib.repr(value)}")
    return float(pair[0]), float(pair[1])


def forgive_repeats(key: str, values: list[Any]) -> Any:
    """The one value of a repeated key. A property gets all of them as text, which is no number."""
    if all(value == values[0] for value in values):
        return values[0]
    if key.lower() in _STRUCTURE:
        raise repeated(key)
    return "; ".join(str(value)[:200] for value in values if value is not None)


def read_geojson(root: dict[str, Any]) -> list[Outline]:
    """The features of a collection, or a lone feature or geometry."""
    crs = _crs(root, WGS84)
    if "features" not in root:
        return _feature(root, "", crs, ids=False)
    features = items(root["features"], "features")
    check_count(len(features))
    outlines = []
    for n, feature in enumerate(features):
        place = f"features[{n}]"
        outlines += _feature(members(feature, place), f"{place}.", crs, ids=len(features) > 1)
    return outlines


def _feature(feature: dict[str, Any], place: str, crs: str, ids: bool) -> list[Outline]:
    """With `ids`, a feature that has no name goes by its id."""
    geometry, crs = feature, _crs(feature, crs)
    if "geometry" in feature:
        if feature["geometry"] is None:
            return []
        geometry, place = members(feature["geometry"], f"{place}geometry"), f"{place}geometry."
    properties = feature.get("properties")
    properties = tidy_properties(properties) if isinstance(properties, dict) else {}
    own = {"name": feature.get("name"), "id": feature.get("id") if ids else None}
    name = name_in(properties) or name_in(own)
    return [Outline(name, _geometry(geometry, place), _crs(geometry, crs), properties=properties)]


def _geometry(geometry: dict[str, Any], place: str) -> shapely.Geometry:
    kind = str(geometry.get("type")).lower()[:80]
    if kind == "geometrycollection":
        place += "geometries"
        parts = enumerate(items(geometry.get("geometries"), place))
        return shapely.GeometryCollection(
            [_geometry(members(part, f"{place}[{n}]"), f"{place}[{n}].") for n, part in parts]
        )
    if kind not in _DEPTHS:
        found = reprlib.repr(geometry.get("type"))
        raise InputError(f"{place}type: {found} is no GeoJSON geometry; {suggest(kind, _DEPTHS)}")
    place += "coordinates"
    if not items(geometry.get("coordinates"), place):
        return shapely.GeometryCollection()
    coordinates = positions(geometry["coordinates"], _DEPTHS[kind], place)
    try:
        return shapely.geometry.shape({"type": kind, "coordinates": coordinates})
    except (ValueError, IndexError, shapely.errors.ShapelyError):
        raise InputError(f"{place}: a ring or a line has too few points") from None


def _crs(holder: dict[str, Any], inherited: str) -> str:
    crs = holder.get("crs")
    if crs is None or isinstance(crs, str):
        return crs or inherited
    properties = members(members(crs, "crs").get("properties"), "crs.properties")
    if "code" in properties:
        return f"EPSG:{properties['code']}"
    # A link is kept as text, for the reader of CRSs to refuse unless the user names another.
    return str(properties.get("name") or properties.get("href") or properties)
