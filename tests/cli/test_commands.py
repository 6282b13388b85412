import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import perigame as pg
from perigame.cli import COMMANDS, app
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES

ROOT = Path(__file__).parents[2]
THREAT = ("--intruders", 3, "--defender-speed", 2, "--intruder-speed", 1.5)
PLAN = ("plan", "solar_farm.geojson", *THREAT)
PNG = b"\x89PNG"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def run(*arguments, status=0):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    assert not (status and result.stdout)
    return result.stderr if status else result.stdout


def report(*arguments):
    return json.loads(run(*arguments, "--json"))


def test_the_demo_is_won_only_by_cooperating_and_can_be_run_again():
    found = report("demo")
    assert (found["upper"], found["score"], found["out"]) == (0, 0, "perigame-demo.html")
    assert found["q_mm"] > 0
    assert Path("perigame-demo.html").resolve().as_uri() in run("demo")
    Path("perigame-demo.html").write_text("mine")
    assert report("demo")["out"] == "perigame-demo-2.html"
    assert Path("perigame-demo.html").read_text() == "mine"
    run("demo", "--out", "demo.json")
    assert pg.load_game("demo.json").captured == found["captured"] > 0


@pytest.mark.parametrize(
    ("name", "bounds", "words"),
    [
        ("one_on_one", (1, 1, 1), "0 and itself"),
        ("pincer", (0, 0, 1), "cooperation saves 1"),
        ("beyond_the_paper", (0, 0, 2), "matching would concede 2"),
        ("open_value", (0, 1, 2), "exact value is unknown"),
    ],
)
def test_solve(name, bounds, words):
    path = ROOT / "tests" / "data" / f"{name}.json"
    found = report("solve", path)
    assert (found["lower"], found["upper"], found["q_mm"]) == bounds
    assert found["exact"] is (bounds[0] == bounds[1])
    assert sum(found["allowance"]) == found["upper"]
    assert sum(game["score"] for game in found["local_games"]) == found["q_lg"]
    assert words in run("solve", path)


def test_compare():
    found = report("solve", "beyond_the_paper.json", "--compare", "--time-limit", 5)
    keys = ("upper", "q_mis", "q_mm", "q_hat", "paper_guarantee", "mis_optimal")
    assert [found[key] for key in keys] == [0, 1, 2, 2, False, True]
    assert "condition holds" in run("solve", "pincer.json", "--compare")
    assert "--time-limit: must be" in run(
        "solve", "pincer.json", "--compare", "--time-limit", 0, status=2
    )


def test_simulate_passes_its_flags_on_and_saves_the_game():
    flags = {"defense": "nearest", "attack": "random", "dt": 0.5, "seed": 3, "reach": 2.0}
    words = [word for key, value in flags.items() for word in (f"--{key}", value)]
    found = report("simulate", "polygon.yaml", *words, "--out", "game.json")
    game = pg.simulate(pg.load("polygon.yaml"), **flags)
    assert {key: found[key] for key in flags} == flags
    assert [event["time"] for event in found["events"]] == [event.time for event in game.events]
    assert pg.load_game("game.json").events == game.events


def test_simulate_says_what_is_not_certain():
    assert "guaranteed to concede at most 0" in run("simulate", "pincer.json")
    assert "no guarantee" in run("simulate", "pincer.json", "--delay", 0.1)
    assert "timed out with 1 intruder" in run("simulate", "pincer.json", "--time-limit", 0.1)


def test_the_help_lists_every_policy():
    words = run("simulate", "--help").replace(",", " ").replace(".", " ").split()
    assert {*DEFENSES, *ATTACKS} <= set(words)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_is_written_as_the_manual_is(command):
    text = run(command, "--help")
    assert not any(mark in text for mark in ("{", "[[", "<int", "<float", "<path", "<str"))
    assert "--json" in text
    usage = text.splitlines()[0].split(f"{command} [OPTIONS]")[1]
    assert f"| `{command}{usage}` |" in (ROOT / "docs/reference/commands.md").read_text()


def test_no_summary_of_a_command_is_cut_short():
    assert "..." not in run("--help").split("Commands:")[1]


def test_a_file_under_a_tilde_is_not_replaced_unasked(monkeypatch, tmp_path):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    Path("mine.csv").write_text("mine")
    for command in (("simulate", "pincer.json"), (*PLAN, "--defenders", 9)):
        assert "already exists" in run(*command, "--out=~/mine.csv", status=2)


def test_a_file_in_a_locked_folder_is_refused_before_the_work(monkeypatch):
    Path("old.png").write_text("mine")
    monkeypatch.setattr(os, "access", lambda path, mode: not (mode & os.W_OK))
    message = run("solve", "pincer.json", "--plot", "old.png", "--force", status=2)
    assert "not a writable folder" in message


def test_the_output_says_that_the_route_is_the_hull():
    for command in (("site", "solar_farm.geojson"), ("solve", "solar_farm.yaml")):
        assert "convex hull, which encloses 13.2% more area" in run(*command)
    found = report("site", "estate.kml", "--feature", "solar farm")
    assert (found["length"], found["unit"]) == (pytest.approx(882.57, abs=0.01), "m")


def test_twelve_against_eleven_round_a_national_park(sites):
    park = sites / "rocky_mountain_np.geojson"
    assert report("site", park)["length"] == pytest.approx(132527.309, rel=0.002)
    rng = np.random.default_rng(0)
    bearings = rng.uniform(0, 2 * np.pi, 11)
    game = {
        "perimeter": {"file": str(park)},
        "intruder_speed": 0.9,
        "defenders": rng.uniform(0, 132_000, 12).tolist(),
        "intruders": [
            {"lat": 40.35 + 0.25 * np.sin(b), "lon": -105.7 + 0.29 * np.cos(b)} for b in bearings
        ],
    }
    Path("park.json").write_text(json.dumps(game))
    solved, played = report("solve", "park.json"), report("simulate", "park.json")
    assert 0 < solved["lower"] == played["score"] == solved["upper"] < 11
    assert played["score"] + played["captured"] == 11


def test_a_real_field_needs_34(sites):
    found = report("plan", sites / "field_3d.json", *THREAT, "--detection-range", 25)
    assert (found["defenders"], found["at_least"], len(found["posts"])) == (34, 34, 34)


def test_plan_writes_its_files_and_its_attack_can_be_played():
    outs = [word for suffix in ("geojson", "kml", "csv") for word in ("--out", f"posts.{suffix}")]
    text = run(*PLAN, "--detection-range", "60m", *outs, "--save-attack", "attack.yaml")
    assert "17 defenders are enough, and 17 are necessary" in text
    assert "The model assumes" in text
    assert len(list(Path().glob("posts.*"))) == 3
    assert len(pg.load("attack.yaml").defenders) == 16
    assert report("simulate", "attack.yaml")["score"] == 1


@pytest.mark.parametrize("team", [7, 11, 13])
def test_the_printed_range_is_enough(team):
    printed = run(*PLAN, "--defenders", team).split("detection range of ")[1].split()[0]
    assert report(*PLAN, "--detection-range", printed)["defenders"] == team


@pytest.mark.parametrize(
    "command",
    [("solve", "polygon.yaml"), ("site", "solar_farm.geojson"), (*PLAN, "--defenders", 9)],
    ids=["solve", "site", "plan"],
)
def test_a_plot_replaces_a_file_only_by_force(command):
    Path("picture.png").write_text("mine")
    assert "--force" in run(*command, "--plot", "picture.png", status=2)
    assert Path("picture.png").read_text() == "mine"
    run(*command, "--plot", "picture.png", "--force")
    assert Path("picture.png").read_bytes().startswith(PNG)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("solve", "absent.json"), "absent.json: cannot be read"),
        (("solve", "pinser.json"), "did you mean 'pincer.json'"),
        (("solve", "."), "it is a folder"),
        (("solve", "study.yaml"), "is a study, not a scenario"),
        (("simulate", "dt"), "error: dt: cannot be read"),
        (("simulate", "pincer.json", "--sensing-radius", 1), "error: --sensing-radius: only"),
        (("solve", "solar_farm.geojson"), "is an outline, not a scenario"),
        (("solve", "pincer.json", "--plot", "a.bmp"), "must end in one of .png"),
        (("simulate", "pincer.json", "--defense", "sheild"), "did you mean 'shield'"),
        (("simulate", "pincer.json", "--dt", "nan"), "dt: nan is not a finite number"),
        (("simulate", "pincer.json", "--out", "pincer.json", "--force"), "is the input"),
        (("simulate", "pincer.json", "--out", "pincer.json/a.html"), "not a writable folder"),
        (("expert-data", "a.npz", "--defense", "mm"), "--control chooses its side"),
        (("site", "estate.kml"), "2  Substation"),
        ((*PLAN, "--detection-range", 25, "--out", "a.shp"), "must end in one of .geojson"),
        ((*PLAN, "--detection-range", 25, "--intruder-speed", "9km/h"), "outside the model"),
    ],
)
def test_bad_input(arguments, cause):
    assert cause in run(*arguments, "--json", status=2)


def test_a_name_is_neither_markup_nor_a_terminal_command():
    game = json.loads(Path("pincer.json").read_text()) | {"name": "[/b] \x1b[2J$x^$"}
    Path("named.json").write_text(json.dumps(game))
    assert run("solve", "named.json").startswith("[/b]  [2J$x^$: 2 defenders")
