"""Esri JSON and TopoJSON, which are read with the parts of GeoJSON's reader.

GDAL has drivers for both, but would have to be given a copy with each number checked and each
repeated arc counted. Making that copy takes all the steps that this does.
"""

import reprlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from perigame._checks import Floats
from perigame.errors import InputError
from perigame.files.outlines.areas import with_holes
from perigame.files.outlines.geojson import items, members, positions, read_geojson
from perigame.files.outlines.outline import (
    Outline,
    check_count,
    check_vertices,
    name_in,
    tidy_properties,
)

_ARC_DEPTHS = {"linestring": 1, "multilinestring": 2, "polygon": 2, "multipolygon": 3}
_ESRI_CODES = {102100: 3857, 102113: 3857}  # Esri's numbers for Web Mercator.


def read_esri(root: dict[str, Any]) -> list[Outline]:
    """A feature set, a feature or a geometry of ArcGIS."""
    listed = items(root["features"], "features") if "features" in root else [root]
    check_count(len(listed))
    outlines = []
    for n, one in enumerate(listed):
        feature = members(one, place := f"features[{n}]")
        if (shape := feature.get("geometry", feature)) is None:
            continue
        place = f"{place}.geometry." * ("features" in root)
        shape = members(shape, place.rstrip(".") or "geometry")
        crs = _esri_crs(shape.get("spatialreference") or root.get("spatialreference") or {})
        values = feature.get("attributes")
        values = tidy_properties(values) if isinstance(values, dict) else {}
        outlines.append(Outline(name_in(values), _esri_shape(shape, place), crs, properties=values))
    return outlines


def _esri_shape(shape: dict[str, Any], place: str) -> shapely.Geometry:
    if shape.keys() & {"curverings", "curvepaths"}:
        raise InputError(f"{place}curves are not read; export it with returnTrueCurves=false")
    for key, least in (("rings", 3), ("paths", 2)):
        if key in shape:
            lines = positions(shape[key], 2, place + key)
            if any(len(line) < least for line in lines):
                raise InputError(f"{place}{key}: a ring or a line has too few points")
            if key == "paths":
                return shapely.MultiLineString(lines)
            rings = [shapely.LinearRing(line) for line in lines]
            holes = [ring for ring in rings if ring.is_ccw]  # Outer rings run clockwise.
            return with_holes([ring for ring in rings if not ring.is_ccw], holes)
    points = [[shape["x"], shape.get("y")]] if shape.get("x") not in (None, "NaN") else []
    return shapely.MultiPoint(positions(shape.get("points", points), 1, f"{place}points"))


def _esri_crs(reference: object) -> str | None:
    keys = members(reference, "spatialReference")
    code = keys.get("latestwkid") or keys.get("wkid")
    if not isinstance(code, int):
        return str(keys.get("wkt") or code or "") or None
    code = _ESRI_CODES.get(code, code)
    return f"{'EPSG' if code < 32768 else 'ESRI'}:{code}"


def read_topojson(root: dict[str, Any]) -> list[Outline]:
    """Each geometry of each object. The objects are the layers."""
    topology = _Topology(root)
    outlines: list[Outline] = []
    members(root.get("objects"), "objects")
    for layer, value in root["objects"].items():
        place = f"objects.{layer[:80]}"
        shapes = [(place, members(value, place))]
        if "geometries" in shapes[0][1]:
            shapes = list(_geometries(shapes[0][1], place))
        check_count(len(outlines) + len(shapes))
        for place, shape in shapes:
            if shape.get("type") is not None:
                feature = {"geometry": topology.geometry(shape, place), "crs": root.get("crs")}
                feature |= {"properties": shape.get("properties"), "name": shape.get("id")}
                (one,) = read_geojson(feature)
                outlines.append(replace(one, name=one.name or layer, layer=layer))
    return outlines


def _geometries(collection: dict[str, Any], place: str) -> Iterator[tuple[str, dict[str, Any]]]:
    for n, part in enumerate(items(collection.get("geometries"), f"{place}.geometries")):
        yield (inner := f"{place}.geometries[{n}]"), members(part, inner)


class _Topology:
    """The arcs that the geometries share, and a count of the vertices that they have used."""

    def __init__(self, root: dict[str, Any]) -> None:
        grid = members(root.get("transform") or {}, "transform")
        self.scale = positions(grid.get("scale", [1, 1]), 0, "transform.scale")
        self.shift = positions(grid.get("translate", [0, 0]), 0, "transform.translate")
        arcs = [np.reshape(arc, (-1, 2)) for arc in positions(root.get("arcs", []), 2, "arcs")]
        # On a grid, each position of an arc is a step from the last.
        self.arcs = [self.placed(arc.cumsum(axis=0) if grid else arc) for arc in arcs]
        self.used = 0

    def placed(self, points: Any) -> Floats:
        return np.asarray(np.reshape(points, (-1, 2)) * self.scale + self.shift)

    def geometry(self, shape: dict[str, Any], place: str) -> dict[str, Any]:
        kind = str(shape.get("type")).lower()
        if kind == "geometrycollection":
            parts = [self.geometry(part, inner) for inner, part in _geometries(shape, place)]
            return {"type": kind, "geometries": parts}
        if kind in _ARC_DEPTHS:
            lines = self.lines(shape.get("arcs"), _ARC_DEPTHS[kind], f"{place}.arcs")
            return {"type": kind, "coordinates": lines}
        if kind not in ("point", "multipoint"):
            raise InputError(f"{place}.type: {reprlib.repr(kind)} is no TopoJSON geometry")
        points = positions(shape.get("coordinates"), int(kind != "point"), f"{place}.coordinates")
        return {"type": "multipoint", "coordinates": self.placed(points).tolist()}

    def lines(self, value: object, depth: int, place: str) -> list[Any]:
        if depth > 1:
            listed = enumerate(items(value, place))
            return [self.lines(inner, depth - 1, f"{place}[{n}]") for n, inner in listed]
        line: list[Any] = []
        for index in items(value, place):
            if type(index) is not int or not -len(self.arcs) <= index < len(self.arcs):
                raise InputError(f"{place}: there is no arc {reprlib.repr(index)}")
            arc = self.arcs[index] if index >= 0 else self.arcs[~index][::-1]
            self.used += len(arc)
            check_vertices(self.used)
            line[-1:] = arc.tolist()  # Each arc starts where the last one ends.
        return line
