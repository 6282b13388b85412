"""Local workers: their number, their deaths, and their parent's."""

import json
import os
import pickle
import signal
import stat
import subprocess
import sys
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pytest

import perigame as pg
from perigame._jit.budget import Budget
from perigame.studies.montecarlo import compute, processes
from perigame.studies.montecarlo.layout import Layout, Part
from perigame.studies.montecarlo.reading import read_spec

psutil = pytest.importorskip("psutil")

EXAMPLES = Path(__file__).parents[3] / "examples"

# It has no __main__ guard, and holds still in mid-study, so that no race decides the test.
SCRIPT = """
import sys
import perigame as pg

def hold(done, total):
    if done > total / 4:
        print("holding", flush=True)
        sys.stdin.read()

pg.run_study(sys.argv[1], sys.argv[2], workers=2, progress=hold, allow_code=True)
"""


@contextmanager
def started(*arguments, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, *map(str, arguments)], **pipes, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def workers_of(pid=None):
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if processes.__name__ in child.cmdline():
                found.append(child)
    return found


def ended(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


def test_a_killed_study_resumes(games_spec, reference, tmp_path, contents, eventually):
    spec, script, out = tmp_path / "spec.json", tmp_path / "script.py", tmp_path / "out"
    spec.write_text(json.dumps(games_spec))
    script.write_text(SCRIPT)
    with started(script, spec, out) as process:
        assert process.stdout.readline() == "holding\n"
        with pytest.raises(pg.InputError, match="another run is writing here"):
            pg.run_study(spec, out)
        workers = workers_of(process.pid)
        assert len(workers) >= 2
        process.kill()
    eventually(lambda: all(map(ended, workers)))
    saved = pg.load_study(out).table().num_rows
    seen = []
    pg.run_study(spec, out, workers=3, progress=lambda done, total: seen.append(done))
    assert 0 < seen[0] == saved < 144
    assert contents(out) == contents(reference.folder)


def test_a_killed_study_of_the_example_policy_resumes(tmp_path, contents, eventually):
    spec, script, out = EXAMPLES / "my_policy_study.yaml", tmp_path / "script.py", tmp_path / "out"
    whole = pg.run_study(spec, tmp_path / "whole", workers=1, allow_code=True)
    script.write_text(SCRIPT)
    with started(script, spec, out) as process:
        assert process.stdout.readline() == "holding\n"
        workers = workers_of(process.pid)
        process.kill()
    eventually(lambda: all(map(ended, workers)))
    assert 0 < pg.load_study(out).table().num_rows < whole.table().num_rows
    pg.run_study(spec, out, workers=2, allow_code=True)
    assert contents(out) == contents(whole.folder)
    regrets = dict.fromkeys(whole.spec["defense"], 0)
    for row in whole.table().to_pylist():
        regrets[row["defense"]] += row["score"] > row["upper"]
    assert regrets.pop("my_policy.py:defend") > 0
    assert regrets == {"Shield(my_policy.py:defend)": 0, "shield": 0}


@pytest.mark.parametrize(
    ("change", "compiles"),
    [({}, False), ({"samples": 50_000}, True), ({"defense": "mm", "attack": "optimal"}, True)],
)
def test_only_a_large_study_compiles_first(change, compiles, monkeypatch, tmp_path):
    monkeypatch.setenv("PERIGAME_COMPILE", "auto")
    monkeypatch.setenv("PERIGAME_CACHE_DIR", str(tmp_path))
    budget, seconds = Budget(), []
    monkeypatch.setattr(compute, "BUDGET", budget)
    monkeypatch.setattr(compute, "_results", lambda *_: seconds.append(budget.seconds_left()))
    spec = {"samples": 100, "defenders": 3, "intruders": 2, "distance": 1} | change
    compute.rehearse(Layout.of(read_spec(spec)))
    assert seconds == [0] * compiles


def test_a_dead_worker_is_replaced(games_spec, reference, tmp_path, contents):
    victims = []

    def kill_one(done, total):
        if done and not victims:
            victims.append(workers_of()[0])
            victims[0].kill()

    pg.run_study(games_spec, tmp_path, workers=2, progress=kill_one)
    assert victims and not workers_of()
    assert contents(tmp_path) == contents(reference.folder)


def test_workers_that_always_die_stop_the_study(games_spec, reference, tmp_path, monkeypatch):
    popen = subprocess.Popen
    command = [sys.executable, "-S", "-c", "raise SystemExit(5)"]
    monkeypatch.setattr(subprocess, "Popen", lambda _, **options: popen(command, **options))
    with pytest.raises(ChildProcessError, match="3 workers died"):
        pg.run_study(games_spec, tmp_path, workers=2)


def test_a_workers_error_reaches_the_caller(reference):
    with pytest.raises(RuntimeError, match="IndexError"):
        list(processes.compute_locally(reference._layout, iter([Part(99, 0, 1)]), 2))
    assert not workers_of()


def look_at_the_standard_streams(part):
    print("a stray print", flush=True)
    return repr((stat.S_ISFIFO(os.fstat(0).st_mode), sys.stdin.read())).encode()


def test_a_worker_keeps_its_pipes_off_the_standard_streams():
    """On Windows, a thread that waits on a piped standard input makes importing SciPy hang."""
    results = processes.share_out(look_at_the_standard_streams, iter([Part(0, 0, 1)]), 2)
    assert [reply for _, reply in results] == [b"(False, '')"]


def die_while_answering(mark, part):
    """The first worker to run this sends half of its reply."""

    def half(reply, pipe):
        pipe.write(pickle.dumps(reply)[: len(reply) // 2])
        pipe.flush()
        os._exit(9)

    if not mark.exists():
        mark.touch()
        pickle.dump = half
    return bytes(1_000_000)


def test_a_worker_that_dies_in_mid_reply_is_replaced(tmp_path):
    task, part = partial(die_while_answering, tmp_path / "died"), Part(0, 0, 1)
    assert list(processes.share_out(task, iter([part]), 2)) == [(part, bytes(1_000_000))]
    assert (tmp_path / "died").exists()


def test_a_task_that_a_worker_cannot_import_is_an_error(monkeypatch):
    task = type("OnlyHere", (), {"__module__": "__main__"})
    monkeypatch.setattr("__main__.OnlyHere", task, raising=False)
    with pytest.raises(RuntimeError, match="OnlyHere"):
        list(processes.share_out(task, iter([Part(0, 0, 1)]), 2))


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to a process group")
def test_ctrl_c_keeps_the_parts_and_ends_the_workers(games_spec, reference, tmp_path, eventually):
    spec, out = tmp_path / "spec.json", tmp_path / "out"
    spec.write_text(json.dumps(games_spec | {"samples": 20_000}))
    # A job in the background of a shell inherits an ignored SIGINT.
    main = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from perigame.cli import main; main()"
    )
    command = ("-c", main, "study", spec, "--out", out, "--workers", 2)
    with started(*command, stderr=subprocess.PIPE, start_new_session=True) as process:
        eventually(lambda: process.poll() is not None or any(out.glob("parts/0*")))
        workers = workers_of(process.pid)
        os.killpg(process.pid, signal.SIGINT)
        _, errors = process.communicate(timeout=600)
    assert process.returncode == 130
    assert "Run the same command to resume" in errors and "Traceback" not in errors
    assert workers and all(map(ended, workers))
    assert pg.load_study(out).table().num_rows > 0
