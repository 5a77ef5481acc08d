import dataclasses
import json

import numpy as np
import pytest

import memexp_engine as mx
from memexp_engine.figures.numbers import written


@pytest.fixture(scope="module")
def result():
    return mx.simulate("ow110", samples=80_000, seed=1)


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.00177612, 0.00000314, "0.0017761 ± 0.0000031"),
        (2.2412e-5, 3.1e-6, "(2.24 ± 0.31)e-5"),
        (1.5312, 0.0996, "1.53 ± 0.10"),
        (-3.0, 12.0, "-3 ± 12"),
        (123456.0, 2345.0, "(1.235 ± 0.023)e5"),
        (0.25, 0.0, "0.25"),
        (0.0, 0.0, "0"),
    ],
)
def test_estimates_are_rounded_to_their_error(value, error, text):
    assert str(mx.Estimate(value, error)) == text


def test_a_saved_result_loads_whole(result, tmp_path):
    result.save(tmp_path / "run.json")
    loaded = mx.load(tmp_path / "run.json")
    assert loaded == result
    assert loaded.tracer.axes.x.D == loaded.tracer.axes["x"].D == result.tracer.axes.x.D
    assert [path.name for path in tmp_path.iterdir()] == ["run.json"]


def test_the_json_is_strict_and_has_the_documented_keys(result):
    saved = json.loads(result.to_json(), parse_constant=pytest.fail)
    assert saved["format"] == 1
    assert saved.keys() >= {"version", "model", "parameters", "seed", "samples", "tau0", "units"}
    assert saved.keys() >= {"xi", "D_C", "observables", "warnings"}
    for channel in saved["tracer"], saved["collective"], saved["tracer"]["axes"]["y"]:
        assert channel.keys() >= {"D", "D_msd", "D_dmf", "exponent", "converged", "curves"}
        assert channel["D"].keys() == {"value", "error"}


def test_a_notebook_shows_the_estimates_and_keeps_text_as_text(result):
    shown = dataclasses.replace(result, warnings=("<b>",))._repr_html_()
    assert f"<td>{written(result.tracer.D)}</td>" in shown
    assert "&lt;b&gt;" in shown
    assert 'src="data:image/png' in shown


def test_a_notebook_flags_what_may_not_be_quoted():
    frozen = mx.simulate("lattice-gas", coverage=1, size=6, samples=256, seed=1)
    assert "<td>0 (provisional)</td>" in frozen._repr_html_()
    sweep = mx.sweep("ow110", {"temperature": [500, 600]}, size=12, samples=256, seed=1)
    shown = written(sweep.points[1].tracer.D)
    assert f"<td>600.0</td><td>{shown} (provisional)" in sweep._repr_html_()


def test_a_result_cannot_be_changed(result):
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.seed = 2
    with pytest.raises(ValueError, match="read-only"):
        result.tracer.curves.S[0] = 0
    with pytest.raises(TypeError):
        result.parameters["size"] = 8


def test_terms_bend_the_msd_from_the_memory_free_line_to_the_measured_one(result):
    curves = result.tracer.curves
    times, free = curves.msd_from_terms(0)
    np.testing.assert_allclose(free, curves.C[0] * times / result.tau0)
    few, many = (np.interp(256, *curves.msd_from_terms(terms)) for terms in (2, 64))
    assert np.interp(256, times, free) > few > many
    assert many == pytest.approx(np.interp(256, curves.msd_t, curves.msd), rel=0.01)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:500], "damaged"),
        (lambda text: "[1, 2]", "no format number"),
        (lambda text: text.replace('"format": 1', '"format": 99'), "upgrade memexp"),
        (lambda text: text.replace('"tracer"', '"other"'), "missing required field `tracer`"),
        (lambda text: text.replace('"samples": 80000', '"samples": "many"'), r"\$.samples"),
        (lambda text: text.replace('"S": [', '"S": ["x", '), "damaged"),
        (lambda text: text.replace('"S": [', '"S": [1.0, '), "damaged"),
    ],
)
def test_a_damaged_or_newer_file_gets_a_clear_message(result, tmp_path, damage, message):
    (tmp_path / "run.json").write_text(damage(result.to_json()))
    with pytest.raises(mx.InputError, match=message):
        mx.load(tmp_path / "run.json")


def test_missing_paths_are_named(result, tmp_path):
    with pytest.raises(mx.InputError, match=r"Cannot read .*absent"):
        mx.load(tmp_path / "absent.json")
    with pytest.raises(mx.InputError, match="does not exist"):
        result.save(tmp_path / "absent" / "run.json")


def test_D_C_is_provisional_while_xi_is(result):
    settled = dataclasses.replace(result, xi=mx.Estimate(2, 0.02), xi_converged=True)
    doubted = dataclasses.replace(settled, xi_converged=False)
    assert result.collective.converged
    assert [each.read("D_C").converged for each in (settled, doubted)] == [True, False]
    assert str(doubted.read("xi")) == "2.000 ± 0.020 (provisional)"
