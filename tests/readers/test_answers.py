"""The answers beyond D, each on data whose truth is known."""

import json
import math

import numpy as np
import pandas as pd
import pytest

import memexp_engine as mx
from benchmarks.calibration import derived, walks
from memexp import terminal
from memexp.cli import main
from memexp.exports.report import to_html
from memexp.exports.tables import to_csv
from memexp_engine.figures.sweep_view import ARRHENIUS, SweepView
from memexp_engine.readers.example import example_tracks

from ..checks import assert_agrees
from .conftest import as_table, scattered, warned


@pytest.mark.parametrize("camera", [{}, {"missed": 0.25}, {"exposed": 12}], ids=str)
def test_short_tracks_give_D_and_the_noise(camera):
    result = mx.analyze(
        derived.filmed(8, 10_000, 0, **camera), exposure=camera.get("exposed", 0) / 16 or None
    )
    assert_agrees(result.tracer.D_free, 0.5, precision=0.015)
    assert_agrees(result.observables.localisation_error, 0.5, precision=0.015)
    assert_agrees(result.observables.alpha, 1, precision=0.04)
    assert result.tracer.headline == result.tracer.D_free
    assert "assumes free diffusion" in terminal.describe_result(result)
    assert "D_free" in to_csv(result)


@pytest.mark.slow
def test_the_error_of_one_short_track_is_its_scatter():
    found = [mx.analyze(derived.filmed(50, 1, seed)).tracer.D_free for seed in range(150)]
    values, errors = np.transpose([(each.value, each.error) for each in found if each])
    assert len(values) > 140
    assert np.sqrt(np.mean(errors**2) / np.mean((values - 0.5) ** 2)) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize(
    "walk", [walks.fractional(0.3), walks.persistent(2), walks.caged(4)], ids=lambda each: each.name
)
def test_tracks_that_remember_have_no_free_D(walk):
    tracer = mx.analyze(walk.positions(12, 3000, 2, 0)).tracer
    assert (tracer.D_free, tracer.converged) == (None, False)


def test_a_drift_or_a_doubt_takes_the_free_D_away():
    tracks = scattered(12, 2000, 3, 100)
    assert mx.analyze(tracks).tracer.D_free
    assert mx.analyze(tracks + 0.1 * np.arange(12)[:, None, None]).tracer.D_free is None
    assert mx.analyze(tracks * [1, 1, 0.1]).tracer.D_free is None


def test_alpha_sees_through_noise():
    (_, alpha, truth), (_, D_free, _) = derived.of_fractional(0)
    assert_agrees(alpha, truth, precision=0.08)
    assert D_free is None


def test_each_tracks_D_and_the_immobile_share(tmp_path):
    factors = np.repeat([0.0, 1.0], [10, 30])
    positions = scattered(1000, 40, 2, 100) * factors[:, None] + np.random.default_rng(1).normal(
        0, 0.1, (1000, 40, 2)
    )
    table = as_table(positions)
    result = mx.analyze(
        table.assign(particle="=" + (table.particle + 10).astype(str)), per_track=tmp_path / "D.csv"
    )
    rows = pd.read_csv(tmp_path / "D.csv")
    assert rows.track.tolist() == [f"'={at}" for at in range(10, 50)]
    assert np.std((rows.D - factors / 2) / rows.D_error) == pytest.approx(1, abs=0.35)
    assert result.observables.immobile_share.value == 0.25
    steps = result.profiles.steps
    assert steps.y.max() > 2 * steps.reference.max()
    assert result.profiles.track_D.y @ np.gradient(result.profiles.track_D.x) > 0.9


def test_from_a_file_to_boltzmanns_constant(tmp_path, capsys):
    (path := tmp_path / "beads.csv").write_text(example_tracks(), encoding="utf-8")
    lab = [
        "analyze",
        str(path),
        "--remove-drift",
        "--json",
        "--temperature",
        "20C",
        "--viscosity",
        "1 mPa·s",
    ]
    radius = derived.KB * 293.15 / (6 * math.pi * 1e-3 * 0.5e-12)
    for more, name, truth in (
        ([], "hydrodynamic_radius", radius),
        (["--radius", f"{radius * 1e6}um"], "boltzmann_constant", derived.KB),
    ):
        assert main(lab + more) == 0
        found = json.loads(capsys.readouterr().out)["observables"]
        assert_agrees(mx.Estimate(**found[name]), truth, precision=0.08)
    assert found["D_stokes_einstein"]["value"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"viscosity": 1e-3}, r"needs the temperature \(temperature\)"),
        ({"viscosity": 1e-3, "temperature": 300}, r"time in a known unit.*\(dt\)"),
        ({"radius": "3 inch"}, "Unknown unit of radius"),
        ({"exposure": 2}, "longer than the 1 frame"),
        ({"charge": {"Li": 1}, "temperature": 300}, "named species"),
        ({"temperature": "300,400"}, "2 temperatures for 1 files"),
    ],
)
def test_what_is_missing_is_asked_for(options, message):
    with pytest.raises(mx.InputError, match=message):
        mx.analyze(scattered(30, 3, 2, 9), **options)


def test_a_salts_conductivity_and_who_carries_it():
    for _, found, truth in derived.of_salt(0):
        assert_agrees(found, truth, precision=0.08)


def test_customary_units_the_frame_and_the_finite_box(tmp_path):
    options = {"time_unit": "ps", "temperature": 300, "viscosity": "0.89cP", "charge": "Na=1"}
    result = mx.analyze(derived.salt(300, 0), 1, select="Na", **options)
    D = result.tracer.D.value
    assert result.observables.D_T_cm2_s.value == pytest.approx(1e-4 * D)
    correction = 2.837297 * derived.KB * 300 / (6 * math.pi * 0.89e-3 * 30e-10) * 1e8
    assert result.observables.D_yeh_hummer.value == pytest.approx(D + correction)
    assert warned(result, "in the frame of the simulation box")
    assert result.read("nernst_einstein").converged == result.tracer.converged
    result.save(tmp_path / "salt.json")
    assert mx.load(tmp_path / "salt.json") == result


def test_an_arrhenius_fit_and_its_extrapolation(tmp_path):
    (_, energy, truth), (_, D, at_room) = derived.of_temperatures(0)
    assert_agrees(energy, truth, precision=0.02)
    assert abs(D.value - at_room) < 3.5 * D.error < 0.4 * at_room
    short = mx.analyze(
        [scale * walks.persistent(3).positions(100, 10, 2, 9) for scale in (1, 2)],
        temperature=[500, 600],
    )
    assert "(provisional)" in to_html(SweepView(short, "D_T", style=ARRHENIUS))
    short.save(tmp_path / "fit.json")
    assert mx.load(tmp_path / "fit.json") == short
