"""OpenStreetMap and GeoParquet stay within the memory that the other readers are held to."""

import io
import json
import tracemalloc

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import perigame as pg
from perigame.files.outlines import geoparquet, osm
from perigame.files.outlines.load import site_from_bytes
from perigame.files.outlines.parquet_pages import page_sizes
from perigame.files.text import MB
from tests.files.outlines.test_more_formats import YARD

CAP = 300 << 20
HISTORY = 'version="12" changeset="1234567" timestamp="2020-01-01T00:00:00Z" user="ab" uid="123"'


def ring(count):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([47 + np.sin(angles) / 100, 8 + np.cos(angles) / 100]).round(7).tolist()


def many_nodes(count):
    nodes = [
        f'<node id="{n}" {HISTORY} lat="{lat}" lon="{lon}"/>'
        for n, (lat, lon) in enumerate(ring(count - 5))
    ]
    stops = "".join(f'<nd ref="{n * count // 4}"/>' for n in range(3))
    return "\n".join(["<osm>", *nodes, f'<way id="1">{stops}</way></osm>'])


def many_ways(count):
    way = '<nd lat="47.1" lon="8.1"/><nd lat="47.2" lon="8.2"/><nd lat="47.1" lon="8.2"/>'
    ways = "".join(f'<way id="{n}">{way}</way>' for n in range(count // 4 - 1))
    return f"<osm>{ways}</osm>"


def overpass(count):
    nodes = [
        {"type": "node", "id": n, "lat": lat, "lon": lon}
        for n, (lat, lon) in enumerate(ring(count - 2))
    ]
    way = {"type": "way", "id": 1, "nodes": [n * count // 4 for n in range(3)]}
    return json.dumps({"version": 0.6, "elements": [*nodes, way]})


def peak_of(data):
    """The memory that Python takes to read `data`."""
    tracemalloc.start()
    try:
        assert site_from_bytes(data, "f", 1).length > 0
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("make", [many_nodes, many_ways, overpass])
def test_soak_openstreetmap_at_its_limit_fits_the_cap(sized, make):
    """Memory grows in step with the elements, so a share of them gets that share of the cap."""
    site_from_bytes(make(20).encode(), "f", 1)  # For the imports.
    count = sized(5_000, 180_000)  # More nodes with their history would pass the limit on text.
    assert peak_of(make(count).encode()) < CAP * count / osm.MAX_ELEMENTS


@pytest.mark.parametrize("make", [many_nodes, overpass])
def test_openstreetmap_past_its_limit_is_refused(monkeypatch, make):
    monkeypatch.setattr(osm, "MAX_ELEMENTS", 100)
    assert site_from_bytes(make(100).encode(), "f").length > 0
    with pytest.raises(pg.InputError, match=r"passes the limit of .*100 elements"):
        site_from_bytes(make(101).encode(), "f")


def test_geojson_with_a_property_called_elements_is_not_held_to_that_limit(monkeypatch):
    monkeypatch.setattr(osm, "MAX_ELEMENTS", 1)
    data = {"type": "Feature", "properties": {"elements": []}, "geometry": YARD.__geo_interface__}
    assert site_from_bytes(json.dumps(data).encode(), "f").length > 0


def parquet(columns, **options):
    rows = max(map(len, columns.values()))
    geo = {"primary_column": "shape", "columns": {"shape": {"encoding": "WKB"}}}
    table = pa.table({"shape": [YARD.wkb] * rows} | columns, metadata={"geo": json.dumps(geo)})
    pq.write_table(table, stream := io.BytesIO(), **options)
    return stream.getvalue()


def with_footer_saying(data, number, instead):
    """`data`, with a `number` of its footer replaced by a small one that takes as many bytes."""

    def spelled(value, width):
        digits = [2 * value >> 7 * n & 127 for n in range(width)]
        return bytes([digit | 128 for digit in digits[:-1]] + digits[-1:])

    width, start = number.bit_length() // 7 + 1, -8 - int.from_bytes(data[-8:-4], "little")
    return data[:start] + data[start:].replace(spelled(number, width), spelled(instead, width))


def row_group(data):
    return pq.read_metadata(io.BytesIO(data)).row_group(0)


@pytest.mark.parametrize(
    "options",
    [{"use_dictionary": True}, {"use_dictionary": False, "data_page_version": "2.0"}],
    ids=str,
)
def test_a_footer_that_understates_the_size_is_not_believed(monkeypatch, options):
    data = parquet({"note": ["a" * (geoparquet.MAX_DATA_BYTES + 1)]}, compression="zstd", **options)
    for size in (
        row_group(data).total_byte_size,
        row_group(data).column(1).total_uncompressed_size,
    ):
        data = with_footer_saying(data, size, 100)
    assert len(data) < 10_000
    assert (
        row_group(data).total_byte_size == row_group(data).column(1).total_uncompressed_size == 100
    )
    monkeypatch.delattr(pq.ParquetFile, "iter_batches")  # Nothing may be unpacked.
    with pytest.raises(pg.InputError, match="its data: is larger than the limit of 32 MB"):
        site_from_bytes(data, "f")


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("compression", ["none", "snappy", "zstd"])
@pytest.mark.parametrize("dictionary", [False, True])
def test_the_pages_add_up_to_what_a_true_footer_says(version, compression, dictionary):
    data = parquet(
        {"note": [None if n % 7 == 0 else f"{n:0200}" for n in range(3_000)]},
        data_page_version=version,
        compression=compression,
        use_dictionary=dictionary,
        row_group_size=2_000,
        data_page_size=10_000,
        write_batch_size=100,
        write_statistics=False,
        write_page_checksum=True,
    )
    footer = pq.read_metadata(io.BytesIO(data))
    stated = sum(footer.row_group(n).column(1).total_uncompressed_size for n in range(2))
    (sizes,) = page_sizes(data, [1])
    assert len(sizes) >= 4
    assert 0 < stated - sum(sizes) < 40 * len(sizes)  # The footer also counts each page's header.


def test_a_large_column_that_is_not_read_does_not_count():
    data = parquet({"photo": [bytes(geoparquet.MAX_DATA_BYTES + 1)]}, compression="zstd")
    assert site_from_bytes(data, "f").length > 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: {"note": ["a" * MB] * 40}, "limit of 32 MB"),
        (lambda: {f"c{n}": np.zeros(50_000) for n in range(21)}, "limit of 1,000,000 values"),
        (lambda: {"shape": [[YARD.wkb]]}, "not one plain value a row"),
        (lambda: {"shape": pa.array([None], pa.binary(10_000))}, "not one plain value a row"),
        (lambda: {"c" * MB: [1]}, "its footer: is larger than the limit of 1 MB"),
    ],
    ids=["repeats", "cells", "lists", "width", "footer"],
)
def test_geoparquet_past_a_limit_is_refused(make, message):
    with pytest.raises(pg.InputError, match=message):
        site_from_bytes(parquet(make(), dictionary_pagesize_limit=2 * MB), "f")


def test_soak_geoparquet_at_its_limits_fits_the_cap(sized):
    def table(rows):
        return parquet({f"Column {c}": [f"{n:016}" for n in range(rows)] for c in range(10)})

    site_from_bytes(table(1), "f")  # For the imports.
    rows = sized(2_000, 100_000)
    assert peak_of(table(rows)) < CAP * rows * 10 / geoparquet.MAX_CELLS
