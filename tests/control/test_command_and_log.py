"""``perigame control``, and a run's log as a replay."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import perigame as pg
from perigame.cli import app
from perigame.control.lines import MAX_LINE
from tests.control.arena import play
from tests.control.test_events import FENCE, Bench, any_controller, chaos
from tests.control.test_live_shield import EXAMPLES, delayed_game, live

SAMPLE = Path(__file__).parents[1] / "data" / "formats" / "run_v1.jsonl"


def line(time, **extra):
    tick = {"time": time, "defenders": {"a": [1, 0]}, "intruders": {"t": [2, -1]}}
    return json.dumps(tick | extra).encode() + b"\n"


@pytest.fixture
def arena(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pg.save(pg.Scenario(FENCE, [], [], 1, 0.5), "arena.json")
    return lambda *flags, lines=b"": CliRunner().invoke(app, ["control", *flags], input=lines)


def test_each_line_is_answered_before_the_next_is_sent(arena):
    command = [sys.executable, "-m", "perigame", "control", "arena.json", "--tick", "0.1"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as process:
        assert any(note.strip() == b"Ready." for note in process.stderr)
        for time in (0, 0.1):
            process.stdin.write(line(time))
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["time"] == time
        process.stdin.close()
        assert process.wait() == 0


def test_a_bad_line_gets_an_error_line_and_the_run_goes_on(arena):
    bad = {
        b"{\n": "not valid JSON",
        b"[1]\n": "expected an object",
        b"\xff\xfe\n": "not UTF-8",
        b'{"time": 1}\n': "defenders: is missing",
        line(1, intruder={}): "did you mean 'intruders'",
        line(1, defenders={"a": [1]}): "defenders['a']: expected two numbers",
        line(10**400): "time: expected numbers",
        b"[" * 100_000 + b"\n": "nested",
        b" " * (2 * MAX_LINE) + line(1): "longer than the limit",
    }
    lines = b"\xef\xbb\xbf" + line(0).replace(b"\n", b"\r\n\n") + b"".join(bad)
    done = arena(
        "arena.json", "--tick", "0.1", lines=lines + line(0.1, defenders={"a": [1.1, 0]})[:-1]
    )
    first, *errors, last = map(json.loads, done.stdout.splitlines())
    assert done.exit_code == 0 and [error["line"] for error in errors] == list(range(3, 12))
    for error, message in zip(errors, bad.values(), strict=True):
        assert message in error["error"]
    assert first["changes"][0] == {"kind": "joined", "name": "a", "text": "defender 'a' has joined"}
    assert last["goals"]["a"] == pytest.approx([1.2, 0])
    assert (last["bound"], last["captors"], last["changes"]) == (0, {"t": "a"}, [])


def test_it_plans_sectors_for_what_the_noise_and_the_budget_leave(arena):
    flags = "arena.json --tick 0.1 --noise 0.01 --reach 0.3 --budget 0.1 --defense sectors"
    assert "--intruders: is missing" in arena(*flags.split()).stderr
    done = arena(*flags.split(), "--intruders", "1", "--detection-range", "9", lines=line(0))
    assert "The plan has" in done.stderr and "no bound" not in done.stderr
    assert json.loads(done.stdout)["followers"] == {"t": ["a"]}


def test_a_users_policy_is_shielded_and_cannot_print_into_the_orders(arena):
    Path("mine.py").write_text("def f(state):\n    print('hello')\n    return [-0.5]\n")
    done = arena("arena.json", "--tick", "0.1", "--defense", "mine.py:f", lines=line(0))
    orders = json.loads(done.stdout)
    assert orders["speeds"]["a"] == pytest.approx(-0.5) and orders["bound"] == 0


def test_a_run_is_logged_and_saved_as_a_replay(arena):
    flags = "arena.json", "--tick", "0.1", "--log", "run.jsonl"
    lines = line(0) + line(0.1, outcomes={"t": None})
    assert arena(*flags, "--out", "now.html", lines=lines).exit_code == 0
    assert "already exists" in arena(*flags).stderr
    assert arena("run.jsonl", "--out", "later.html").exit_code == 0
    assert Path("now.html").read_bytes() == Path("later.html").read_bytes()
    assert pg.load_run("run.jsonl").score == 1
    assert "say where to save it" in arena("run.jsonl").stderr
    assert "--tick: is missing" in arena(str(EXAMPLES / "pincer.json")).stderr


def test_the_replay_infers_the_captures_and_breaches_that_happened(tmp_path):
    breaches = 0
    for seed in range(0, 18, 3):
        scenario, tick, delay = delayed_game(seed)
        with live(scenario, tick=tick, delay=delay, log=tmp_path / "run.jsonl") as controller:
            result = play(scenario, controller, tick=tick, delay=delay, attack="optimal")
            controller.step(len(result.bounds) * tick, {}, {})
        game = pg.load_run(tmp_path / "run.jsonl")
        assert (game.score, game.captured) == (result.breaches, result.captures), seed
        assert game.intruders[0] == pytest.approx(scenario.intruders)
        breaches += game.score
    assert breaches


def test_any_run_opens_as_a_game_that_can_be_saved(tmp_path):
    for seed in range(4):
        rng = np.random.default_rng([7, seed])
        with (made := any_controller(rng, log=tmp_path / "run.jsonl"))[0]:
            chaos(rng, *made, 120)
        game = pg.load_run(tmp_path / "run.jsonl")
        pg.save(game, tmp_path / "run.html")
        pg.save(game, tmp_path / "run.json")
        assert pg.load_game(tmp_path / "run.json").events == game.events


def test_a_log_of_the_first_version_loads_however_it_was_saved(tmp_path):
    text, copy = SAMPLE.read_text("ascii"), tmp_path / "copy.jsonl"
    game = pg.load_run(SAMPLE)
    assert [(event.intruder, event.defender) for event in game.events] == [(0, 0)]
    for encoding in ("utf-8-sig", "utf-16"):
        copy.write_bytes((text.replace("\n", "\r\n") + "\r\n").encode(encoding))
        assert pg.load_run(copy).events == game.events
    copy.write_text(text[:-20])
    with pytest.warns(UserWarning, match="cut short"):
        assert len(pg.load_run(copy).times) == len(game.times) - 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("perigame-run", "other", "is not the log"),
        ('"version":1', '"version":9', "version"),
        ('"orders"', '"other"', "line 2: is not a tick"),
        ('"time":0.0', '"time":"x"', "line 2: time"),
    ],
)
def test_a_damaged_log_is_refused(tmp_path, old, new, message):
    (tmp_path / "bad.jsonl").write_text(SAMPLE.read_text("ascii").replace(old, new, 1))
    with pytest.raises(pg.InputError, match=message):
        pg.load_run(tmp_path / "bad.jsonl")


def test_a_full_disk_ends_the_log_and_not_the_run(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    bench = Bench(log=tmp_path / "run.jsonl")
    monkeypatch.setattr("perigame.control.log.Log._line", full)
    assert bench.step({}).bound == 0 and ("log_failed", None) in bench.said
    assert bench.step({}).bound == 0 and not bench.said
