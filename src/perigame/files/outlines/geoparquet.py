"""GeoParquet, read by pyarrow from memory, a few rows at a time."""

import json
import struct
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from perigame.errors import InputError
from perigame.files.documents import parse_json
from perigame.files.nesting import MAX_DEPTH, TOO_DEEP
from perigame.files.outlines.crs import check_definition
from perigame.files.outlines.geojson import members
from perigame.files.outlines.outline import (
    WGS84,
    Outline,
    check_cells,
    check_count,
    check_vertices,
    name_in,
    tidy_properties,
)
from perigame.files.outlines.parquet_pages import footer_start, page_sizes
from perigame.files.text import MB, check_size

MAGIC = b"PAR1"
# Of the columns that are read. At once they are held as pages, as Arrow's arrays and as Python's.
MAX_DATA_BYTES = 32 * MB
MAX_CELLS = 1_000_000
MAX_WIDTH = 1_000  # Bytes.
MAX_LISTED = 100_000  # In one list of the footer, for which pyarrow makes room before it reads it.


def read_geoparquet(data: bytes) -> list[Outline]:
    """The main geometry of each row."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    outlines, vertices = [], 0
    try:
        footer_start(data)
        file = pq.ParquetFile(pa.BufferReader(data), thrift_container_size_limit=MAX_LISTED)
        column, about = _geometry_column(file.metadata.metadata or {})
        crs = _crs(about.get("crs", WGS84))
        order: Any = "stated" if about.get("edges") == "spherical" else "customary"
        for row in _rows(data, file, column):
            if (wkb := row.pop(column)) is not None:
                check_vertices(vertices := vertices + _count_vertices(wkb))
                with np.errstate(all="ignore"):
                    shape = shapely.force_2d(shapely.from_wkb(wkb, on_invalid="fix"))
                if shape is not None:
                    values = tidy_properties(row)
                    outlines.append(Outline(name_in(values), shape, crs, order, properties=values))
    except InputError:
        raise
    except (
        pa.ArrowException,
        shapely.errors.ShapelyError,
        struct.error,
        OSError,
        ValueError,
    ) as error:
        raise InputError(f"is damaged: {str(error)[:200]}") from None
    return outlines


def _geometry_column(metadata: dict[bytes, bytes]) -> tuple[str, dict[str, Any]]:
    """Its name, and what the file says of it."""
    if b"geo" not in metadata:
        raise InputError("is a Parquet table with no geometry; save it as GeoParquet, or as CSV")
    geo = members(parse_json(metadata[b"geo"].decode()), "geo")
    name = str(geo.get("primary_column"))
    about = members(members(geo.get("columns"), "geo.columns").get(name.lower()), "geo.columns")
    if str(about.get("encoding")).upper() != "WKB":
        raise InputError("has GeoArrow geometries, which are not read; save it with WKB encoding")
    return name, about


def _crs(crs: object) -> str | None:
    """A code or WKT for PROJJSON."""
    if not isinstance(crs, dict):
        return None if crs is None else str(crs)
    if isinstance(code := crs.get("id"), dict):
        name = f"{code.get('authority')}:{code.get('code')}"
        return WGS84 if name == "OGC:CRS84" else name
    import pyproj

    text = json.dumps(crs)
    check_definition(text.replace("{", ""))
    try:
        return pyproj.CRS.from_json(text).to_wkt()
    except pyproj.exceptions.ProjError:
        return str(crs.get("name"))  # For the reader of CRSs to refuse, unless one is given.


def _rows(data: bytes, file: Any, column: str) -> Iterator[dict[str, Any]]:
    """The geometry, the texts and the numbers of each row."""
    from pyarrow import types

    schema, metadata = file.schema_arrow, file.metadata
    kinds = (types.is_string, types.is_large_string, types.is_integer, types.is_floating)
    names = [field.name for field in schema if any(kind(field.type) for kind in kinds)]
    if column in names or schema.names.count(column) != 1:
        raise InputError(f"has no column {column[:80]!r} of geometries")
    check_count(metadata.num_rows)
    check_cells(metadata.num_rows, len(names), MAX_CELLS)
    pages = page_sizes(data, _leaves(file.schema, {column, *names}))
    check_size(sum(map(sum, pages)), MAX_DATA_BYTES, "its data")
    # A value is stored once however many rows repeat it, so each may be as large as its page.
    largest_row = sum(max(sizes, default=0) for sizes in pages)
    at_once, rows, size = min(MAX_DATA_BYTES // max(largest_row, 1), 1024), 0, 0
    for batch in file.iter_batches(at_once, columns=[column, *names], use_threads=False):
        check_count(rows := rows + batch.num_rows)  # The footer's count may be untrue, too.
        check_cells(rows, len(names), MAX_CELLS)
        check_size(size := size + batch.nbytes, MAX_DATA_BYTES, "its data")
        yield from batch.to_pylist()


def _leaves(schema: Any, names: set[str]) -> list[int]:
    """The numbers of the stored columns that pyarrow reads for these `names`."""
    leaves = []
    for number in range(len(schema)):
        leaf = schema.column(number)
        if leaf.path in names or leaf.path.partition(".")[0] in names:
            # A list, or a value of a fixed width, can be of any size and take no room in the file.
            if leaf.max_repetition_level or leaf.length > MAX_WIDTH:
                raise InputError(f"its column {leaf.path[:80]!r} is not one plain value a row")
            leaves.append(number)
    return leaves


def _count_vertices(wkb: object) -> int:
    """Walk over well-known binary first, because GEOS would overflow its stack on deep nesting."""
    if not isinstance(wkb, bytes):
        raise InputError("has a geometry that is not well-known binary")
    at, vertices, pending = 0, 0, [1]  # How many geometries are still to come at each level.
    while pending:
        if len(pending) > MAX_DEPTH:
            raise InputError(TOO_DEEP)
        if not pending[-1]:
            pending.pop()
            continue
        pending[-1] -= 1
        whole = struct.Struct("<I" if wkb[at : at + 1] == b"\1" else ">I")
        (code,) = whole.unpack_from(wkb, at + 1)
        extra, kind = divmod(code & 0xFFFF, 1000)
        if not 1 <= kind <= 7 or extra > 3:
            raise InputError("has curves or surfaces, which are not read")
        # Heights and measures are marked in the ISO's way or in PostGIS's, which may add an SRID.
        width = 8 * (2 + (extra | code >> 31 | code >> 29 & 2).bit_count())
        at += 5 + 4 * (code >> 29 & 1)
        if kind == 1:
            at, vertices = at + width, vertices + 1
            continue
        lines = 1
        if kind > 2:
            (lines,), at = whole.unpack_from(wkb, at), at + 4
            check_vertices(vertices := vertices + lines)
        if kind > 3:
            pending.append(lines)
            continue
        for _ in range(lines):
            (count,) = whole.unpack_from(wkb, at)
            at, vertices = at + 4 + count * width, vertices + count
    if at > len(wkb):
        raise InputError("is damaged: a geometry is cut short")
    return vertices
