import csv
import dataclasses
import json
import re
from pathlib import Path

import numpy as np
import pytest

import perigame as pg
from perigame.files import games, games_table
from perigame.play import recorder

ROOT = Path(__file__).parents[2]
SAMPLE = ROOT / "tests/data/formats/game_v1.json"


def assert_same(one, other):
    for field in dataclasses.fields(one):
        a, b = getattr(one, field.name), getattr(other, field.name)
        if isinstance(a, np.ndarray):
            assert (a.dtype, a.shape, a.flags.writeable) == (b.dtype, b.shape, b.flags.writeable)
            assert np.array_equal(a, b, equal_nan=a.dtype.kind == "f"), field.name
        else:
            assert a == b, field.name


def crowd(seed, defenders=5, intruders=7):
    rng = np.random.default_rng(seed)
    bearings = rng.uniform(0, 7, intruders)
    places = rng.uniform(2, 3, (intruders, 1)) * np.c_[np.cos(bearings), np.sin(bearings)]
    speeds = rng.uniform(1, 3, intruders)
    return pg.Scenario(pg.Circle(2.0), rng.uniform(0, 12, defenders), places, 3.0, speeds, "Café")


SLOW = pg.Scenario(pg.Circle(), [-0.5000006], [[1.00005, 0]], 1, 1e-4)
GAMES = {
    "mixed": lambda: pg.simulate(crowd(1), attack="random", seed=2**70),
    "late": lambda: pg.simulate(crowd(2), "nearest", reach=0.1, delay=0.05),
    "timed out": lambda: pg.simulate(crowd(3), time_limit=0.01),
    "polygon": lambda: pg.simulate(pg.load(ROOT / "examples/polygon.yaml")),
    "late starts": lambda: pg.simulate(dataclasses.replace(crowd(6), start_times=np.arange(7) / 9)),
    "slow": lambda: pg.simulate(SLOW, dt=0.0025),
    "no defenders": lambda: pg.simulate(crowd(4, defenders=0)),
    "no intruders": lambda: pg.simulate(crowd(5, intruders=0)),
    "over at once": lambda: pg.simulate(pg.Scenario(pg.Circle(), [0.0], [[1, 0], [0, 1]])),
}


@pytest.mark.parametrize("name", GAMES)
def test_a_game_loads_back_whole(name, tmp_path):
    game = GAMES[name]()
    pg.save(game, tmp_path / "game.JSON")
    json.loads((tmp_path / "game.JSON").read_text(), parse_constant=pytest.fail)
    assert_same(pg.load_game(tmp_path / "game.JSON"), game)


def test_a_thinned_game_loads_back_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "MAX_RECORD_BYTES", 1)
    game = pg.simulate(crowd(1))
    pg.save(game, tmp_path / "game.json")
    pg.save(game, tmp_path / "game.csv")
    assert game.thinned
    assert_same(pg.load_game(tmp_path / "game.json"), game)
    assert len(re.findall("capture|breach", (tmp_path / "game.csv").read_text())) == 7


def test_version_1_opens():
    game = pg.load_game(SAMPLE)
    assert (game.score, game.captured, game.lower, game.upper) == (1, 1, 1, 1)
    assert np.isnan(game.intruders[-1]).sum() == 2
    assert game.assignments["intruder"].max() >= 0
    assert game.tolerance == pytest.approx(1e-8 * game.scenario.perimeter.length)


def test_version_2_opens():
    game = pg.load_game(SAMPLE.with_name("game_v2.json"))
    assert game.scenario.start_times.tolist() == [0, 0.5]
    assert (game.score, game.captured, game.tolerance) == (1, 1, 1e-6)
    assert (game.intruders[game.times <= 0.5, 1] == game.scenario.intruders[1]).all()


@pytest.mark.parametrize(
    ("name", "versions"), [("mixed", (1, 1)), ("slow", (2, 1)), ("late starts", (2, 2))]
)
def test_version_1_is_written_whenever_it_can_hold_the_game(name, versions, tmp_path):
    pg.save(GAMES[name](), tmp_path / "game.json")
    data = json.loads((tmp_path / "game.json").read_text())
    assert (data["version"], data["scenario"]["version"]) == versions
    assert data.keys() - json.loads(SAMPLE.read_text()).keys() == (
        {"tolerance"} if data["version"] == 2 else set()
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_saved_again(encoding, tmp_path):
    text = json.dumps(json.loads(SAMPLE.read_text()), indent=4, sort_keys=True)
    (tmp_path / "game.json").write_text(text, encoding=encoding, newline="\r\n")
    assert_same(pg.load_game(tmp_path / "game.json"), pg.load_game(SAMPLE))


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        (["version"], 3, "upgrade perigame"),
        (["format"], "other", "format: expected"),
        (["score"], 2, "score: does not match"),
        (["upper"], 0, "upper: must lie"),
        (["times"], [], "times: must start at 0"),
        (["times", 1], 99, "never decrease"),
        (["times", 1], float("nan"), r"times\[1\]: nan is not a finite"),
        (["scenario", "perimeter"], {"file": "site.geojson"}, "scenario: .*other files"),
        (["defenders"], [], "0 tracks"),
        (["defenders", 0, "arc_length"], [0] * 99, r"defenders\[0\].arc_length: expected 1 to"),
        (["defenders", 0, "assignments"], [{"row": 99, "role": "idle"}], "stay below"),
        (["defenders", 0, "assignments"], [{"row": 1, "role": "idle"}] * 2, "must increase"),
        (["defenders", 0, "assignments"], [{"row": 0, "role": "1v1", "intruder": 2}], "no such"),
        (["intruders", 1, "x"], [1], "x and y differ"),
        (["intruders", 1, "y", 0], "1", r"intruders\[1\].y\[0\]: expected a number"),
        (["events", 0, "intruder"], 10**30, "no such player"),
        (["events", 0, "intruder"], 1, "already left"),
        (["events", 0, "time"], 99, r"events\[0\].time"),
    ],
)
def test_a_damaged_game_is_refused(place, value, message, tmp_path):
    data = parent = json.loads(SAMPLE.read_text())
    for key in place[:-1]:
        parent = parent[key]
    parent[place[-1]] = value
    (tmp_path / "bad.json").write_text(json.dumps(data))
    with pytest.raises(pg.InputError, match=f"bad.json: .*{message}"):
        pg.load_game(tmp_path / "bad.json")


def test_other_files_are_named_for_what_they_are(tmp_path):
    with pytest.raises(pg.InputError, match=r"pg\.load$"):
        pg.load_game(ROOT / "examples/pincer.json")
    with pytest.raises(pg.InputError, match=r"saved as \.json"):
        pg.load_game("game.csv")
    (tmp_path / "cut.json").write_text(SAMPLE.read_text()[:700])
    with pytest.raises(pg.InputError, match="not valid JSON"):
        pg.load_game(tmp_path / "cut.json")


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_MARKS"])
def test_what_could_not_load_is_not_saved(limit, tmp_path, monkeypatch):
    game, path = pg.load_game(SAMPLE), tmp_path / "game.json"
    path.write_text("kept")
    monkeypatch.setattr(games, limit, 50)
    with pytest.raises(pg.InputError, match="limit"):
        pg.save(game, path)
    with pytest.raises(pg.InputError, match="limit"):
        pg.load_game(SAMPLE)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["kept"]


def test_a_small_file_cannot_ask_for_a_huge_record(monkeypatch):
    monkeypatch.setattr(games, "MAX_RECORD_BYTES", 100)
    with pytest.raises(pg.InputError, match="more than a game can record"):
        pg.load_game(SAMPLE)


@pytest.mark.parametrize("name", GAMES)
def test_the_table_holds_the_whole_record(name, tmp_path, monkeypatch):
    monkeypatch.setattr(games_table, "LINES_AT_ONCE", 200)
    game = GAMES[name]()
    pg.save(game, tmp_path / "game.csv")
    with (tmp_path / "game.csv").open(newline="") as stream:
        lines = list(csv.DictReader(stream))
    times = [float(line["time"]) for line in lines]
    assert times == sorted(times)

    def column(kinds, key):
        return [float(line[key] or -1) for line in lines if line["kind"] in kinds]

    guards, runners = ~np.isnan(game.defenders), ~np.isnan(game.intruders[..., 0])
    assert column("defender", "arc_length") == game.defenders[guards].tolist()
    assert column("defender", "defender") == np.nonzero(guards)[1].tolist()
    assert column("defender", "intruder") == game.assignments["intruder"][guards].tolist()
    assert column("intruder", "y") == game.intruders[runners][:, 1].tolist()
    assert column(("capture", "breach"), "intruder") == [event.intruder for event in game.events]
    assert len(column("breach", "x")) == game.score
