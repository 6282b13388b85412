"""Kernels that run as Python: the same results, and a clean way back to compiled code."""

import ast
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import perigame
from perigame._jit import uncompiled
from tests.jit.seeded_work import result

ROOT = Path(__file__).parents[2]


def test_soak_bounds_and_events_are_the_same_to_the_bit_compiled_or_not(sized, tmp_path):
    seeds = sized(
        {"convex": 14, "fence": 7, "sectors": 1, "learning": 1},
        {"convex": 300, "fence": 150, "sectors": 12, "learning": 4},
    )
    tasks = [f"{job}:{seed}" for job, count in seeds.items() for seed in range(count)]
    env = os.environ | {"PERIGAME_CACHE_DIR": str(tmp_path), "PERIGAME_COMPILE": "auto"}
    command = [sys.executable, "-m", "tests.jit.seeded_work", *tasks]
    as_python = json.loads(subprocess.check_output(command, env=env, cwd=ROOT))
    assert not list(tmp_path.glob("perigame.*"))
    for task in tasks:
        assert as_python[task] == result(task), task


def test_no_kernel_uses_arithmetic_that_python_rounds_differently():
    """Numba multiplies out ``x ** 2`` and calls C's ``hypot``. Python does neither."""
    marks = {"kernel", "step", "inlined", "portable", "portable_policy", "implements"}
    marked = [
        (file.name, node)
        for file in Path(perigame.__file__).parent.rglob("*.py")
        for node in ast.parse(file.read_bytes()).body
        for decorator in getattr(node, "decorator_list", ())
        if ast.unparse(decorator).partition("(")[0] in marks
    ]
    assert len(marked) > 200
    assert not [
        f"{name}:{node.lineno}"
        for name, function in marked
        for node in ast.walk(function)
        if isinstance(getattr(node, "op", None), ast.Pow)
        or (isinstance(node, ast.Call) and ast.unparse(node.func) in ("math.hypot", "pow", "sum"))
    ]


def fill_for_ever(arrays):
    while True:
        for n in range(3):
            arrays[0][n] = arrays[1][0]["x"] = 7


def test_a_call_that_runs_out_of_time_is_undone():
    plain, records = np.arange(3.0), np.zeros(1, [("x", float)])
    with pytest.raises(uncompiled.Unfinished) as raised:
        uncompiled.attempt(fill_for_ever, ((plain, records),), 0.01)
    assert isinstance(raised.value.__cause__, TimeoutError)
    assert plain.tolist() == [0, 1, 2] and records["x"][0] == 0
    assert not uncompiled.under_way()


def test_a_record_is_restored_in_its_array():
    def spoil(record):
        record["x"] = 7
        return 1.0 / 0.0

    records = np.zeros(2, [("x", float)])
    with pytest.raises(uncompiled.Unfinished):
        uncompiled.attempt(spoil, (records[1],), 1.0)
    assert records["x"].tolist() == [0, 0]


def test_a_small_integer_that_overflows_is_left_to_compiled_code():
    with pytest.raises(uncompiled.Unfinished):
        uncompiled.attempt(lambda small: small[0] + small[0], (np.array([100], np.int8),), 1.0)


def test_results_are_pythons_numbers_as_compiled_codes_are():
    found = uncompiled.attempt(lambda a: (a[0], [a.argmax()], a[0] > 0), (np.ones(1),), 1.0)
    assert repr(found) == "(1.0, [0], True)"
