import time

import pytest

import perigame as pg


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
