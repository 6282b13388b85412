"""An outline file leads to no other file and to no server, and cannot exhaust the machine."""

import io
import json
import os
import socketserver
import sqlite3
import struct
import subprocess
import sys
import threading
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import shapely

import perigame as pg
from perigame.files.outlines.crs import convert, resolve
from perigame.files.outlines.load import site_from_bytes
from tests.files.outlines import test_formats
from tests.files.outlines.test_more_formats import INPUTS, YARD, by_gdal, drawing, parquet

EXAMPLES = Path(__file__).parents[3] / "examples"
KML = (EXAMPLES / "estate.kml").read_text()
SUFFIXES = [".kml", ".kmz", ".gpx", ".shp", ".gpkg", ".zip", ".geojson", ".csv", ".vrt"]
SUFFIXES += [".fgb", ".dxf", ".parquet", ".xlsx", ".osm", ".topojson"]


@pytest.fixture
def address():
    """The address of a server of our own, on loopback, that nothing may call."""
    calls = []
    with socketserver.TCPServer(("127.0.0.1", 0), lambda *call: calls.append(call)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_address[1]}"
        server.shutdown()
    assert not calls


@pytest.fixture
def geopackage(tmp_path):
    """``geopackage(sql)`` is a GeoPackage of one triangle, changed by `sql`."""
    import pyogrio.raw

    def make(sql):
        path, shapes = tmp_path / "f.gpkg", np.array([shapely.box(6, 51, 6.1, 51.1).wkb], object)
        pyogrio.raw.write(path, shapes, [], [], crs="EPSG:4326", geometry_type="Polygon")
        with closing(sqlite3.connect(path)) as database:
            database.executescript(sql)
        return path

    return make


def zipped(name, data, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method, compresslevel=1) as archive:
        archive.writestr(name, data)
    return stream.getvalue()


def virtual(source):
    return (
        f'<OGRVRTDataSource><OGRVRTLayer name="solar_farm"><SrcDataSource>{source}'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_virtual_file_is_refused_under_any_suffix(suffix, address):
    for source in (EXAMPLES / "solar_farm.geojson", f"/vsicurl/{address}/f.geojson"):
        text = virtual(source).encode()
        for data in (
            text,
            b"<kml>" + text + b"</kml>",
            b"<gpx><!--" + text + b"--></gpx>",
            b"\0\0\x27\x0a" + bytes(24) + text,
            b"SQLite format 3\0" + text,
            b"fgb\3fgb\1" + text,
            b"PAR1" + text,
            drawing(("TEXT", 1, text.decode()), ("POINT", 8, text.decode(), 10, 0, 20, 0)).encode(),
            zipped(f"f{suffix}", text),
        ):
            with pytest.raises(pg.InputError):
                site_from_bytes(data, f"f{suffix}")


def test_links_in_kml_are_not_followed(address):
    links = (
        f"<NetworkLink><Link><href>{address}/more.kml</href></Link></NetworkLink>"
        f"<NetworkLink><Link><href>{EXAMPLES / 'estate.kml'}</href></Link></NetworkLink></Folder>"
    )
    text = KML.replace("</Folder>", links)
    text = text.replace("<Polygon>", f"<styleUrl>{address}/style.kml#a</styleUrl><Polygon>")
    with (
        pytest.warns(UserWarning, match="network links"),
        pytest.raises(pg.InputError, match="has 2 outlines"),
    ):
        site_from_bytes(text.encode(), "f.kml")


def test_entities_are_refused(address):
    text = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{address}/e">]><kml>&e;</kml>'
    with pytest.raises(pg.InputError, match="DOCTYPE"):
        site_from_bytes(text.encode(), "f.kml")


def test_only_local_paths_are_opened(address, tmp_path):
    (tmp_path / "f.kmz").write_bytes(zipped("doc.kml", KML))
    for path in (f"{address}/f.kml", f"/vsicurl/{address}/f.kml", f"/vsizip/{tmp_path}/f.kmz"):
        with pytest.raises(pg.InputError, match=r"only local files|cannot be read"):
            pg.load_site(path, 1)


def test_a_crs_may_not_name_a_file(address, geopackage, tmp_path):
    outline = json.loads((EXAMPLES / "solar_farm.geojson").read_text())
    for crs in (
        {"type": "link", "properties": {"href": f"{address}/crs"}},
        f"+proj=longlat +ellps=WGS84 +nadgrids={address}/grid.tif",
        f"+init={tmp_path}/definitions:1",
    ):
        with pytest.raises(pg.InputError, match="the CRS"):
            site_from_bytes(json.dumps(outline | {"crs": crs}).encode(), "f.json")
    path = geopackage(f"UPDATE gpkg_spatial_ref_sys SET definition = '+init={tmp_path}/d:1'")
    with pytest.raises(pg.InputError, match="refers to other files"):
        pg.load_site(path)


def test_nor_may_that_of_a_newer_format(address, tmp_path):
    grid = f"+proj=longlat +ellps=WGS84 +nadgrids={address}/grid.tif"
    rings = [list(YARD.exterior.coords)]
    flat = (INPUTS / "yard.fgb").read_bytes()
    for data in (
        json.dumps({"rings": rings, "spatialReference": {"wkt": grid}}).encode(),
        f"<{address}/crs> {YARD.wkt}".encode(),
        parquet([YARD.wkb], crs=grid),
        parquet([YARD.wkb], crs={"remarks": grid}),
        flat.replace(b"World Geodetic", b"+init=/a/b:123", 1),
    ):
        with pytest.raises(pg.InputError, match="the CRS"):
            site_from_bytes(data, "f.txt")


def test_a_workbook_leads_nowhere_and_has_limits(address):
    with zipfile.ZipFile(INPUTS / "yard.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = parts[name := "xl/worksheets/sheet1.xml"]
    entity = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{address}/e">]>'.encode()
    for data, cause in [
        (entity + sheet, "DOCTYPE"),
        ((entity + sheet).decode().encode("utf-16"), "DOCTYPE"),
        (sheet + b"<a/>" * 2_000_000, "limit of 2,000,000 tags"),
        (
            sheet.replace(b"</sheetData>", b'<row><c r="XFD9"/></row>' * 999 + b"</sheetData>"),
            "cells",
        ),
    ]:
        with pytest.raises(pg.InputError, match=cause):
            site_from_bytes(test_formats.zipped(parts | {name: data}), "f.xlsx")


def shared_parts(path):
    """A FlatGeobuf file whose 2,000 parts all point to one line of 1,000 vertices."""
    lines = [shapely.LineString(np.arange(2000).reshape(-1, 2)), *[YARD.exterior] * 1999]
    data = bytearray(by_gdal(path, [shapely.GeometryCollection(lines)]).read_bytes())
    first = data.index(struct.pack("<I", 2000)) + 4
    (pointer,) = struct.unpack_from("<I", data, first)
    struct.pack_into("<2000I", data, first, *range(pointer, pointer - 8000, -4))
    return bytes(data)


def test_a_small_file_cannot_stand_for_endless_vertices(tmp_path):
    line, stop = [[n / 1e4, n % 2 / 1e4] for n in range(1000)], {"type": "node", "lat": 1, "lon": 1}
    way = {"type": "way", "id": 1, "nodes": [0] * 1000}
    area = {"type": "relation", "members": [{"type": "way", "ref": 1}] * 1001}
    for data in (
        json.dumps(
            {"arcs": [line], "objects": {"a": {"type": "Polygon", "arcs": [[0] * 1001]}}}
        ).encode(),
        json.dumps({"elements": [stop, way, area]}).encode(),
        drawing(*[("CIRCLE", 10, 0, 20, 0, 40, 1)] * 3000).encode(),
        parquet([shapely.LineString(line).wkb] * 1001, ["a"] * 1001),
        shared_parts(tmp_path / "f.fgb"),
    ):
        with pytest.raises(pg.InputError, match="limit of 1,000,000 vertices"):
            site_from_bytes(data, "f")
    with pytest.raises(pg.InputError, match="levels"):
        site_from_bytes(parquet([struct.pack("<BII", 1, 7, 1) * 100_000 + YARD.wkb]), "f")


def test_datum_grids_are_not_downloaded_even_if_proj_is_told_to(address, tmp_path):
    (path := tmp_path / "f.wkt").write_text("POLYGON((-99 40, -99.1 40, -99 40.1, -99 40))")
    settings = {
        "PROJ_NETWORK": "ON",
        "PROJ_NETWORK_ENDPOINT": address,
        "PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path),
    }
    command = [sys.executable, "-m", "perigame", "site", path, "--crs", "EPSG:4267"]
    subprocess.run(command, env=os.environ | settings, check=True, capture_output=True)


def test_threads_take_turns_at_the_network_switch(monkeypatch):
    """The switch is shared, so a thread that came in between would restore the wrong setting."""
    switches = []

    def switch(enabled):
        switches.append(threading.get_ident())
        time.sleep(0.05)

    monkeypatch.setattr("pyproj.network.set_network_enabled", switch)
    system, points = resolve("EPSG:32632"), np.array([[5e5, 5e6]])
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda _: convert(system, points, to_lonlat=True), range(2)))
    assert len(switches) == 4 and switches[::2] == switches[1::2]


def test_a_view_in_a_geopackage_is_never_run(geopackage):
    path = geopackage("""
        CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)
            SELECT i AS fid, geom FROM n, f WHERE i < 0;
        INSERT INTO gpkg_contents (table_name, data_type, srs_id)
            VALUES ('endless', 'features', 4326);
        INSERT INTO gpkg_geometry_columns VALUES ('endless', 'geom', 'POLYGON', 4326, 0, 0);
    """)
    with pytest.warns(UserWarning, match="SQL views"):
        assert pg.load_site(path).name == "f"


def test_archives_have_limits_and_are_never_extracted(tmp_path):
    with pytest.raises(pg.InputError, match="unpacks to more than the limit of 128 MB"):
        site_from_bytes(zipped("doc.kml", bytes((128 << 20) + 1)), "f.kmz")
    with pytest.raises(pg.InputError, match="kind of compression"):
        site_from_bytes(zipped("doc.kml", KML, zipfile.ZIP_BZIP2), "f.kmz")
    assert (
        site_from_bytes(zipped(f"../../..{tmp_path}/f.kml", KML), "f.kmz", 2).name == "Substation"
    )
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("f.wkt", "GEOMETRYCOLLECTION(" * 100_000 + "POINT(0 0)" + ")" * 100_000),
        ("f.kml", "<kml>" + "<Folder>" * 100_000),
        ("f.json", '{"geometries":[' * 100_000),
    ],
    ids=["wkt", "kml", "json"],
)
def test_deep_nesting_is_refused(name, text):
    with pytest.raises(pg.InputError, match="levels"):
        site_from_bytes(text.encode(), name)


def test_a_scribble_has_a_hull_but_is_not_untangled():
    line = shapely.LineString(np.random.default_rng(0).random((20_000, 2)) * 1000)
    site = site_from_bytes(line.wkt.encode(), "f.wkt")
    assert (site.length, site.hull_area_ratio) == (pytest.approx(4000, rel=0.02), None)


def test_the_text_formats_need_no_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert pg.load_site(EXAMPLES / "solar_farm.geojson").name == "Solar farm"
    with pytest.raises(ImportError, match=r"\.\[geo\]"):
        pg.load_site(EXAMPLES / "estate.kml")
