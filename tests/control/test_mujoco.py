"""The controller in an independent physics engine."""

import runpy
import sys
from pathlib import Path

import pytest

import perigame as pg

pytest.importorskip("mujoco")
EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "mujoco_arena.py"


def test_soak_sectors_concede_nothing_and_the_shield_less_than_nearest(sized):
    found = runpy.run_path(str(EXAMPLE))["breaches_of_each"](range(sized(7, 100)))
    print(found)
    assert found["sectors"] == (0, True)
    assert found["shield"][0] < found["nearest"][0]


def test_the_example_writes_a_picture_and_a_replay(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["mujoco_arena.py", "--out", str(tmp_path / "run")])
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    assert "A logged run" in (tmp_path / "run.html").read_text("utf-8")
    game = pg.load_run(tmp_path / "run.jsonl")
    assert (game.score, game.captured, game.guarantee) == (0, 3, 0)
