"""Version 2 of scenario files: fences, routes and start times."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import shapely

import perigame as pg
from perigame.files.scenarios import scenario_from_dict, scenario_to_dict
from tests.files.outlines.test_fences import BARN, ELL, GATE, geojson, lengths, shape

FORMATS = Path(__file__).parents[1] / "data" / "formats"
TEAMS = {"defenders": [0, 300], "intruders": [[300, 300], [-50, 20]], "intruder_speed": 0.5}


@pytest.fixture
def load(tmp_path):
    """``load(perimeter, **changes)``, beside an L-shaped yard and a file with a barn and a gate."""
    (tmp_path / "yard.wkt").write_text(shape(ELL).wkt)
    marks = geojson((shape(BARN), {}), (shape(GATE), {"breach_time": 5}))
    (tmp_path / "marks.geojson").write_text(marks)

    def load(perimeter, **changes):
        (path := tmp_path / "game.json").write_text(
            json.dumps(TEAMS | {"perimeter": perimeter} | changes)
        )
        return pg.load(path)

    return load


@pytest.mark.parametrize("suffix", [".json", ".yaml"])
@pytest.mark.parametrize("time", [0, 2.5, [1, 0, math.inf, 0, 1e-7, 3]])
def test_a_fence_is_saved_whole_as_version_2(tmp_path, suffix, time):
    scenario = pg.Scenario(pg.Fence(ELL[::-1], [BARN], time), [1.0], [[300, 300]], 1, 0.5)
    pg.save(scenario, tmp_path / f"game{suffix}")
    assert pg.load(tmp_path / f"game{suffix}") == scenario
    assert scenario_to_dict(scenario)["version"] == 2


def test_what_version_1_can_hold_is_saved_as_version_1():
    old = json.loads((FORMATS / "scenario_v1.json").read_text())
    saved = scenario_to_dict(scenario_from_dict(old | {"version": 2}))
    assert saved["version"] == 1 and saved.keys() == old.keys()


def test_version_2_opens():
    scenario = pg.load(FORMATS / "scenario_v2.json")
    fence = scenario.perimeter
    assert fence.breach_time.tolist() == [0, 0, 0.5, 0, 0.5, math.inf, 0]
    assert (len(fence.obstacles), scenario.start_times.tolist()) == (1, [0.5])
    again = scenario_from_dict(scenario_to_dict(scenario))
    assert again == scenario
    for (bridge,) in (fence.bridges, again.perimeter.bridges):
        assert (bridge.way.tolist(), bridge.area) == ([[1.5, 1], [1, 1.5]], 0.125)


@pytest.mark.parametrize(
    ("starts", "version"), [(0, 1), ([0, 0], 1), (2, 2), ([0, 1.5], 2), ({"file": "a.csv"}, 2)]
)
def test_start_times(load, tmp_path, starts, version):
    (tmp_path / "a.csv").write_text("x;y;Start time\n300;300;0\n-50;20;1,5\n")
    scenario = load({"circle": {"radius": 1}}, start_times=starts)
    assert np.array_equal(scenario.start_times, [0, 1.5] if isinstance(starts, dict) else starts)
    saved = scenario_to_dict(scenario)
    assert (saved["version"], "start_times" in saved) == (version, version == 2)
    assert (scenario_from_dict(saved).start_times == np.asarray(scenario.start_times)).all()


def test_the_route_round_a_file_is_its_hull_unless_it_says_otherwise(load):
    hull = load({"file": "yard.wkt"}).perimeter
    assert isinstance(hull, pg.Polygon)
    assert load({"file": "yard.wkt", "route": "hull"}).perimeter == hull
    assert load({"file": "yard.wkt", "route": "fence"}).perimeter == pg.Fence(ELL)
    slow = load({"file": "yard.wkt", "breach_time": 3, "obstacles": [BARN]}).perimeter
    assert slow == pg.Fence(hull.vertices, [BARN], 3)


def test_a_bridged_route_suits_the_fastest_intruder_and_keeps_its_bridges(load, tmp_path):
    spec, yard = {"file": "yard.wkt", "route": "bridged"}, pg.Fence(ELL)
    assert load(spec).perimeter == yard  # Its corner allows 0.707.
    scenario = load(spec, intruder_speed=[1, 1.8], defender_speed=2)
    assert scenario.perimeter == yard.bridged(1.8, 2) != yard
    pg.save(scenario, tmp_path / "copy.yaml")
    pg.save(pg.simulate(scenario, "nearest", "nearest"), tmp_path / "played.json")
    for copy in pg.load(tmp_path / "copy.yaml"), pg.load_game(tmp_path / "played.json").scenario:
        (bridge,) = copy.perimeter.bridges
        assert copy == scenario
        assert (bridge.way.tolist(), bridge.area) == ([[200, 100], [100, 200]], 5000)


def test_obstacles_gates_and_walls_from_a_second_file(load):
    spec = {"file": "yard.wkt", "route": "fence", "obstacles": {"file": "marks.geojson"}}
    assert lengths(load(spec).perimeter) == pytest.approx({0: 790, 5: 10})
    walled = load(spec | {"breach_time": None}).perimeter
    assert lengths(walled) == pytest.approx({math.inf: 790, 5: 10})
    assert shapely.Polygon(walled.obstacles[0]).equals(shape(BARN))


def test_obstacles_are_in_the_file_s_own_unit_and_simplify_in_metres(load):
    spec = {"file": "yard.wkt", "unit": "cm", "route": "fence", "obstacles": [BARN]}
    assert load(spec).perimeter.obstacles[0].max() == pytest.approx(2.7)
    assert len(load(spec | {"simplify": 0.8}).perimeter.vertices) < 6


@pytest.mark.parametrize(
    ("perimeter", "cause"),
    [
        ({"fence": {"vertices": [[0, 0], [1, 1], [1, 0], [0, 1]]}}, "perimeter: fence: it crosses"),
        ({"fence": {"vertices": ELL, "breach_time": [1, 2]}}, "fence's 6 edges, got 2"),
        ({"fence": {"vertices": ELL, "breach_time": None}}, "every edge is a wall"),
        ({"fence": {"vertices": ELL, "breach_time": [0, -1]}}, r"fence.breach_time\[1\]: expected"),
        ({"fence": {"vertices": ELL, "obstacles": [ELL]}}, r"obstacles\[0\]: it lies over"),
        ({"fence": {"vertices": ELL}, "obstacles": [BARN]}, "goes with file, or inside fence"),
        ({"fence": {"vertices": ELL, "unbridged": BARN}}, "unbridged: reaches outside"),
        ({"polygon": BARN, "route": "fence"}, "route goes with file"),
        ({"file": "yard.wkt", "route": "fense"}, "perimeter.route: expected 'hull'.* 'fence'"),
        ({"file": "yard.wkt", "simplify": 1}, "simplify: is for a fence"),
        ({"file": "yard.wkt", "obstacles": [GATE]}, r"obstacles\[0\]: needs at least 3"),
        ({"file": "yard.wkt", "obstacles": {"file": "a.kml"}}, "obstacles.file: .*no such file"),
    ],
)
def test_bad_perimeters(load, perimeter, cause):
    with pytest.raises(pg.InputError, match=f"game.json: .*{cause}"):
        load(perimeter)
