"""A real scheduler and real workers, all on the loopback interface."""

import json
import shutil
import socket
import subprocess
import sys
from contextlib import suppress

import pytest

import perigame as pg
from perigame.studies.montecarlo.cluster import _stream

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")

# Without a dashboard there is still a small HTTP server, at this address.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
BARE = ("--preload", "import sys; sys.modules['perigame'] = None")  # As if it were not installed.


class Cluster:
    def __init__(self, folder, eventually):
        self.folder, self.eventually, self.processes = folder, eventually, {}

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self._start("scheduler", "scheduler", "--port", "0", "--scheduler-file", file, *BARE)

        def address():
            assert self.processes["scheduler"].poll() is None
            with suppress(OSError, ValueError):
                return json.loads(file.read_text())["address"]

        self.address = self.eventually(address)

    def start_worker(self, name, *options):
        options += ("--no-nanny", "--nthreads", "2", "--memory-limit", "0", "--name", name)
        self._start(name, "worker", self.address, *options, "--local-directory", self.folder)

    def _start(self, name, *arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        self.processes[name] = subprocess.Popen(command, cwd=self.folder)


@pytest.fixture
def cluster(tmp_path_factory, eventually):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"), eventually)
    with dask.config.set({"distributed.comm.timeouts.connect": "300s"}):
        yield cluster
    for process in cluster.processes.values():
        process.kill()
        process.wait()


def test_losing_a_worker_changes_nothing(games_spec, reference, cluster, tmp_path, contents):
    cluster.start_scheduler()
    cluster.start_worker("a")
    cluster.start_worker("b")
    with distributed.Client(cluster.address, set_as_default=False) as observer:
        observer.wait_for_workers(2, timeout=600)
        workers = observer.scheduler_info()["workers"]
        lost = []

        def kill_the_busiest(done, total):
            if done and not lost:
                running, held = observer.processing(), observer.has_what()
                tasks = {one: len({*running[one], *held[one]}) for one in workers}
                victim = max(tasks, key=tasks.get)
                cluster.processes[workers[victim]["name"]].kill()
                lost.append(tasks[victim])

        pg.run_study(games_spec, tmp_path, scheduler=cluster.address, progress=kill_the_busiest)
        assert lost[0] >= 2
        assert observer.scheduler_info()["n_workers"] == 1
        cluster.eventually(lambda: not any(observer.has_what().values()))
    assert contents(tmp_path) == contents(reference.folder)


@pytest.mark.filterwarnings("ignore:the scheduler has no workers")
def test_a_lost_scheduler_leaves_a_study_to_resume(
    games_spec, reference, cluster, tmp_path, contents, caplog
):
    def disturb(done, total):
        if done:
            cluster.processes["scheduler"].kill()
            cluster.processes["scheduler"].wait()

    cluster.start_scheduler()
    cluster.start_worker("a")
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "10s"}),
        pytest.raises(ConnectionError, match="the same command resumes"),
    ):
        pg.run_study(games_spec, tmp_path, scheduler=cluster.address, progress=disturb)
    assert not pg.load_study(tmp_path).complete and "CancelledError" not in caplog.text
    pg.run_study(games_spec, tmp_path, workers=1)
    assert contents(tmp_path) == contents(reference.folder)


@pytest.mark.filterwarnings("ignore:the scheduler has no workers")
def test_a_worker_without_perigame(games_spec, cluster, tmp_path):
    cluster.start_scheduler()
    cluster.start_worker("a", *BARE)
    with pytest.raises(pg.InputError, match=r"install perigame .* on every worker"):
        pg.run_study(games_spec, tmp_path, scheduler=cluster.address)


@pytest.mark.filterwarnings("ignore:the scheduler has no workers")
def test_policies_reach_workers_that_cannot_see_their_files(own_spec, cluster, tmp_path, contents):
    def take_the_files_away(done, total):
        if not done:
            shutil.rmtree(tmp_path / "team")

    cluster.start_scheduler()
    cluster.start_worker("a")
    pg.run_study(own_spec, "here", workers=1, allow_code=True)
    options = {"scheduler": cluster.address, "progress": take_the_files_away}
    pg.run_study(own_spec, "there", allow_code=True, **options)
    assert contents(tmp_path / "there") == contents(tmp_path / "here")


def test_a_scheduler_that_is_not_there(games_spec, tmp_path):
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(ConnectionError, match="cannot connect to"):
            pg.run_study(games_spec, tmp_path, scheduler=f"127.0.0.1:{deaf.getsockname()[1]}")


@pytest.mark.parametrize("address", ["", "127.0.0.1", "http://127.0.0.1:1", "tcp://127.0.0.1:x", 5])
def test_a_bad_address(games_spec, tmp_path, address):
    with pytest.raises(pg.InputError, match="expected an address"):
        pg.run_study(games_spec, tmp_path / "out", scheduler=address)
    assert not (tmp_path / "out").exists()


def test_a_client_that_has_closed_itself_is_a_lost_connection(reference, cluster):
    cluster.start_scheduler()
    client = distributed.Client(cluster.address, set_as_default=False)
    client.close()
    with pytest.raises(ConnectionError):
        next(_stream(client, reference._layout, reference._layout.parts()))
