"""The formats of map files. A file's contents decide how it is read, not its suffix alone."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePath

from perigame.errors import InputError
from perigame.files.documents import check_values, parse_document, parse_json
from perigame.files.kinds import check_kind
from perigame.files.outlines import gdal, wkt
from perigame.files.outlines.archives import MAX_UNPACKED_BYTES, ZIP_MAGIC, unpack
from perigame.files.outlines.delimited import read_delimited
from perigame.files.outlines.geofences import read_plan, read_poly
from perigame.files.outlines.geojson import members, read_geojson
from perigame.files.outlines.markup import read_markup
from perigame.files.outlines.outline import Outline, check_count
from perigame.files.text import (
    MAX_TEXT_BYTES,
    PathLike,
    as_path,
    check_size,
    decode,
    located,
    read_bytes,
)

FORMATS = "GeoJSON, KML, KMZ, GPX, Shapefile, GeoPackage, WKT, CSV, .plan and .poly"
_TABLES = ("", ".csv", ".tsv", ".txt", ".dat", ".xy", ".xyz")


def read_file(path: PathLike, rows_are_points: bool = False) -> list[Outline]:
    """Every feature of a map file. With `rows_are_points`, each row of a table is one."""
    file = as_path(path)
    data = read_bytes(file, MAX_UNPACKED_BYTES)
    sidecars = _sidecars(file) if data.startswith(gdal.SHAPEFILE_MAGIC) else {}
    return read_contents(data, str(file), sidecars, rows_are_points)


def read_contents(
    data: bytes, name: str, beside: Mapping[str, bytes], rows_are_points: bool = False
) -> list[Outline]:
    """The same for a file's contents. `beside` holds its companions, by their suffixes."""
    check_size(len(data), MAX_UNPACKED_BYTES, name)
    if data.startswith(ZIP_MAGIC):
        with located(name):
            return _read_archive(data, rows_are_points)
    return _read(data, name, beside, rows_are_points)


def _sidecars(file: Path) -> dict[str, bytes]:
    """An exact match of the name comes last, and so wins over one in another letter case."""
    nearby = sorted(file.parent.iterdir(), key=lambda other: other.stem == file.stem)
    return {
        other.suffix.lower(): read_bytes(other, MAX_UNPACKED_BYTES)
        for other in nearby
        if other.stem.lower() == file.stem.lower()
        and other.suffix.lower() in gdal.SIDECARS
        and other.is_file()
    }


def _read_archive(data: bytes, rows_are_points: bool) -> list[Outline]:
    found: list[Outline] = []
    for name, contents, sidecars in unpack(data):
        stem = PurePath(name).stem
        found += [
            replace(one, name=one.name or (stem if sidecars else ""), layer=one.layer or stem)
            for one in _read(contents, name, sidecars, rows_are_points)
        ]
        check_count(len(found))
    return found


def _read(
    data: bytes, name: str, sidecars: Mapping[str, bytes], rows_are_points: bool
) -> list[Outline]:
    suffix = PurePath(name).suffix.lower()
    with located(name):
        if data.startswith(gdal.GEOPACKAGE_MAGIC):
            return gdal.read_copy({".gpkg": data})
        if data.startswith(gdal.SHAPEFILE_MAGIC) and suffix != ".shx":
            return gdal.read_shapefile(data, sidecars)
        if suffix in gdal.SIDECARS:
            raise InputError("is one part of a Shapefile; give the .shp file")
    check_size(len(data), MAX_TEXT_BYTES, name)
    declared = re.match(rb"\s*<\?xml[^>]{0,99}encoding=[\"']([\w-]{1,30})", data[:400])
    text = decode(data, name, declared[1].decode() if declared else None)
    with located(name):
        return _read_text(text, suffix, rows_are_points)


def _read_text(text: str, suffix: str, rows_are_points: bool) -> list[Outline]:
    first = text.lstrip()[:1]
    if not first:
        raise InputError("is empty")
    if first == "<":
        return read_markup(text)
    if first == "{" or suffix in (".json", ".geojson", ".plan"):
        check_values(text)
        root = members(parse_json(text), "the top level")
        if "type" not in root:
            check_kind(root, "an outline")
        return read_plan(root) if {"geofence", "filetype"} & root.keys() else read_geojson(root)
    if suffix == ".poly":
        return read_poly(text)
    if suffix == ".wkt" or wkt.START.match(text.lstrip()):
        return wkt.read_wkt(text)
    if suffix in _TABLES:
        return read_delimited(text, rows_are_points)
    if suffix in (".yaml", ".yml"):
        check_kind(parse_document(text, ""), "an outline")
    raise InputError(f"is in none of the formats that are read: {FORMATS}")
