"""Choosing an export's format by its suffix, and writing it."""

from perigame._atomic import replacing
from perigame.errors import InputError
from perigame.files.exports.geojson import geojson_as_site, standard_geojson
from perigame.files.exports.layout import Layout
from perigame.files.exports.markup import gpx, kml
from perigame.files.exports.mission import mission
from perigame.files.exports.table import table
from perigame.files.outlines.site import Site
from perigame.files.text import PathLike, as_path, located

REPORT = ".html"  # Which `perigame.viz` writes.
_WRITERS = {".geojson": geojson_as_site, ".kml": kml, ".csv": table, ".gpx": gpx, ".plan": mission}
_IN_DEGREES = {".kml": "KML", ".gpx": "GPX", ".plan": "a QGroundControl plan"}
SUFFIXES = (*_WRITERS, REPORT)


def check_export(site: Site, path: PathLike, rfc7946: bool = False) -> str:
    """The suffix of `path`, unless its format does not exist or cannot hold this site."""
    suffix = as_path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the name must end in one of {', '.join(SUFFIXES)}")
    kind = "RFC 7946 GeoJSON" if rfc7946 and suffix == ".geojson" else _IN_DEGREES.get(suffix)
    if kind and site.crs is None:
        raise InputError(
            f"{path}: {kind} is always in degrees, and the outline has no CRS; give --crs, or "
            "write plain GeoJSON or CSV"
        )
    return suffix


def export_layout(layout: Layout, path: PathLike, rfc7946: bool = False) -> None:
    """Write `layout` in the format that the suffix of `path` names, which is not a report's."""
    suffix = check_export(layout.site, path, rfc7946)
    writer = standard_geojson if rfc7946 and suffix == ".geojson" else _WRITERS[suffix]
    with located(str(path)):
        text = writer(layout)
    with replacing(as_path(path)) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
