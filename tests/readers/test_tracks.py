"""What goes wrong with measured tracks, each with its right value."""

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.calibration import walks

from ..checks import assert_agrees
from .conftest import as_table, warned


def test_arrays_tables_and_files_agree_in_any_row_order(walk, tmp_path):
    expected, table = mx.analyze(walk), as_table(walk).sample(frac=1, random_state=0)
    np.save(tmp_path / "walk.npy", walk)
    for data in table, table.set_index("frame"), tmp_path / "walk.npy":
        assert mx.analyze(data).tracer == expected.tracer
    assert_agrees(expected.tracer.D, 0.5, precision=0.04)
    assert (expected.units.diffusion, expected.warnings[:-1]) == ("length²/frame", ())


def test_time_step_and_scale(walk):
    plain, scaled = (
        mx.analyze(walk),
        mx.analyze(walk, 0.1, scale=3, length_unit="µm", time_unit="s"),
    )
    assert scaled.tracer.D.value == pytest.approx(90 * plain.tracer.D.value)
    assert scaled.units.diffusion == "µm²/s"
    assert mx.analyze(walk * 1e-12, dt=1e-9).tracer.D.value == pytest.approx(
        1e-15 * plain.tracer.D.value, rel=1e-6, abs=0
    )


@pytest.mark.parametrize(("factor", "fault"), [(1e-100, "too small"), (1e100, "too large")])
def test_a_scale_that_floating_point_cannot_square_is_refused(walk, factor, fault):
    with pytest.raises(mx.InputError, match=f"{fault} to square: rescale"):
        mx.analyze(walk * factor)


@pytest.mark.parametrize("shared", [0, 0.8])
def test_the_haven_ratio_of_particles_that_move_in_pairs(shared):
    ratios = []
    for seed in range(5):
        positions = walks.caged(2).positions(120_000, 4, 3, seed)
        positions[:, 2:] = shared * positions[:, :2] + np.sqrt(1 - shared**2) * positions[:, 2:]
        result = mx.analyze(positions)
        assert_agrees(result.collective.D, 0.5 * (1 + shared), precision=0.1)
        ratios.append(result.observables.get("haven_ratio"))
    given = [each for each in ratios if each]  # about one D_cm in four stays provisional
    assert len(given) >= 3
    for ratio in given:
        assert_agrees(ratio, 1 / (1 + shared), precision=0.1)


def test_one_particle_and_a_constant_z():
    path = np.dstack([walks.free().positions(20_000, 1, 2, 0), np.full((20_000, 1), 7.1)])
    result = mx.analyze(as_table(path).drop(columns="particle"))
    assert_agrees(result.tracer.D, 0.5, precision=0.05)
    assert (list(result.tracer.axes), result.collective) == (["x", "y"], None)
    assert warned(result, "z never changes")


@pytest.mark.parametrize(
    "process", [walks.free(), walks.noisy(1), walks.persistent(2)], ids=lambda each: each.name
)
def test_gaps_and_many_short_tracks_do_not_bias_D(process):
    positions, rng = process.positions(200, 12_000, 2, 0), np.random.default_rng(1)
    starts = rng.integers(0, 150, 12_000)
    frames = np.arange(200)[:, None] - starts
    positions[
        (frames < 0) | (frames > rng.geometric(1 / 60, 12_000)) | (rng.random((200, 12_000)) < 0.15)
    ] = np.nan
    result = mx.analyze(positions)
    assert_agrees(result.tracer.D, process.D, precision=0.03)
    assert (result.tracer.converged, result.collective) == (True, None)
    assert mx.analyze(as_table(positions).dropna()).tracer.D == result.tracer.D


def test_losing_particles_whenever_they_move_fast_does_not_bias_D(walk):
    positions = walk.copy()
    positions[1:][np.linalg.norm(np.diff(walk, axis=0), axis=2) > 2] = np.nan
    assert_agrees(mx.analyze(positions).tracer.D, 0.5, precision=0.05)


@pytest.mark.parametrize("particles", [3, 10])
def test_removing_drift_is_unbiased_with_many_gaps(particles):
    positions = walks.free().positions(300_000 // particles, particles, 2, 0)
    positions[np.random.default_rng(0).random(positions.shape[:2]) < 0.15] = np.nan
    assert_agrees(mx.analyze(positions, remove_drift=True).tracer.D, 0.5, precision=0.01)


@pytest.mark.parametrize("particles", [1, 2, 60])
@pytest.mark.parametrize("gaps", [False, True])
def test_drift_is_noticed_and_removed_without_bias(particles, gaps):
    frames = 60_000 // particles
    positions = walks.free().positions(frames, particles, 2, 0) + np.arange(frames)[
        :, None, None
    ] * [0.3, 0]
    positions[5::50, 0] = np.nan if gaps else positions[5::50, 0]
    kept, removed = mx.analyze(positions), mx.analyze(positions, remove_drift=True)
    assert warned(kept, "drift together")
    assert not kept.tracer.converged
    assert_agrees(removed.tracer.D, 0.5, precision=0.04)
    assert removed.collective is None


def test_the_speed_of_a_drift_is_in_the_users_units(walk):
    drifting = walk + np.arange(len(walk))[:, None, None] * [0.6, 0.8]
    result = mx.analyze(drifting, 0.1, scale=0.3, length_unit="µm", time_unit="s")
    assert warned(result, "drift together at 3 µm/s")


def test_data_whose_centre_of_mass_is_pinned_have_no_collective_D(walk):
    pinned = walks.free().positions(10_000, 4, 2, 0)
    pinned -= pinned.mean(axis=1, keepdims=True)
    result = mx.analyze(pinned)
    assert (result.collective, result.tracer.converged) == (None, False)
    assert_agrees(mx.analyze(pinned, remove_drift=True).tracer.D, 0.5, precision=0.03)


def test_nothing_that_a_table_says_is_overruled_in_silence(walk):
    table = as_table(walk).rename(columns={"frame": "time (ms)", "x": "x (nm)", "y": "y (nm)"})
    assert warned(mx.analyze(table, dt=0.04), "overrides the file's own")
    with pytest.raises(mx.InputError, match="is in 'nm', not 'µm'"):
        mx.analyze(table, length_unit="µm")
    with pytest.raises(mx.InputError, match="could all be x"):
        mx.analyze(table.assign(**{"x (err)": 0.1}))


def test_very_short_tracks_give_a_provisional_value():
    table = as_table(walks.free().positions(8, 5000, 2, 0))
    tracer = mx.analyze(table.assign(frame=table.frame + table.particle % 50)).tracer
    assert_agrees(tracer.D, 0.5, precision=0.08)
    assert not tracer.converged


def test_a_wrapped_table_is_noticed_and_unwrapped_with_its_box(walk):
    for data in walk % 25, as_table(walk % 25):
        assert warned(mx.analyze(data), "wrapped")
        assert not mx.analyze(data).tracer.converged
        assert mx.analyze(data, box=25).tracer.D.value == pytest.approx(
            mx.analyze(walk).tracer.D.value
        )
    aliased = mx.analyze(walk % 3, box=3)
    assert warned(aliased, "too far to unwrap")
    assert aliased.tracer.status == "doubtful data"  # though its S(t) is perfectly level


def test_duplicated_rows_are_dropped_and_conflicting_ones_refused(walk):
    table = as_table(walk)
    assert (
        mx.analyze(table.iloc[[*range(len(table)), *range(120)]]).tracer == mx.analyze(table).tracer
    )
    with pytest.raises(mx.InputError, match="two different positions"):
        mx.analyze(table.drop(columns="particle"))


TIMES = {
    "jittered": np.arange(400) + np.random.default_rng(0).uniform(-0.04, 0.04, 400),
    "every tenth": 10.0 * np.arange(400),
    "random": np.random.default_rng(0).exponential(size=400).cumsum(),
    "log blocks": (64.0 * np.arange(100)[:, None] + [0, 1, 2, 4, 8, 16, 32]).ravel(),
    "decades": np.outer(10.0 ** np.arange(4), np.arange(1, 10)).ravel(),
    "geometric": 1.3 ** np.arange(40),
}


@pytest.mark.parametrize("spacing", TIMES)
def test_uneven_frames(spacing):
    times = TIMES[spacing]
    steps = (
        np.random.default_rng(1).normal(size=(len(times), 400, 2))
        * np.sqrt(np.diff(times, prepend=-1))[:, None, None]
    )
    table = as_table(steps.cumsum(axis=0))
    result = mx.analyze(table.assign(**{"time (ms)": times[table.frame]}))
    assert_agrees(result.tracer.D, 0.5, precision=0.12)
    assert result.units.time == "ms"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (np.zeros((5, 3, 2)), "too short"),
        (np.zeros((50, 3, 4)), "one to three"),
        (np.full((50, 3, 2), np.nan), "too short"),
        (np.full((50, 3, 2), np.inf), "infinity"),
        ([["a"]] * 50, "real numbers"),
        ("no-such-file.csv", "no such file"),
    ],
)
def test_unusable_data_are_refused(data, message):
    with pytest.raises(mx.InputError, match=message):
        mx.analyze(data)
