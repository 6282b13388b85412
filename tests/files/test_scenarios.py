import json
import os
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import perigame as pg
from perigame.files import scenarios
from perigame.files.scenario_model import json_schema
from perigame.files.scenarios import scenario_from_dict, scenario_to_dict

ROOT = Path(__file__).parents[2]
FARM = ROOT / "examples" / "solar_farm.geojson"
GAME = {"perimeter": {"circle": {"radius": 1}}, "defenders": [0, 2], "intruders": [[2, 0], [0, 3]]}


@pytest.fixture
def load(tmp_path):
    def load(**changes):
        (path := tmp_path / "game.json").write_text(json.dumps(GAME | changes))
        return pg.load(path)

    return load


def test_version_1_still_opens():
    scenario = pg.load(ROOT / "tests" / "data" / "formats" / "scenario_v1.json")
    square = pg.Polygon([[0, 0], [4, 0], [4, 3], [0, 3]])
    assert_allclose(scenario.defenders, [1, 5])
    assert scenario == pg.Scenario(
        square, scenario.defenders, [[2, -1], [6, 5]], 2, [1, 1.5], "Version 1"
    )


def test_the_published_schemas_are_current():
    shipped = files("perigame.files") / "scenario.schema.json"
    for copy in (shipped, ROOT / "docs" / "scenario.schema.json"):
        assert json.loads(copy.read_text()) == json_schema()


@pytest.mark.parametrize("suffix", [".json", ".YAML", ".yml"])
@pytest.mark.parametrize("name", ["", "1e3", 'Zürich: "#1"'])
def test_saving_loses_nothing(tmp_path, suffix, name):
    perimeter = pg.Polygon([[1e-7, 0], [0, 1 / 3], [1, 1]])
    scenario = pg.Scenario(perimeter, [1e-20, 0.7], [[5, 1e3 / 7]], 3, [0.1], name)
    pg.save(scenario, tmp_path / f"game{suffix}")
    assert pg.load(tmp_path / f"game{suffix}") == scenario
    assert scenario_from_dict(scenario_to_dict(scenario)) == scenario


def test_a_large_team_is_saved_beside_the_scenario(tmp_path, load, monkeypatch):
    monkeypatch.setattr(scenarios, "MAX_INLINE", 1)
    pg.save(scenario := load(), tmp_path / "big.yaml")
    assert (tmp_path / "big.yaml.intruders.npy").exists()
    assert pg.load(tmp_path / "big.yaml") == scenario


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"intruder_sped": 1}, "did you mean 'intruder_speed'"),
        ({"intruders": [[2, 0], [0.5, 0]]}, r"intruders\[1\]: starts 0.5 inside"),
        ({"intruders": [[2, float("nan")]]}, r"intruders\[0\]\[1\]: nan is not a finite"),
        ({"intruders": [[2, 0, 1]]}, r"intruders\[0\]: expected a list of at most 2"),
        ({"intruders": [{"lat": 1, "lon": 2}]}, r"intruders\[0\]: lat and lon need"),
        ({"intruder_speed": 1.5}, "faster than the defenders"),
        ({"intruder_speed": "0,8"}, "with a decimal point"),
        ({"defenders": [True]}, r"defenders\[0\]: expected a number"),
        ({"perimeter": {"polygon": [[0, 0], [1, 1], [2, 2]]}}, "perimeter: polygon: it is flat"),
        ({"perimeter": {"polygon": [[0, 0], [1, 0], [0.2, 0.2], [0, 1]]}}, r"\[2\]: .* concave"),
        ({"perimeter": {}}, "perimeter: give exactly one of"),
        ({"perimeter": {"file": "absent.kml"}}, "perimeter.file: .*absent.kml: no such file"),
        ({"version": 3, "novelty": 1}, "has version 3.*upgrade perigame"),
    ],
)
def test_bad_scenarios(load, changes, cause):
    with pytest.raises(pg.InputError, match=f"game.json: .*{cause}"):
        load(**changes)


@pytest.mark.parametrize("key", ["perimeter", "defenders", "intruders", "intruder_speed"])
def test_without_a_folder_no_file_is_read(key):
    with pytest.raises(pg.InputError, match=f"{key}.file: other files cannot be read"):
        scenario_from_dict(GAME | {key: {"file": str(FARM)}}, None)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe_does_not_hang_the_reader(tmp_path, load):
    os.mkfifo(tmp_path / "pipe.csv")
    with pytest.raises(pg.InputError, match="no such file"):
        load(defenders={"file": "pipe.csv"})


def test_players_in_degrees(tmp_path, load):
    lon, lat = json.loads(FARM.read_text())["features"][0]["geometry"]["coordinates"][0][0]
    south = {"lat": lat - 0.001, "lon": lon}
    scenario = load(
        perimeter={"file": str(FARM)},
        defenders=[{"Lat": lat, "LON": lon}, 30],
        intruders=[south, [400, 0]],
    )
    corner = scenario.perimeter.vertices[0]
    assert_allclose(scenario.perimeter.point(scenario.defenders[0]), corner, atol=1e-6)
    assert_allclose(scenario.intruders, [corner - [0, 111.28], [400, 0]], atol=0.01)

    (tmp_path / "a.csv").write_text(f"Latitude,Longitude\n{south['lat']},{lon}\n")
    listed = load(perimeter={"file": str(FARM)}, intruders={"file": "a.csv"})
    assert_allclose(listed.intruders, scenario.intruders[:1])
    with pytest.raises(pg.InputError, match="looks like degrees"):
        load(perimeter={"file": str(FARM)}, intruders=[[lon, lat - 0.001]])


def test_points_on_a_site_in_feet_are_in_feet(tmp_path, load):
    (tmp_path / "yard.wkt").write_text("POLYGON((0 0, 100 0, 100 100, 0 100, 0 0))")
    yard = {"file": "yard.wkt", "unit": "ft"}
    assert_allclose(load(perimeter=yard, intruders=[[200, 0]]).intruders, [[60.96, 0]])
    (tmp_path / "a.csv").write_text("x (m),y (m)\n200,0\n")
    with pytest.raises(pg.InputError, match="is in m, but"):
        load(perimeter=yard, intruders={"file": "a.csv"})


def test_teams_from_npy_files(tmp_path, load):
    np.save(tmp_path / "d.npy", np.array([0, 2], ">i4"))
    np.save(tmp_path / "a.npy", np.asfortranarray(GAME["intruders"], np.float32))
    np.save(tmp_path / "v.npy", [0.5, 1])
    names = {"defenders": "d.npy", "intruders": "a.npy", "intruder_speed": "v.npy"}
    scenario = load(**{key: {"file": name} for key, name in names.items()})
    assert scenario == load(intruder_speed=[0.5, 1])


@pytest.mark.parametrize(
    "arcs", ["0.5\n2\n", "s\n0,5\n2\n", "id;Arc length\n1;0,5\n2;2\n", "# s\n5e-1\n2.0\n"]
)
@pytest.mark.parametrize("points", ["x,y,speed\n2,0,.5\n0,3,1\n", "Speed;Y;X\n0,5;0;2\n1;3;0\n"])
def test_teams_from_csv_files(tmp_path, load, arcs, points):
    (tmp_path / "d.csv").write_text(arcs)
    (tmp_path / "a.csv").write_text(points)
    both = {"file": "a.csv"}
    scenario = load(defenders={"file": "d.csv"}, intruders=both, intruder_speed=both)
    assert scenario == load(defenders=[0.5, 2], intruder_speed=[0.5, 1])


def test_pickles_and_false_shapes_are_refused(tmp_path, load):
    path = tmp_path / "d.npy"
    np.save(path, np.array([1.0, None]), allow_pickle=True)
    with pytest.raises(pg.InputError, match="only plain numbers"):
        load(defenders={"file": "d.npy"})
    np.save(path, np.zeros(2))
    path.write_bytes(path.read_bytes().replace(b"(2,), }      ", b"(9999999,), }"))
    with pytest.raises(pg.InputError, match="does not fit its shape"):
        load(defenders={"file": "d.npy"})
