"""Exports are read back by other programs than ours: GDAL, and the csv module."""

import csv
import json

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

import perigame as pg
from perigame.files.exports.geojson import cut_at_antimeridian
from perigame.files.outlines.load import site_from_bytes

CORNERS = np.array([[0, 0], [1500, -100], [1400, 500], [700, 300], [-50, 600], [0, 0]], float)
THREAT = {"intruders": 3, "detection_range": 75, "defender_speed": 2, "intruder_speed": 1.5}
SECTORS = THREAT | {"route": "fence", "breach_time": 5}
HOSTILE = '=1+1 <b>&"é", ]]>'


def ground(lon, lat):
    return f"+proj=tmerc +lon_0={lon} +lat_0={lat} +datum=WGS84"


def convert(points, source, target):
    transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    return np.column_stack(transformer.transform(*points.T))


def field(lon, lat, crs, name="Field"):
    ring = convert(CORNERS, ground(lon, lat), crs).tolist()
    geometry = {"type": "Polygon", "coordinates": [ring]}
    feature = {"crs": crs, "properties": {"name": name}, "geometry": geometry}
    return site_from_bytes(json.dumps(feature).encode(), "f.json")


def read_back(path, crs):
    """The route, the posts and their CRS."""
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig") as stream:
            rows = list(csv.reader(stream))
        route, posts = (
            np.array([row[2:4] for row in rows if row[0] == kind], float)
            for kind in ("route", "post")
        )
        return route, posts, crs
    meta, _, shapes, _ = pyogrio.raw.read(path, force_2d=True)
    route, *posts = shapely.from_wkb(shapes)
    assert meta["crs"] == ("EPSG:4326" if path.suffix == ".kml" else crs)
    return shapely.get_coordinates(route), shapely.get_coordinates(posts), meta["crs"]


@pytest.mark.filterwarnings("ignore:.*legacy GeoJSON")
@pytest.mark.parametrize("suffix", [".geojson", ".kml", ".csv"])
@pytest.mark.parametrize(
    ("lon", "lat", "crs"),
    [
        (6, 62, "EPSG:4326"),
        (179.995, -16, "EPSG:4326"),
        (9, 51, "EPSG:32632"),
        (-74, 40.7, "EPSG:2263"),
        (6, 51, "EPSG:3857"),
        (-2, 53, "EPSG:4277"),
    ],
)
def test_posts_lie_on_the_route_within_a_centimetre(tmp_path, suffix, lon, lat, crs):
    plan = pg.plan(field(lon, lat, crs), **THREAT)
    plan.export(path := tmp_path / f"plan{suffix}")
    route, posts, stated = read_back(path, crs)
    assert len(posts) == plan.defenders

    hull = shapely.Polygon(CORNERS).convex_hull.exterior
    on_ground = convert(posts, stated, ground(lon, lat))
    assert shapely.distance(hull, shapely.points(on_ground)).max() < 0.01
    gaps = np.diff(np.sort(shapely.line_locate_point(hull, shapely.points(on_ground))))
    assert gaps == pytest.approx(hull.length / plan.defenders, abs=0.01)

    degree = 111_700 if pyproj.CRS(stated).is_geographic else 1
    if degree > 1:  # The route as a map draws it: straight in degrees.
        route[:, 0], posts[:, 0] = route[:, 0] % 360, posts[:, 0] % 360
    assert shapely.distance(shapely.LineString(route), shapely.points(posts)).max() * degree < 0.01


@pytest.mark.parametrize("suffix", [".geojson", ".kml"])
def test_names_stay_text_and_the_route_opens_as_a_site(tmp_path, suffix):
    site = field(6, 51, "EPSG:4326", HOSTILE)
    pg.plan(site, **THREAT).export(path := tmp_path / f"plan{suffix}")
    again = pg.load_site(path)
    assert (again.name, again.length) == (HOSTILE, pytest.approx(site.length))


def test_a_name_is_no_formula_in_csv(tmp_path):
    pg.plan(field(6, 51, "EPSG:4326", HOSTILE), **THREAT).export(tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as stream:
        assert {row["place"] for row in csv.DictReader(stream)} == {f"'{HOSTILE}"}


def test_a_site_with_no_crs_keeps_its_own_numbers(tmp_path):
    site = site_from_bytes(shapely.Polygon(CORNERS).wkt.encode(), "f.wkt", unit="ft")
    plan = pg.plan(site, **THREAT)
    plan.export(tmp_path / "plan.csv")
    route, _, _ = read_back(tmp_path / "plan.csv", None)
    assert route == pytest.approx(np.delete(CORNERS, 3, axis=0))
    with pytest.raises(pg.InputError, match="KML is always in degrees"):
        plan.export(tmp_path / "plan.kml")


def sectors_and_posts(path):
    """The lines of the sectors and the points of the posts, in longitude and latitude."""
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig") as stream:
            rows = list(csv.DictReader(stream))
        places = {}
        for row in rows:
            place = float(row["longitude"]), float(row["latitude"])
            places.setdefault(f"{row['name'].title()} {row['number']}", []).append(place)
        named = {key: shapely.MultiPoint(points) for key, points in places.items()}
    else:
        named = {}
        for layer in ("waypoints", "tracks") if path.suffix == ".gpx" else (None,):
            meta, _, shapes, columns = pyogrio.raw.read(path, layer=layer, force_2d=True)
            names = columns[[field.lower() for field in meta["fields"]].index("name")]
            named |= dict(zip(names, shapely.from_wkb(shapes), strict=True))
    return (
        [shapely.get_coordinates(shape) for name, shape in named.items() if name.startswith(kind)]
        for kind in ("Sector", "Post")
    )


@pytest.mark.parametrize("suffix", [".geojson", ".kml", ".csv", ".gpx"])
def test_sectors_cover_the_fence_and_each_holds_its_post(tmp_path, suffix):
    plan = pg.plan(field(9, 51, "EPSG:32632", HOSTILE), **SECTORS)
    plan.export(path := tmp_path / f"plan{suffix}", rfc7946=True)
    sectors, posts = sectors_and_posts(path)
    assert len(sectors) == len(posts) == len(plan.sectors) == plan.defenders // 3
    lines = [shapely.LineString(convert(line, 4326, ground(9, 51))) for line in sectors]
    for line, post in zip(lines, posts, strict=True):
        assert line.distance(shapely.Point(convert(post, 4326, ground(9, 51))[0])) < 0.01
    fence = shapely.LineString(CORNERS)
    assert sum(line.length for line in lines) == pytest.approx(fence.length, abs=0.05)
    assert shapely.union_all(lines).buffer(0.01).covers(fence)


@pytest.mark.parametrize("suffix", [".geojson", ".kml", ".csv"])
def test_exported_posts_can_be_audited_with_their_crews(tmp_path, suffix):
    site = field(6, 51, "EPSG:4326")
    (plan := pg.plan(site, **SECTORS)).export(path := tmp_path / f"plan{suffix}")
    audit = pg.plan(site, **SECTORS, posts=path).audit
    assert audit.posts == pytest.approx(plan.posts, abs=0.01)


def test_a_mission_follows_the_fence_through_every_post(tmp_path):
    plan = pg.plan(field(6, 51, "EPSG:4326"), **SECTORS)
    plan.export(path := tmp_path / "patrol.plan")
    assert pg.load_site(path).fence_length == pytest.approx(plan.site.length)
    written = json.loads(path.read_text())
    stops = np.array([item["params"][5:3:-1] for item in written["mission"]["items"]])
    tour = convert(stops, 4326, ground(6, 51))
    assert shapely.LineString(tour).length == pytest.approx(plan.site.length, abs=0.05)
    rallies = np.array(written["rallyPoints"]["points"])[:, 1::-1]
    assert len(rallies) == len(plan.sectors)
    posts = shapely.points(convert(rallies, 4326, ground(6, 51)))
    assert shapely.distance(shapely.MultiPoint(tour), posts).max() < 0.01


@pytest.mark.parametrize(("lon", "crs"), [(179.995, "EPSG:4326"), (179.995, "EPSG:32760")])
def test_standard_geojson_is_cut_at_the_antimeridian(tmp_path, recwarn, lon, crs):
    plan = pg.plan(field(lon, -16, crs), **SECTORS)
    plan.export(path := tmp_path / "plan.geojson", rfc7946=True)
    assert not [one for one in recwarn if "legacy" in str(one.message)]
    assert "crs" not in json.loads(path.read_text())
    route = shapely.get_parts(shapely.from_wkb(pyogrio.raw.read(path)[2][0]))
    assert len(route) == 3
    assert np.abs(shapely.get_coordinates(route)[:, 0]).max() == 180
    parts = [convert(shapely.get_coordinates(part), 4326, ground(lon, -16)) for part in route]
    assert shapely.length(route).sum() < 0.1  # Degrees: nothing is drawn across the map.
    assert shapely.MultiLineString(parts).length == pytest.approx(
        shapely.LineString(CORNERS).length
    )
    with pytest.warns(UserWarning, match="legacy GeoJSON.*--rfc7946"):
        plan.export(path)


def test_a_vertex_on_the_antimeridian_ends_one_part_and_starts_the_next():
    line = np.array([[179.0, 0], [180, 1], [-179, 2], [179, 4]])
    assert cut_at_antimeridian(line) == [
        [[179, 0], [180, 1]],
        [[-180, 1], [-179, 2], [-180, 3]],
        [[180, 3], [179, 4]],
    ]


@pytest.mark.parametrize("name", ["plan.gpx", "plan.plan", "plan.geojson"])
def test_degrees_need_a_crs(tmp_path, name):
    with pytest.raises(pg.InputError, match="always in degrees"):
        pg.plan(pg.Circle(100), **THREAT).export(tmp_path / name, rfc7946=True)
    assert not list(tmp_path.iterdir())
