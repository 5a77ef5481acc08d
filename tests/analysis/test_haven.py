import numpy as np
import pytest

from benchmarks.calibration import component, walks
from memexp_engine import Estimate
from memexp_engine.analysis.derived.haven import haven_ratio, noise_correlation


def mean_of(squares):
    return Estimate(squares.mean(), squares.std() / np.sqrt(len(squares)))


@pytest.mark.parametrize(("particles", "shared"), [(2, 0), (2, 1), (8, 0), (8, 0.5), (40, 0)])
def test_the_error_of_the_haven_ratio_is_its_scatter(particles, shared):
    rng, found = np.random.default_rng(0), []
    for _ in range(600):
        steps = rng.normal(size=(500, particles)) + shared * rng.normal(size=(500, 1))
        tracer = mean_of(np.square(steps).mean(axis=1))
        collective = mean_of(np.square(steps.sum(axis=1)) / particles)
        found.append(haven_ratio(tracer, collective, particles))
    scatter = np.std([each.value for each in found])
    assert np.mean([each.error for each in found]) == pytest.approx(scatter, rel=0.1)


@pytest.mark.parametrize(
    ("copies", "expected"),
    [((0, 1), 2**-0.5), ((0, 1, 2, 3), 0.5), ((0, 0, 1, 1), 2**-0.5), ((0, 0), 1)],
)
@pytest.mark.parametrize("frames", [8193, 20_000])
def test_the_noise_correlation_counts_the_particles_that_move_on_their_own(
    copies, expected, frames
):
    found = []
    for seed in range(4):
        positions = walks.caged(2).positions(frames, 4, 2, seed)[:, copies]
        both = positions, positions.sum(axis=1, keepdims=True)
        found.append(noise_correlation(*(component(each).partial_sums().series for each in both)))
    assert np.mean(found) == pytest.approx(expected, abs=0.05)


def test_less_shared_noise_than_alike_particles_have_widens_the_error():
    tracer, collective = Estimate(1, 0.01), Estimate(1, 0.02)
    errors = [haven_ratio(tracer, collective, 4, seen).error for seen in (0.9, 0.5, 0)]
    assert errors == pytest.approx(np.sqrt([3e-4, 3e-4, 5e-4]))
