"""Sweeps on a real Dask scheduler, which never has memexp itself."""

import json
import signal
import subprocess
import sys

import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp_engine.runs.galleries.cache import GalleryCache
from memexp_engine.runs.galleries.document import read_gallery
from memexp_engine.runs.galleries.scheduler import GalleryScheduler

from ..models.mixtures import Tethered
from ..models.test_lattice_mistakes import SOUND
from .test_galleries import written
from .test_model_files import GUIDE
from .test_run import wait_until
from .test_sweep import AXES, COMMAND, MEMEXP, SMALL, saved_points

WITHOUT_MEMEXP = "import sys; sys.modules['memexp_engine'] = None"


class Cluster:
    def __init__(self, folder):
        self.processes, self._file = [], folder / "scheduler.json"
        self._dask("scheduler", WITHOUT_MEMEXP, "--port", "0")
        wait_until(lambda: self._file.exists() and self._file.read_text().endswith("}"))
        self.address = json.loads(self._file.read_text())["address"]

    def add_worker(self, prelude=""):
        return self._dask("worker", prelude, "--no-nanny", "--nthreads", "1")

    def sweep(self, *arguments, **options):
        return self._start([*MEMEXP, *arguments, "--scheduler", self.address], **options)

    def _dask(self, role, prelude, *arguments):
        script = f"{prelude}\nfrom distributed.cli.dask_{role} import main\nmain()"
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [sys.executable, "-c", script, *arguments, *local, "--scheduler-file", self._file]
        return self._start(command, stderr=subprocess.DEVNULL)

    def _start(self, command, **options):
        self.processes.append(subprocess.Popen(command, text=True, **options))
        return self.processes[-1]


@pytest.fixture
def cluster(tmp_path):
    started = Cluster(tmp_path)
    yield started
    for process in started.processes:
        process.kill()
        process.communicate()


@pytest.mark.slow
def test_the_numbers_are_the_same_although_a_worker_is_killed(cluster, tmp_path):
    out, doomed, _ = tmp_path / "sweep.json", cluster.add_worker(), cluster.add_worker()
    sweep = cluster.sweep(*COMMAND, "--seed", "3", "--out", out)
    wait_until(lambda: saved_points(out) >= 2)
    doomed.kill()
    assert saved_points(out) < 8
    assert sweep.wait(180) == 0
    assert mx.load(out) == mx.sweep("lattice-gas", AXES, **SMALL)


@pytest.mark.slow
def test_a_users_files_travel_to_the_workers(cluster, tmp_path):
    cluster.add_worker()
    for name, text, axis in ("mine.py", GUIDE[0], "speed"), ("mine.toml", SOUND, "J"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        model, options = mx.load_model(tmp_path / name), {"samples": 500, "seed": 1}
        (tmp_path / name).unlink()
        there = mx.sweep(model, {axis: [1, 2]}, scheduler=cluster.address, **options)
        assert there == mx.sweep(model, {axis: [1, 2]}, **options)


@pytest.mark.slow
def test_a_sweep_says_that_it_waits_and_names_a_worker_without_memexp(cluster):
    sweep = cluster.sweep(*COMMAND, stderr=subprocess.PIPE)
    assert any("the scheduler has no workers" in line for line in sweep.stderr)
    cluster.add_worker(WITHOUT_MEMEXP)
    assert sweep.wait(60) == 1
    assert f"install {mx.__version__} on every worker" in sweep.stderr.read()


@pytest.mark.slow
def test_ctrl_c_frees_the_worker_for_a_model_of_ones_own(cluster):
    from distributed import Client

    cluster.add_worker()
    # A shell's background job ignores Ctrl-C, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    endless = cluster.sweep("sweep", "lattice-gas", "coverage=0.2,0.4", "--seconds", "3000")
    with Client(cluster.address, set_as_default=False) as client:
        wait_until(client.call_stack)
        endless.send_signal(signal.SIGINT)
        assert endless.wait(60) == 130
        assert client.submit(abs, -1).result(timeout=90) == 1  # on the only thread
    asked = Tethered, {"sharing": [-0.5, 0.5]}
    there = mx.sweep(*asked, samples=1000, seed=1, scheduler=cluster.address)
    assert there == mx.sweep(*asked, samples=1000, seed=1)


@pytest.mark.slow
def test_a_lost_scheduler_is_named(cluster, tmp_path):
    cluster.add_worker()
    out = tmp_path / "sweep.json"
    command = "sweep", "lattice-gas", "coverage=0.1:0.8:8", "--seconds", "2", "--out", out
    sweep = cluster.sweep(*command, stderr=subprocess.PIPE)
    wait_until(lambda: saved_points(out))
    cluster.processes[0].kill()
    assert sweep.wait(120) == 1
    assert "memexp: The connection to the scheduler was lost." in sweep.stderr.read()


def test_tls_without_certificates_is_one_line(capsys):
    assert main([*COMMAND, "--scheduler", "tls://127.0.0.1:1"]) == 2
    assert "certificates" in capsys.readouterr().err


@pytest.mark.slow
def test_a_gallery_pools_the_runs_of_its_workers(cluster, tmp_path):
    cluster.add_worker(), cluster.add_worker()
    path, out = written(tmp_path), tmp_path / "out"
    command = cluster.sweep("figures", path, "--out", out, "--seconds", "600")

    def has_converged():
        outcomes = GalleryScheduler(read_gallery(path), GalleryCache(out / "sums")).outcomes
        return not any(each.shortcomings for each in outcomes)

    wait_until(has_converged)
    command.send_signal(signal.SIGINT)
    assert command.wait() == 130
    assert "provisional" not in (out / "index.html").read_text("utf-8")


@pytest.mark.slow
def test_a_worker_on_another_python_is_named_whenever_it_joins(cluster):
    from distributed import Client

    other = """
import collections, sys, distributed.cli.dask_worker  # before the version is feigned
Version = collections.namedtuple("Version", "major minor micro releaselevel serial")
sys.version_info = Version(3, 99, 0, "final", 0)
"""
    message = "A worker's Python is 3.99: use Python {}.{} on every".format(*sys.version_info)
    sweep = cluster.sweep(*COMMAND, stderr=subprocess.PIPE)
    assert any("the scheduler has no workers" in line for line in sweep.stderr)
    worker = cluster.add_worker(other)
    assert sweep.wait(60) == 1
    assert message in sweep.stderr.read()
    with Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(1)
    with pytest.raises(mx.SimulationError, match=message):
        mx.sweep("lattice-gas", AXES, **SMALL, scheduler=cluster.address)
    assert worker.poll() is None
