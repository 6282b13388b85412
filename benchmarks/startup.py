"""Whole processes, by the wall clock."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measuring import against, seconds, show

SCENARIO = Path(__file__).resolve().parents[1] / "tests" / "data" / "beyond_the_paper.json"


def measure():
    with tempfile.TemporaryDirectory() as folder:

        def run(*arguments, cache="shared"):
            env = os.environ | {"PERIGAME_CACHE_DIR": str(Path(folder) / cache)}
            command, began = [sys.executable, "-m", "perigame", *arguments], time.perf_counter()
            subprocess.run(command, env=env, check=True, capture_output=True)
            return time.perf_counter() - began

        def warm(*arguments):
            return seconds(lambda: run(*arguments), clock=time.perf_counter)

        yield against("`perigame --help`", 0.4, warm("--help"))
        yield against("`perigame solve`, first run", 30, run("solve", SCENARIO))
        yield against("`perigame solve`, second run", 1.5, warm("solve", SCENARIO))
        yield against("`perigame simulate`, first run", 30, run("simulate", SCENARIO, cache="new"))


if __name__ == "__main__":
    show(measure())
