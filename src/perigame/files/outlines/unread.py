"""Files that are taken for outlines but are not read: what each is, and how to convert it."""

import re
from typing import NamedTuple

from perigame.errors import InputError

_QGIS = "open it in QGIS, and export the layer as a GeoPackage"
_LAYER = "export the layer itself as a GeoPackage"
_DXF = "save it as an ASCII DXF file"
_TRACE = "trace the outline in QGIS or Google Earth, and save that"
_SHEET = "save it as CSV, or as .xlsx"


class Unread(NamedTuple):
    """A kind of file, known by one of its suffixes or by a pattern that its first bytes match."""

    what: str
    advice: str
    suffixes: str = ""
    start: bytes = rb"(?!)"


def _xml(tags: bytes) -> bytes:
    return rb"(?is)(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<(\w+:)?(" + tags + rb")[\s>]"


UNREAD = (
    Unread("an AutoCAD DWG drawing", _DXF, ".dwg", rb"AC10\d\d\0"),
    Unread("a binary DXF drawing", _DXF, "", rb"AutoCAD Binary DXF"),
    Unread("a MicroStation drawing", _DXF, ".dgn"),
    Unread("a PDF document", _TRACE, ".pdf", rb"%PDF-"),
    Unread("a picture", _TRACE, ".tif .tiff .png .jpg", rb"II[*+]\0|MM\0[*+]|\x89PNG|\xff\xd8\xff"),
    Unread("an SVG picture", _DXF, ".svg", _xml(b"svg")),
    Unread("a point cloud", _TRACE, ".las .laz", rb"LASF"),
    Unread("an old or locked office document", _SHEET, ".xls", rb"\xd0\xcf\x11\xe0"),
    Unread("a spreadsheet of another kind", _SHEET, ".ods .xlsb .numbers", _xml(b"Workbook")),
    Unread(
        "a compressed file",
        "unpack it first",
        ".gz .bz2 .xz .7z .rar .tar .zst",
        rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    ),
    Unread(
        "OpenStreetMap's PBF",
        "convert it: osmium cat FILE -o site.osm",
        ".pbf",
        rb"(?s).{6}OSMHeader",
    ),
    Unread("an Arrow table", "save it as GeoParquet", ".arrow .feather", rb"ARROW1"),
    Unread("a Garmin activity", "export it as GPX", ".fit .tcx", _xml(b"TrainingCenterDatabase")),
    Unread(
        "a GPS receiver's NMEA log", "convert it to GPX with GPSBabel", ".nmea", rb"\$G[A-Z]{4},"
    ),
    Unread("a MapInfo table", _QGIS, ".mif .mid", rb"(?i)\s*(!table|version\s+\d+\s+charset)"),
    Unread("part of an Esri geodatabase", _QGIS, ".gdbtable .mdb"),
    Unread("GML", _QGIS, ".gml", _xml(b"FeatureCollection|CityModel")),
    Unread("LandXML", _DXF, "", _xml(b"LandXML")),
    Unread("a sequence of GeoJSON texts", _QGIS, "", rb'\x1e|\{"type".*\}\r?\n\{"type"'),
    Unread("a QGIS project, which only names its data", _LAYER, ".qgs .qgz .qlr", _xml(b"qgis")),
    Unread("an ArcGIS project, which only names its data", _LAYER, ".aprx .mxd .lyr .lyrx"),
    Unread("a GDAL virtual file, which only names its data", _LAYER, "", _xml(b"OGRVRTDataSource")),
    Unread("a web page", "download the file itself, not the page that shows it", "", _xml(b"html")),
    Unread(
        "a Git LFS pointer", "fetch the file with git lfs pull", "", rb"version https://git-lfs"
    ),
)


def refuse_by_start(data: bytes) -> None:
    """Refuse a file whose first bytes show that it is of one of these kinds."""
    for kind in UNREAD:
        if re.match(kind.start, data[:4000]):
            raise InputError(f"is {kind.what}; {kind.advice}")


def refuse_by_suffix(suffix: str, verb: str = "is") -> None:
    """The same by its suffix, once no reader has known its contents."""
    for kind in UNREAD:
        if suffix in kind.suffixes.split():
            raise InputError(f"{verb} {kind.what}; {kind.advice}")
