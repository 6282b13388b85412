"""Exports are read back by other programs than ours: GDAL, and the csv module."""

import csv
import json

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

import perigame as pg
from perigame.files.outlines.load import site_from_bytes

CORNERS = np.array([[0, 0], [1500, -100], [1400, 500], [700, 300], [-50, 600], [0, 0]], float)
THREAT = {"intruders": 3, "detection_range": 75, "defender_speed": 2, "intruder_speed": 1.5}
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
