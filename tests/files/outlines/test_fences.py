"""From a map file to a fence, with its obstacles, gates and walls."""

import csv
import json
import math
import pickle
import re
import warnings

import numpy as np
import pyproj
import pytest
import shapely
from numpy.testing import assert_allclose

import perigame as pg
from perigame.files.outlines.features import read_features
from perigame.files.outlines.load import site_from_bytes
from tests.files.outlines.test_formats import FORMS, read, ring, zipped

pytestmark = pytest.mark.filterwarnings("error")

ELL = [[0, 0], [200, 0], [200, 100], [100, 100], [100, 200], [0, 200], [0, 0]]
BARN = [[250, 0], [270, 0], [270, 40], [250, 40], [250, 0]]
GATE = [[50, 1], [60, -1]]  # Drawn by hand, and a little off.
WALL = [[199, 0.5], [199, 99], [150, 99]]  # Inside a corner.
MARKS = [("obstacle", BARN, None), ("gate", GATE, 5), ("wall", WALL, None)]
TIMES = {(25, 0): 30, (51, 0): 5, (59, 0): 5, (61, 0): 30, (199.9, 0): 30, (140, 100): 30}
TIMES |= {(200, 0.1): math.inf, (200, 99.9): math.inf, (199.9, 100): math.inf, (0, 50): 30}


def plain(geometry, **options):
    return site_from_bytes(geometry.wkt.encode(), "f.wkt", **options)


def degrees(points):
    return ring(corners=np.array(points, float))


def shape(points):
    return (shapely.Polygon if points[0] == points[-1] else shapely.LineString)(points)


def geojson(*features):
    """Each feature is a geometry and its properties."""
    listed = [{"geometry": one.__geo_interface__, "properties": keys} for one, keys in features]
    return json.dumps({"type": "FeatureCollection", "features": listed})


def marked(*features):
    return read(geojson((shape(ELL), {}), *features), "f.json", unit="m")


def time_at(fence, point):
    corners = fence.vertices
    sides = shapely.linestrings(np.stack([corners, np.roll(corners, -1, axis=0)], axis=1))
    return fence.breach_time[shapely.distance(sides, shapely.Point(point)).argmin()]


def assert_is_the_yard(site):
    fence = site.fence
    assert site.fence_length == pytest.approx(fence.length) == pytest.approx(800, rel=1e-3)
    (barn,) = fence.obstacles
    assert_allclose(site.to_lonlat(barn[:1]), degrees(BARN[:1]), atol=1e-7)
    assert shapely.Polygon(barn).area == pytest.approx(800, rel=2e-3)
    for point, time in TIMES.items():
        assert time_at(fence, site.from_lonlat(degrees([point]))[0]) == time, point


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_a_fence(name):
    site = read(FORMS[name], name)
    assert site.fence.length == pytest.approx(site.fence_length) == pytest.approx(1400, rel=3e-4)
    assert_allclose(site.fence.vertices[0], site.perimeter.vertices[0])


def test_the_fence_is_the_outline_and_the_perimeter_stays_its_hull():
    site = plain(shapely.Polygon(ELL[::-1], [[[10, 10], [20, 10], [10, 20]]]))
    assert site.fence == pg.Fence(ELL) and site.fence is site.fence
    assert (site.fence_length, site.length) == pytest.approx((800, 600 + 100 * 2**0.5))
    assert pickle.loads(pickle.dumps(site)).fence == site.fence


def test_of_several_parts_the_largest_is_taken():
    site = plain(shapely.MultiPolygon([shape(BARN), shape(ELL)]))
    with pytest.warns(UserWarning, match=r"f.wkt: .* 2 parts; .* largest, with 97.4% of the area"):
        assert site.fence == pg.Fence(ELL)


def test_parts_that_share_an_edge_are_one():
    halves = [shapely.box(0, 0, 200, 100), shapely.box(0, 100, 100, 200)]
    assert plain(shapely.MultiPolygon(halves)).fence_length == 800


def test_lines_that_meet_may_come_in_any_order_and_direction():
    lines = shapely.MultiLineString([ELL[0:3], ELL[6:3:-1], ELL[2:5]])
    assert plain(lines).fence == pg.Fence(ELL)


@pytest.mark.parametrize(
    ("track", "length", "said"),
    [
        ([[-10, 0], *ELL[1:-1], [0, -10]], 800, "largest of 2 loops, which has 99.8%"),
        ([*ELL[:2], [200, 60], [180, 40], [200, 40], *ELL[2:]], 800, "outer edge\\.$"),
        ([*ELL[:3], [300, 100], *ELL[2:]], 800, "outer edge\\.$"),
    ],
    ids=["overshoot", "loop inside", "there and back"],
)
def test_a_track_that_crosses_itself_is_untangled(track, length, said):
    site = plain(shapely.LineString(track))
    with pytest.warns(UserWarning, match=f"crosses itself, so the fence was untangled.*{said}"):
        assert site.fence.length == pytest.approx(length)


def test_soak_noisy_tracks_give_fences_that_hold_their_ground(sized):
    true = shape(ELL)
    warnings.filterwarnings("ignore", ".*untangled")
    for seed in range(sized(20, 500)):
        walk = shapely.get_coordinates(true.segmentize(1.0))
        track = walk + np.random.default_rng(seed).normal(0, 1, walk.shape)
        found = shapely.Polygon(plain(shapely.LineString(track.round(seed % 3))).fence.vertices)
        assert true.buffer(-6).within(found) and found.within(true.buffer(6)), seed


def test_a_scribble_has_no_fence():
    site = plain(shapely.LineString(np.random.default_rng(0).random((20_000, 2)) * 1000))
    assert site.fence_length is None
    with pytest.raises(pg.InputError, match=r"f\.wkt: crosses itself too often"):
        site.fence  # noqa: B018


def test_markers_are_corners_in_their_order_or_else_their_hull():
    assert plain(shapely.MultiPoint(ELL[:-1])).fence == pg.Fence(ELL)
    with pytest.warns(UserWarning, match="not in order"):
        assert plain(shapely.MultiPoint([[0, 0], [3, 4], [3, 0], [0, 4]])).fence_length == 14


def test_a_circular_geofence_is_a_fine_polygon():
    circle = {"circle": {"center": [51.5, 6], "radius": 80}}
    site = read({"geoFence": {"circles": [circle]}}, "f.plan")
    assert site.fence.length == pytest.approx(site.length, rel=1e-4)


def test_beyond_the_limit_a_tolerance_is_offered_that_works(tmp_path):
    turn = np.linspace(0, 2 * np.pi, 30_000, endpoint=False)
    wavy = shapely.Polygon(
        (1000 + 5 * np.sin(99 * turn))[:, None] * np.c_[np.cos(turn), np.sin(turn)]
    )
    (path := tmp_path / "f.wkt").write_text(wavy.wkt)
    site = pg.load_site(path, unit="m")
    assert site.fence_length == pytest.approx(wavy.length)
    with pytest.raises(pg.InputError, match="30,000 vertices, and the limit is 10,000") as caught:
        site.fence  # noqa: B018
    offer = float(re.search(r"--simplify (\S+) ", str(caught.value))[1])
    simple = pg.load_site(path, unit="m", simplify=offer)
    assert simple.fence_length == simple.fence.length < wavy.length
    assert shapely.LinearRing(simple.fence.vertices).buffer(1.01 * offer).contains(wavy.exterior)
    assert offer < 0.1


def write_geojson(folder, features):
    listed = [
        (shape(degrees(points)), {"Kind": kind, "Breach Time": time})
        for kind, points, time in features
    ]
    (path := folder / "f.geojson").write_text(geojson(*listed))
    return path


def write_kml(folder, features):
    """As Google Earth allows: a name or a folder gives the kind, and a description the time."""
    marks = []
    for kind, points, time in features:
        pairs = " ".join(f"{x},{y}" for x, y in degrees(points))
        body = f"<LineString><coordinates>{pairs}</coordinates></LineString>"
        if kind is None:
            data = f'<Data name="breach_time"><value>{time}</value></Data>'
            body += f"<ExtendedData>{data}</ExtendedData>"
        elif time:
            body += f"<description>Locked&lt;br&gt;breach time = {time},0</description>"
        name = {"gate": "Gate 2", "obstacle": "Obstacle: barn"}.get(kind, "Yard")
        folder_name = "Walls" if kind == "wall" else "Places"
        marks.append(
            f"<Folder><name>{folder_name}</name><Placemark><name>{name}</name>{body}</Placemark></Folder>"
        )
    (path := folder / "f.kml").write_text(f"<kml><Document>{''.join(marks)}</Document></kml>")
    return path


def write_layers(path_of, features, crs):
    import pyogrio.raw

    for kind, points, time in features:
        one = shape(ring(crs=crs, corners=np.array(points, float)))
        layer = f"{kind}s" if kind else "yard"
        shapes, times = np.array([one.wkb], object), [np.array([time], float)]
        options = {"crs": crs, "geometry_type": one.geom_type, "layer": layer}
        pyogrio.raw.write(path_of(layer), shapes, times, ["breach_tim"], **options)


def write_geopackage(folder, features):
    write_layers(lambda _: folder / "f.gpkg", features, "EPSG:32632")
    return folder / "f.gpkg"


def write_shapefiles(folder, features):
    write_layers(lambda layer: folder / f"{layer}.shp", features, "EPSG:3857")
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    (path := folder / "f.zip").write_bytes(zipped(files))
    return path


def write_vertices(folder, features):
    rows = [
        f"{kind or 'Yard'};{time or ''};{lat};{lon}\n"
        for kind, points, time in features
        for lon, lat in degrees(points)
    ]
    (path := folder / "f.csv").write_text("name;breach_time;lat;lon\n" + "".join(rows))
    return path


def write_wkt_rows(folder, features):
    rows = [
        f'{kind or ""},{time or ""},"SRID=4326;{shape(degrees(points)).wkt}"\n'
        for kind, points, time in features
    ]
    (path := folder / "f.csv").write_text("kind,breach_time,WKT\n" + "".join(rows))
    return path


WRITERS = [
    write_geojson,
    write_kml,
    write_geopackage,
    write_shapefiles,
    write_vertices,
    write_wkt_rows,
]


@pytest.mark.parametrize("write", WRITERS)
def test_marks_in_the_site_s_own_file(tmp_path, write):
    assert_is_the_yard(pg.load_site(write(tmp_path, [*MARKS, (None, ELL, 30)])))


@pytest.mark.parametrize("write_marks", WRITERS)
@pytest.mark.parametrize("write_site", [write_geojson, write_geopackage])
def test_marks_in_a_second_file_in_any_crs(tmp_path, write_site, write_marks):
    (second := tmp_path / "second").mkdir()
    path = write_site(tmp_path, [(None, ELL, 99)])
    assert_is_the_yard(pg.load_site(path, obstacles=write_marks(second, MARKS), breach_time=30))


def test_in_a_second_file_what_is_not_marked_is_an_obstacle_unless_it_has_a_time(tmp_path):
    (second := tmp_path / "second").mkdir()
    others = write_geojson(second, [(None, BARN, None), (None, GATE, 5), (None, WALL, "inf")])
    assert_is_the_yard(pg.load_site(write_geojson(tmp_path, [(None, ELL, 30)]), obstacles=others))


def test_a_second_file_with_no_crs_is_read_as_the_first_is(tmp_path):
    (path := tmp_path / "f.wkt").write_text(shape(ELL).wkt)
    (other := tmp_path / "g.geojson").write_text(geojson((shape(BARN), {})))
    (barn,) = pg.load_site(path, axes="yx", unit="ft", obstacles=other).fence.obstacles
    assert_allclose(barn.max(axis=0), [40 * 0.3048, 270 * 0.3048])
    (other := tmp_path / "g.csv").write_text("east (m),north (m)\n90,0\n99,0\n99,5\n90,0")
    (barn,) = pg.load_site(path, axes="yx", unit="ft", obstacles=other).fence.obstacles
    assert_allclose(barn.max(axis=0), [99, 5])


def test_a_second_file_that_cannot_belong_is_refused(tmp_path):
    path = write_geojson(tmp_path, [(None, ELL, None)])
    swapped = shape(np.fliplr(degrees(BARN)).tolist())
    (other := tmp_path / "g.geojson").write_text(geojson((swapped, {})))
    with pytest.raises(pg.InputError, match=r"g.geojson: all .* km or more .* axes may be swapped"):
        pg.load_site(path, obstacles=other)
    (bare := tmp_path / "f.wkt").write_text(shape(ELL).wkt)
    with pytest.raises(pg.InputError, match=r"f.kml: 'Obstacle: barn': .* the site has no CRS"):
        pg.load_site(bare, obstacles=write_kml(tmp_path, MARKS))


def test_marks_keep_their_numbers_and_can_be_chosen():
    text = geojson((shape(BARN), {"name": "Obstacle"}), (shape(ELL), {"name": "Wall Street"}))
    assert read(text, "f.json", unit="m").name == "Wall Street"
    assert read(text, "f.json", 1, unit="m").fence == pg.Fence(BARN)


def lengths(fence):
    """The length that has each breach time."""
    sides = np.hypot(*(np.roll(fence.vertices, -1, axis=0) - fence.vertices).T)
    return {time: sides[fence.breach_time == time].sum() for time in set(fence.breach_time)}


@pytest.mark.parametrize(
    ("geometry", "length"),
    [
        (shapely.LineString([[0, 30], [0, 0], [20, 0]]), 50),  # Round the first vertex.
        (shapely.LineString([[-50, -1], [250, -1]]), 200),  # On beyond both corners.
        (shapely.LineString([[150, 102], [102, 102], [102, 150]]), 100),  # In the inward corner.
        (shapely.MultiLineString([[[10, 0], [20, 0]], [[20, 0], [35, 0]]]), 25),
        (shapely.box(40, -5, 70, 5), 30),
        (shapely.box(-5, -5, 10, 10), 20),
        (shapely.box(40, -5, 70, -1e-3), 30),  # It only lies against the fence.
    ],
)
def test_a_stretch_covers_what_it_lies_along(geometry, length):
    fence = marked((geometry, {"kind": "gate", "breach_time": 7})).fence
    assert lengths(fence) == pytest.approx({7: length, 0: 800 - length}, abs=0.1)


def test_a_gate_may_be_drawn_over_a_wall_that_goes_all_round():
    wall, gate = shapely.LineString(ELL[::-1]), shapely.LineString(GATE)
    fence = marked((gate, {"kind": "gate"}), (wall, {"kind": "wall"})).fence
    assert lengths(fence) == pytest.approx({0: 10, math.inf: 790})


def test_a_second_copy_of_the_outline_may_be_its_wall():
    fence = marked((shape(ELL), {"kind": "wall"}), (shape(GATE), {"kind": "gate"})).fence
    assert lengths(fence) == pytest.approx({0: 10, math.inf: 790})


def test_a_breach_time_for_each_edge_counts_in_the_file_s_order(tmp_path):
    (path := tmp_path / "f.wkt").write_text(shape(ELL[::-1]).wkt)
    times = [1, 2, 3, 4, 5, math.inf]
    assert pg.load_site(path, breach_time=times).fence == pg.Fence(ELL[::-1], (), times)


@pytest.mark.parametrize(
    ("geometry", "cause"),
    [
        (shapely.LineString([[50, -20], [60, -20]]), "does not lie along"),
        (shapely.LineString([[50, -20], [50, 20]]), "does not lie along"),
        (shapely.Point(50, 0), "is a marker"),
    ],
)
def test_a_stretch_that_misses_the_fence_is_reported(geometry, cause):
    with pytest.warns(UserWarning, match=f"^f.json: 'Wall 1': {cause}"):
        assert marked((geometry, {"name": "Wall 1"})).fence == pg.Fence(ELL)


def test_an_obstacle_is_cut_at_the_fence():
    boxes = shapely.box(190, 10, 220, 20), shapely.box(10, 10, 20, 20)
    with pytest.warns(UserWarning, match="feature 2: lies over the target.* 1 more"):
        (rest,) = marked(*((box, {"kind": "obstacle"}) for box in boxes)).fence.obstacles
    assert shapely.Polygon(rest).equals(shapely.box(200, 10, 220, 20))


@pytest.mark.parametrize("miss", [-0.01, -1e-9, 0, 1e-9, 0.01])
@pytest.mark.parametrize("angle", [0, 17, 61])
def test_an_obstacle_that_is_drawn_against_the_fence_leaves_no_gap(miss, angle):
    def turned(geometry):
        return shapely.affinity.rotate(geometry, angle, (0, 0))

    for box in shapely.box(200 + miss, 10, 220, 20), shapely.box(200 + miss, -50, 220, 150):
        text = geojson((turned(shape(ELL)), {}), (turned(box), {"kind": "obstacle"}))
        fence = read(text, "f.json", unit="m").fence
        (obstacle,) = map(shapely.Polygon, fence.obstacles)
        assert obstacle.distance(shapely.Polygon(fence.vertices)) < 1e-10
        assert obstacle.area == pytest.approx(box.area, rel=1e-3)


@pytest.mark.parametrize(
    ("geometry", "keys", "cause"),
    [
        (shape(GATE), {"kind": "obstacle"}, "encloses no ground"),
        (shapely.box(-9, -9, 300, 300), {"kind": "obstacle"}, "surrounds the target"),
        (shape(GATE), {"breach_time": "5 min"}, "breach_time: expected a plain number"),
        (shape(GATE), {"breach_time": -1}, "breach_time: expected a plain number"),
    ],
)
def test_a_bad_mark_is_refused_only_with_the_fence(geometry, keys, cause):
    site = marked((geometry, keys))
    assert site.length > 0
    with pytest.raises(pg.InputError, match=f"^f.json: feature 2: {cause}"):
        site.fence  # noqa: B018


def test_points_with_properties(tmp_path):
    site = pg.load_site(write_geopackage(tmp_path, [(None, ELL, None)]))
    (lon, lat), utm = degrees([[9, 9]])[0], pyproj.Proj("EPSG:32632")
    (path := tmp_path / "f.csv").write_text(f"Name,Lat,Lon,Range\nMast,{lat},{lon},60\n,51.5,6,\n")
    mast, other = read_features(path, site._frame, site.perimeter, rows_are_points=True)
    assert_allclose(mast.geometry.coords[0], utm(lon, lat))
    assert (mast.label, mast.number("range")) == (f"{path}: 'Mast'", 60)
    assert (other.label, other.number("range")) == (f"{path}: feature 2", None)


def test_every_public_file_gives_a_fence(sites):
    warnings.simplefilter("ignore", UserWarning)
    with (sites / "manifest.csv").open() as stream:
        manifest = list(csv.DictReader(stream))
    for row in manifest:
        site = pg.load_site(sites / row["file"], row["feature_name"] or None)
        assert site.fence.length == pytest.approx(site.fence_length), row["file"]
        assert site.perimeter.distance(site.fence.vertices).max() < 1e-6 * site.length
        if row["file"] == "zion_np.gpkg":
            assert len(site.fence.vertices) == 621  # The file repeats the first.
