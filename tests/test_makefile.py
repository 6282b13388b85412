"""How the Makefile finds, makes and refuses an environment, with scripts in place of Python."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="make is absent")

# It logs its calls, runs `-c` as the given version would, and makes an environment of its copies.
PYTHON = """#!/bin/sh
case "$1 $2" in
-c*) exec {real} -c "import sys; sys.version_info = {version}; $2" ;;
"-m venv")
    mkdir -p "$3/{folder}" && touch "$3/pyvenv.cfg"
    for name in python perigame {pip}; do cp "$0" "$3/{folder}/$name"; done ;;
esac
echo "$0 $1 $2" >> calls
"""


@pytest.fixture
def clone(tmp_path):
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    return tmp_path


def python(clone, name, version, folder="bin"):
    pip = "pip.exe" if folder == "Scripts" else "pip"
    (clone / name).write_text(
        PYTHON.format(real=sys.executable, version=version, folder=folder, pip=pip)
    )
    (clone / name).chmod(0o755)
    return f"./{name}"


def make_demo(clone, interpreter):
    """What make did, and the calls that the scripts logged."""
    (clone / "calls").write_text("")
    command, env = ["make", "demo", f"PYTHON={interpreter}"], {"PATH": os.environ["PATH"]}
    done = subprocess.run(command, cwd=clone, env=env, capture_output=True, text=True)
    return done, [line.strip() for line in (clone / "calls").read_text().splitlines()]


def oldest_supported():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return tuple(map(int, project["requires-python"].removeprefix(">=").split(".")))


@pytest.mark.parametrize("folder", ["bin", "Scripts"])
def test_an_environment_is_made_once_and_found_in_either_layout(clone, folder):
    new, demo = python(clone, "new", oldest_supported(), folder), f".venv/{folder}/perigame demo"
    assert make_demo(clone, new)[1] == ["./new -m venv", f".venv/{folder}/python -m pip", demo]
    assert make_demo(clone, new)[1] == [demo]


def test_too_old_a_python_makes_no_environment(clone):
    major, minor = oldest_supported()
    done, calls = make_demo(clone, python(clone, "old", (major, minor - 1, 9)))
    assert done.returncode and not calls
    assert f"needs Python {major}.{minor} or later, and ./old is not one" in done.stderr


def test_an_environment_of_too_old_a_python_is_never_used(clone):
    subprocess.run([python(clone, "old", (3, 9, 6)), "-m", "venv", ".venv"], cwd=clone, check=True)
    (clone / ".venv" / ".core").touch()
    done, calls = make_demo(clone, python(clone, "new", (3, 13, 0)))
    assert done.returncode and not calls
    assert ".venv was made by a Python that is older" in done.stderr
    assert "Delete that folder" in done.stderr


def test_an_environment_that_was_left_without_pip_is_made_again(clone):
    new = python(clone, "new", (3, 13, 0))
    subprocess.run([new, "-m", "venv", ".venv"], cwd=clone, check=True)
    (clone / ".venv" / "bin" / "pip").unlink()
    assert make_demo(clone, new)[1][0] == "./new -m venv"
