"""``perigame compile``, and first runs without it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "beyond_the_paper.json"


@pytest.fixture
def perigame(tmp_path):
    """Runs the command as a new user would, with the cache in ``tmp_path / "cache"``."""

    def run(*arguments, **variables):
        ours = {"PERIGAME_CACHE_DIR": str(tmp_path / "cache"), "PERIGAME_COMPILE": "auto"}
        command = [sys.executable, "-m", "perigame", *map(str, arguments)]
        env = os.environ | ours | variables
        return subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_a_first_solve_compiles_nothing_and_leaves_no_process(perigame, tmp_path):
    done = perigame("solve", EXAMPLE)
    assert (done.returncode, done.stderr) == (0, "")
    assert [file.name for file in (tmp_path / "cache").iterdir()] == ["seconds-uncompiled"]
    folders = [process.info["cwd"] for process in psutil.process_iter(["cwd"])]
    assert str(tmp_path) not in folders


def test_what_has_been_compiled_ahead_is_not_compiled_again(perigame, tmp_path):
    first = perigame("compile", "--only", "solve", "--perimeter", "Circle", "--json")
    report, files = json.loads(first.stdout), set((tmp_path / "cache").iterdir())
    assert (report["parts"], report["perimeters"]) == (["solve"], ["circle"])
    assert (report["files"], report["bytes"]) == (len(files), sum(f.stat().st_size for f in files))
    assert first.stderr.count("Compiling for this machine") == 1
    later = perigame("solve", EXAMPLE, PERIGAME_COMPILE="always")
    assert (later.returncode, later.stderr) == (0, "")
    assert set((tmp_path / "cache").iterdir()) == files


@pytest.mark.parametrize(
    ("arguments", "variables", "message"),
    [
        (["--only", "solv"], {}, "--only: unknown 'solv'; did you mean 'solve'?"),
        (["--perimeter", "x"], {}, "--perimeter: unknown 'x'; choose from circle, polygon, fence"),
        ([], {"PERIGAME_CACHE_DIR": str(EXAMPLE / "cache")}, "name another folder"),
        ([], {"NUMBA_DISABLE_JIT": "1"}, "NUMBA_DISABLE_JIT is set"),
    ],
)
def test_a_hopeless_compilation_is_refused(perigame, arguments, variables, message):
    done = perigame("compile", *arguments, **variables)
    assert done.returncode == 2 and message in done.stderr


def test_the_rehearsals_make_every_call_that_seeded_games_do(tmp_path):
    env = os.environ | {"PERIGAME_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-m", "tests.jit.unrehearsed"]
    assert json.loads(subprocess.check_output(command, env=env, cwd=ROOT)) == []
