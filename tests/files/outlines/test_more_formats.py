"""One triangular yard, as drones, map services, CAD programs and spreadsheets write it."""

import io
import json
import math
import sqlite3
import struct
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely
from numpy.testing import assert_allclose

import perigame as pg
from tests.files.outlines.test_formats import kml, kml_ring, polygon, read, rows, zipped

pytestmark = pytest.mark.filterwarnings("error")

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
OPEN = [[8.102, 47.301], [8.107, 47.301], [8.104, 47.304]]
RING = [*OPEN, OPEN[0]]
HOLE = [[8.104, 47.302], [8.1045, 47.302], [8.104, 47.3025], [8.104, 47.302]]
LATLON = np.fliplr(OPEN).tolist()
YARD, FAR = shapely.Polygon(RING), shapely.Point(8.11, 47.306)


def projected(crs, points=RING):
    transformer = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    return np.column_stack(transformer.transform(*np.transpose(points))).tolist()


def assert_is_the_yard(site):
    assert (site.length, site.fence_length) == pytest.approx((1147.74, 1147.74), rel=4e-4)
    assert_allclose(sorted(site.to_lonlat(site.fence.vertices).tolist()), sorted(OPEN), atol=1e-7)


@pytest.mark.parametrize(
    "name",
    [
        *("dji_fly.kmz", "dms_text.csv", "esri.json", "fence.fen", "fence.waypoints"),
        *("label_point.kml", "nbsp_name.csv", "osmosis.poly", "overpass.json"),
        *("repeated_property.geojson", "survey.plan", "way.osm", "yard.fgb", "yard.parquet"),
        *("yard.topojson", "yard.xlsx"),
    ],
)
def test_the_samples(name):
    site = pg.load_site(INPUTS / name)
    assert site.length == pytest.approx(1147.74, abs=0.005)
    assert_is_the_yard(site)


def test_the_samples_with_flags_or_other_answers():
    assert_is_the_yard(pg.load_site(INPUTS / "y_x_degrees.csv", axes="latlon"))
    assert_is_the_yard(pg.load_site(INPUTS / "wkt_column.csv", axes="lonlat"))
    with pytest.warns(UserWarning, match="left out as a return point"):
        assert_is_the_yard(pg.load_site(INPUTS / "return_point.txt", axes="latlon"))
    assert pg.load_site(INPUTS / "dms_in_columns.csv").length == pytest.approx(1776.28, abs=0.005)
    south_west = pg.load_site(INPUTS / "hemisphere_heading.csv")
    assert_allclose(-south_west.to_lonlat(south_west.outline[0]), OPEN)
    drawing = pg.load_site(INPUTS / "yard.dxf")
    assert (drawing.length, drawing.unit) == (pytest.approx(120), "m")


def waypoints(*items):
    """Each item is a command, its first parameter, a longitude and a latitude."""
    lines = [
        f"{n}\t0\t3\t{command}\t{size}\t0\t0\tnan\t{lat}\t{lon}\t50\t1\r\n"
        for n, (command, size, lon, lat) in enumerate(items)
    ]
    return "QGC WPL 110\r\n" + "".join(lines)


def workbook(**sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def parquet(shapes, names=("a",), **about):
    import pyarrow as pa
    import pyarrow.parquet as pq

    geo = {"primary_column": "Shape", "columns": {"Shape": {"encoding": "WKB", **about}}}
    columns = {"name": names, "Shape": shapes, "tags": [[1]] * len(names)}
    pq.write_table(pa.table(columns, metadata={"geo": json.dumps(geo)}), stream := io.BytesIO())
    return stream.getvalue()


def by_gdal(path, shapes, crs="EPSG:4326", **options):
    import pyogrio.raw

    wkb, names = shapely.to_wkb(shapes), [np.array(["Yard"] * len(shapes), object)]
    pyogrio.raw.write(path, wkb, names, ["Layer"], crs=crs, geometry_type="Unknown", **options)
    return path


def stops(points):
    return [{"lat": lat, "lon": lon} for lon, lat in points]


NODES = rows("<node id='-{n}' lat='{y}' lon='{x}'/>", OPEN)
MARKS = rows("<Placemark><Point><coordinates>\n{x},{y}\n</coordinates></Point></Placemark>", OPEN)
SHELL = f"<Polygon><outerBoundaryIs>{kml_ring(RING)}</outerBoundaryIs></Polygon>"
VERTICES = [(5001, 3, *point) for point in OPEN]
FEATURE = '{"properties": {%s}, "geometry": ' + json.dumps(polygon(RING)) + "}"
NAMELESS = pyproj.CRS("+proj=tmerc +lon_0=8 +datum=WGS84")
FORMS = {
    "planner.fen": "#saved by APM Planner 1.3\r\n47.3 8.1\r\n" + rows("{y} {x}\r\n", RING),
    "mavproxy.FEN": "47.3\t8.1\n" + rows("{y}\t{x}\n", OPEN),
    "no_return.fen": rows("{y} {x}\n", RING),
    "return.waypoints": waypoints((5000, 0, 8, 47), *VERTICES),
    "exclusions.txt": waypoints(
        *[(5002, 3, x + 1, y) for x, y in OPEN], *VERTICES, (5004, 9, 8, 47)
    ),
    "german.waypoints": waypoints((16, 0, 8, 47), *VERTICES).replace(".", ","),
    "after_takeoff.plan": {
        "fileType": "Plan",
        "mission": {"items": [{"command": 22}, {"polygon": LATLON}]},
    },
    "fence_first.plan": {
        "geoFence": {"polygons": [{"polygon": LATLON}]},
        "mission": {"items": [{"polygon": [[0, 0], [0, 1], [1, 0]]}]},
    },
    "only_exclusion.plan": {
        "geoFence": {"polygons": [{"inclusion": False, "polygon": [[0, 0], [0, 1], [1, 0]]}]},
        "mission": {"items": [{"complexItemType": "StructureScan", "polygon": LATLON}]},
    },
    "waylines.wpml": f"<kml><Document><Folder><wpml:a/>{MARKS}</Folder></Document></kml>",
    "pilot.kmz": zipped(
        {"wpmz/template.kml": f"<kml>{MARKS}</kml>", "wpmz/waylines.wpml": f"<kml>{MARKS}</kml>"}
    ),
    "mapping.kmz": zipped(
        {"wpmz/waylines.wpml": kml(kml_ring(HOLE)), "wpmz/template.kml": kml(SHELL)}
    ),
    "josm.osm": f"<osm>{NODES}<way id='-7' action='delete'><nd ref='-0'/><nd ref='-1'/></way>"
    "<node id='5' lat='1' lon='1'><tag k='a' v='b'/></node>"
    "<way id='-8'><nd ref='-0'/><nd ref='-1'/><nd ref='-2'/></way></osm>",
    "relation.osm": f"<osm>{NODES}<way id='1'><nd ref='-0'/><nd ref='-1'/></way><way id='2'>"
    "<nd ref='-0'/><nd ref='-2'/><nd ref='-1'/></way><relation id='3'><tag k='type' v='boundary'/>"
    "<member type='way' ref='1' role='outer'/><member type='way' ref='2' role='outer'/>"
    "<member type='node' ref='99' role='label'/></relation></osm>",
    "geom.xml": "<osm><way id='1'>{}</way></osm>".format(rows('<nd lat="{y}" lon="{x}"/>', RING)),
    "body.json": {
        "version": 0.6,
        "elements": [
            {"type": "way", "id": 1, "nodes": [0, 1, 2, 0], "tags": {"barrier": "fence"}},
            *({"type": "node", "id": n, **stop} for n, stop in enumerate(stops(OPEN))),
        ],
    },
    "nodes.json": {
        "elements": [{"type": "node", "id": n, **one} for n, one in enumerate(stops(OPEN))]
    },
    "exponents.poly": "yard 1\r\narea\r\n" + rows("\t{x:E}\t{y:E}\r\n", OPEN) + "END\r\nEND",
    "mercator.json": {"rings": [projected(3857)], "spatialReference": {"wkid": 102100}},
    "paths.json": {
        "spatialReference": {"wkid": 1, "latestWkid": 32632},
        "features": [{"geometry": None}, {"geometry": {"paths": [projected(32632)]}}],
    },
    "feature.json": {
        "attributes": {"OBJECTID": 1},
        "geometry": {
            "rings": [projected(NAMELESS)[::-1]],
            "spatialReference": {"wkt": NAMELESS.to_wkt()},
        },
    },
    "quantized.json": {
        "type": "Topology",
        "transform": {"scale": [0.001, 0.001], "translate": [8.1, 47.3]},
        "arcs": [[[2, 1], [5, 0]], [[2, 1], [2, 3], [3, -3]]],
        "objects": {
            "a": {
                "type": "GeometryCollection",
                "geometries": [
                    {"type": "MultiPolygon", "arcs": [[[0, -2]]]},
                    {"type": "Point", "coordinates": [90, 90]},
                    {"type": None},
                ],
            }
        },
    },
    "line.topojson": {
        "arcs": [projected(32632)],
        "crs": {"properties": {"name": "EPSG:32632"}},
        "objects": {"a": {"type": "LineString", "arcs": [-1]}},
    },
    "utm.parquet": parquet(
        [shapely.Polygon(projected(32632)).wkb], crs=pyproj.CRS(32632).to_json_dict()
    ),
    "nameless.parquet": parquet(
        [shapely.Polygon(projected(NAMELESS)).wkb], crs=NAMELESS.to_json_dict()
    ),
    "heights.geoparquet": parquet(
        [
            None,
            shapely.to_wkb(
                shapely.force_3d(shapely.MultiPolygon([YARD]), 9), byte_order=0, flavor="iso"
            ),
        ],
        ["a", "b"],
    ),
    "notes_first.xlsx": workbook(
        Notes=[["Measured", 2024, 5]],
        Yard=[["Survey"], [], [None, "Lat", "Lon"], *([None, *p] for p in LATLON)],
    ),
    "text.xlsx": workbook(
        A=[["lat", "lon"], *([f"{y}° N", str(x).replace(".", ",")] for x, y in OPEN)]
    ),
    "hours.xlsx": workbook(
        A=[["lon", "lat"], *([timedelta(hours=x), timedelta(hours=y)] for x, y in OPEN)]
    ),
    "wkt.xlsx": workbook(A=[["Site", "Boundary"], ["Yard", f"SRID=4326;{YARD.wkt}"]]),
    "crs84.wkt": f"<http://www.opengis.net/def/crs/OGC/1.3/CRS84> {YARD.wkt}",
    "north_first.txt": f"<http://www.opengis.net/def/crs/EPSG/0/4326>\n{shapely.Polygon(LATLON).wkt}",
    "address.csv": 'id,asWKT\n1,"<http://www.opengis.net/def/crs/EPSG/0/32632> '
    f'{shapely.Polygon(projected(32632)).wkt}"',
    "no_header.tsv": f"Yard\tSRID=4326;{YARD.wkt}\n",
    "centre.csv": f'Export\nlat;lon;centre;Umriss\n47;8;{FAR.wkt};"SRID=4326;{YARD.wkt}"\n',
    "label.wkt": f"SRID=4326;{shapely.GeometryCollection([FAR, YARD]).wkt}",
    "label.geojson": shapely.to_geojson(
        shapely.GeometryCollection([shapely.MultiPoint([FAR]), YARD])
    ),
    "label.parquet": parquet(
        [shapely.GeometryCollection([YARD.exterior, shapely.GeometryCollection([FAR])]).wkb]
    ),
    "pasted.geojson": json.dumps(polygon(RING), indent=2).replace(" ", "\u00a0"),
    "pasted.wkt": f"SRID=4326;{YARD.wkt}".replace(" ", "\u00a0"),
    "pasted.fen": rows("{y}\u00a0{x}\n", RING),
    "pasted.csv": "name,lat\u00a0,lon\n"
    + rows("A\u00a0,\u00a0{y},{x}\u00a0\n", OPEN[:2])
    + "A,47.304,8.104",
    "same_twice.json": '{"type": "Polygon", ' + json.dumps(polygon(RING))[1:],
    "lists_twice.json": FEATURE % '"a": [1], "a": {}',
    "names_twice.json": FEATURE % '"name": null, "name": "a"',
    "zipped.zip": zipped({"readme.csv": "no", "a/yard.fgb": (INPUTS / "yard.fgb").read_bytes()}),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_yard(name):
    assert_is_the_yard(read(FORMS[name], name))


@pytest.mark.parametrize("index", ["YES", "NO"])
@pytest.mark.parametrize("count", [1, 2, 40])
def test_flatgeobuf(tmp_path, index, count):
    yard = shapely.GeometryCollection(
        [shapely.MultiPolygon([shapely.Polygon(projected(32632))]), FAR]
    )
    path = by_gdal(tmp_path / "f.fgb", [yard] * count, "EPSG:32632", spatial_index=index)
    assert_is_the_yard(pg.load_site(path, count))
    with pytest.raises(pg.InputError, match="cut short"):
        read(path.read_bytes()[:-9], "f.fgb")


HOLED = {
    "f.poly": "a\n1\n{}END\n!2\n{}END\nEND".format(
        *(rows(" {x} {y}\n", one) for one in (RING, HOLE))
    ),
    "esri.json": {"rings": [HOLE, RING[::-1]], "spatialReference": {"wkid": 4326}},
    "f.topojson": {"arcs": [RING, HOLE], "objects": {"a": {"type": "Polygon", "arcs": [[0], [1]]}}},
    "overpass.json": {
        "elements": [
            {
                "type": "relation",
                "members": [
                    {"type": "way", "role": role, "geometry": stops(line)}
                    for role, line in (("outer", RING[1:]), ("inner", HOLE), ("outer", RING[:2]))
                ],
            }
        ]
    },
}


@pytest.mark.parametrize("name", HOLED)
def test_holes(name):
    site = read(HOLED[name], name)
    assert_is_the_yard(site)
    assert site.hull_area_ratio == pytest.approx(60 / 59, rel=1e-4)


def test_several_fences_and_a_circle_among_waypoints():
    text = waypoints(*[(5001, 3, x + 1, y) for x, y in OPEN], *VERTICES, (5003, 80, 8, 47))
    assert_is_the_yard(read(text, "f.waypoints", 2))
    assert read(text, "f.waypoints", 3).perimeter.radius == 80


def test_a_mission_gives_its_waypoints_without_its_home():
    text = waypoints((16, 0, 8, 47), (22, 0, 0, 0), *[(16, 0, *point) for point in OPEN])
    with pytest.warns(UserWarning, match="waypoints were taken as the corners"):
        assert_is_the_yard(read(text, "f.waypoints"))


@pytest.mark.parametrize(("name", "head"), [("f.poly", "#\n"), ("f.csv", "lat lon\n")])
def test_a_return_point_under_another_suffix(name, head):
    with pytest.warns(UserWarning, match="left out as a return point"):
        assert_is_the_yard(read(f"{head}47.3 8.1\n" + rows("{y} {x}\n", RING), name))


def test_a_way_that_the_download_cut_is_left_out():
    text = FORMS["josm.osm"].replace(
        "</osm>", "<way id='6'><nd ref='-0'/><nd ref='9'/></way></osm>"
    )
    with pytest.warns(UserWarning, match="way 6 lacks some of its points"):
        assert_is_the_yard(read(text, "f.osm"))


def drawing(*entities, units=6):
    """Each entity is its type, and then codes and values in turn."""
    head = [999, "made by hand", 0, "SECTION", 2, "HEADER", 9, "$INSUNITS", 70, units, 0, "ENDSEC"]
    body = [word for entity in entities for word in (0, *entity)]
    words = [*head, 0, "SECTION", 2, "ENTITIES", *body, 0, "ENDSEC", 0, "EOF"]
    return "".join(f"{word:>3}\r\n" if isinstance(word, int) else f"{word}\r\n" for word in words)


def line(a, b, layer="Site"):
    return "LINE", 8, layer, 10, a[0], 20, a[1], 11, b[0], 21, b[1]


TRIANGLE = [line((0, 0), (30, 0)), line((0, 0), (0, 40)), line((30, 0), (0, 40))]
OLD = [
    ("POLYLINE", 66, 1, 70, 1),
    *(("VERTEX", 10, x, 20, y) for x, y in [(0, 0), (30, 0), (0, 40)]),
    ("SEQEND",),
]
BULGED = ("LWPOLYLINE", 90, 2, 70, 1, 10, 0, 20, 0, 42, 1, 10, 20, 20, 0)


@pytest.mark.parametrize(
    ("text", "length", "unit"),
    [
        (
            drawing(*TRIANGLE, ("TEXT", 1, "North", 10, 99, 20, 99), ("POINT", 10, 70, 20, 70)),
            120,
            "m",
        ),
        (drawing(*OLD, (*line((0, 0), (297, 210)), 67, 1), units=2), 120 * 0.3048, "m"),
        (drawing(BULGED, units=0), 20 + 10 * math.pi, "plain"),
        (
            drawing(
                ("ARC", 8, "Site", 10, 10, 20, 0, 40, 10, 50, 0, 51, 180), line((0, 0), (20, 0))
            ),
            20 + 10 * math.pi,
            "m",
        ),
        (drawing(("CIRCLE", 10, 5, 20, 5, 40, 1000), units=4), 2 * math.pi, "m"),
    ],
    ids=["lines", "old polyline in feet", "bulge", "arc", "circle in mm"],
)
def test_drawings(text, length, unit):
    site = read(text, "f.dxf")
    assert (site.fence_length, site.unit) == (pytest.approx(length, rel=1e-4), unit)


def test_a_drawing_s_layers_name_and_mark_its_outlines(tmp_path):
    text = drawing(*TRIANGLE, line((0, 0), (30, 0), "WALLS"), ("INSERT", 2, "tree", 10, 0, 20, 0))
    with pytest.warns(UserWarning, match="its blocks are not read"):
        site = read(text.replace("Site", "Gel\\U+00E4nde"), "f.dxf")
    assert (site.name, site.fence.breach_time.tolist().count(math.inf)) == ("Gelände", 1)
    by_gdal(tmp_path / "f.dxf", [shapely.LineString(projected(32632))], "EPSG:32632")
    assert_is_the_yard(pg.load_site(tmp_path / "f.dxf", "yard", crs=32632))


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (waypoints(*VERTICES[:2]), "f.waypoints", "line 2: states a fence of 3 points, but 2"),
        (waypoints((5000, 0, 8, 47)), "f.waypoints", "no inclusion fence"),
        ("a\n1\n8 47\n8 4x\n9 47\nEND\nEND", "f.poly", "line 4: '4x' is not a number"),
        (
            {"elements": [{"type": "way", "id": 9, "nodes": [1, 2]}]},
            "f.json",
            "way 9 lacks.*out geom",
        ),
        ("<osm><node id='1' lat='x' lon='1'/></osm>", "f.osm", "node 1: lat 'x'"),
        ({"geometryType": "", "features": [{"geometry": {"curveRings": []}}]}, "f.json", "curves"),
        ({"rings": [[[0, 0], [1, "1"]]]}, "f.json", r"rings\[0\]\[1\]: expected two"),
        ({"arcs": [], "objects": {"a": {"type": "Polygon", "arcs": [[3]]}}}, "f.json", "no arc 3"),
        ('{"type": "Polygon", "coordinates": [], "coordinates": [1]}', "f.json", "appears twice"),
        (drawing(line((0, "1,5"), (1, 1))), "f.dxf", "line 24: expected a number"),
        (drawing(*TRIANGLE)[:-26], "f.dxf", "cut short"),
        (parquet([YARD.wkb], encoding="polygon"), "f.parquet", "save it with WKB"),
        (parquet([YARD.wkb[:30]]), "f.parquet", "is damaged"),
        (workbook(A=[["lat", "lon"], [], [47, "#N/A"]]), "f.xlsx", "sheet 'A': line 3: '#N/A'"),
        (zipped({"xl/workbook.xml": "<"}), "f.xlsx", "damaged workbook.*save it as CSV"),
        (b"AC1032\0\0\0\0\0", "f.dxf", "is an AutoCAD DWG drawing; save it as an ASCII DXF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "f.xls", "office document; save it as CSV"),
        (b"\x1f\x8b\x08\0", "f.geojson", "compressed file; unpack it"),
        (b"\0\0\0\r\n\tOSMHeader", "f.osm", "osmium cat"),
        (b"\x0e\x10\0\0\0\0.FIT", "f.fit", "Garmin activity; export it as GPX"),
        ("<!DOCTYPE html>\n<html lang='en'>", "f.kml", "is a web page; download"),
        ("<?xml version='1.0'?><ogr:FeatureCollection >", "f.xml", "is GML; open it in QGIS"),
        ("!table\n!version 300", "f.tab", "MapInfo"),
        (zipped({"a.gdb/a00000001.gdbtable": ""}), "f.zip", "holds part of an Esri geodatabase"),
        (zipped({"a.qgs": ""}), "f.qgz", "is a QGIS project"),
        (zipped({"mimetype": ""}), "f.ods", "save it as CSV, or as .xlsx"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) and len(value) < 60 else "",
)
def test_what_is_refused_is_named(content, name, cause):
    with pytest.raises(pg.InputError, match=f"^{name}: .*{cause}"):
        read(content, name)


def test_a_geopackage_that_is_open_is_read_with_its_saved_edits(tmp_path):
    path = by_gdal(tmp_path / "f.gpkg", [shapely.Polygon(HOLE)], spatial_index="NO")
    with closing(sqlite3.connect(path, isolation_level=None)) as editor:
        editor.execute("PRAGMA journal_mode = WAL")
        editor.execute("UPDATE f SET geom = ?", [b"GP\0\1" + struct.pack("<i", 4326) + YARD.wkb])
        files = {file.name: file.read_bytes() for file in tmp_path.iterdir()}
        assert_is_the_yard(pg.load_site(path))
        assert files == {file.name: file.read_bytes() for file in tmp_path.iterdir()}
    assert_is_the_yard(pg.load_site(path))
    assert_is_the_yard(read(zipped(files), "f.zip"))
    with pytest.warns(UserWarning, match="latest edits are in its -wal file"):
        assert read(files["f.gpkg"], "f.gpkg").length < 200


def test_a_geopackage_is_read_where_sqlite_will_not_edit_its_schema(tmp_path, monkeypatch):
    """In defensive mode, as on macOS, the pragma that would allow it does nothing."""
    path, connect = by_gdal(tmp_path / "f.gpkg", [YARD]), sqlite3.connect

    def defensive(*arguments, **options):
        database = connect(*arguments, **options)
        database.set_authorizer(
            lambda _, name, *rest: sqlite3.SQLITE_IGNORE * (name == "writable_schema")
        )
        return database

    monkeypatch.setattr(sqlite3, "connect", defensive)
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA writable_schema = ON")
        with pytest.raises(sqlite3.OperationalError, match="may not be modified"):
            database.execute("DELETE FROM sqlite_master")
    assert_is_the_yard(pg.load_site(path))


@pytest.mark.parametrize(
    "crs", ["+proj=utm +zone=32 +ellps=intl", "+proj=longlat +ellps=bessel", "EPSG:4267"]
)
def test_a_datum_with_no_known_shift_there_gets_a_warning(crs):
    with pytest.warns(UserWarning, match="may be hundreds of metres off"):
        read(polygon(projected(crs)), "f.json", crs=crs)


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:21781",
        "+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121",
        "+proj=utm +zone=32 +ellps=GRS80",
    ],
)
def test_other_datums_get_none(crs):
    assert_is_the_yard(read(polygon(projected(crs)), "f.json", crs=crs))


def test_an_edge_across_the_seam_of_a_world_map_goes_the_short_way():
    corners = [[179.9, 49], [-179.9, 49], [180, 49.1]]
    seamed = read(polygon(projected(3857, corners)), "f.json", crs=3857)
    assert seamed.length == pytest.approx(read(kml(kml_ring(corners)), "f.kml").length)


@pytest.mark.parametrize(
    ("form", "west"), [("geojson", -110), ("geojson", 179.5), ("wkt", -110), ("mercator", -110)]
)
def test_a_long_edge_follows_its_parallel(form, west):
    east = (west + 1.5 + 180) % 360 - 180
    box = [[west, 49], [east, 49], [east, 49.3], [west, 49.3], [west, 49]]
    content, name, crs = polygon(box), "f.json", None
    if form == "wkt":
        content, name = f"SRID=4326;{shapely.Polygon(box).wkt}", "f.wkt"
    elif form == "mercator":
        content, crs = polygon(projected(3857, box)), 3857
    site, straight = read(content, name, crs=crs), read(kml(kml_ring(box)), "f.kml")
    along = [[west + step, lat] for step in np.linspace(0, 1.5, 31) for lat in (49, 49.3)]
    assert np.abs(site.fence.distance(site.from_lonlat(along))).max() < 1e-4 * 116_000
    assert np.abs(straight.fence.distance(straight.from_lonlat(along))).max() > 250
