"""Tracks that would give a wrong D. Each fault is named, and its remedy gives the right one."""

import numpy as np
import pandas as pd
import pytest

import memexp_engine as mx
from benchmarks.calibration import alarms, walks

from ..checks import assert_agrees
from .conftest import as_table, assert_recovers, remedied, scattered, warned

RNG = np.random.default_rng(3)
WALK = scattered(500, 40, 2, 300)
SOLID = scattered(500, 40, 3, 300)


def gapped(positions, share=0.15):
    seen = np.random.default_rng(0).random(positions.shape[:2]) > share
    return np.where(seen[..., None], positions, np.nan)


FORMS = pytest.mark.parametrize("form", [np.asarray, gapped], ids=["whole", "with gaps"])


def assert_right(result, D=0.5):
    assert result.tracer.converged
    assert_agrees(result.tracer.D, D, precision=0.04)


@FORMS
@pytest.mark.parametrize("stage", [walks.free(), walks.persistent(5)], ids=["jitter", "smooth"])
def test_a_wandering_stage(form, stage):
    moved = WALK + np.sqrt(0.2 / stage.D) * stage.positions(500, 1, 2, 9)
    assert_right(remedied(form(moved), "common to all")[1])


def test_a_slight_wandering_is_noticed_in_a_long_file_and_is_large_in_D_cm():
    walk = scattered(5200, 150, 2, 300) + 0.22 * walks.free().positions(5200, 1, 2, 1)
    before, after = remedied(walk, "common to all")
    assert before.collective.D.value > 5 * 0.5
    assert before.collective.status == "doubtful data"
    assert_right(after)


def test_alpha_is_provisional_where_a_check_finds_a_fault():
    assert mx.analyze(WALK).read("alpha").converged
    stage = walks.persistent(5)
    for faulty in WALK + np.sqrt(2 / stage.D) * stage.positions(500, 1, 2, 9), WALK % 100:
        assert not mx.analyze(faulty).read("alpha").converged


def test_a_steady_flow_with_many_gaps():
    flowing = scattered(2000, 8, 2, 100) + np.arange(2000)[:, None, None] * [3, 0.5]
    assert_right(remedied(gapped(flowing, 0.3), "drift together")[1])


@FORMS
@pytest.mark.parametrize("walk", [WALK, SOLID], ids=["2D", "3D"])
@pytest.mark.parametrize(
    "turns", [np.full(500, 0.004), RNG.normal(0, 0.01, 500)], ids=["steady", "random"]
)
def test_a_rotating_sample(form, walk, turns):
    turned = walk - 150
    plane = (turned[..., 0] + 1j * turned[..., -1]) * np.exp(1j * turns.cumsum())[:, None]
    turned[..., 0], turned[..., -1] = plane.real, plane.imag
    assert_right(remedied(form(turned), "rotates")[1])


@FORMS
@pytest.mark.parametrize(
    "walk",
    [WALK, SOLID, scattered(4000, 40, 2, 300) + RNG.normal(0, 0.4, (4000, 40, 2))],
    ids=["2D", "3D", "noisy"],
)
def test_false_links(form, walk):
    rng = np.random.default_rng(0)
    links = (rng.random((len(walk), 40, 1)) < 0.004) * rng.normal(0, 14, walk.shape)
    assert_right(remedied(form(walk + links.cumsum(axis=0)), "false links")[1])


def test_walkers_that_start_from_one_point_do_not_seem_to_turn():
    found = (mx.analyze(walks.free().positions(600, 40, 3, seed)) for seed in range(990, 1010))
    assert not any(warned(each, "rotates") for each in found)


@pytest.mark.parametrize("longest", [2.2, 2.6, 3.1])
def test_too_short_a_longest_step_is_a_doubt_itself(longest):
    assert warned(result := mx.analyze(WALK, max_step=longest), "true ones are among them")
    assert not result.tracer.converged


def test_a_longest_step_that_few_true_ones_pass_is_no_doubt():
    assert_right(mx.analyze(WALK, max_step=3.8))


@FORMS
@pytest.mark.parametrize(("stuck", "drift"), [(3, 0), (25, 0), (12, 0.5)])
def test_stuck_beads(form, stuck, drift):
    positions = WALK * (np.arange(40) >= stuck)[:, None] + np.arange(500)[:, None, None] * drift
    positions += np.random.default_rng(0).normal(0, 0.1, WALK.shape)
    _, mended = remedied(form(positions), "barely move", remove_drift=bool(drift))
    assert_right(mended)
    assert mended.particles == 40 - stuck


@pytest.mark.parametrize(
    ("factors", "axes"),
    [([1, 1, 0.1], "xy"), ([1, 1, 3], "xy"), ([0, 1, 1], "yz"), ([0, 0, 1], "z")],
)
def test_axes_that_differ(factors, axes):
    solid = scattered(2000, 40, 3, 300)  # long enough for a single axis to converge
    walls = np.random.default_rng(0).normal(0, 0.5, solid.shape) * np.equal(factors, 0)
    before, after = remedied(solid * factors + walls, "axes differ")
    assert_right(after)
    assert "".join(after.tracer.axes) == axes
    assert any(before.tracer.axes[axis].converged for axis in axes)


@pytest.mark.parametrize("factor", [0.1, 0.5, 3])
def test_axes_that_differ_are_noticed_before_any_of_them_converges(factor):
    for seed in range(8):
        tracer = mx.analyze(scattered(500, 40, 3, 300, seed=seed) * [1, 1, factor]).tracer
        assert not tracer.converged


def test_a_membrane_at_an_angle():
    result = mx.analyze(WALK @ np.array([[1, 1, 0] / np.sqrt(2), [1, -1, 2] / np.sqrt(6)]))
    assert warned(result, "tilted")
    assert not result.tracer.converged


MOVIES = [scattered(150, 40, 2, 100, seed=seed) for seed in range(3)]


@pytest.mark.parametrize(("named", "counts_on"), [(True, True), (True, False), (False, True)])
def test_numbers_that_movies_use_again(named, counts_on):
    tables = [as_table(each).assign(Video=f"film {at}") for at, each in enumerate(MOVIES)]
    rows = pd.concat(
        each.assign(frame=each.frame + 150 * at * counts_on) for at, each in enumerate(tables)
    )
    assert_recovers(mx.analyze(rows if named else rows.drop(columns="Video")), MOVIES)


def test_each_movie_has_its_own_drift_removed():
    flows = np.arange(150)[:, None, None] * np.array([[[1, 0]], [[-1, 0]], [[0, 2]]])[:, None]
    rows = pd.concat(as_table(each).assign(movie=at) for at, each in enumerate(MOVIES + flows))
    assert_right(mx.analyze(rows, remove_drift=True))
    with pytest.raises(mx.InputError, match="several movies use the same numbers"):
        mx.analyze(rows.drop(columns="movie"))


@pytest.mark.parametrize("label", [-1, None, "None", 999])
def test_spots_without_a_track(label):
    loose = as_table(RNG.uniform(0, 300, (500, 3, 2))).assign(particle=label)
    result = mx.analyze(pd.concat([as_table(WALK), loose]))
    assert_recovers(result, WALK)
    assert warned(result, "1,500 rows")
    assert result.particles == 40


def test_one_clashing_row_costs_two_and_a_lone_spot_is_no_particle():
    odd = pd.DataFrame({"frame": [7, 3], "particle": [2, 77], "x": 5.0, "y": 5.0})
    result = mx.analyze(pd.concat([as_table(WALK), odd]))
    assert_right(result)
    assert result.particles == 40
    assert warned(result, "2 rows that give one track two positions")


def test_a_table_whose_time_is_too_coarse_goes_by_its_frames():
    table = as_table(WALK)
    result = mx.analyze(table.assign(time=np.float32(4e6 + 0.1 * table.frame)))
    assert result.tau0 == pytest.approx(0.1, rel=0.01)
    assert_right(result, 5)


def test_frames_of_a_table():
    table = as_table(WALK)
    assert_recovers(mx.analyze(table.assign(frame=table.frame + 7), frames="100::2"), WALK[100::2])
    for wrong in "5", "1:2:0", "a:b":
        with pytest.raises(mx.InputError, match="START:STOP"):
            mx.analyze(table, frames=wrong)
    with pytest.raises(mx.InputError, match="no z"):
        mx.analyze(table, axes="xz")


@pytest.mark.slow
def test_sound_walks_seldom_raise_an_alarm():
    found = [
        each for number in range(0, len(alarms.WALKS), 2) for each in alarms.of_walk(number)[1]
    ]
    assert np.mean(list(map(bool, found))) < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("state", [("lattice-gas", None), ("brownian", None), ("fluid", "liquid")])
def test_our_own_models_raise_none(state):
    assert not any(alarms.of_model(*state)[1])
