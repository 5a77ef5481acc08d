import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from memexp_engine.analysis.correlation import ladder
from memexp_engine.analysis.correlation.correlator import Correlator, about_the_mean
from memexp_engine.analysis.correlation.ladder import LAGS, MSD_SPANS, sum_over_particles
from memexp_engine.analysis.estimators.expansion import expand


def tally_of(steps, cuts=(), **options):
    correlator = Correlator(*steps.shape[1:], **options)
    for block in np.split(steps, sorted(cuts)):
        correlator.add(block)
    return correlator.tally()


def double_loop(steps, level):
    """Sums and counts of one level, from positions."""
    positions = np.concatenate([0 * steps[:1], steps.cumsum(axis=0)])[:: 2**level]
    moves = np.diff(positions, axis=0)
    sums, counts = (
        np.zeros((steps.shape[1], LAGS + len(MSD_SPANS))),
        np.zeros(LAGS + len(MSD_SPANS)),
    )
    for time in range(len(moves)):
        for lag in range(min(LAGS, time + 1)):
            sums[:, lag] += (moves[time] * moves[time - lag]).sum(axis=1)
            counts[lag] += steps.shape[2]
        for term, span in enumerate(MSD_SPANS, LAGS):
            if time + 1 >= span:
                sums[:, term] += ((positions[time + 1] - positions[time + 1 - span]) ** 2).sum(
                    axis=1
                )
                counts[term] += steps.shape[2]
    return sums, counts


@settings(deadline=None, max_examples=60)
@given(
    intervals=st.integers(1, 200),
    axes=st.integers(1, 3),
    particles=st.sampled_from([1, 2, 7, 64, 65, 150]),
    groups=st.integers(1, 3),
    cuts=st.lists(st.integers(0, 200), max_size=8),
    dtype=st.sampled_from([np.float32, np.float64]),
)
def test_any_split_into_blocks_matches_a_double_loop(
    intervals, axes, particles, groups, cuts, dtype
):
    # Small whole numbers, so that the sums are exact in either precision.
    steps = (
        np.random.default_rng(intervals).integers(-2, 3, (intervals, axes, particles)).astype(dtype)
    )
    tally = tally_of(steps, cuts, groups=min(groups, particles))
    assert tally.sums.shape[1] == intervals.bit_length()
    for level in range(intervals.bit_length()):
        sums, counts = double_loop(steps.astype(float), level)
        np.testing.assert_array_equal(tally.sums[:, level].sum(axis=(0, 1)), sums)
        np.testing.assert_array_equal(tally.counts[:, level].sum(axis=(0, 1)), counts)
    np.testing.assert_array_equal(tally.sums, tally_of(steps, groups=min(groups, particles)).sums)


def test_memory_grows_only_with_the_logarithm_of_the_run():
    def size():
        return sum(
            each.nbytes for each in vars(correlator).values() if isinstance(each, np.ndarray)
        )

    correlator, block = Correlator(2, 3), np.ones((1000, 2, 3))
    correlator.add(block)
    early = size()
    for _ in range(300):
        correlator.add(block)
    assert size() <= early * (301_000).bit_length() / (1000).bit_length()
    assert len(correlator.tally().sums) <= 16


def test_counters_survive_a_day_long_run():
    correlator = Correlator(1, 100)
    correlator.intervals, correlator._batch_length = 2**42, 2**39
    correlator.add(np.ones((64, 1, 100), np.float32))
    assert correlator.intervals == 2**42 + 64
    assert correlator.tally().counts[:, 0, 0, 5].sum() == 100 * (2**42 + 64 - 5)


def test_the_expansion_rebuilds_the_directly_measured_msd():
    noise = np.random.default_rng(0).normal(size=(20_001, 2, 50))
    expansion = expand(tally_of(noise[1:] - 0.6 * noise[:-1]), [0, 1])
    rebuilt = np.interp(
        expansion.msd_lags,
        expansion.lags + expansion.widths,
        (expansion.S.value * expansion.widths).cumsum(),
    )
    early = expansion.msd_lags <= 256
    np.testing.assert_allclose(rebuilt[early], expansion.msd.value[early], rtol=0.02)
    assert expansion.C.value[:3] == pytest.approx([2 * 1.36, 2 * -0.6, 0], abs=0.01)


def test_taking_out_the_mean_afterwards_is_exact():
    mean = np.array([0.7, -2.0])
    steps = np.random.default_rng(1).normal(size=(300, 2, 5)) + mean[:, None]
    total = sum_over_particles(steps)
    tracer, collective = about_the_mean(
        tally_of(steps), tally_of(total), tally_of(total + 1), mean, 5
    )
    centred = steps - mean[:, None]
    np.testing.assert_allclose(tracer.sums, tally_of(centred).sums, atol=1e-6)
    np.testing.assert_allclose(
        collective.sums, tally_of(sum_over_particles(centred)).sums, atol=1e-6
    )


@pytest.mark.parametrize("width", [8, 24, 64])
def test_the_last_digit_does_not_depend_on_where_the_arrays_lie(width):
    steps = np.random.default_rng(0).normal(size=(20, 1, width))
    size, found = (ladder.HISTORY + len(steps)) * width, set()
    for place in range(size, 4 * size, 8):
        memory = np.zeros(5 * size)
        rows, sums = memory[:size], memory[place : place + 2 * ladder.TERMS].reshape(2, 1, 1, -1)
        history, tiles = np.zeros((2, 1, 1, ladder.HISTORY * width)), np.array([[0, width, 0]])
        ladder.correlate(steps, 0, tiles, history, sums, rows, np.zeros(size))
        found.add(sums.tobytes())
    assert len(found) == 1
