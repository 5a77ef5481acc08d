import numpy as np
import pytest

from memexp_engine import Estimate
from memexp_engine.analysis.derived.haven import haven_ratio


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
