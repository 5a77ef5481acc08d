import threading
import time
from dataclasses import replace

import pytest

import memexp_engine as mx
from memexp_engine.models.lattice.square import LatticeReplica
from memexp_engine.runs.live.hub import Hub
from memexp_engine.runs.live.subscription import Subscription
from memexp_engine.runs.pool import Pool
from memexp_engine.runs.sampler import Sampler
from memexp_engine.runs.setup import REPLICAS, Goal, Setup
from memexp_engine.runs.snapshot import Snapshot

from ..models.mixtures import Tethered


def workers():
    return [thread for thread in threading.enumerate() if thread.name == "memexp-worker"]


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_one_thread_and_two_give_the_same_numbers():
    one, two = (mx.simulate("ow110", samples=70_003, seed=7, threads=n) for n in (1, 2))
    assert one.samples == 70_003
    assert one.to_json() == two.to_json()
    assert mx.simulate("ow110", samples=70_003, seed=8).tracer.D != one.tracer.D


def test_a_timed_run_is_repeated_by_what_it_reports():
    timed = mx.simulate("lattice-gas", coupling=1, tau0=0.3, seconds=0.3)
    again = mx.simulate(
        timed.model, **timed.parameters, tau0=timed.tau0, seed=timed.seed, samples=timed.samples
    )
    assert again == timed


def test_a_run_stops_at_its_precision_at_the_same_point_on_any_number_of_threads():
    one, three = (
        mx.simulate("ow110", temperature=900, precision=0.015, seed=2, threads=n) for n in (1, 3)
    )
    assert one == three
    for channel in one.tracer, one.collective:
        assert channel.converged
        assert channel.D.relative_error <= 0.015


def test_the_precision_of_an_anisotropic_model_holds_along_each_axis():
    class Lopsided(Tethered):
        anisotropic = True

    result = mx.simulate(Lopsided, precision=0.02, seed=1)
    for channel in result.tracer, result.collective:
        assert all(each.D.relative_error <= 0.02 for each in channel.axes.values())


@pytest.fixture(scope="module")
def gas():
    """A setup, and its replicas' reports as if each had taken half a second."""
    setup = Setup.of("lattice-gas", {"size": 8}, seed=1)
    samplers = [Sampler(setup, index) for index in range(REPLICAS)]
    for sampler in samplers:
        list(sampler.replica.equilibrate())
    return setup, [replace(each.advance_to(4096), cpu_seconds=0.5) for each in samplers]


def test_a_preview_from_some_replicas_is_provisional(gas):
    setup, reports = gas
    assert Snapshot(setup, reports).headline.collective.converged
    assert Snapshot(setup, reports[1:]).headline.collective.status == "too little data"


def test_without_memory_the_expansion_costs_what_its_leading_term_does(gas):
    # D_cm is then a mean of 2 × 16 × 4,096 nearly Gaussian squares, each with variance 2.
    to_one_percent = 0.5 * REPLICAS * 2 / (2 * REPLICAS * 4096) / 0.01**2
    assert Snapshot(*gas).costs["expansion"] == pytest.approx(to_one_percent, rel=0.35)


def test_a_very_short_run_is_provisional():
    result = mx.simulate("ow110", samples=256, seed=1)
    assert not result.tracer.converged
    assert "D_T is provisional" in result.warnings[0]


def test_a_failure_in_a_worker_reaches_the_caller_and_the_next_run_works(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(LatticeReplica, "advance", lambda self, intervals: 1 / 0)
        with pytest.raises(mx.SimulationError, match="ZeroDivisionError"):
            mx.simulate("lattice-gas", samples=1000)
    assert mx.simulate("lattice-gas", samples=1000).samples == 1000
    wait_until(lambda: not workers())


def test_viewers_of_one_state_share_a_run_but_pause_alone():
    hub, setup = Hub(2), Setup.of("lattice-gas", {}, seed=1)
    first, second = Subscription(hub, setup, Goal()), Subscription(hub, setup, Goal())
    assert first.run is second.run

    def samples(subscription):
        subscription.refresh()
        return subscription.snapshot.samples if subscription.snapshot else 0

    wait_until(lambda: first.phase == "sampling" and samples(first))
    first.pause()
    held = samples(first)
    wait_until(lambda: samples(second) > 3 * held)
    assert (samples(first), first.phase, second.phase) == (held, "paused", "sampling")

    second.pause()
    wait_until(lambda: not workers())
    returning = Subscription(hub, setup, Goal())
    assert samples(returning) >= samples(second)
    returning.pause()


def test_a_stream_of_newcomers_starves_no_job_and_none_of_them_queues(monkeypatch):
    served = []

    class Job:
        active, share = True, 1.0

        def claim(self):
            return lambda: served.append(self)

    monkeypatch.setattr(time, "perf_counter", lambda: 0.02 * len(served))
    pool, jobs = Pool(0), [Job() for _ in range(20)]
    for job in jobs:
        pool.submit(job)
    for turn in range(40):  # every 0.5 s, the oldest makes way for a new one
        jobs[turn % 20].active, jobs[turn % 20] = False, Job()
        pool.submit(jobs[turn % 20])
        for _ in range(25):
            pool.work()
        assert turn < 3 or jobs[turn % 20] in served[-25:-22]
        assert turn < 3 or set(jobs) <= set(served[-50:])


def test_the_pool_shares_its_time_by_weight():
    class Job:
        active = True

        def __init__(self, share):
            self.share, self.slices = share, 0

        def claim(self):
            self.slices += 1
            return lambda: time.sleep(0.002)

    pool, heavy, light = Pool(1), Job(1.0), Job(0.25)
    pool.submit(heavy)
    pool.submit(light)
    wait_until(lambda: heavy.slices > 100)
    before = heavy.slices, light.slices
    wait_until(lambda: heavy.slices > 500)
    heavy.active = light.active = False
    assert 0 < light.slices - before[1] < (heavy.slices - before[0]) / 2
    wait_until(lambda: not workers())
