"""The conductivity counts every ion, and counts it against the host."""

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.calibration import derived

from ..checks import assert_agrees
from .conftest import as_table, scattered, warned

ase = pytest.importorskip("ase")
GIVEN = {"dt": 1, "time_unit": "ps", "temperature": 1000}
IN_BOX, LONG = {"box": 30, "length_unit": "Å"}, 16_000


def named(path, first, second):
    """Ten particles of each species."""
    table = as_table(path)
    return table.assign(species=np.where(table.particle < 10, first, second))


@pytest.fixture(scope="module")
def salt():
    return derived.salt(4000, 0)


@pytest.mark.parametrize("select", ["Na", "index 0:4"])
def test_a_selection_does_not_change_the_conductivity(salt, select):
    result = mx.analyze(salt, select=select, charge="Na=1 Cl=-1", **GIVEN)
    unit = derived.PER_CHARGE_D * 10 * 0.5
    assert_agrees(result.tracer.D, 0.5, precision=0.05)
    assert_agrees(result.transport.conductivity.D, 1.25 * unit, precision=0.08)
    assert_agrees(result.observables.nernst_einstein, 2.25 * unit, precision=0.05)
    assert_agrees(result.observables.transference_Na, 0.5 / 1.25, precision=0.08)


def test_ions_without_a_charge_withhold_the_conductivity():
    salt, given = named(scattered(LONG, 20, 3, 30), "Na", "Cl"), GIVEN | IN_BOX
    result = mx.analyze(salt, select="Na", charge="Na=1", **given)
    assert result.tracer.converged
    assert result.transport.conductivity.status == "doubtful data"
    assert not result.read("nernst_einstein").converged
    (notice,) = (each for each in result.warnings if "No charge was given for Cl" in each)
    neutral = mx.analyze(salt, select="Na", charge=notice.values[0], **given).transport.conductivity
    assert neutral.converged
    assert_agrees(neutral.D, derived.PER_CHARGE_D * 10 * 0.5, precision=0.08)
    with pytest.raises(mx.InputError, match="Cl"):
        mx.analyze(salt[:400], select="Na", charge="Na=1 CL2=-1", **given)


@pytest.mark.parametrize(
    ("charge", "sound"), [("Mg=1 O=-2", False), ("Mg=1.2 O=-1.21", True), ("Mg=1 O=1", True)]
)
def test_a_melt_that_is_far_from_neutral_has_a_mistyped_charge(charge, sound):
    melt = named(scattered(LONG, 20, 3, 30), "Mg", "O")
    result = mx.analyze(melt, charge=charge, **GIVEN | IN_BOX)
    assert result.transport.conductivity.status == ("converged" if sound else "doubtful data")
    assert result.read("nernst_einstein").converged == sound
    assert warned(result, "add up to -10") != sound


def test_molecules_carry_current_whether_or_not_they_are_selected():
    centres, numbers = scattered(400, 8, 3, 30), np.arange(16) // 2
    atoms = centres[:, numbers] + np.arange(16)[:, None] % 2
    images = [ase.Atoms("LiH" * 4 + "CN" * 4, each, cell=[30] * 3, pbc=True) for each in atoms]
    for each in images:
        each.set_array("mol-id", numbers)
    ions = [ase.Atoms("Li4Cl4", each, cell=[30] * 3, pbc=True) for each in centres]
    found = mx.analyze(images, select="Li H", molecules=True, charge="HLi=1 CN=-1", **GIVEN)
    expected = mx.analyze(ions, charge="Li=1 Cl=-1", **GIVEN).transport.conductivity.D
    assert found.transport.conductivity.D.value == pytest.approx(expected.value)


def conductor(recoil):
    rng = np.random.default_rng(1)
    ions = scattered(LONG, 10, 3, 30)
    host = rng.uniform(0, 30, (10, 3)) + rng.normal(0, 0.1, (LONG, 10, 3))
    return named(np.hstack([ions, host]) - recoil * ions.mean(axis=1, keepdims=True), "Li", "O")


@pytest.mark.parametrize("select", ["Li", None])
def test_a_host_that_recoils_must_be_held_still(select):
    table, given = conductor(0.3), GIVEN | IN_BOX | {"select": select, "charge": "Li=1"}
    result = mx.analyze(table, **given)
    assert result.transport.conductivity.status == "doubtful data"
    (notice,) = (each for each in result.warnings if "recoils" in each)
    mended = mx.analyze(table, **given, reference=notice.values[0]).transport.conductivity
    assert mended.converged
    assert_agrees(mended.D, derived.PER_CHARGE_D * 10 * 0.5, precision=0.08)


@pytest.mark.parametrize(("recoil", "status"), [(0.3, "doubtful data"), (0, "converged")])
def test_recoil_withholds_D_cm_without_any_charges(recoil, status):
    result = mx.analyze(conductor(recoil), select="Li")
    assert result.collective.status == status
    assert warned(result, "recoils") == bool(recoil)
