"""Files as further programs write them, each of the same walk."""

import numpy as np
import pandas as pd
import pytest

import memexp_engine as mx

from .conftest import as_table, assert_recovers, scattered, warned

SIDE, ATOMS = 20.0, 6
WALK = scattered(60, ATOMS, 3, SIDE)
WRAPPED = WALK % SIDE


def rows(values, form=" {:.6f}", before=""):
    return "".join(before + "".join(map(form.format, row)) + "\n" for row in values)


def xyz(frames, comment=""):
    return "".join(f"{len(each)}\n{comment}\n{rows(each, before='Ar')}" for each in frames)


def gro(digits, clock="t= {time:.5f} step= {step}"):
    return "".join(
        f"Argon {clock.format(time=2 * at, step=1000 * at)}\n{ATOMS:5}\n"
        + "".join(
            f"{n:5}AR      AR{n:5}" + rows([[*row, 0, 0, 0]], f"{{:{digits + 5}.{digits}f}}")
            for n, row in enumerate(frame / 10, 1)
        )
        + "   2.0   2.0   2.0   0   0   0   0   0   0\n"
        for at, frame in enumerate(WRAPPED)
    )


def vasprun(version):
    def vectors(name, values):
        lines = "".join(f"<v>{line}</v>" for line in rows(values).splitlines())
        return f'<varray name="{name}">{lines}</varray>'

    return (
        f'<modeling><generator><i name="version">{version}  </i></generator><incar>'
        '<i name="POTIM">2</i><i name="ML_OUTBLOCK">50</i></incar><atominfo><array name="atoms">'
        f"<set>{'<rc><c>Li</c><c>1</c></rc>' * ATOMS}</set></array></atominfo>"
        + "".join(
            f"<structure><crystal>{vectors('basis', SIDE * np.eye(3))}</crystal>"
            f"{vectors('positions', each / SIDE)}</structure>"
            for each in WRAPPED
        )
        + "</modeling>"
    )


ABACUS = "".join(
    f"MDSTEP:  {5 * at}\nLATTICE_CONSTANT: 10.0 Angstrom\nLATTICE_VECTORS\n{rows(2 * np.eye(3))}"
    f"VIRIAL (kbar)\n{rows(np.eye(3))}INDEX    LABEL    POSITION (Angstrom)\n"
    + "".join(rows([row], before=f"  {n}  Sn") for n, row in enumerate(frame))
    + "\n\n"
    for at, frame in enumerate(WRAPPED)
)
ESPRESSO = "".join(f" {10 * at} {at / 100:.8f}\n{rows(each)}" for at, each in enumerate(WALK, 1))
GPUMD = 'Lattice="2 0 0 0 2 0 0 0 2" Properties=species:S:1:pos:R:3:unwrapped_position:R:3'
TEXTS = {  # with the options, the time between frames and the unit of D
    "a.gro": (gro(3), {}, 2, "Å²/ps"),
    "precise.gro": (gro(5), {}, 2, "Å²/ps"),
    "untimed.gro": (gro(3, ""), {}, 1, "Å²/frame"),
    "MD_dump": (ABACUS, {"timestep": 2}, 10, "Å²/fs"),
    "cp.pos": (ESPRESSO, {}, 0.01, "bohr²/ps"),
    "gpumd.xyz": (xyz(np.dstack([WALK % 2, WALK]), GPUMD), {}, 1, "Å²/frame"),
    "open.xyz": (xyz(WRAPPED, 'pbc="F F F"'), {"box": SIDE}, 1, "length²/frame"),
    "old.xml": (vasprun("6.4.2"), {}, 2, "Å²/fs"),
    "new.xml": (vasprun("6.4.3"), {}, 100, "Å²/fs"),
}


@pytest.mark.parametrize("name", TEXTS)
def test_a_text_format(tmp_path, name):
    text, options, tau0, unit = TEXTS[name]
    (tmp_path / name).write_text(text)
    result = mx.analyze(tmp_path / name, **options)
    assert_recovers(result, WALK)
    assert (result.tau0, result.tracer.unit) == (pytest.approx(tau0), unit)


@pytest.mark.parametrize("name", ["a.gro", "MD_dump", "cp.pos"])
def test_a_last_frame_that_is_cut_off(tmp_path, name):
    (tmp_path / name).write_text(TEXTS[name][0][:-70])
    result = mx.analyze(tmp_path / name)
    assert_recovers(result, WALK[:-1])
    assert warned(result, "cut off")


def test_velocities_of_quantum_espresso_are_not_taken_for_positions(tmp_path):
    (tmp_path / "cp.vel").write_text(ESPRESSO)
    with pytest.raises(mx.InputError, match="Quantum ESPRESSO"):
        mx.analyze(tmp_path / "cp.vel")


def test_a_converters_clock_is_not_used(tmp_path):
    (path := tmp_path / "a.gro").write_text(
        "".join(
            f"t= {at}.0 step= {at}{each}" for at, each in enumerate(gro(3, "").split("Argon ")[1:])
        )
    )
    result = mx.analyze(path)
    assert result.tracer.unit == "Å²/frame"
    assert warned(result, "converter")
    assert not warned(mx.analyze(path, dt=5), "clock")


@pytest.mark.parametrize(("units", "doubted"), [("real", True), ("metal", False)])
def test_a_frame_of_1_is_judged_in_the_dumps_own_unit(tmp_path, units, doubted):
    box = "ITEM: BOX BOUNDS pp pp pp\n" + "0 20\n" * 3
    frames = (
        f"ITEM: TIMESTEP\n{1000 * at}\nITEM: NUMBER OF ATOMS\n{ATOMS}\n{box}"
        f"ITEM: ATOMS id x y z\n{rows(np.c_[np.arange(ATOMS) + 1, each], ' {:g}')}"
        for at, each in enumerate(WRAPPED)
    )
    (tmp_path / "dump").write_text(f"ITEM: UNITS\n{units}\n" + "".join(frames))
    assert warned(mx.analyze(tmp_path / "dump", dt=1), "1000 times too high") == doubted


@pytest.mark.parametrize("form", ["NETCDF3_64BIT_DATA", "NETCDF4"])
def test_netcdf_in_its_newer_forms(tmp_path, form):
    with pytest.importorskip("netCDF4").Dataset(
        path := tmp_path / "a.nc", "w", format=form
    ) as file:
        for name, size in ("frame", None), ("atom", ATOMS), ("spatial", 3):
            file.createDimension(name, size)
        order = np.random.default_rng(0).random((60, ATOMS)).argsort(axis=1)
        for name, axes, values in (
            ("time", (), 2 * np.arange(60)),
            ("cell_lengths", ("spatial",), np.full((60, 3), SIDE)),
            ("cell_angles", ("spatial",), np.full((60, 3), 90)),
            ("id", ("atom",), order + 1),
            ("coordinates", ("atom", "spatial"), np.take_along_axis(WRAPPED, order[..., None], 1)),
        ):
            file.createVariable(name, "f4", ("frame", *axes))[:] = values
        file["time"].units, file["coordinates"].units = "picosecond", "angstrom"
    result = mx.analyze(path)
    assert_recovers(result, WALK)
    assert (result.tau0, result.tracer.unit) == (2, "Å²/ps")
    if form != "NETCDF4":
        path.write_bytes(path.read_bytes()[:-30])
        assert_recovers(mx.analyze(path), WALK[:-1])


@pytest.mark.parametrize(
    ("boundary", "edges"),
    [("periodic", np.full((60, 3), SIDE)), ([np.nan] * 3, [SIDE] * 3)],
    ids=["ESPResSo", "MDMC"],
)
def test_an_h5md_box_that_departs_from_the_standard(tmp_path, boundary, edges):
    with pytest.importorskip("h5py").File(tmp_path / "a.h5", "w") as file:
        group = file.create_group("particles/all")
        group["position/value"], group["box/edges/value"] = WRAPPED, edges
        group["box"].attrs["boundary"], group["position/value"].attrs["unit"] = boundary, "Ang"
    result = mx.analyze(tmp_path / "a.h5")
    assert_recovers(result, WALK)
    assert result.tracer.unit == "Å²/frame"


STYLES = {
    "atomic": "{type} 1 2 3",
    "charge": "{type} -1.0 1 2 3",
    "molecular": "{molecule} {type} 1 2 3",
    "full": "{molecule} {type} 0.5 1 2 3",
    "sphere": "{type} 1.0 2.0 1 2 3",
    "dipole": "{type} 0.0 1 2 3 0 0 1",
}


@pytest.mark.parametrize("images", ["", " 0 0 0"])
@pytest.mark.parametrize(
    ("style", "named"),
    [*((each, True) for each in STYLES), *((each, False) for each in [*STYLES][:4])],
)
def test_a_lammps_data_file_as_the_topology(tmp_path, style, named, images):
    pytest.importorskip("MDAnalysis")
    atoms = "".join(
        f"{at + 1} {STYLES[style].format(type=at % 2 + 1, molecule=at // 2 + 1)}{images}\n"
        for at in reversed(range(ATOMS))
    )
    bounds = "".join(f"0 20 {axis}lo {axis}hi\n" for axis in "xyz")
    (tmp_path / "data").write_text(
        f"Title\n\n{ATOMS} atoms\n2 atom types\n\n{bounds}\nAtoms{f' # {style}' * named}\n\n{atoms}"
    )
    (tmp_path / "a.xyz").write_text(xyz(WALK))
    result = mx.analyze(tmp_path / "a.xyz", topology=tmp_path / "data", select="2")
    assert_recovers(result, WALK[:, 1::2])


PARTS = {"nose": WALK[:, :3, :2], "left ear": 3 * WALK[:, 3:, :2]}


@pytest.mark.parametrize("saved", [True, False])
def test_deeplabcuts_columns_are_paired_by_their_header(tmp_path, saved):
    columns = {
        ("net", f"mouse{animal}", part, name): values
        for part, path in PARTS.items()
        for animal in range(3)
        for name, values in zip(
            ("x", "y", "likelihood"), (*path[:, animal].T, 1.0 * (part == "nose")), strict=True
        )
    }
    table = pd.DataFrame(columns).sample(frac=1, axis=1, random_state=0)
    table.columns.names = "scorer", "individuals", "bodyparts", "coords"
    table.to_csv(tmp_path / "a.csv")
    assert_recovers(mx.analyze(tmp_path / "a.csv" if saved else table), PARTS["nose"])


@pytest.mark.parametrize("tracked", [True, False])
def test_sleaps_table(tmp_path, tracked):
    frame, track = np.divmod(np.arange(180), 3)
    table = pd.DataFrame({"track": [f"track_{at}" for at in track], "frame_idx": frame})
    for part, path in PARTS.items():
        table[[f"{part}.x", f"{part}.y"]], table[f"{part}.score"] = path[frame, track], 0.9
    (table if tracked else table[::3].assign(track="")).to_csv(tmp_path / "a.csv", index=False)
    result = mx.analyze(tmp_path / "a.csv", select="left_ear")
    assert_recovers(result, PARTS["left ear"][:, : 3 if tracked else 1])
    assert result.tracer.unit == "px²/frame"


def test_sleaps_analysis_file(tmp_path):
    with pytest.importorskip("h5py").File(tmp_path / "a.h5", "w") as file:
        file["tracks"] = np.transpose([*PARTS.values()], (2, 3, 0, 1))
        file["node_names"], file["track_names"] = [*PARTS], ["a", "b", "c"]
    assert_recovers(mx.analyze(tmp_path / "a.h5", select="nose"), PARTS["nose"])


@pytest.mark.parametrize("factor", [130, 2])
def test_short_tracks_with_an_enlarged_z(factor):
    tracks = scattered(100, 30, 3, 500) * [1, 1, factor]
    result = mx.analyze(tracks)
    assert not result.tracer.converged
    (notice,) = (each for each in result.warnings if "axes differ" in each)
    mended = mx.analyze(tracks, axes=notice.values[0]).tracer
    assert mended.headline.value == pytest.approx(0.5, abs=3 * mended.headline.error)


@pytest.mark.parametrize(
    "option",
    [{"exposure": 0.5}, {"extrapolate": 250}, {"columns": {"x": "a"}}, {"time_unit": "ps"}],
    ids=str,
)
def test_an_option_with_nothing_to_act_on_is_named(tmp_path, option):
    (tmp_path / "a.xyz").write_text(xyz(WALK))
    assert warned(mx.analyze(tmp_path / "a.xyz", **option), "has no effect")


def test_options_that_act_are_not_called_idle():
    table = as_table(WALK).rename(columns={"x": "a"})
    assert not warned(mx.analyze(table, 1, columns={"x": "a"}, exposure=1, time_unit="s"), "effect")
    sweep = mx.analyze([WALK, 2 * WALK], temperature=[300, 400], extrapolate=250)
    assert not any(warned(each, "effect") for each in sweep.points)
