"""Any bytes give a result or an InputError, quickly and in little memory."""

import io
import json
import shutil
import time
import tracemalloc
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pyogrio.raw
import pytest
import shapely
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import perigame as pg
from perigame.files.outlines.load import site_from_bytes
from perigame.files.scenarios import scenario_from_dict
from perigame.studies.montecarlo.spec import fingerprint
from tests.files.outlines.test_fences import ELL, MARKS, geojson, shape
from tests.files.outlines.test_formats import zipped
from tests.files.outlines.test_more_formats import (
    BULGED,
    FORMS,
    HOLED,
    INPUTS,
    OLD,
    TRIANGLE,
    drawing,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")

EXAMPLES = Path(__file__).parents[2] / "examples"
FORMATS = Path(__file__).parents[1] / "data" / "formats"
RING = [[6.01, 51.01], [6.02, 51.01], [6.02, 51.02], [6.01, 51.01]]
NEWER = (
    *("fence.fen", "fence.waypoints", "survey.plan", "dji_fly.kmz", "way.osm", "overpass.json"),
    *("osmosis.poly", "esri.json", "yard.topojson", "yard.fgb", "yard.parquet", "yard.xlsx"),
)
ARC = ("ARC", 10, 99, 20, 0, 40, 10, 50, 0, 51, 180)
ANGLES = "lat_d,lat_m,NS,lon (W)\n47,5,N,8°1'2\"\n47,6.5,N,8 1\n47,7,N,8:02W\n"
MARKED = json.loads(
    geojson(
        (shape(ELL), {"breach_time": 1}),
        *((shape(points), {"kind": kind, "breach_time": time}) for kind, points, time in MARKS),
    )
) | {"crs": "EPSG:3857"}
DIALECTS = {name: FORMS[name] for name in ("body.json", "feature.json", "quantized.json")}
DIALECTS |= {"relation": HOLED["overpass.json"], "marked": MARKED}
TOKENS = [
    *(bytes([byte]) for byte in b"\0\xff\n\t \"',;.-#[]{}()<>&*:!09"),
    *(b"nan", b"1e999", b"1e99", b"1e-320", b"null", b"true", b"[]", b"{}", b"\\ud800", b"9" * 30),
    *(b"\xef\xbb\xbf", b"\xff\xfe", b"\x7f\xff\xff\xff", b" EMPTY", b"<<: ", b"&a ", b"*a"),
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 1 << 20),
        st.sampled_from([None, 0, 1, 3, 20]),
        st.sampled_from([b"", *TOKENS]) | st.binary(max_size=6),
    ),
    min_size=1,
    max_size=4,
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["file", "lat", "lon", "type", "code"]), inner)
    ),
    max_leaves=6,
)
PATHS = st.lists(st.integers(0, 30), max_size=9)
PLAN = {
    "geoFence": {
        "polygons": [{"inclusion": True, "polygon": RING}],
        "circles": [{"circle": {"center": [51, 6], "radius": 30}}],
    }
}
GEOJSON = {
    "crs": {"type": "name", "properties": {"name": "EPSG:4258"}},
    "features": [
        {"properties": {"id": 1}, "geometry": {"type": "MultiPolygon", "coordinates": [[RING]]}}
    ],
}
GAME = {
    "version": 1,
    "name": "a",
    "perimeter": {"polygon": [[0, 0], [1, 0], [0, 1]]},
    "defender_speed": 2,
    "intruder_speed": [1],
    "defenders": [0, [1, 1]],
    "intruders": [[3, 3]],
}
FENCED = json.loads((FORMATS / "scenario_v2.json").read_text())


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    shapes, names = np.array([shapely.Polygon(RING).wkb], object), [np.array(["a"], object)]
    for name in ("f.shp", "f.gpkg"):
        options = {"crs": "EPSG:4326", "geometry_type": "Polygon"}
        pyogrio.raw.write(folder / name, shapes, names, ["name"], **options)
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("doc.kml"), (EXAMPLES / "estate.kml").read_bytes(), 8)
    np.save(folder / "f.npy", np.array(RING))
    points = "".join(f'<trkpt lon="{x}" lat="{y}"/>' for x, y in RING)
    texts = {
        "f.geojson": json.dumps(GEOJSON),
        "f.plan": json.dumps(PLAN),
        "f.kml": (EXAMPLES / "estate.kml").read_text(),
        "f.gpx": f"<gpx><trk><name>a</name><trkseg>{points}</trkseg></trk></gpx>",
        "f.wkt": "MULTIPOLYGON(((0 0, 9 0, 9 9, 0 0), (5 1, 7 1, 7 2, 5 1)))",
        "f.poly": "# fence\n51.1 6.1\n51.2 6.1\n51.2 6.3\n",
        "f.csv": "name;x;y\na;0;0\na;9,5;0\na;0;9\n",
        "f.txt": "1,0,0\n1,9.5,0\n1,0,9\n",
        "f.json": json.dumps(GAME),
        "f.yaml": (EXAMPLES / "polygon.yaml").read_text(),
    }
    for sample in NEWER:
        shutil.copy(INPUTS / sample, folder / f"f.{sample}")
    (folder / "f.drawing.dxf").write_text(drawing(*TRIANGLE, *OLD, BULGED, ARC))
    (folder / "f.angles.csv").write_text(ANGLES, encoding="utf-8")
    found = {path.name: path.read_bytes() for path in folder.iterdir()}
    return (
        found | {name: text.encode() for name, text in texts.items()} | {"f.kmz": stream.getvalue()}
    )


@contextmanager
def survives():
    """The memory cap sees Python's and NumPy's allocations, and not GDAL's."""
    start = time.process_time()
    tracemalloc.start()
    try:
        with suppress(pg.InputError):
            yield
        assert tracemalloc.get_traced_memory()[1] < 300 << 20
    finally:
        tracemalloc.stop()
    assert time.process_time() - start < 20


def fuzz(count, check, *strategies):
    options = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}

    @settings(max_examples=count, derandomize=True, **options)
    @given(st.tuples(*strategies))
    def run(arguments):
        with survives():
            check(*arguments)

    run()


def edited(data, edits):
    for position, cut, token in edits:
        at = position * 7919 % (len(data) + 1)
        data = data[:at] + token + data[at + (len(token) if cut is None else cut) :]
    return data


def replaced(data, path, value):
    """`data` with `value` at the place that the numbers of `path` lead to."""
    if not (path and data and isinstance(data, list | dict)):
        return value
    key = (list(data) if isinstance(data, dict) else range(len(data)))[path[0] % len(data)]
    copy = data.copy()
    copy[key] = replaced(data[key], path[1:], value)
    return copy


OUTLINES = ("geojson", "plan", "kml", "kmz", "gpx", "wkt", "poly", "csv", "txt", "gpkg")
SHAPEFILE = ("shp", "shx", "dbf", "prj")


@pytest.mark.parametrize("kind", [*OUTLINES, *SHAPEFILE, *NEWER, "drawing.dxf", "angles.csv"])
def test_soak_damaged_outlines(samples, sized, kind):
    def check(data):
        if kind not in SHAPEFILE:
            return site_from_bytes(data, f"f.{kind}", 1).fence
        parts = {f".{part}": samples[f"f.{part}"] for part in SHAPEFILE}
        parts[f".{kind}"] = data
        return site_from_bytes(parts.pop(".shp"), "f.shp", beside=parts).fence

    clean = samples[f"f.{kind}"]
    assert check(clean).length > 0
    fuzz(sized(15, 500), check, EDITS.map(lambda edits: edited(clean, edits)) | st.binary())


@pytest.mark.parametrize("part", ["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"])
def test_soak_a_damaged_part_of_a_workbook(sized, part):
    """Damage to the archive itself seldom gets past its checksums."""
    with zipfile.ZipFile(INPUTS / "yard.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def check(data):
        return site_from_bytes(zipped(parts | {part: data}), "f.xlsx")

    assert check(parts[part]).length > 0
    fuzz(sized(10, 300), check, EDITS.map(lambda edits: edited(parts[part], edits)))


@pytest.mark.parametrize("kind", ["json", "yaml", "npy", "csv"])
def test_soak_damaged_scenarios_and_teams(samples, sized, tmp_path, kind):
    team = {"defenders": {"file": f"f.{kind}"}}
    (tmp_path / "game.json").write_text(json.dumps(GAME | team))

    def check(data):
        (tmp_path / f"f.{kind}").write_bytes(data)
        return pg.load(tmp_path / ("game.json" if kind in ("npy", "csv") else f"f.{kind}"))

    clean = samples[f"f.{kind}"]
    assert len(check(clean).defenders)
    fuzz(sized(25, 1000), check, EDITS.map(lambda edits: edited(clean, edits)) | st.binary())


@pytest.mark.parametrize(
    "document",
    [GAME, FENCED, GEOJSON, PLAN, *DIALECTS.values()],
    ids=["scenario", "fence", "geojson", "plan", *DIALECTS],
)
def test_soak_any_value_in_any_place(sized, document):
    def check(path, value):
        data = replaced(document, path, value)
        if document in (GAME, FENCED):
            return scenario_from_dict(data)
        return site_from_bytes(json.dumps(data).encode(), "f.json", 1).fence

    assert check([], document)
    fuzz(sized(25, 1000), check, PATHS, VALUES)


def test_soak_damaged_games(sized, tmp_path):
    def check(data):
        (tmp_path / "f.json").write_bytes(data)
        game = pg.load_game(tmp_path / "f.json")
        pg.save(game, tmp_path / "f.csv")
        return game

    def check_value(path, value):
        check(json.dumps(replaced(json.loads(clean), path, value)).encode())

    clean = (FORMATS / "game_v1.json").read_bytes()
    assert check(clean).events
    fuzz(sized(25, 1000), check, EDITS.map(lambda edits: edited(clean, edits)) | st.binary())
    fuzz(sized(50, 2000), check_value, PATHS, VALUES)


def open_study(folder):
    study = pg.load_study(folder)
    return study.table(), study.summary(), study.scenario(0)


@pytest.mark.parametrize("name", ["manifest.json", "parts/0000-000000000.parquet"])
def test_soak_a_damaged_study_is_refused_or_unchanged(sized, tmp_path, name):
    folder = shutil.copytree(FORMATS / "study_v1", tmp_path / "study")
    clean, rows = (folder / name).read_bytes(), open_study(folder)[0]

    def check(data):
        (folder / name).write_bytes(data)
        assert open_study(folder)[0] == rows

    fuzz(sized(25, 1000), check, EDITS.map(lambda edits: edited(clean, edits)) | st.binary())


def test_soak_any_value_in_a_manifest_with_a_matching_fingerprint(sized, tmp_path):
    folder = shutil.copytree(FORMATS / "study_v1", tmp_path / "study")
    clean = json.loads((folder / "manifest.json").read_text())
    del clean["fingerprint"]

    def check(path, value):
        data = replaced(clean, path, value)
        text = json.dumps(data | {"fingerprint": fingerprint(data)})
        (folder / "manifest.json").write_text(text)
        return open_study(folder)

    assert check([0], clean["format"])[0].num_rows
    fuzz(sized(50, 2000), check, PATHS.filter(len), VALUES)
