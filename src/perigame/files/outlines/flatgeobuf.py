"""FlatGeobuf, measured before GDAL reads it.

Its parts are pointers. Many may point to one list of vertices, so a small file can stand for more
of them than would fit in memory.
"""

import struct

from perigame.errors import InputError
from perigame.files.nesting import MAX_DEPTH, TOO_DEEP
from perigame.files.outlines.crs import check_definition
from perigame.files.outlines.gdal import read_copy
from perigame.files.outlines.outline import Outline, check_cells, check_count, check_vertices

MAGIC = b"fgb\x03fgb"
MAX_HEADER_BYTES = 1 << 20  # So its size has a zero byte, at which GDAL's other drivers stop.

# The numbers of the fields that are looked at: in the header, in its CRS, and in a geometry.
_COLUMNS, _FEATURES, _NODE_SIZE, _CRS = 7, 8, 9, 10
_CRS_TEXTS = (0, 4, 5)
_XY, _PARTS = 1, 7
_NODE_BYTES = 40


def read_flatgeobuf(data: bytes) -> list[Outline]:
    """Each feature."""
    try:
        _measure(data)
    except struct.error:
        raise InputError("is damaged, or cut short") from None
    return read_copy({".fgb": data})


def _measure(data: bytes) -> None:
    size, header = _number(data, 8), _follow(data, 12)
    if size > MAX_HEADER_BYTES:
        raise struct.error
    crs = _child(data, header, _CRS)
    for field in _CRS_TEXTS if crs else ():
        if text := _child(data, crs, field):
            check_definition(data[text + 4 : text + 4 + _number(data, text)].decode("latin-1"))
    stated = _number(data, at, "<Q") if (at := _field(data, header, _FEATURES)) else 0
    node_size = _number(data, at, "<H") if (at := _field(data, header, _NODE_SIZE)) else 16
    check_count(stated)
    start, count, vertices = 12 + size + _index_bytes(stated, node_size), 0, 0
    while start < len(data):
        # Invariant: `pending` holds the geometries of this feature that are still to be counted.
        pending = [(_child(data, _follow(data, start + 4), 0), 0)]
        while pending:
            geometry, depth = pending.pop()
            if depth > MAX_DEPTH:
                raise InputError(TOO_DEEP)
            if geometry:
                parts = _length(data, geometry, _PARTS)
                check_vertices(vertices := vertices + _length(data, geometry, _XY) // 2 + parts)
                first = _child(data, geometry, _PARTS) + 4
                pending += [(_follow(data, first + 4 * n), depth + 1) for n in range(parts)]
        start, count = start + 4 + _number(data, start), count + 1
        check_count(count)
    if start != len(data) or stated not in (0, count):
        raise struct.error
    check_cells(count, _length(data, header, _COLUMNS))


def _index_bytes(features: int, node_size: int) -> int:
    """The size of the tree that lies between the header and the features."""
    if not features or not node_size:
        return 0
    level = nodes = features
    while level > 1 or nodes == features:
        level = -(-level // max(node_size, 2))
        nodes += level
    return nodes * _NODE_BYTES


def _number(data: bytes, at: int, form: str = "<I") -> int:
    if at < 0:
        raise struct.error
    return int(struct.unpack_from(form, data, at)[0])


def _follow(data: bytes, at: int) -> int:
    return at + _number(data, at)


def _field(data: bytes, table: int, field: int) -> int:
    """Where a field of a FlatBuffers table is, or 0 if it is absent."""
    fields, slot = table - _number(data, table, "<i"), 4 + 2 * field
    offset = _number(data, fields + slot, "<H") if slot < _number(data, fields, "<H") else 0
    return offset and table + offset


def _child(data: bytes, table: int, field: int) -> int:
    at = _field(data, table, field)
    return at and _follow(data, at)


def _length(data: bytes, table: int, field: int) -> int:
    at = _child(data, table, field)
    return at and _number(data, at)
