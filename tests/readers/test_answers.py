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
from memexp_engine.figures.view import View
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


FLUX = np.diff(walks.persistent(3).positions(30_001, 2, 3, 0), axis=0).reshape(-1, 6)
INTEGRAL = walks.persistent(3).D  # ∫⟨J(0) J(t)⟩ dt, in rows
ROWS = "".join(
    f"{10 * at} {' '.join(f'{each:.5f}' for each in row)}\n" for at, row in enumerate(FLUX[:, :3])
)
NAMES = "c_j[1] c_j[2] c_j[3]"
LAYOUTS = {
    "ave/time": f"# Time-averaged data for fix 1\n# TimeStep {NAMES}\n{ROWS}",
    "log": f"LAMMPS (2 Aug 2023)\nStep {NAMES}\n0 9 9 9\n10 9 9 9\nLoop time of 1\n"
    f"Step {NAMES}\n{ROWS}Loop time of 2\n",
    "plain": f"Step,{NAMES}\n{ROWS}".replace(" ", ","),
    "xvg": '@ title "x"\n' + "".join(f'@ s{at} legend "c_j[{at + 1}]"\n' for at in range(3)) + ROWS,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_series_in_each_layout(tmp_path, layout):
    (tmp_path / "series").write_text(LAYOUTS[layout])
    given = {"kind": "stress", "units": "lj", "volume": 6, "temperature": 3, "dt": 10}
    result = mx.flux(tmp_path / "series", columns="c_j", **given)
    assert_agrees(result.transport.viscosity.D, 20 * INTEGRAL, precision=0.05)
    assert result.transport.viscosity.converged


@pytest.mark.parametrize(
    ("kind", "units", "expected"),
    [  # for a volume of 1000, 300 K and rows 0.002 apart
        ("stress", "metal", 1e10 * 2e-15 * 1e-27 / (derived.KB * 300)),
        ("stress", "real", 101325**2 * 2e-18 * 1e-27 / (derived.KB * 300)),
        ("stress", "gromacs", 1e10 * 2e-15 * 1e-24 / (derived.KB * 300)),
        ("heat", "metal", (derived.CHARGE * 100) ** 2 * 2e-15 / (1e-27 * derived.KB * 300**2)),
        ("heat", "real", (6.947695e-21 * 1e5) ** 2 * 2e-18 / (1e-27 * derived.KB * 300**2)),
        ("current", "gromacs", (derived.CHARGE * 1000) ** 2 * 2e-15 / (1e-24 * derived.KB * 300)),
    ],
)
def test_green_and_kubos_factor_in_each_unit_system(kind, units, expected):
    given = {"kind": kind, "volume": 1, "temperature": 1, "dt": 1, "units": "lj"}
    plain = mx.flux(FLUX[:999, :3], **given).main.D.value
    real = mx.flux(
        FLUX[:999, :3], **given | {"units": units, "volume": 1000, "temperature": 300, "dt": 0.002}
    )
    assert real.main.D.value == pytest.approx(expected * plain, rel=1e-4, abs=0)


def test_a_mass_flux_is_projected_out_or_asked_for(tmp_path, capsys):
    names = [f"c_{name}[{axis}]" for name in ("flux", "vcm[1]") for axis in (1, 2, 3)]
    mixed = np.hstack([FLUX[:, :3] + 4 * FLUX[:, 3:], FLUX[:, 3:]])
    np.savetxt(path := tmp_path / "heat", mixed, "%.5f", header=" ".join(names))
    given = {"kind": "heat", "units": "lj", "volume": 1, "temperature": 1, "dt": 1}
    alone = mx.flux(path, columns="c_flux", **given)
    assert not alone.main.converged
    result = mx.flux(path, columns=alone.warnings[0].values[0], **given)
    assert_agrees(result.transport.thermal_conductivity.D, INTEGRAL, precision=0.05)
    result.save(tmp_path / "heat.json")
    assert mx.load(tmp_path / "heat.json") == result
    assert "Thermal conductivity" in to_html(View(result)) + result._repr_html_()
    assert warned(mx.flux(FLUX[:, :3] + 1, **given), "does not average to zero")
    for left_out in "units", "volume", "dt":
        options = [
            word
            for name, value in given.items()
            if name != left_out
            for word in (f"--{name}", str(value))
        ]
        assert main(["flux", str(path), "--columns", "c_flux", *options]) == 2
        assert f"(--{left_out})" in capsys.readouterr().err


@pytest.mark.slow
def test_our_own_fluids_stress_gives_back_its_viscosity():
    """The model integrates the stress over each interval, so its mean there is a row."""
    from memexp_engine.runs.live import Setup

    setup = Setup.of("fluid", {}, preset="liquid", seed=1)
    model, replica = setup.model, setup.model.replica(setup.tau0, np.random.default_rng(0))
    list(replica.equilibrate())
    integrals = replica.advance(600).fluxes["viscosity"][..., 0]
    volume = model.particles / model.density
    stress = integrals / setup.tau0 * np.sqrt(model.temperature / volume)
    given = {"volume": volume, "temperature": model.temperature, "dt": setup.tau0}
    ours = mx.flux(stress, kind="stress", units="lj", **given).main
    assert ours.D_leading.value == pytest.approx(np.mean(integrals**2) / (2 * setup.tau0))
    assert 1 < ours.curves.S[8] * ours.curves.S_to_D < 6
