"""Reading with GDAL, which only ever opens checked copies in an empty folder of our own."""

import sqlite3
import struct
import tempfile
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from perigame.errors import InputError, require
from perigame.files.outlines import geopackage
from perigame.files.outlines.outline import (
    MAX_OUTLINES,
    Outline,
    check_count,
    name_in,
    tidy_properties,
)
from perigame.files.text import decode, warn

# It has a zero byte, as have the others that GDAL is shown,
# at which the drivers that search a file's start for their own tags stop.
SHAPEFILE_MAGIC = b"\x00\x00\x27\x0a"
SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
MAX_LAYERS = 100
ARC_STEP = 1.0  # Degrees. An arc of a drawing is then too short by 13 parts in a million.

_LANGUAGE = slice(29, 30)  # The byte of a .dbf file that names its code page, or is zero.
_WRITE_MODE = slice(18, 19)  # The byte of a database that is 2 while edits go to a log.
_LEGACY = b"1252"

_LOCK = threading.Lock()  # GDAL's options are global.


def read_shapefile(shp: bytes, sidecars: Mapping[str, bytes]) -> list[Outline]:
    """The shapes of a Shapefile, given those of its `SIDECARS` that exist."""
    if not shp.startswith(SHAPEFILE_MAGIC) or len(shp) < 100:
        raise InputError("is not a Shapefile")
    if 2 * struct.unpack_from(">I", shp, 24)[0] > len(shp):
        raise InputError("is cut short")
    index = sidecars.get(".shx", b"")[100:]
    if 2 * np.frombuffer(index, ">u4", len(index) // 8 * 2)[1::2].sum(dtype=float) > len(shp):
        raise InputError("its .shx file does not belong to it")
    crs = decode(sidecars.get(".prj", b""), "its .prj file").strip() or None
    files = {".shp": shp} | {key: data for key, data in sidecars.items() if key != ".prj"}
    if sidecars.get(".dbf", b"")[_LANGUAGE] == b"\0":
        files.setdefault(".cpg", b"UTF-8")  # pyogrio would take it for Latin-1.
    return [replace(outline, crs=crs) for outline in read_copy(files)]


def read_geopackage(data: bytes, beside: Mapping[str, bytes]) -> list[Outline]:
    """The features of each layer, with the edits that are still in the log `beside` it."""
    if data[_WRITE_MODE] == b"\2" and geopackage.LOG not in beside:
        warn("may have been open in another program, whose latest edits are in its -wal file.")
    return read_copy({".gpkg": data, f".gpkg{geopackage.LOG}": beside.get(geopackage.LOG, b"")})


def read_copy(files: Mapping[str, bytes], layers: Sequence[str] | None = None) -> list[Outline]:
    """The features in the first of `files`, which maps suffixes to checked contents."""
    pyogrio = require("pyogrio", "geo", "Reading this format")
    failures = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, sqlite3.Error)
    with tempfile.TemporaryDirectory(prefix="perigame") as folder:
        for suffix, data in files.items():
            Path(folder, f"site{suffix}").write_bytes(data)
        path = Path(folder, f"site{next(iter(files))}")
        try:
            if path.suffix == ".gpkg":
                path = geopackage.keep_plain_tables(path)
            restore = ".shx" not in files
            with _options(pyogrio, SHAPE_RESTORE_SHX=restore, OGR_ARC_STEPSIZE=str(ARC_STEP)):
                return _read_layers(pyogrio, path, layers)
        except InputError:
            raise
        except (*failures, shapely.errors.ShapelyError, ValueError, LookupError) as error:
            if isinstance(error, UnicodeDecodeError) and files.get(".cpg", _LEGACY) != _LEGACY:
                warn("its names are not UTF-8, so they were read as Windows-1252.")
                return read_copy({**files, ".cpg": _LEGACY}, layers)
            cause = str(error).replace(str(path), "it").split(".;")[0][:200]
            raise InputError(f"is damaged: {cause}") from None


@contextmanager
def _options(pyogrio: Any, **options: object) -> Iterator[None]:
    with _LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pyogrio")  # They speak of the copy.
        before = {key: pyogrio.get_gdal_config_option(key) for key in options}
        pyogrio.set_gdal_config_options(options)
        try:
            yield
        finally:
            pyogrio.set_gdal_config_options(before)


def _read_layers(pyogrio: Any, path: Path, layers: Sequence[str] | None) -> list[Outline]:
    layers = layers or [name for name, kind in pyogrio.list_layers(path) if kind is not None]
    if len(layers) > MAX_LAYERS:
        raise InputError(f"has more than the limit of {MAX_LAYERS} layers")
    outlines: list[Outline] = []
    for layer in layers:
        meta, _, shapes, fields = pyogrio.raw.read(
            path, layer=layer, force_2d=True, max_features=MAX_OUTLINES + 1, datetime_as_string=True
        )
        check_count(len(outlines) + len(shapes))
        rows = zip(*(field.tolist() for field in fields), strict=True)
        title = layer if path.suffix == ".gpkg" else ""
        for shape in shapely.from_wkb(shapes, on_invalid="fix"):
            values = tidy_properties(dict(zip(meta["fields"], next(rows, ()), strict=True)))
            if shape is not None:
                name = name_in(values) or title
                outlines.append(Outline(name, shape, meta["crs"], properties=values, layer=title))
    return outlines
