"""What counts as a change to a policy, and what does not."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from perigame.files.policies.function_digest import function_digest
from perigame.files.policies.parcels import FileParcel

POLICY = """\
import functools, random
import numpy as np
import perigame as pg

GAIN, WEIGHTS, WORDS = 2, np.arange(3.0), {"a", "b", "c", "d"}
RNG, SITE = random.Random(), pg.Polygon([[0, 0], [1, 0], [0, 1]])

@functools.cache
def helper(x, power=3):
    return x ** power if x > 1 else helper(x + 1)

class Model:
    bias = 4
    def act(self, x):
        return self.bias + x

def idle():
    return 5

def make(offset):
    model = Model()
    def policy(state):
        if state is None:
            return None
        return model.act(GAIN * WEIGHTS), helper(offset), WORDS, RNG, SITE
    return policy

defend = make(6)
if __name__ == "__main__":
    trial = 7
"""
HARMLESS = [
    ("\n", "\r\n"),
    ("import numpy", "# A comment.\n\n\nimport numpy"),
    ("policy(state):\n", 'policy(state):\n        """A docstring."""\n'),
    ("Model:\n", 'Model:\n    """A docstring."""\n'),
    ("x ** power if", "(x**power\n  ) if"),
    ("return 5", "return 50"),
    ("trial = 7", "trial = 70"),
]
CHANGES = [
    ("= 2,", "= 2.5,"),
    ("3.0", "4.0"),
    ('"d"', '"e"'),
    ("[0, 1]]", "[0, 2]]"),
    ("power=3", "power=2"),
    ("x > 1", "x >= 1"),
    ("bias = 4", "bias = 0"),
    ("bias + x", "bias - x"),
    ("make(6)", "make(8)"),
]


def digests(text, folder):
    """As a file, and as a function of a script."""
    (folder / "mine.py").write_bytes(text.encode())
    script = {"__name__": "__main__"}
    exec(compile(text, f"cell {len(text)}", "exec"), script)
    return FileParcel.pack("mine.py:defend", folder).digest, function_digest(script["defend"])


@pytest.mark.parametrize(("old", "new"), HARMLESS + CHANGES)
def test_only_what_could_change_a_move_counts(tmp_path, old, new):
    assert old in POLICY
    pairs = zip(digests(POLICY, tmp_path), digests(POLICY.replace(old, new), tmp_path), strict=True)
    assert [before != after for before, after in pairs] == [(old, new) in CHANGES] * 2


def test_a_function_has_one_digest_in_every_process_and_after_use(tmp_path):
    script = f"""{POLICY}
from perigame.files.policies.function_digest import function_digest
print(function_digest(defend))
defend(0), RNG.random(), SITE.point(0.0), pg.solve(pg.Scenario(SITE, [0], [[2, 2]]))
print(function_digest(defend))
"""
    printed = []
    for seed in "12":
        env = os.environ | {"PYTHONHASHSEED": seed, "NUMBA_DISABLE_JIT": "1"}
        printed += subprocess.check_output([sys.executable, "-c", script], env=env).split()
    assert len(printed) == 4 and len(set(printed)) == 1


@pytest.mark.parametrize(
    ("name", "counts"),
    [("late.py", True), ("gain.txt", True), ("log.txt", False), ("other.py", False)],
)
def test_the_files_that_a_policy_uses_count(tmp_path, monkeypatch, name, counts):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(
        "with open('gain.txt') as a, open('log.txt', 'a') as b:\n    b.write(a.read())\n"
        "def defend(state):\n    import late\n"
    )
    for file in ("late.py", "gain.txt", "log.txt", "other.py"):
        Path(file).write_text("x = 1")
    before = FileParcel.pack("mine:defend", Path()).digest
    Path(name).write_text("x = 2")
    assert (FileParcel.pack("mine:defend", Path()).digest != before) == counts


def test_a_function_that_is_looked_up_by_a_made_name_counts(tmp_path):
    text = POLICY + "\nchosen = globals()['id' + 'le']"
    assert digests(text, tmp_path)[0] != digests(text.replace("return 5", "return 0"), tmp_path)[0]
