"""Whole processes, by the wall clock: with an empty cache, and with the kernels compiled."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.measuring import against, duration, seconds, show

ROOT = Path(__file__).resolve().parents[1]
SCENARIO = ROOT / "tests" / "data" / "beyond_the_paper.json"
IMPORTS = ("-c", "import numba, scipy.sparse, matplotlib.pyplot")
ROUNDS = 5


def command(*arguments):
    return "-m", "perigame", *arguments


def readme_example():
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    return "-c", re.search(r"```python\n(.*?)```", text, re.DOTALL)[1]


def run(arguments, folder, compiling):
    """The seconds that Python takes, with `folder` to work in and to keep kernels in."""
    env = os.environ | {"PERIGAME_CACHE_DIR": folder, "PERIGAME_COMPILE": compiling}
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, *arguments], env=env, cwd=folder, check=True, capture_output=True
    )
    return time.perf_counter() - began


def cold(arguments):
    with tempfile.TemporaryDirectory() as folder:
        return run(arguments, folder, "auto")


def over_imports(work, target, arguments):
    """Each round times both, so that a busy machine slows them alike."""
    rounds = [(cold(arguments), cold(IMPORTS)) for _ in range(ROUNDS)]
    ours, imports = map(median, zip(*rounds, strict=True))
    measured = f"{ours / imports:.1f} times ({duration(ours)} against {duration(imports)})"
    return f"{work}, empty cache", f"{target} times the imports", measured, ours <= target * imports


def measure():
    demo, example, solve = command("demo"), readme_example(), command("solve", SCENARIO)
    cold(IMPORTS)  # Matplotlib lists the fonts once.
    yield over_imports("`perigame demo`", 6, demo)
    yield over_imports("the README's example", 4, example)
    yield over_imports("`perigame solve`", 4, solve)
    with tempfile.TemporaryDirectory() as folder:

        def warm(arguments):
            return seconds(lambda: run(arguments, folder, "auto"), clock=time.perf_counter)

        compiling = run(demo, folder, "always")
        yield "`perigame demo`, compiling all that it uses", "", duration(compiling), None
        run(example, folder, "always")
        run(solve, folder, "always")
        yield "`perigame demo`, compiled", "", duration(warm(demo)), None
        yield "the README's example, compiled", "", duration(warm(example)), None
        yield against("`perigame solve`, compiled", 1.5, warm(solve))
        yield against("`perigame --help`", 0.4, warm(command("--help")))


if __name__ == "__main__":
    show(measure())
