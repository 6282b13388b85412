import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import perigame

PROGRAM = """
from perigame._jit import on_first_compile
on_first_compile(lambda: print("compiling", end=" "))
from perigame.caller import answer
print(answer())
"""
KERNEL = "from perigame._jit import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"


@pytest.fixture
def package(tmp_path):
    """A copy of the package, with a kernel that calls one in another file."""
    copy = tmp_path / "perigame"
    shutil.copytree(Path(perigame.__file__).parent, copy)
    (copy / "caller.py").write_text(KERNEL.format("from perigame.callee import n", "answer", "n()"))
    (copy / "callee.py").write_text(KERNEL.format("", "n", 1))
    return copy


def run(package, cache):
    env = os.environ | {"PYTHONPATH": str(package.parent), "PERIGAME_CACHE_DIR": str(cache)}
    return subprocess.check_output(
        [sys.executable, "-B", "-c", PROGRAM], env=env, text=True
    ).strip()


def test_the_cache_is_used_but_never_when_stale_or_damaged(package, tmp_path):
    cache = tmp_path / "cache"
    assert run(package, cache) == "compiling 1"
    assert run(package, cache) == "1"
    (package / "callee.py").write_text(KERNEL.format("", "n", 2))
    assert run(package, cache) == "compiling 2"
    for file in cache.iterdir():
        file.write_bytes(file.read_bytes()[:-1] + b"?")
    assert run(package, cache) == "compiling 2"


def test_kernels_run_where_no_cache_can_be_written(package):
    assert run(package, package / "callee.py" / "not a folder") == "compiling 1"
