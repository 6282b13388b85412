"""The table of formats. A file's contents decide how it is read, not its suffix alone."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PurePath, PurePosixPath
from typing import Any

from perigame.errors import InputError
from perigame.files import sheets
from perigame.files.archives import MAX_UNPACKED_BYTES, ZIP_MAGIC, Archive
from perigame.files.cells import WKT
from perigame.files.documents import check_values, parse_document, parse_json
from perigame.files.kinds import check_kind
from perigame.files.outlines import (
    dxf,
    flatgeobuf,
    gdal,
    geofences,
    geopackage,
    geoparquet,
    markup,
    osm,
)
from perigame.files.outlines.delimited import read_delimited
from perigame.files.outlines.dialects import read_esri, read_topojson
from perigame.files.outlines.geojson import forgive_repeats, members, read_geojson
from perigame.files.outlines.outline import Outline, check_count
from perigame.files.outlines.unread import refuse_by_start, refuse_by_suffix
from perigame.files.outlines.wkt import read_wkt
from perigame.files.text import (
    MAX_TEXT_BYTES,
    PathLike,
    as_path,
    check_size,
    decode,
    located,
    read_bytes,
)

FORMATS = (
    "GeoJSON, TopoJSON, Esri JSON, KML, KMZ, GPX, Shapefile, GeoPackage, FlatGeobuf, GeoParquet, "
    "OpenStreetMap, DXF, WKT, CSV, .xlsx, and drones' fences and missions"
)
MAX_MAPS = 100  # In one archive.

_TABLES = ("", ".csv", ".tsv", ".txt", ".dat", ".xy", ".xyz", ".tab")
# What is sought in an archive. Beside a map, the later kinds are its notes or its flight path.
_PACKED = (
    (".shp", ".gpkg", ".kml", ".gpx", ".geojson", ".topojson", ".fgb", ".parquet", ".dxf", ".osm"),
    (".wpml",),
    (".json", ".plan", ".poly", ".wkt", ".csv", ".fen", ".waypoints"),
)
_ESRI_KEYS = {"geometrytype", "spatialreference", "rings", "paths", "attributes"}


@dataclass(frozen=True)
class Source:
    """A file to be read."""

    data: bytes
    name: str  # Only a label: it is never opened.
    beside: Mapping[str, bytes]  # Its companions, by the ends of their names.
    rows_are_points: bool = False  # Whether each row of a table is a feature, and not a vertex.

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()


Reader = Callable[[Any], list[Outline]]

# By the first bytes. The reader is given the source.
_BINARY: dict[bytes, Callable[[Source], list[Outline]]] = {
    geopackage.MAGIC: lambda source: gdal.read_geopackage(source.data, source.beside),
    gdal.SHAPEFILE_MAGIC: lambda source: gdal.read_shapefile(source.data, source.beside),
    flatgeobuf.MAGIC: lambda source: flatgeobuf.read_flatgeobuf(source.data),
    geoparquet.MAGIC: lambda source: geoparquet.read_geoparquet(source.data),
}
# By the root's tag. The reader is given the root.
_XML: dict[str, Reader] = {
    **dict.fromkeys(("kml", "document", "folder", "placemark"), markup.read_kml),
    "gpx": markup.read_gpx,
    "osm": osm.read_osm,
}
# By the top level's keys; the first that fits is taken. The reader is given the top level.
_JSON: tuple[tuple[Callable[[dict[str, Any]], object], Reader], ...] = (
    (lambda root: {"geofence", "filetype"} & root.keys(), geofences.read_plan),
    (lambda root: {"objects", "arcs"} <= root.keys(), read_topojson),
    (lambda root: "type" not in root and "elements" in root, osm.read_overpass),
    (lambda root: "type" not in root and _is_esri(root), read_esri),
    (lambda root: True, read_geojson),
)
# By the text and the suffix; the first that fits is taken. The reader is given the text.
_TEXT: tuple[tuple[Callable[[str, str], object], Reader], ...] = (
    (lambda text, _: text.lstrip().startswith("QGC WPL"), geofences.read_waypoints),
    (lambda text, _: dxf.START.match(text), dxf.read_dxf),
    (lambda text, suffix: suffix in (".poly", ".txt") and osm.is_osmosis(text), osm.read_osmosis),
    (lambda _, suffix: suffix == ".poly", geofences.read_poly),
    (lambda _, suffix: suffix == ".fen", geofences.read_fen),
    (lambda text, suffix: suffix == ".wkt" or WKT.match(text.lstrip()), read_wkt),
)


def read_file(path: PathLike, rows_are_points: bool = False) -> list[Outline]:
    """Every feature of a map file. With `rows_are_points`, each row of a table is one."""
    file = as_path(path)
    data = read_bytes(file, MAX_UNPACKED_BYTES)
    return read_source(Source(data, str(file), _companions(file, data), rows_are_points))


def read_source(source: Source) -> list[Outline]:
    """The same for a file's contents."""
    check_size(len(source.data), MAX_UNPACKED_BYTES, source.name)
    if not source.data.startswith(ZIP_MAGIC):
        return _read(source)
    with located(source.name):
        archive = Archive(source.data)
        if sheets.is_workbook(archive):
            return _read_workbook(archive, source)
        return _read_archive(archive, source)


def _companions(file: Path, data: bytes) -> dict[str, bytes]:
    if data.startswith(geopackage.MAGIC):
        log = Path(f"{file.resolve()}{geopackage.LOG}")
        return {geopackage.LOG: read_bytes(log, MAX_UNPACKED_BYTES) if log.is_file() else b""}
    if not data.startswith(gdal.SHAPEFILE_MAGIC):
        return {}
    # An exact match of the name comes last, and so wins over one in another letter case.
    nearby = sorted(file.parent.iterdir(), key=lambda other: other.stem == file.stem)
    return {
        other.suffix.lower(): read_bytes(other, MAX_UNPACKED_BYTES)
        for other in nearby
        if other.stem.lower() == file.stem.lower()
        and other.suffix.lower() in gdal.SIDECARS
        and other.is_file()
    }


def _read_workbook(archive: Archive, source: Source) -> list[Outline]:
    found, texts = [], sheets.read_sheets(archive)
    for sheet, text in texts.items():
        with located(f"sheet {sheet!r}"):
            for one in read_delimited(text, source.rows_are_points):
                found.append(replace(one, name=one.name or sheet * (len(texts) > 1), layer=sheet))
    return found


def _read_archive(archive: Archive, source: Source) -> list[Outline]:
    paths = [
        path for name in archive.names if not (path := PurePosixPath(name)).name.startswith(".")
    ]
    refuse_by_suffix(source.suffix)
    if any(path.name in ("[content_types].xml", "mimetype") for path in paths):
        raise InputError("is an office document, but no Excel workbook; save it as CSV")
    found: list[Outline] = []
    for suffixes in _PACKED:
        chosen = [path for path in paths if path.suffix in suffixes]
        if len(chosen) > MAX_MAPS:
            raise InputError(f"holds {len(chosen)} outline files; the limit is {MAX_MAPS}")
        for path in chosen:
            found += _read_member(archive, path, source)
            check_count(len(found))
        if found:
            return found
    if not any(path.suffix in suffixes for path in paths for suffixes in _PACKED):
        for path in paths:
            refuse_by_suffix(path.suffix, "holds")
        raise InputError(f"holds no outline file ({', '.join(sum(_PACKED, ()))})")
    return found


def _read_member(archive: Archive, path: PurePosixPath, source: Source) -> list[Outline]:
    key = next(name for name in archive.names if PurePosixPath(name) == path)
    near = {geopackage.LOG: key + geopackage.LOG}
    if path.suffix == ".shp":
        near = {suffix: key.removesuffix(".shp") + suffix for suffix in gdal.SIDECARS}
    beside = {end: archive.read(name) for end, name in near.items() if name in archive.names}
    member = Source(archive.read(key), archive.names[key], beside, source.rows_are_points)
    stem = PurePosixPath(member.name).stem
    title = stem if path.suffix == ".shp" and beside else ""
    return [replace(one, name=one.name or title, layer=one.layer or stem) for one in _read(member)]


def _read(source: Source) -> list[Outline]:
    data, name = source.data, source.name
    with located(name):
        if source.suffix in gdal.SIDECARS:
            raise InputError("is one part of a Shapefile; give the .shp file")
        for magic, read in _BINARY.items():
            if data.startswith(magic):
                return read(source)
        refuse_by_start(data)
        if b"\0\0\0\0" in data[:4000]:  # No text has these, whatever its encoding.
            refuse_by_suffix(source.suffix)
    check_size(len(data), MAX_TEXT_BYTES, name)
    declared = re.match(rb"\s*<\?xml[^>]{0,99}encoding=[\"']([\w-]{1,30})", data[:400])
    text = decode(data, name, declared[1].decode() if declared else None)
    with located(name):
        return _read_text(text, source)


def _read_text(text: str, source: Source) -> list[Outline]:
    start, suffix = text.lstrip()[:200], source.suffix
    if not start:
        raise InputError("is empty")
    if start[0] == "<" and not start.lower().startswith(("<http", "<urn:")):
        root = markup.parse_xml(text)
        if root.tag not in _XML:
            refuse_by_suffix(suffix)
            raise InputError(f"is XML that starts with {root.tag[:40]!r}, not KML, GPX or OSM")
        return _XML[root.tag](root)
    if start[0] == "{" or suffix in (".json", ".geojson", ".topojson", ".plan"):
        refuse_by_suffix(suffix)
        check_values(text)
        osm.check_overpass(text)
        top = members(parse_json(text, forgive_repeats), "the top level")
        if "type" not in top:
            check_kind(top, "an outline")
        return next(read for fits, read in _JSON if fits(top))(top)
    for fits, read in _TEXT:
        if fits(text, suffix):
            return read(text)
    if suffix in _TABLES:
        return read_delimited(text, source.rows_are_points)
    if suffix in (".yaml", ".yml"):
        check_kind(parse_document(text, ""), "an outline")
    refuse_by_suffix(suffix)
    raise InputError(f"is in none of the formats that are read: {FORMATS}")


def _is_esri(root: dict[str, Any]) -> bool:
    """GeoJSON has a ``type`` at its top, unless that was forgotten, and never these keys."""
    features = root.get("features")
    first = features[0] if isinstance(features, list) and features else root
    inner = first.get("geometry") if isinstance(first, dict) else None
    holders = [holder for holder in (root, first, inner) if isinstance(holder, dict)]
    return any(key.lower() in _ESRI_KEYS for holder in holders for key in holder)
