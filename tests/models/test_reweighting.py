"""Paths of one state, reweighted to others."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import memexp_engine as mx
from memexp_engine.errors import InputError
from memexp_engine.kernels import langevin, random
from memexp_engine.models import MODELS
from memexp_engine.models.washboard import crossings, integrator
from memexp_engine.models.washboard.brownian import Brownian
from memexp_engine.runs.reweight import Ensemble
from memexp_engine.runs.setup import Setup

from ..checks import assert_agrees


def ensemble(key, reference, changes, seed=1):
    targets = [MODELS[key](**{**reference, **change}) for change in changes]
    return Ensemble(Setup.of(key, reference, seed=seed), targets)


def reweight(key, reference, changes, batches, seed=1):
    paths = ensemble(key, reference, changes, seed)
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(paths.advance, range(batches)))
    return paths.estimates()


def exact(**parameters):
    return mx.simulate("brownian", samples=256, seed=1, **parameters).observables.D_exact.value


def test_the_weight_is_exact_at_a_long_step():
    """Find the noise that takes the target's integrator through the same positions."""
    reference, target = Brownian(tilt=0.3), Brownian(barrier=3, amplitude=2, frequency=0.7)
    dt, steps = 0.1, 30
    source = reference.path_source([target], dt, np.zeros((1, 1)), np.full((1, 1), float(steps)))
    drawn = source.draw(np.random.default_rng(1))

    rng = np.random.default_rng(1)
    x, v = reference.start(source.count, rng)
    noise, dynamics = np.empty((steps, len(x)), np.float32), reference.dynamics(dt)
    stream, log = random.new_stream(rng), crossings.no_log()
    path = integrator.advance(dynamics, x, v.copy(), 0.0, stream, steps, 1, noise, log)
    times = dt * np.arange(steps + 1)[:, None]
    force = -3 * np.pi * np.sin(2 * np.pi * path) + 2 * np.sin(2 * np.pi * 0.7 * times)
    move, kick, step = langevin.move.py_func, langevin.kick.py_func, dynamics.step
    log_ratio = 0
    for n in range(steps):
        still, pushed = (move(step, path[n], v, force[n], normal)[0] for normal in (0, 1))
        needed = (path[n + 1] - still) / (pushed - still)
        v = kick(step, move(step, path[n], v, force[n], needed)[1], force[n + 1])
        log_ratio += (noise[n].astype(float) ** 2 - needed**2) / 2
    np.testing.assert_allclose(drawn.log_weights[0, 0], log_ratio, atol=1e-4)
    np.testing.assert_allclose(drawn.at_stop[0, 0], path[-1] - path[0], atol=1e-12)


def test_from_rest_to_a_drive_a_tilt_and_another_barrier():
    changes = [{"amplitude": 1}, {"tilt": 0.5}, {"barrier": 2.4}]
    references = [(0.1832, 0.001), *((exact(**change), 0) for change in changes[1:])]
    for found, D in zip(reweight("brownian", {}, changes, 20), references, strict=True):
        assert_agrees(found.mean_weight, 1, precision=0.01)
        assert_agrees(found.D, *D, precision=0.03)
        assert 0 < found.effective_samples < found.paths


def test_from_a_drive_to_rest_and_to_another_frequency():
    changes = [{"amplitude": 0}, {"frequency": 0.73}]
    at_rest, faster = reweight("brownian", {"amplitude": 1}, changes, 20)
    direct = mx.simulate("brownian", amplitude=1, frequency=0.73, samples=2000, seed=1).tracer.D
    assert_agrees(at_rest.D, exact(), precision=0.03)
    assert_agrees(faster.D, direct.value, direct.error, precision=0.03)


def test_a_lowered_barrier_gives_back_the_high_one():
    [found] = reweight("brownian", {"friction": 10, "barrier": 3.5}, [{"barrier": 5}], 20)
    assert_agrees(found.D, exact(friction=10, barrier=5), precision=0.05)


@pytest.mark.parametrize(("tilt", "other", "D"), [(0, 0.1, 0.0347), (0.1, 0, 0.0245)])
def test_the_dimer_both_ways(tilt, other, D):
    [found] = reweight("dimer", {"tilt": tilt}, [{"tilt": other}], 20)
    assert_agrees(found.mean_weight, 1, precision=0.01)
    assert_agrees(found.D, D, 0.005 * D, precision=0.05)


@pytest.mark.slow
def test_errors_cover_the_exact_value():
    D, seeds = exact(tilt=0.4), range(24)
    found = [reweight("brownian", {}, [{"tilt": 0.4}], 2, seed)[0].D for seed in seeds]
    gaps = np.array([(each.value - D) / each.error for each in found if each])
    assert len(gaps) >= 20
    assert 0.4 < np.sqrt(np.mean(gaps**2)) < 1.4


def test_what_cannot_be_known_is_withheld():
    changes = [{"amplitude": 8}, {"barrier": 20}]
    assert all(each.D is None for each in ensemble("brownian", {}, changes).estimates())
    strong, high = reweight("brownian", {}, changes, 2)
    [slow] = reweight("dimer", {"wavelength": 0.46, "barrier": 1.5}, [{}], 1)
    assert strong.D is high.D is slow.D is None
    assert "collapsed" in strong.message
    assert "collapsed" in high.message
    assert "too slowly" in slow.message
    [rare] = reweight("brownian", {"barrier": 15}, [{}], 2)
    assert rare.D is None


def test_the_order_of_batches_does_not_matter():
    forwards, shuffled = (ensemble("brownian", {}, [{"amplitude": 0.5}]) for _ in range(2))
    for index in 0, 1, 3:
        forwards.advance(index)
    for index in 3, 1, 0, 1:
        shuffled.advance(index)
    assert forwards.estimates() == shuffled.estimates()
    assert forwards.estimates()[0].paths == 3 * forwards.paths_per_batch


def test_what_cannot_be_reweighted_is_refused():
    with pytest.raises(InputError, match="friction cannot be reweighted"):
        ensemble("brownian", {}, [{"friction": 3}])
    with pytest.raises(InputError, match="lattice-gas cannot be reweighted"):
        ensemble("lattice-gas", {}, [{}])
    with pytest.raises(InputError, match="use one model"):
        Ensemble(Setup.of("dimer", {}), [Brownian()])
