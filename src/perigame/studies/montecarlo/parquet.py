"""A part as the bytes of an ordinary Parquet file, which carries a checksum of its whole self.

Parquet's own checksums cover neither the footer nor the headers of pages.
"""

import hashlib
from collections.abc import Sequence
from typing import Any

from perigame.errors import InputError
from perigame.studies.montecarlo.layout import Layout, Part

STARTS = ("defender_arcs", "intruder_points")

# The checksum is the SHA-256 of the file with zeros in the checksum's place.
_MARK, _BLANK = b"perigame-sha256:", b"0" * 64


def encode(table: Any, layout: Layout, part: Part) -> bytes:
    """The file of a `pyarrow.Table`."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    sink = pa.BufferOutputStream()
    plain = [name for name in table.column_names if name not in (*STARTS, "row", "sample")]
    options = {"use_dictionary": plain, "write_statistics": [*plain, "row"], "store_schema": False}
    with pq.ParquetWriter(sink, table.schema, **options) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata(
            {
                "perigame.version": str(layout.version),
                "perigame.seed": str(layout.spec.seed),
                "perigame.manifest": layout.text,
                "perigame.part": _MARK + _identity(layout, part) + _BLANK,
            }
        )
    data = sink.getvalue().to_pybytes()
    head, tag, tail = data.rpartition(_MARK + _identity(layout, part))
    return b"".join((head, tag, hashlib.sha256(data).hexdigest().encode(), tail[len(_BLANK) :]))


def check(data: bytes, layout: Layout, part: Part) -> None:
    """Refuse anything but this part of this study, to the last bit."""
    tag = _MARK + _identity(layout, part)
    start = data.rfind(tag) + len(tag)
    if start < len(tag):
        raise InputError("is cut short, or does not belong here")
    digest = hashlib.sha256(memoryview(data)[:start])
    digest.update(_BLANK + data[start + len(_BLANK) :])
    if digest.hexdigest().encode() != data[start : start + len(_BLANK)]:
        raise InputError("does not match its checksum")


def decode(data: bytes, columns: Sequence[str] | None = None) -> Any:
    """The `pyarrow.Table` in a file that has been checked."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    return pq.ParquetFile(pa.BufferReader(data)).read(columns, use_threads=False)


def _identity(layout: Layout, part: Part) -> bytes:
    return f"{layout.fingerprint}:{part.setting}:{part.first}:".encode()
