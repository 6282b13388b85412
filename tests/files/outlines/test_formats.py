"""One field, 300 m by 400 m, written in every format."""

import csv
import io
import json
import zipfile

import numpy as np
import pyproj
import pytest
import shapely
from numpy.testing import assert_allclose

import perigame as pg
from perigame.files.outlines.load import site_from_bytes
from perigame.files.outlines.outline import ChoiceError

CORNERS = np.array([[0, 0], [300, 0], [300, 400], [0, 400], [0, 0]], float)


def ring(lon=6.0, lat=51.5, crs="EPSG:4326", corners=CORNERS):
    local = f"+proj=tmerc +lon_0={lon} +lat_0={lat} +datum=WGS84"
    transformer = pyproj.Transformer.from_crs(local, crs, always_xy=True)
    return np.column_stack(transformer.transform(*corners.T)).tolist()


RING = ring()
HOLES = [ring(corners=CORNERS / 10 + offset) for offset in (20, 100)]


def read(content, name, *feature, **options):
    text = json.dumps(content) if isinstance(content, dict) else content
    data = text.encode() if isinstance(text, str) else text
    return site_from_bytes(data, name, *feature, **options)


def rows(template, points=RING):
    return "".join(template.format(x=x, y=y, n=n) for n, (x, y) in enumerate(points))


def polygon(*rings, **members):
    return {"type": "Polygon", "coordinates": rings, **members}


def collection(*names):
    features = [
        {
            "type": "Feature",
            "properties": {"NAME": name},
            "geometry": polygon((CORNERS * n).tolist()),
        }
        for n, name in enumerate(names, 1)
    ]
    return {"type": "FeatureCollection", "features": features}


def kml(geometry):
    return (
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><Folder><Placemark>'
        f"<name>Fé &amp; co</name>{geometry}</Placemark></Folder><Placemark><Point>"
        "<coordinates>7,52</coordinates></Point></Placemark></Folder></Document></kml>"
    )


def kml_ring(points=RING, template="{x},{y},12 "):
    return f"<LinearRing><coordinates>{rows(template, points)}</coordinates></LinearRing>"


def kml_polygon(inner=""):
    return f"<Polygon><outerBoundaryIs>{kml_ring()}</outerBoundaryIs>{inner}</Polygon>"


def zipped(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def write_with_gdal(path, crs, layer=None):
    import pyogrio.raw

    shapes = np.array([shapely.Polygon(ring(-74, 40.7, crs)).wkb], object)
    names = [np.array(["Fé"], object)]
    pyogrio.raw.write(path, shapes, names, ["Name"], crs=crs, geometry_type="Polygon", layer=layer)


LATLON = [[lat, lon] for lon, lat in RING[:-1]]
FORMS = {
    "geometry.geojson": polygon(RING),
    "clockwise.GeoJSON": polygon(RING[::-1]),
    "open.json": polygon([[*point, 9][: 2 + n % 2] for n, point in enumerate(RING[:-1])]),
    "capitals.json": {"Type": "FEATURE", "Geometry": {"TYPE": "linestring", "Coordinates": RING}},
    "multi.json": {"type": "MultiPolygon", "coordinates": [[RING]]},
    "lines.json": {"type": "MultiLineString", "coordinates": [RING[:2], RING[2:]]},
    "group.json": {"type": "GeometryCollection", "geometries": [polygon(RING)]},
    "utm.json": polygon(
        ring(crs="EPSG:32632"), crs={"type": "EPSG", "properties": {"code": 32632}}
    ),
    "mercator.json": polygon(ring(crs="EPSG:3857"), crs={"properties": {"name": "EPSG:3857"}}),
    "mirrored.json": polygon(ring(15, 50, "EPSG:2065"), crs="EPSG:2065"),
    "grads.json": polygon(ring(2, 47, "EPSG:4807"), crs="EPSG:4807"),
    "antimeridian.json": polygon(ring(179.999, -16)),
    "pole.json": polygon(ring(0, 90, corners=CORNERS - 100)),
    "polygon.kml": kml(kml_polygon()),
    "ring.KML": "\n<?xml version='1.0'?>" + kml(kml_ring(RING[:-1], "{x}, {y}\n")),
    "multi.kml": kml(f"<MultiGeometry>{kml_polygon()}{kml_ring()}</MultiGeometry>"),
    "track.kml": kml(f"<gx:Track>{rows('<gx:coord>{x} {y} 0</gx:coord>')}</gx:Track>"),
    "field.kmz": zipped({"doc.kml": kml(kml_polygon()), "__MACOSX/._doc.kml": "\0"}),
    "kml_by_another_name.geojson": kml(kml_polygon()),
    "track.gpx": "<gpx><trk>{}</trk></gpx>".format(
        rows('<trkseg><trkpt lat="{y}" lon="{x}"><ele>3</ele></trkpt></trkseg>')
    ),
    "route.gpx": '<gpx><wpt lat="1" lon="1"/><rte>{}</rte></gpx>'.format(
        rows('<rtept lat="{y}" lon="{x}"/>')
    ),
    "postgis.wkt": f"SRID=4326;POLYGON Z (({rows('{x} {y} 1,')[:-1]}))",
    "fence.plan": {
        "geoFence": {
            "polygons": [
                {"inclusion": False, "polygon": [[0, 0], [0, 1], [1, 1]]},
                {"inclusion": True, "polygon": LATLON},
            ]
        }
    },
    "first_version.plan": {"fileType": "Plan", "geoFence": {"polygon": LATLON}},
    "fence.poly": "#saved by Mission Planner 1.3\r\n" + rows("{y} {x}\r\n"),
    "german.poly": rows("{y} {x}\n").replace(".", ","),
    "plain.csv": "lon,lat\n" + rows("{x},{y}\n"),
    "swapped.CSV": "ID,Latitude (°),Alt,LONGITUDE\n" + rows("{n},{y}°N,5,{x}°E\n"),
    "german.csv": "Feld 7, 2024\n\nLat;Lon;\n" + rows("{y};{x};\n;;\n").replace(".", ","),
    "tabs.txt": "sep=\t\nname\tlat\tlng\n" + rows("P{n}\t{y}\t{x}\n"),
    "qgis.csv": f'WKT,name\n"SRID=4326;{shapely.Polygon(RING).wkt}",a\n',
    "feet.csv": "Northing (ft),Easting (ft)\n" + rows("{y},{x}\n", CORNERS / 0.3048),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_field(name):
    site = read(FORMS[name], name)
    assert site.unit == "m"
    assert site.length == pytest.approx(1400, rel=3e-4)
    assert site.hull_area_ratio == pytest.approx(1)
    assert_allclose(np.diff(site.perimeter.project(site.perimeter.vertices))[0], 300, rtol=3e-4)


@pytest.mark.parametrize("name", ["geometry.geojson", "polygon.kml", "route.gpx", "german.csv"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_encodings(name, encoding):
    text = FORMS[name] if isinstance(FORMS[name], str) else json.dumps(FORMS[name])
    site, clean = read(text.encode(encoding), name), read(text, name)
    assert (site.name, site.perimeter) == (clean.name, clean.perimeter)


def test_xml_may_declare_a_legacy_encoding():
    text = '<?xml version="1.0" encoding="cp850"?>' + kml(kml_polygon())
    assert read(text.encode("cp850"), "f.kml").name == "Fé & co"


def test_holes_are_not_part_of_the_area():
    inner = f"<innerBoundaryIs>{''.join(map(kml_ring, HOLES))}</innerBoundaryIs>"
    for site in (read(polygon(RING, *HOLES), "f.json"), read(kml(kml_polygon(inner)), "f.kml")):
        assert site.hull_area_ratio == pytest.approx(1 / 0.98)


def test_a_concave_outline_becomes_its_hull_and_keeps_its_first_point():
    site = read("POLYGON((1 0, 2 0, 2 2, 1 1, 0 2, 0 0, 1 0))", "f.wkt")
    assert (site.length, site.unit, site.hull_area_ratio) == pytest.approx((8, "plain", 4 / 3))
    assert_allclose(site.perimeter.point([0, 1]), [[1, 0], [2, 0]], atol=1e-12)


def test_markers_alone_are_corners():
    site = read("<gpx>{}</gpx>".format(rows('<wpt lat="{y}" lon="{x}"/>')), "f.gpx")
    assert (site.length, site.hull_area_ratio) == (pytest.approx(1400), None)


def test_a_circular_fence_is_a_circle():
    circle = {"circle": {"center": [51.5, 6], "radius": 80}, "inclusion": True}
    site = read({"geoFence": {"circles": [circle]}}, "f.plan")
    assert site.perimeter.radius == 80
    assert_allclose(site.to_lonlat([site.perimeter.center]), [[6, 51.5]])


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:2263", "EPSG:4267"])  # Feet, and NAD27.
def test_shapefiles_and_geopackages(tmp_path, crs):
    write_with_gdal(tmp_path / "f.shp", crs)
    archive = zipped({f"in/{path.name.upper()}": path.read_bytes() for path in tmp_path.iterdir()})
    write_with_gdal(tmp_path / "g.gpkg", crs)
    found = [pg.load_site(tmp_path / "f.shp"), pg.load_site(tmp_path / "g.gpkg")]
    for site in (*found, read(archive, "f.zip")):
        assert (site.name, site.length) == ("Fé", pytest.approx(1400, rel=1e-4))
        assert_allclose(site.to_lonlat(site.perimeter.vertices[:1]), [[-74, 40.7]], atol=1e-6)
    alone = read((tmp_path / "f.shp").read_bytes(), "f.shp", crs=crs)
    assert alone.length == pytest.approx(1400, rel=1e-4)


def test_a_shapefile_with_no_code_page_or_a_wrong_one(tmp_path):
    write_with_gdal(tmp_path / "f.shp", "EPSG:4326")
    (tmp_path / "f.cpg").unlink()
    assert pg.load_site(tmp_path / "f.shp").name == "Fé"
    table = tmp_path / "f.dbf"
    table.write_bytes(table.read_bytes().replace("Fé".encode(), "Fé ".encode("cp1252")))
    (tmp_path / "f.cpg").write_text("UTF-8")
    with pytest.warns(UserWarning, match="read as Windows-1252"):
        assert pg.load_site(tmp_path / "f.shp").name == "Fé"


def test_every_layer_of_a_geopackage_is_listed(tmp_path):
    for layer in ("a", "b"):
        write_with_gdal(tmp_path / "f.gpkg", "EPSG:4326", layer)
    with pytest.raises(ChoiceError, match="has 2 outlines"):
        pg.load_site(tmp_path / "f.gpkg")


def test_choosing_a_feature():
    def laps(feature):
        return (
            read(collection("Nord", "Süd", "Nord", "1"), "f.json", feature, unit="m").length / 1400
        )

    assert [laps(f) for f in ("süd", "Su\u0308d", 3, "2", "#1")] == pytest.approx([2, 2, 3, 2, 1])
    with pytest.warns(UserWarning, match="write '#1'"):
        assert laps("1") == pytest.approx(4)
    for feature, cause in [
        (None, r"has 4 outlines.*--feature.*\n +1  Nord\n +2  Süd"),
        ("Nord", r"2 outlines named.*\n +1  Nord\n +3  Nord$"),
        ("Sud", "did you mean 'süd'"),
        (5, "has no outline '5'"),
    ]:
        with pytest.raises(ChoiceError, match=f"^f.json: .*{cause}") as caught:
            laps(feature)
        assert caught.value.names == ["Nord", "Süd", "Nord", "1"]


@pytest.mark.parametrize(
    ("content", "name", "cause", "options"),
    [
        (rows("{x},{y}\n"), "f.csv", "may be degrees or lengths", {"axes": "lonlat"}),
        (rows("{y},{x}\n"), "f.csv", "--axes latlon", {"axes": "LatLon"}),
        ("X,Y\n" + rows("{x},{y}\n"), "f.csv", "may be degrees", {"crs": 4326}),
        (shapely.Polygon(RING).wkt, "f.wkt", "may be degrees", {"crs": "EPSG:4326"}),
        (polygon(ring(crs="EPSG:32632")), "f.json", "give --crs", {"crs": "EPSG:32632"}),
        (polygon(CORNERS.tolist()), "f.json", "--unit m", {"unit": "m"}),
        (polygon(np.fliplr(ring(120)).tolist()), "f.json", "--axes latlon", {"axes": "latlon"}),
        (polygon(RING, crs="EPSG:32632"), "f.json", "looks like degrees", {"crs": "EPSG:4326"}),
        (polygon(RING, crs="EPSG:999999"), "f.json", "not known", {"crs": "EPSG:4326"}),
    ],
    ids=range(9),
)
def test_an_ambiguity_is_named_and_a_flag_settles_it(content, name, cause, options):
    with pytest.raises(pg.InputError, match=cause):
        read(content, name)
    assert read(content, name, **options).length == pytest.approx(1400, rel=3e-4)


def test_degrees_without_a_header_need_an_order_unless_one_is_over_90():
    with pytest.raises(pg.InputError, match="may be the latitude"):
        read(rows("{x},{y}\n"), "f.csv", crs=4326)
    assert read(rows("{y},{x}\n", ring(120)), "f.csv", crs=4326).length == pytest.approx(1400)


def test_the_stated_error_of_a_large_site_bounds_the_true_one():
    corners = ring(corners=CORNERS * 6000)
    with pytest.warns(UserWarning, match=r"too large for a flat map.* 0\.9%"):
        site = read(polygon(corners), "f.json")
    true = pyproj.Geod(ellps="WGS84").line_length(*np.array(corners).T)
    assert site.map_error / 4 < site.length / true - 1 < site.map_error
    with pytest.raises(pg.InputError, match="too far for any flat map"):
        read(polygon([[-100, 0], [0, 60], [100, 0]]), "f.json")


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ("", "f.kml", "is empty"),
        (polygon([[6, 51], [6.1, "51"], [6, 52]]), "f.json", r"coordinates\[0\]\[1\]: expected"),
        ({"type": "Polygn"}, "f.json", "did you mean 'polygon'"),
        ({"type": "Point", "coordinates": [6, 51]}, "f.json", "has no outline"),
        ({"perimeter": {}}, "f.json", "is a scenario"),
        ("LINESTRING(0 0, 1 1, 2 2)", "f.wkt", "is flat"),
        ("POLYGON((0 0, 1 nan, 2 2, 0 0))", "f.wkt", "not a finite number"),
        ("\nPOLYGON((0 0, 1 0, 2", "f.wkt", "line 2: not valid WKT"),
        (kml(kml_ring().replace("51.5", "5l.5", 1)), "f.kml", "line 1: expected a longitude"),
        (kml(kml_ring())[:-9], "f.kml", "not valid XML"),
        ({"fileType": "Plan"}, "f.plan", "no inclusion fence"),
        ("area\n1\n6 51\n7 51\n7 52\nEND\n2\n", "f.poly", "is cut short"),
        (zipped({"[Content_Types].xml": ""}), "f.xlsx", "save it as CSV"),
        ("0\nSECTION\n", "f.dxf", "none of the formats"),
    ],
    ids=range(14),
)
def test_bad_outlines(content, name, cause):
    with pytest.raises(pg.InputError, match=f"^{name}: .*{cause}"):
        read(content, name)


@pytest.mark.filterwarnings("ignore:the site is too large")
def test_the_public_files_match_their_manifest(sites):
    with (sites / "manifest.csv").open() as stream:
        manifest = list(csv.DictReader(stream))
    assert len(manifest) >= 14
    for row in manifest:
        site = pg.load_site(sites / row["file"], row["feature_name"] or None)
        assert site.unit == row["unit"], row["file"]
        assert site.length == pytest.approx(float(row["hull_length"]), rel=0.002), row["file"]
        assert site.hull_area_ratio == pytest.approx(float(row["hull_area_ratio"]), rel=0.002)
        if row["outlines"] != "1":
            with pytest.raises(ChoiceError, match=f"has {row['outlines']} outlines"):
                pg.load_site(sites / row["file"])
