"""Studies of a user's own policies, of shields, and of a sensing radius."""

import json
import runpy
import shutil
import threading
from pathlib import Path

import pytest
from typer.testing import CliRunner

import perigame as pg
from perigame.cli import app
from perigame.studies.montecarlo.entrants import name_functions

ROOT = Path(__file__).parents[3]
FORMATS = ROOT / "tests" / "data" / "formats"
SMALL = {"samples": 3, "defenders": 3, "intruders": 2, "distance": 0.5, "dt": 0.1}
SMALL |= {"attack": "optimal"}
STAND = "def stand(state):\n    return [0, 0, 0]\n"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(spec, *flags):
    return CliRunner().invoke(app, ["study", spec, "--out", "out", *flags])


def test_any_number_of_workers_gives_the_same_rows(own_spec, tmp_path, contents):
    study = pg.run_study(own_spec, "one", workers=1, allow_code=True)
    assert study.spec["defense"] == ["team/team.py:defend", "Tiring", "Shield(Tiring)"]
    assert study.spec["attack"] == ["lambda"] and own_spec["defense"][1].steps == 0

    def edit_meanwhile(done, total):
        Path("team/gain.txt").write_text("-3")

    pg.run_study(own_spec, "two", workers=2, allow_code=True, progress=edit_meanwhile)
    assert contents(tmp_path / "two") == contents(tmp_path / "one")
    with pytest.raises(pg.InputError, match=r"the code of team/team\.py:defend has changed"):
        pg.run_study(own_spec, "two", allow_code=True)
    Path("team/gain.txt").write_text("0.5")
    assert pg.run_study(own_spec, "two", allow_code=True).complete
    with pytest.raises(pg.InputError, match="the code of lambda has changed"):
        pg.run_study(own_spec | {"attack": lambda s: -s.intruders}, "two", allow_code=True)
    with pytest.raises(pg.InputError, match="'Tiring' was a function given to run_study"):
        pg.run_study("two/manifest.json", "two", allow_code=True)
    assert contents(tmp_path / "two") == contents(tmp_path / "one")


def test_rows_are_the_games_of_simulate_and_point_to_the_reach():
    defend = runpy.run_path(str(ROOT / "examples" / "my_policy.py"))["defend"]
    spec = SMALL | {"defense": defend, "intruder_speed": 0.8, "dt": 0.01}
    with pytest.warns(UserWarning, match=r"defend missed up to .* try reach: 0\.0314"):
        study = pg.run_study(spec, "out")
    for row in study.table().to_pylist():
        game = pg.simulate(study.scenario(row["row"]), defend, dt=0.01)
        assert (row["score"], row["near_misses"]) == (game.score, game.near_misses)


def test_code_runs_only_with_the_flag_and_from_the_specs_folder():
    Path("work").mkdir()
    Path("work/mine.py").write_text(
        f"open({str(Path('ran').absolute())!r}, 'w')\nprint(1)\n{STAND}"
    )
    Path("work/spec.json").write_text(json.dumps(SMALL | {"defense": "mine:stand"}))
    refused = command("work/spec.json")
    assert refused.exit_code == 2 and "--allow-code: is needed" in refused.stderr
    assert not Path("ran").exists() and not Path("out").exists()
    assert json.loads(command("work/spec.json", "--allow-code", "--json").stdout)["rows"] == 3

    Path("ran").unlink()
    assert command("out/manifest.json").exit_code == 2
    study = pg.load_study("out")
    assert study.table() and study.summary() and study.plot() and study.scenario(0)
    assert not Path("ran").exists()

    Path("work").rename("moved")
    assert json.loads(command("moved/spec.json", "--allow-code", "--json").stdout)["computed"] == 0


def test_a_policy_that_fails_is_named_and_can_be_mended():
    spec = SMALL | {"defense": "mine.py:stand"}
    Path("mine.py").write_text(STAND.replace("0]", "1 / (state.time < 0.15)]"))
    message = r"setting 0: mine.py:stand: failed at time 0.2 of 'sample 0': Zero.*mine.py, line 2"
    with pytest.raises(pg.InputError, match=message):
        pg.run_study(spec, "out", allow_code=True)
    Path("mine.py").write_text(STAND)
    assert pg.run_study(spec, "out", allow_code=True).complete


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"defense": "mine.py"}, "defense: mine.py: expected MODULE:POLICY"),
        ({"defense": "mine.py:stnad"}, "did you mean 'stand'"),
        ({"defense": "Shield(lrg)"}, "did you mean 'lgr'"),
        ({"defense": ["mm", "MM"]}, "'mm' appears twice"),
        ({"attack": "mine.py:safe"}, "a shield guards defenders"),
        ({"attack": pg.Shield(print)}, "a shield guards defenders"),
        ({"sensing_radius": 1}, "only the 'local' defense has one"),
        ({"defense": threading.Lock().acquire}, "acquire: cannot be copied to the workers"),
    ],
)
def test_a_bad_policy_is_refused_before_a_folder_is_made(change, message):
    Path("mine.py").write_text(f"{STAND}import perigame\nsafe = perigame.Shield(stand)")
    with pytest.raises(pg.InputError, match=message):
        pg.run_study(SMALL | {"defense": "mm"} | change, "out", allow_code=True)
    assert not Path("out").exists()


def test_callables_never_share_a_name():
    def nearest(state): ...

    first, second = (lambda state: 1), (lambda state: 2)
    named, _ = name_functions({"attack": second, "defense": (first, nearest, pg.Shield(first))})
    assert named == {"defense": ["lambda", "nearest 2", "Shield(lambda)"], "attack": "lambda 2"}


def test_the_sensing_radius_is_swept_for_the_local_defence():
    spec = SMALL | {"defense": ["local", pg.Shield("local"), "mm"], "sensing_radius": [0.01, 9]}
    study, scores = pg.run_study(spec | {"distance": 3}, "out", workers=1), {}
    for row in study.table().to_pylist():
        scores.setdefault((row["defense"], row["sensing_radius"]), []).append(row["score"])
    assert sum(scores["local", 0.01]) > sum(scores["local", 9])
    assert scores["Shield(local)", 0.01] == scores["local", 9]
    assert scores["mm", 0.01] == scores["mm", 9]


@pytest.mark.parametrize("sample", ["study_v1", "study_v2"])
def test_a_stored_study_of_each_version_resumes(sample, monkeypatch):
    stored = pg.load_study(FORMATS / sample)
    monkeypatch.chdir(shutil.copytree(FORMATS / sample, Path("out").absolute()))
    max(Path("parts").iterdir()).unlink()
    resumed = pg.run_study("manifest.json", ".", workers=1, allow_code=True)
    assert resumed.table() == stored.table()
