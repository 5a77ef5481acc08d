"""Arrhenius fits, and numbers that were probably typed in another unit."""

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp import terminal
from memexp.headlines import headlines
from memexp_engine.figures.sweep_view import ARRHENIUS, SweepView
from memexp_engine.figures.view import View

from ..checks import assert_agrees

KELVIN = 500, 700, 1000
IONS = """units = { length = "Å", time = "s", energy = "eV" }
temperature = "T"
parameters.T = { value = 600, bounds = [300, 1200], unit = "K" }
lattice = { type = "sc", size = 4, spacing = 3 }
species.Li = { coverage = 0.25, charge = 1 }
[[hops]]
frequency = 1e13
barrier = 0.4
"""


def dump(folder, kelvin, every=10):
    """D = 50 exp(−0.2 eV/kT) Å² in ten steps, for 20 ions in a box of 40 Å."""
    D = 50 * np.exp(-0.2 * 11604.5 / kelvin) * every / 10
    positions = np.sqrt(2 * D) * walks.free().positions(2500, 20, 3, kelvin)
    with (path := folder / f"{kelvin}.dump").open("w") as file:
        for at, frame in enumerate(positions):
            file.write(f"ITEM: TIMESTEP\n{at * every}\nITEM: NUMBER OF ATOMS\n20\n")
            file.write(
                "ITEM: BOX BOUNDS pp pp pp\n" + "0 40\n" * 3 + "ITEM: ATOMS id element xu yu zu\n"
            )
            file.writelines(
                f"{n + 1} Li {x:.3f} {y:.3f} {z:.3f}\n" for n, (x, y, z) in enumerate(frame)
            )
    return path


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("temperatures")
    return [dump(folder, each) for each in KELVIN]


def test_D_and_the_conductivity_have_the_same_barrier(files):
    done = mx.analyze(
        files, timestep="0.1 ps", length_unit="Å", temperature=KELVIN, charge={"Li": 1}
    )
    assert_agrees(done.fit["activation_energy"], 0.2, precision=0.03)
    assert_agrees(done.fit["D_prefactor"], 50, precision=0.1)
    assert_agrees(done.fit["conductivity_activation_energy"], 0.2, precision=0.1)
    rows = [row.split() for row in terminal.describe_sweep(done).splitlines()]
    assert [(row[0], row[-1]) for row in rows[4:7]] == [(f"{T}", f"{T}.dump") for T in KELVIN]


def test_temperatures_in_the_wrong_order_are_questioned(files):
    done = mx.analyze(files, temperature=KELVIN[::-1])
    assert not done.fit_converged
    assert "negative" in terminal.describe_sweep(done)


def test_a_provisional_fit_names_the_quantity_and_the_temperatures(files):
    options = {"timestep": "0.1 ps", "length_unit": "Å", "temperature": KELVIN, "frames": "0:200"}
    done = mx.analyze(files, charge={"Li": 1}, **options)
    assert not done.fit_converged
    text = terminal.describe_sweep(done)
    assert "At 500, 700, 1000 K, conductivity has not converged. There is too little data" in text
    assert "D in Å²/ps, conductivity in S/m;" in text


def test_unlike_clocks_are_refused_unless_the_steps_are_timed(files, tmp_path):
    unlike = [files[0], dump(tmp_path, 700, every=50)]
    for options in {}, {"dt": 1}:
        with pytest.raises(mx.InputError, match=r"are 10 and 50 apart.*MD step"):
            mx.analyze(unlike, temperature=KELVIN[:2], **options)
    done = mx.analyze(unlike, timestep=0.1, temperature=KELVIN[:2])
    assert_agrees(done.fit["activation_energy"], 0.2, precision=0.05)


def test_a_sweeps_conductivity_has_the_barrier_that_was_typed():
    done = mx.sweep(mx.lattice_model(IONS), {"T": [400, 600, 900]}, samples=100_000, seed=1)
    view = SweepView(done, "conductivity", style=ARRHENIUS)
    line, _ = view.arrhenius(done.points)
    assert_agrees(line.barrier, 0.4 * 11604.5, precision=0.005)
    assert line.at(np.array(600)) == pytest.approx(
        done.points[1].read("conductivity")[0].value, rel=0.02
    )
    assert "of σT" in view.barriers()[0]


@pytest.mark.parametrize(
    ("typed", "option"), [({"radius": 0.5}, "radius"), ({"temperature": 20}, "temperature")]
)
def test_a_bead_of_half_a_metre_and_water_at_20_K_are_questioned(typed, option):
    options = {
        "dt": "40 ms",
        "scale": "0.2 µm",
        "viscosity": "1 mPas",
        "radius": "0.5 µm",
        "temperature": "20 C",
    }
    positions = walks.free().positions(2000, 20, 2, 0)
    assert mx.analyze(positions, **options).read("boltzmann_constant").converged
    result = mx.analyze(positions, **options | typed)
    assert not result.read("boltzmann_constant").converged
    assert result.warnings[0].option == option


def test_short_tracks_lead_with_a_provisional_D_in_the_customary_unit():
    result = mx.analyze(walks.free().positions(30, 20, 2, 0), dt="40 ms", scale="100 nm")
    first = headlines(View(result))[0]
    assert (first.name, first.unit, first.provisional) == ("D over the times seen", "µm²/s", True)
    assert_agrees(first.value, 0.5 * 0.1**2 / 0.04, precision=0.15)
