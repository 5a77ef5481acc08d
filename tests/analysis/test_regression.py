import numpy as np
import pytest

from memexp_engine.analysis.correlation.correlator import Correlator
from memexp_engine.analysis.estimators.motion import Component, Motion
from memexp_engine.results.channel import Identity
from memexp_engine.units import Units


def test_msd_regressions_are_unbiased_and_their_errors_mostly_miss():
    walkers = 64
    correlator = Correlator(2, walkers, groups=walkers)
    correlator.add(np.random.default_rng(1).normal(size=(8192, 2, walkers)))
    tracer, _ = Identity.of_diffusion(Units("a", "t"), "xy", walkers)
    fits = Component(Motion(tracer, correlator.tally(), 1.0)).regressions()
    D, errors = np.array([(each.value, each.error) for each in fits]).T
    assert len(D) == walkers
    assert D.mean() == pytest.approx(0.5, abs=3.5 * D.std() / np.sqrt(walkers))
    assert 0.05 < D.std() / 0.5 < 0.15  # about √(lag / length)
    assert np.mean(np.abs(D - 0.5) < 1.96 * errors) < 0.4
