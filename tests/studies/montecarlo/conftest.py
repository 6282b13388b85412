import importlib
import sys
import time
from pathlib import Path

import pytest

import perigame as pg

# Each would play otherwise after another part, or on other random numbers.
TEAM = {
    "gain.txt": "0.5",
    "team_tools.py": """
import functools
import numpy as np

@functools.cache
def half():
    return 0.5

class Tiring:
    steps = 0

    def __call__(self, state):
        self.steps += 1
        return np.random.normal(size=len(state.defenders)) + half() * np.cos(self.steps / 50)
""",
    "team.py": """
from pathlib import Path
import team_tools

GAIN = float((Path(__file__).parent / "gain.txt").read_text())
TIRING = team_tools.Tiring()

def defend(state):
    return GAIN * TIRING(state)
""",
}


@pytest.fixture(scope="session")
def games_spec():
    """Sixteen parts of played games, on both kinds of perimeter, against a random attack."""
    return {
        "seed": 7,
        "samples": 18,
        "perimeter": [{"circle": {"radius": 2}}, {"polygon": [[0, 0], [4, 0], [3, 3]]}],
        "defenders": [3, 30],
        "surplus": -1,
        "intruder_speed": 0.8,
        "distance": 0.3,
        "defense": ["shield", "nearest"],
        "attack": "random",
        "dt": 0.2,
    }


@pytest.fixture(scope="session")
def reference(games_spec, tmp_path_factory):
    """That study, run once in this process. It also fills the kernel cache for the others."""
    return pg.run_study(games_spec, tmp_path_factory.mktemp("reference"), workers=1)


@pytest.fixture
def own_spec(tmp_path, monkeypatch):
    """A study of policies of a user's own, in a file and as callables, from `tmp_path`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "team")
    Path("team").mkdir()
    for name, text in TEAM.items():
        Path("team", name).write_text(text)
    importlib.invalidate_caches()
    tiring, pull = importlib.import_module("team_tools").Tiring(), -1.0
    yield {
        "samples": 6,
        "defenders": 4,
        "intruders": 3,
        "distance": [0.5, 0.6],
        "defense": ["team/team.py:defend", tiring, pg.Shield(tiring)],
        "attack": lambda state: pull * state.intruders,
        "dt": 0.1,
        "reach": 0.4,
    }
    del sys.modules["team_tools"]


@pytest.fixture
def contents():
    """``contents(folder)``: the bytes of every file but the lock, by name."""
    return lambda folder: {
        str(path.relative_to(folder)): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path.name != ".lock"
    }


@pytest.fixture
def eventually():
    """``eventually(condition)`` waits for it, for long enough on a slow and loaded machine."""

    def wait(condition):
        deadline = time.monotonic() + 600
        while not (found := condition()):
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.05)
        return found

    return wait
