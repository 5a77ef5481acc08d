"""Time series: each layout, what a file states, and what is doubted or refused."""

import bz2
import gzip
import json

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.calibration import derived, walks
from memexp.cli import main
from memexp.exports.report import to_html
from memexp_engine.data import DataError, FluxOptions
from memexp_engine.figures.view import View

from ..checks import assert_agrees
from .conftest import warned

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


# Below, a file must give exactly what the same numbers give as an array.
P, OTHER = np.round(900 * FLUX[:600, :3], 2), np.round(900 * FLUX[:600, 3:], 2)
STEP = 10 * np.arange(len(P))
METAL = {"units": "metal", "volume": 27000, "temperature": 300, "dt": 0.01}
SETUP = "units metal\nread_data a\n  orthogonal box = (-15 0 0) to (15 30 30)\n"
NVT = "fix 1 all nvt temp $T $T 0.1\nfix 1 all nvt temp 300 300 0.1\n"


def rows(*columns, between=" ", start="", end=""):
    table = np.column_stack(columns)
    return "".join(start + between.join(f"{x:.12g}" for x in row) + end + "\n" for row in table)


def log(header, *columns, commands="", setup=SETUP + NVT):
    return (
        f"LAMMPS (2 Aug 2023)\n{setup}{commands}run 5990\n  Step {header}\n{rows(STEP, *columns)}"
        "Loop time of 1 on 1 procs for 5990 steps with 500 atoms\nHistogram: 1 0 0\n"
    )


def elements(name, count=6):
    return " ".join(f"{name}[{at + 1}]" for at in range(count))


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (path := tmp_path / "series").write_bytes(
            text if isinstance(text, bytes) else text.encode()
        )
        return mx.flux(path, **options)

    return read


def doubted(result):
    return [each.option for each in result.warnings if type(each).__name__ == "SeriousNotice"]


def assert_same(result, values=P, kind="stress", **others):
    expected = mx.flux(values, kind=kind, **METAL | others)
    assert result.main.D.value == pytest.approx(expected.main.D.value, rel=1e-6)
    assert (result.samples, doubted(result)) == (len(values), [])


CSV = "Step,Pxy,Pxz,Pyz\n" + rows(STEP, P, between=",")
SHAKE = "SHAKE stats (type/ave/delta/count) on step 3000\nBond: 1 1.0 1e-6\n1.5 2\n3000 "
SAVED = {
    "UTF-16": CSV.replace(",", "\t").encode("utf-16"),
    "code page": ("# 20 °C\n" + CSV.replace(",", "  ")).encode("cp1252"),
    "decimal commas": CSV.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CSV.replace(",", " ").replace(".", ","),
    "grouped steps": CSV.replace(",", ";").replace(".", ",").replace("\n1000;", "\n1.000;"),
    "trailing commas": CSV.replace(",", ", ").replace("\n", ",\r\n"),
    "no last line end": CSV.rstrip(),
    "a cut row": CSV + "6000,1.5",
    "a title and a total": "Run 7, 2024\n\n" + CSV + "Total,1,2,3\n",
    "words last": "Pxy,Pxz,Pyz,stage\n" + rows(P, between=",", end=",nve"),
    "words first": "stage Pxy Pxz Pyz\n" + rows(P, start="nve "),
    "a row of units": "time,Pxy,Pxz,Pyz\nfs,kbar,kbar,kbar\n" + rows(STEP, P / 1e3, between=","),
    "CP2K": "# Step  Time [fs]"
    + "".join(f"  {a}{b} [GPa]" for a in "xyz" for b in "xyz")
    + "\n"
    + rows(STEP, STEP, np.c_[OTHER, P][:, [0, 3, 4, 3, 1, 5, 4, 5, 2]] / 1e4),
    "a restart": "".join(
        "# TimeStep v_pxy v_pxz v_pyz\n" + rows(*each)
        for each in ((STEP[:310], np.r_[P[:300], OTHER[:10]]), (STEP[300:], P[300:]))
    ),
    "messages": log("Pxy Pxz Pyz", P).replace("\n3000 ", "\n" + SHAKE),
    "a last step that is not due": log("Pxy Pxz Pyz", P).replace("Loop", "5993 1 2 3\nLoop"),
    "tilts": log("Xy Xz Yz Pxy Pxz Pyz", OTHER, P),
    "YAML": "---\nkeywords: ['Step', 'Pxy', 'Pxz', 'Pyz', ]\ndata:\n"
    + rows(STEP, P, between=", ", start="  - [", end=", ]")
    + "...\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_a_series_saved_another_way_gives_the_same_result(read, name):
    assert_same(read(SAVED[name], **METAL))


@pytest.mark.parametrize(("kind", "six"), [("heat", [P, OTHER]), ("stress", [2 * OTHER, P])])
def test_three_of_a_computes_six_elements_are_used(read, kind, six):
    scalar = f"# Time-averaged data for fix a\n# TimeStep {elements('c_a')}\n" + rows(STEP, *six)
    vector = "# TimeStep Number-of-rows\n# Row c_a\n" + "".join(
        f"{step} 6\n" + rows(range(1, 7), row)
        for step, row in zip(STEP, np.hstack(six), strict=True)
    )
    for text in scalar, vector, vector + "6000 6\n1 0.5\n":
        assert_same(read(text, kind=kind, columns="c_a", **METAL), kind=kind)


def test_a_diagonal_is_known_by_its_size_and_alone_gives_its_differences(read):
    assert_same(mx.flux(np.c_[OTHER + 5000, P], kind="stress", **METAL))
    result = read(log("Pxx Pyy Pzz", P + 5000))
    assert_same(result, (P - P[:, [1, 2, 0]]) / 2)


HEAT = "compute J all heat/flux ke pe st\n"
NAMED = "v_x v_y v_z"


def variables(formula, first=1):
    return "".join(f"variable {a} equal {formula.format(first + n)}\n" for n, a in enumerate("xyz"))


@pytest.mark.parametrize(
    ("kind", "header", "factor", "commands"),
    [
        ("stress", "Pxy Pxz Pyz", 1, ""),
        ("stress", NAMED, 0.1, variables("0.1*c_thermo_press[{}]", 4)),
        ("heat", elements("c_J", 3), 1, HEAT),
        ("heat", elements("c_J", 3), 1 / 500, HEAT + "thermo_modify norm yes\n"),
        ("heat", NAMED, 1 / 27000, HEAT + variables("c_J[{}]/vol") + "thermo_modify norm yes\n"),
        ("heat", NAMED, 1 / 27000, HEAT + variables("c_J[{}]/27000")),
    ],
)
def test_a_log_needs_no_option(read, kind, header, factor, commands):
    assert_same(read(log(header, factor * P, commands=commands)), kind=kind)


def test_a_log_in_reduced_units_has_its_defaults(read):
    setup = "create_box 1 b\nCreated orthogonal box = (0 0 0) to (2 3 4)\n"
    text = log(f"Temp {elements('c_J', 3)}", np.full(600, 0.7), P / 500, commands=HEAT, setup=setup)
    assert_same(result := read(text), kind="heat", units="lj", volume=24, temperature=0.7, dt=0.05)
    said = result.parameters
    assert (said["rows"], said["volume from"]) == ("600 of 600", "the log's box")
    assert said["temperature from"] == "the mean of the column Temp"


def test_a_flux_that_may_be_divided_by_the_atoms_is_doubted(read):
    screen = log("c_J[1]", P[:, 0], setup="  Unit style    : lj\n  Time step     : 0.005\n")
    assert warned(read(screen, kind="heat", columns="c_J", volume=1, temperature=1), "may have div")


def test_an_xvg_states_its_units_and_clock(read):
    legends = "".join(f'@ s{n} legend "Pres-{a}"\n' for n, a in enumerate(["XY", "XZ", "YZ"]))
    text = f'# GROMACS\n@ xaxis label "Time (ns)"\n{legends}' + rows(STEP * 1e-6, P)
    assert_same(read(text, volume=27, temperature="26.85 °C"))


@pytest.mark.parametrize(
    "option",
    [{"units": "real"}, {"volume": 3e4}, {"temperature": 350}, {"dt": 1}, {"column_unit": "MPa"}],
    ids=str,
)
def test_an_option_that_contradicts_the_log_is_doubted(read, option):
    assert doubted(read(log("Pxy Pxz Pyz", P), **option)) == list(option)


def test_options_and_columns_name_their_units(read):
    typed = {"kind": "stress", "volume": "27 nm^3", "temperature": "300 K", "dt": "10 fs"}
    assert_same(read(rows(P / 1e4), columns="1,2,3", column_unit="GPa", **typed))
    assert_same(read(CSV, **METAL | {"dt": None, "timestep": "1/1000", "volume": "27000 Å3"}))
    watts = P * derived.CHARGE * 100 / 27e-27
    for values, unit in (P / 27000, "per volume"), (watts, "W/m^2"):
        assert_same(mx.flux(values, kind="heat", column_unit=unit, **METAL), kind="heat")
    options = FluxOptions(**typed, column_unit="GPa", averaged=True)
    assert FluxOptions(**json.loads(json.dumps(options.given))) == options


@pytest.mark.parametrize(
    ("kind", "factor", "unit"), [("stress", 1e-4, "GPa"), ("heat", 1 / 27000, "per-volume")]
)
def test_a_value_that_no_material_has_is_doubted(kind, factor, unit):
    result = mx.flux(200 * factor * FLUX[:, :3], kind=kind, **METAL)
    assert not result.main.converged
    assert unit in result.warnings[0].values


def test_sparse_rows_give_an_upper_bound_unless_they_are_averages(read):
    given = {"kind": "stress", "units": "lj", "volume": 1, "temperature": 1, "dt": 20}
    sparse = mx.flux(FLUX[::20], **given)
    assert sparse.main.D.value > 2 * INTEGRAL
    assert (doubted(sparse), sparse.main.converged) == (["averaged"], False)
    means = mx.flux(FLUX.reshape(-1, 20, 6).mean(axis=1), averaged=True, **given)
    assert_agrees(means.main.D, INTEGRAL, precision=0.1)
    assert not doubted(means)
    for window, doubts in ("1 10 10", []), ("10 1 10", ["averaged"]), ("1 5 10", ["averaged"]):
        commands = f"variable p equal pxy\nfix a all ave/time {window} v_p\n"
        assert doubted(read(log("f_a", 900 * FLUX[::50, 0], commands=commands))) == doubts


def test_two_dimensions_have_one_shear_stress(read):
    text = log("Pxy Pxz Pyz", P * [1, 0, 0], setup="dimension 2\n" + SETUP + NVT)
    assert_same(read(text), P[:, :1], volume=900)


UNTIMED = METAL | {"dt": None}
NPT = "fix 2 all npt temp 300 300 1 iso 1 1 1\nrun 100\nunfix 2\n"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Step T Pxy\n" + rows(STEP, 300 + STEP / 1e3, P[:, 0]), UNTIMED, r"\(dt\)"),
        ("Time [ps] Pxy\n" + rows(np.r_[0:300, 300:900:2], P[:, 0]), METAL, "evenly.*row 302"),
        (CSV.replace(".", ","), METAL, "semicolons"),
        (CSV.replace("\n3000,", "\n3000,7,"), METAL, "does not have 4 cells"),
        (CSV + "6000,1,,2\n", METAL, "Row 601 of the column 'Pxz'"),
        (CSV, METAL | {"columns": "1,2,3", "kind": "stress"}, "is the clock"),
        (CSV, METAL | {"kind": "heat", "columns": "Pxy"}, "holds stress"),
        (CSV, METAL | {"column_unit": "W/m2"}, "no unit of stress"),
        (CSV, METAL | {"units": "lj", "dt": "1 fs"}, "Reduced units have no fs"),
        ("Ar 1 2 3\n" * 10_001, METAL, "No table of numbers"),
        (log("Pxy", P[:, 0]) + "-------- Step 0 ----- CPU = 0 (sec) ----\n", {}, "style multi"),
        (log("Pxx", P[:, 0]), {}, "off-diagonal"),
        (log("Pxy", P[:, 0], commands=NPT), {}, r"\(volume\)"),
        (log("Pxy", P[:, 0]).replace("metal", "nano"), {}, "'nano', which are not read"),
        (log("Pxy c_J[1]", P[:, :2], commands=HEAT), {}, "stress or heat"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 40 else "",
)
def test_what_cannot_be_understood_is_refused(read, text, options, message):
    with pytest.raises(mx.InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize("gap", ["-", "--", "—", "?", "NA", "<NA>"])
def test_a_gap_in_a_single_column_is_refused_however_it_is_marked(read, gap):
    with pytest.raises(mx.InputError, match="Row 301 of the column 'Pxy' is blank"):
        read(f"Pxy\n{rows(P[:300, 0])}{gap}\n{rows(P[300:, 0])}", **METAL)


@pytest.mark.parametrize(("packer", "cause"), [(gzip, "CRC check failed"), (bz2, "Invalid data")])
def test_a_packed_series_that_is_damaged_says_how(read, packer, cause):
    packed = bytearray(packer.compress(CSV.encode()))
    packed[-6 if packer is gzip else 10] ^= 0xFF  # in its checksum
    with pytest.raises(mx.InputError, match=f"Cannot read series: {cause}"):
        read(bytes(packed), **METAL)


def test_a_headerless_series_can_be_pointed_at(read, tmp_path, capsys):
    with pytest.raises(DataError) as caught:
        read(rows(P), kind="stress")
    info, notice = caught.value.info, caught.value.args[0]
    assert (info.header, info.first_rows[0]) == (["1", "2", "3"], rows(P[:1]).split())
    assert (notice.option, notice.values) == ("columns", ("1,2,3",))
    assert main(["flux", str(tmp_path / "series"), "--kind", "stress"]) == 2
    assert "(--columns)" in capsys.readouterr().err


def test_replicas_must_share_their_temperature(tmp_path):
    (cold := tmp_path / "cold").write_text(log("Pxy Pxz Pyz", P))
    (hot := tmp_path / "hot").write_text(log("Pxy Pxz Pyz", OTHER))
    assert mx.flux([cold, hot]).samples == 1200
    hot.write_text(log("Pxy Pxz Pyz", OTHER, setup=SETUP + NVT.replace("300", "400")))
    with pytest.raises(mx.InputError, match="temperature, from 300 to 400"):
        mx.flux([cold, hot])
