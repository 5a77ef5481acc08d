import numpy as np
import pytest
from scipy.special import erfc

import memexp_engine as mx
from memexp.cli import main
from memexp_engine.analysis.derived.matano import mean_diffusivity
from memexp_engine.models import MODELS
from memexp_engine.models.lattice.band import Band

from ..checks import assert_agrees

LEVELS = np.linspace(0.05, 0.95, 10)


def estimates(profile):
    return map(mx.Estimate, profile.y, profile.error)


def test_boltzmann_matano_recovers_a_known_diffusivity():
    x = np.arange(400) + 0.5 - 200
    np.testing.assert_allclose(
        mean_diffusivity(erfc(x / np.sqrt(4 * 0.3 * 900)) / 2, 900, LEVELS), 0.3, rtol=0.002
    )

    theta = 1.0 * (x < 0)
    for _ in range(4000):  # D = 0.1 + 0.3 θ
        theta -= np.diff(-np.diff(0.1 * theta + 0.15 * theta**2), prepend=0, append=0)
    np.testing.assert_allclose(
        mean_diffusivity(theta, 4000, LEVELS), 0.1 + 0.15 * (LEVELS[1:] + LEVELS[:-1]), rtol=0.005
    )


@pytest.mark.parametrize("start", ["full", pytest.param("rows-across", marks=pytest.mark.slow)])
def test_without_coupling_D_C_is_a_quarter_at_every_coverage(start, tmp_path):
    result = mx.spread("lattice-gas", start=start, size=96, samples=320, seed=1)
    for D in estimates(result.D_C):
        assert_agrees(D, 0.25, precision=0.06)
    assert len(result.equilibrium.x) == 5
    for D in estimates(result.equilibrium):
        assert_agrees(D, 0.25, precision=0.06)
    assert result.warnings == ()
    assert str(next(estimates(result.D_C))) in result._repr_html_()
    result.save(tmp_path / "spreading.json")
    assert mx.load(tmp_path / "spreading.json") == result


def test_rows_lie_along_or_across_the_gradient_between_impurities():
    model = MODELS["ow110"](size=32, impurities=0.1)
    along, across = (
        Band(model, start, np.random.default_rng(0)).occupied()
        for start in ("rows-along", "rows-across")
    )
    assert (along[:, 1::2].sum(), across[1::2].sum(), along[16:].sum()) == (0, 0, 0)
    assert along.sum() == pytest.approx(0.9 * 256, rel=0.1)


def test_the_command_line_and_its_mistakes(capsys):
    command = [
        "spread",
        "lattice-gas",
        "size=32",
        "impurities=0.1",
        "--samples",
        "16",
        "--seed",
        "1",
    ]
    assert main([*command, "--window", "5:15"]) == 0
    assert "Boltzmann–Matano" in capsys.readouterr().out
    for mistake in ["--window", "1e6:1e7"], ["--start", "diagonal"], ["coverage=0.3"]:
        assert main([*command, *mistake]) == 2
    assert main(["spread", "chains"]) == 2


@pytest.mark.slow
def test_a_profile_far_from_equilibrium_is_called_effective():
    result = mx.spread("ow110", size=64, samples=64, seed=1)
    assert any("only an effective value" in warning for warning in result.warnings)
