import numpy as np
from scipy import stats

from memexp_engine.kernels.random import new_stream
from memexp_engine.kernels.vector_math import cos_turns, fill_normals, sin_turns


def test_sine_and_cosine():
    x = np.linspace(-3.3, 1000.7, 5001)
    np.testing.assert_allclose([sin_turns(each) for each in x], np.sin(2 * np.pi * x), atol=2e-9)
    np.testing.assert_allclose([cos_turns(each) for each in x], np.cos(2 * np.pi * x), atol=2e-9)


def test_normals_are_gaussian_and_uncorrelated():
    values = np.empty(4_000_000, np.float32)
    fill_normals(new_stream(np.random.default_rng(0)), values)
    values = values.astype(float)
    assert stats.kstest(values, "norm").pvalue > 0.001
    assert abs(np.mean(values**4) - 3) < 4 * np.sqrt(96 / len(values))
    for shift in 1, len(values) // 2:
        for series in values, values**2:
            assert abs(np.corrcoef(series, np.roll(series, shift))[0, 1]) < 4 * np.sqrt(
                2 / len(values)
            )
