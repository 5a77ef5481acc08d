"""A model is a value: one from outside the package goes wherever a built-in one does."""

import pytest

import memexp_engine as mx
from memexp import terminal
from memexp.exports.figures import render
from memexp.exports.tables import to_csv
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View
from memexp_engine.models import MODELS
from memexp_engine.models.contract import Model
from memexp_engine.runs.live import Hub, Setup
from memexp_engine.runs.sampler import Sampler

from ..checks import assert_agrees
from ..models.mixtures import Tethered


@pytest.mark.parametrize("sharing", [-0.8, 0, 0.5])
def test_species_and_the_onsager_matrix(sharing, tmp_path):
    result = mx.simulate(Tethered, sharing=sharing, samples=200_000, seed=1)
    leader, follower, matrix = result.species.leader, result.species.follower, result.onsager
    assert (leader.particles, follower.particles) == (24, 8)
    assert_agrees(leader.tracer.D, 0.5, precision=0.005)
    assert_agrees(follower.tracer.D, (1 + sharing**2) / 2, precision=0.005)
    exact = {"leader": 24 / 64, "follower": 8 * (1 + sharing**2) / 64, "cross": 8 * sharing / 64}
    for name in "leader", "follower":
        assert_agrees(matrix[name][name].D, exact[name], precision=0.02)
    cross = matrix.leader.follower
    assert cross == matrix.follower.leader
    assert cross.converged
    assert_agrees(cross.D, exact["cross"], precision=0.08 if sharing else 0.003)
    parts = sum(each.curves.S[:16] for row in matrix.values() for each in row.values())
    assert parts == pytest.approx(result.collective.curves.S[:16])

    result.save(tmp_path / "mixture.json")
    assert mx.load(tmp_path / "mixture.json") == result
    assert "leader–follower Onsager" in terminal.describe_result(result)
    assert cross.name in to_csv(result)
    assert b"<svg" in render(View(result, cross.name), "svg")


def test_one_species_correlates_nothing_more():
    report = Sampler(Setup.of("brownian", {}), 0).advance_to(4)
    assert report.tallies.keys() == {"tracer", "collective"}


def test_a_class_equals_its_name_and_is_swept_and_drawn_without_the_registry():
    options = {"samples": 1000, "seed": 1}
    assert mx.simulate(MODELS["ow110"], **options) == mx.simulate("ow110", **options)
    sweep = mx.sweep(Tethered, {"sharing": [0, 1]}, **options)
    assert sweep.points[1] == mx.simulate(Tethered, sharing=1, **options)
    assert (sweep.model, sweep.title) == ("tethered", "Tethered")
    assert b"<svg" in render(SweepView(sweep, "L_leader,follower"), "svg")


def test_two_models_with_one_key_do_not_share_a_run():
    hub, namesake = Hub(), type("Namesake", (Tethered,), {})
    first, again, other = (
        hub.run_for(Setup.of(model, {}, seed=1)) for model in (Tethered, Tethered, namesake)
    )
    assert first is again is not other


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (Tethered(), "Give the class Tethered"),
        (type("Bare", (Model,), {"key": "bare"}), "must declare title and units"),
        (type("Short", (Tethered,), {"particles": 33}), "must add up"),
        (int, "Unknown model"),
    ],
)
def test_what_is_no_model_is_refused(model, message):
    with pytest.raises(mx.InputError, match=message):
        mx.simulate(model)
