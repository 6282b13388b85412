"""When a kernel runs uncompiled, and when it is compiled."""

import math

import numpy as np
import pytest

import perigame as pg
from perigame._jit import budget, disk, first_call, kernel
from perigame.web import compiling


@pytest.fixture
def new_process(tmp_path, monkeypatch):
    """``new_process()`` gives the budget of a process that has just started, on a cache of ours."""
    monkeypatch.setenv("PERIGAME_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("PERIGAME_COMPILE")
    monkeypatch.setattr(budget, "PAUSE_SECONDS", math.inf)

    def start():
        monkeypatch.setattr(first_call, "BUDGET", budget.Budget())
        return first_call.BUDGET

    start()
    return start


def count_up(counts, times):
    for _ in range(times):
        for n in range(len(counts)):
            counts[n] += 1
    return counts[0]


def test_a_small_job_is_not_compiled(new_process, tmp_path):
    count = kernel(count_up)
    assert count(np.zeros(2), 3) == 3
    assert not count.signatures and not disk.kept_files(tmp_path)


def test_a_long_call_is_compiled_and_does_its_work_once(new_process, monkeypatch):
    monkeypatch.setattr(budget, "JOB_SECONDS", 0.01)
    count, counts = kernel(count_up), np.zeros(2)
    assert count(counts, 10**7) == 10**7
    assert counts.tolist() == [10**7] * 2 and count.signatures


def test_many_short_calls_are_compiled_in_the_end(new_process, monkeypatch):
    monkeypatch.setattr(budget, "JOB_SECONDS", 0.01)
    count, counts = kernel(count_up), np.zeros(2)
    for _ in range(100_000):
        count(counts, 1)
    assert counts.tolist() == [100_000] * 2 and count.signatures


def test_large_arguments_are_compiled_at_once(new_process):
    count = kernel(count_up)
    count(np.zeros(first_call.MAX_UNCOMPILED_BYTES // 8 + 1), 0)
    assert count.signatures and first_call.BUDGET.spent == 0


def test_what_python_refuses_is_answered_by_compiled_code(new_process):
    assert kernel(lambda x: 1.0 / x)(0.0) == math.inf


def test_a_kernel_in_the_cache_is_loaded_however_small_the_job(new_process):
    with first_call.BUDGET.compiling():
        kernel(count_up)(np.zeros(2), 1)
    later, count = new_process(), kernel(count_up)
    assert count(np.zeros(2), 1) == 1
    assert count.signatures and later.spent == 0


def test_small_jobs_add_up_across_processes_until_one_compiles(new_process):
    allowed = []
    for _ in range(5):
        process = new_process()
        allowed.append(process.seconds_left() > 0)
        if allowed[-1]:
            process._untallied += 0.4 * budget.TOTAL_SECONDS
        process.save()
    assert allowed == [True, True, True, False, True]


def test_a_pause_begins_a_new_job(new_process, monkeypatch):
    process = new_process()
    process.spend(process.seconds_left())
    assert process.seconds_left() == 0
    monkeypatch.setattr(budget, "PAUSE_SECONDS", -1.0)
    process.prolong_job()
    assert process.seconds_left() == budget.JOB_SECONDS


@pytest.mark.parametrize("damage", [b"", b"nan", b"-5", b"inf", b"\xff\x00"])
def test_a_damaged_tally_counts_as_none(new_process, tmp_path, damage):
    (tmp_path / budget.TALLY).write_bytes(damage)
    process = new_process()
    assert process.seconds_left() == budget.JOB_SECONDS
    process.spend(1.0)
    process.save()
    assert float((tmp_path / budget.TALLY).read_text()) == 1


def test_a_misspelt_choice_is_refused(new_process, monkeypatch):
    monkeypatch.setenv("PERIGAME_COMPILE", "allways")
    with pytest.raises(pg.InputError, match="PERIGAME_COMPILE: expected auto or always"):
        kernel(count_up)(np.zeros(2), 1)


def test_the_explorers_time_limits_do_not_count_uncompiled_work(new_process, monkeypatch):
    process, now = new_process(), [0.0]
    monkeypatch.setattr(compiling, "BUDGET", process)
    monkeypatch.setattr(compiling, "compiler_watch", compiling.CompilerWatch)
    watch = compiling.Stopwatch(lambda: now[0])
    now[0] = 5.0
    process.spend(3.0)
    assert watch.seconds() == 2.0
