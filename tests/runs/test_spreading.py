import numpy as np
import pytest
from scipy.special import erfc

import memexp_engine as mx
from memexp.cli import main
from memexp_engine.analysis.derived.matano import mean_diffusivity
from memexp_engine.figures.numbers import written
from memexp_engine.models import MODELS
from memexp_engine.models.lattice.band import SquareSubstrate
from memexp_engine.runs.bands import Spreader, lattice_models
from memexp_engine.runs.pool import Pool
from memexp_engine.runs.spreading import conclude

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
    assert_agrees(result.D, 0.25, precision=0.02)
    last = result.profiles[-1]
    np.testing.assert_allclose(last.y, last.reference, atol=0.006)
    assert written(next(estimates(result.D_C))) in result._repr_html_()
    result.save(tmp_path / "spreading.json")
    assert mx.load(tmp_path / "spreading.json") == result


def test_rows_lie_along_or_across_the_gradient_between_impurities():
    values, rng = {"size": 32, "impurities": 0.1}, np.random.default_rng(0)
    along, across = (
        SquareSubstrate(MODELS["ow110"], values, start, None).band(rng, 1).occupied()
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


def spread(model, start, bands, window=None, **values):
    """Without the equilibrium runs."""
    job = Spreader(model, values, start, 1)
    job.wanted = bands
    job.complete(Pool(2))
    return conclude(job, window)


def test_a_line_spreads_into_a_gaussian():
    result = spread("lattice-gas", "line", 1024, size=64)
    assert_agrees(result.D, 0.25, precision=0.02)
    for time, each in zip(result.times[9::5], result.profiles[9::5], strict=True):
        exact = np.exp(-(each.x**2) / time) / np.sqrt(np.pi * time)
        np.testing.assert_allclose(each.reference, exact, atol=0.03 * exact.max())
        np.testing.assert_allclose(each.y, exact, atol=0.06 * exact.max())
    assert result.warnings == ()


@pytest.mark.parametrize("start", ["full", "line"])
def test_a_window_of_one_time_gives_a_D(start):
    time = spread("lattice-gas", start, 4, size=48).times[0]
    result = spread("lattice-gas", start, 256, (time, time), size=48)
    assert_agrees(result.D, 0.25, precision=0.05)
    assert any("too narrow" in each for each in result.warnings)


OBLIQUE = """
[lattice]
cell = [[2, 0.5], [0.5, 2]]
sites.only = [0, 0]
[species]
A = { coverage = 0.2 }
[[hops]]
shell = 1
"""
CARBON = 4e13 * np.exp(-0.816 / (8.617333e-5 * 800)) * (2.8553 / 2) ** 2 / 6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "values", "start", "bands", "exact"),
    [
        ("honeycomb", {"J": 0}, "full", 32, 0.75),
        ("honeycomb", {"J": 0}, "line", 128, 0.75),
        ("fcc-vacancy", {}, "full", 32, 2),
        ("single-file", {}, "full", 96, 1),
        ("carbon-in-iron", {}, "full", 32, CARBON),
        (OBLIQUE, {}, "full", 32, 3.75**2 / 4.25),
    ],
)
def test_without_interactions_a_file_spreads_like_a_lone_walker(model, values, start, bands, exact):
    result = spread(mx.lattice_model(model) if "\n" in model else model, start, bands, **values)
    assert_agrees(result.D, exact, precision=0.03)
    assert_agrees(list(estimates(result.D_C))[len(result.D_C.x) // 2], exact, precision=0.06)


@pytest.mark.slow
def test_a_file_on_disk_spreads_as_its_equilibrium_predicts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.toml").write_text(mx.load_model("honeycomb").lattice_file + "# mine\n")
    command = "spread mine.toml --samples 32 --seed 1 --out a.json"
    assert main([*command.split(), "--figure", "a.svg"]) == 0
    result = mx.load("a.json")
    assert (result.parameters, result.direction, result.warnings) == ({"J": 1}, "y", ())
    assert len(result.equilibrium.x) == 5
    for coverage, D in zip(result.equilibrium.x, estimates(result.equilibrium), strict=True):
        at = np.abs(result.D_C.x - coverage).argmin()
        assert_agrees(D, result.D_C.y[at], result.D_C.error[at], precision=0.1)
    assert "erfc" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("binary-alloy", "needs one mobile species, and this file has A, B"),
        ("driven-gas", "set the field to zero"),
        ("interstitialcy", "add a plain hop"),
        ("honeycomb theta=0.2", "leave theta out"),
        ("fcc-vacancy L=4", "leave L out"),
        ("honeycomb --start rows-along", "Choose from: full, line"),
    ],
)
def test_what_cannot_be_spread_is_refused(command, message, capsys):
    assert main(["spread", *command.split()]) == 2
    assert message in capsys.readouterr().err
    assert "binary-alloy" not in lattice_models()
