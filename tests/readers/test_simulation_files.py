"""Small files written here from a known walk, which each reader must recover."""

import bz2
import re
import sys
import warnings

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp.cli import main
from memexp_engine.data import AnalysisOptions, Request, examine

from . import conftest

FRAMES, ATOMS = 40, 12
WALK = walks.free().positions(FRAMES, ATOMS, 3, 0) + np.random.default_rng(0).uniform(
    0, 14, (ATOMS, 3)
)
SKEWED = np.array([[14.0, 0, 0], [5, 15, 0], [-3, 4, 16]])
SPECIES = ["Li"] * 8 + ["O"] * 4


def lines(rows):
    return "".join(
        " ".join(f"{cell:.7f}" if isinstance(cell, float) else str(cell) for cell in row) + "\n"
        for row in rows
    )


def wrap(positions, cell):
    images = np.floor(positions @ np.linalg.inv(cell))
    return positions - images @ cell, images.astype(int)


def dump(columns, walk=WALK, cells=None, steps=None):
    text = ""
    for frame, positions in enumerate(walk):
        cell = SKEWED if cells is None else cells[frame]
        wrapped, images = wrap(positions, cell)
        xy, xz, yz = cell[1, 0], cell[2, 0], cell[2, 1]
        bounds = [
            (min(0.0, xy, xz, xy + xz), cell[0, 0] + max(0, xy, xz, xy + xz), xy),
            (0.0, cell[1, 1] + yz, xz),
            (0.0, cell[2, 2], yz),
        ]
        values = {
            "x y z": wrapped,
            "xs ys zs": wrapped @ np.linalg.inv(cell),
            "xu yu zu": positions,
        }[columns.removesuffix(" ix iy iz")]
        order = np.random.default_rng(frame).permutation(ATOMS)
        rows = [
            (atom + 1, 1 + (atom >= 8), *values[atom], *(images[atom] if "ix" in columns else ()))
            for atom in order
        ]
        text += f"ITEM: TIMESTEP\n{100 * frame if steps is None else steps[frame]}\n"
        text += f"ITEM: NUMBER OF ATOMS\n{ATOMS}\n"
        text += f"ITEM: BOX BOUNDS xy xz yz pp pp pp\n{lines(bounds)}"
        text += f"ITEM: ATOMS id type {columns}\n{lines(rows)}"
    return text


def xyz(extended):
    comment = (
        f'Lattice="{lines([SKEWED.ravel()]).strip()}" Properties=species:S:1:pos:R:3'
        if extended
        else "a walk"
    )
    frames = (wrap(each, SKEWED)[0] if extended else each for each in WALK)
    return "".join(
        f"{ATOMS}\n{comment}\n" + lines((name, *at) for name, at in zip(SPECIES, each, strict=True))
        for each in frames
    )


def xdatcar(repeat_header):
    header = f"title\n2.0\n{lines(SKEWED / 2)}Li O\n8 4\n"
    return "".join(
        header * (repeat_header or not frame)
        + f"Direct configuration= {frame + 1}\n"
        + lines(each @ np.linalg.inv(SKEWED) % 1)
        for frame, each in enumerate(WALK)
    )


def assert_recovers(result, walk=WALK):
    conftest.assert_recovers(result, walk)


@pytest.fixture
def analysed(tmp_path):
    def analyse(text, **options):
        (tmp_path / "trajectory.bz2").write_bytes(bz2.compress(text.encode()))
        return mx.analyze(tmp_path / "trajectory.bz2", **options)

    return analyse


FILES = {
    **{
        columns: (dump(columns), "1")
        for columns in ("x y z", "xs ys zs", "xu yu zu", "x y z ix iy iz")
    },
    "XYZ": (xyz(False), "Li"),
    "extended XYZ": (xyz(True), "li"),
    "XDATCAR": (xdatcar(False), "Li"),
    "XDATCAR with a header for each frame": (xdatcar(True), "name Li"),
}


@pytest.mark.parametrize("name", FILES)
def test_text_formats_in_a_skewed_cell_whole_and_cut_off(analysed, name):
    text, selection = FILES[name]
    result = analysed(text, select=selection)
    assert_recovers(result, WALK[:, :8])
    assert (result.units.time, result.tau0) == ("frame", 1)

    cut = analysed(text[:-150])
    assert_recovers(cut, WALK[:-1])
    assert any("cut off" in warning for warning in cut.warnings)
    with pytest.raises(mx.InputError, match="matches no species"):
        analysed(text, select="Xe")


def test_image_flags_unwrap_frames_that_are_too_far_apart_without_them(analysed):
    assert_recovers(analysed(dump("x y z ix iy iz", 8 * WALK)), 8 * WALK)
    lost = analysed(dump("x y z", 8 * WALK))
    assert any("too far to unwrap" in warning for warning in lost.warnings)
    assert not lost.tracer.converged


@pytest.mark.parametrize("columns", ["x y z", "xu yu zu"])
def test_a_breathing_cell_does_not_shake_atoms_that_are_many_cells_away(analysed, columns):
    breath = np.random.default_rng(0).normal(size=(FRAMES, 1, 1))
    swelling = 1 + 0.02 * (breath - breath.mean())
    assert_recovers(analysed(dump(columns, (WALK + 700) * swelling, SKEWED * swelling)))


def test_frames_repeated_by_a_restart_are_left_out(analysed):
    order = [*range(25), *range(20, FRAMES)]
    assert_recovers(analysed(dump("x y z", WALK[order], steps=order)))
    text = xyz(False)
    assert_recovers(analysed(text[: text.index(f"\n{ATOMS}\n") + 1] + text))


def test_log_spaced_frames_keep_their_even_beat(analysed):
    steps = [*range(0, 8), *range(8, 8 * FRAMES, 8)]
    walk = np.concatenate([np.repeat(WALK[:1], 7, axis=0), WALK])
    result = analysed(dump("x y z", walk, steps=steps), dt=0.5)
    assert_recovers(result)
    assert result.tau0 == 0.5


@pytest.mark.parametrize(("suffix", "time"), [("xtc", "ps"), ("dcd", "frame")])
def test_binary_formats_with_a_topology(tmp_path, suffix, time):
    import MDAnalysis

    universe = MDAnalysis.Universe.empty(ATOMS, trajectory=True)
    universe.add_TopologyAttr("names", SPECIES)
    with (
        warnings.catch_warnings(),
        MDAnalysis.Writer(str(tmp_path / f"walk.{suffix}"), ATOMS) as writer,
    ):
        warnings.simplefilter("ignore")
        universe.dimensions = [15, 15, 15, 90, 90, 90]
        for frame, positions in enumerate(WALK):
            universe.atoms.positions, universe.trajectory.ts.time = positions % 15, 2.0 * frame
            writer.write(universe)
        universe.atoms.write(tmp_path / "walk.pdb")
    result = mx.analyze(
        tmp_path / f"walk.{suffix}", topology=tmp_path / "walk.pdb", select="not name O"
    )
    assert_recovers(result, WALK[:, :8])
    assert (result.units.time, result.tau0) == (time, 2 if time == "ps" else 1)
    assert len(list(tmp_path.iterdir())) == 2


def test_without_the_extra_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    (tmp_path / "run.h5md").write_bytes(b"\x89HDF")
    with pytest.raises(mx.InputError, match="md extra: pip install h5py"):
        mx.analyze(tmp_path / "run.h5md")


def test_frames_without_a_hop_are_kept_and_blank_lines_skipped(analysed):
    hops = (
        np.random.default_rng(0)
        .choice([-1.0, 0, 1], (300, 4, 3), p=[0.08, 0.84, 0.08])
        .cumsum(axis=0)
    )
    text = "".join("4\n\n" + lines(("A", *at) for at in frame) + "\n" for frame in hops)
    assert_recovers(analysed(text), hops)


def in_pairs(text):
    """Gives the atoms of a dump a molecule column: ids 1 and 2 are molecule 11, and so on."""
    rows = re.sub(
        r"(?m)^(\d+)( [12] .*\.)", lambda row: f"{row[1]} {(int(row[1]) + 21) // 2}{row[2]}", text
    )
    return rows.replace("id type", "id mol type")


@pytest.mark.parametrize(
    ("text", "selection", "molecules"),
    [
        (in_pairs(dump("x y z", WALK / 10)), "2", [15, 15, 16, 16]),
        (dump("xu yu zu"), "2", None),
        (xyz(True), "O", None),
        (xdatcar(False), "O", None),
    ],
    ids=["dump with molecules", "dump", "extended XYZ", "XDATCAR"],
)
def test_a_reader_keeps_species_molecules_and_the_box(tmp_path, text, selection, molecules):
    (tmp_path / "trajectory").write_text(text)
    info = examine(Request((tmp_path / "trajectory",), AnalysisOptions(select=selection))).info
    particles = info.particles
    assert particles.species[particles.chosen].tolist() == [selection] * 4
    assert (molecules and particles.molecules[particles.chosen].tolist()) == molecules
    np.testing.assert_allclose(info.cell, SKEWED, atol=1e-4)


def test_each_face_has_its_own_name_for_the_option_in_a_remedy(tmp_path, capsys):
    (path := tmp_path / "trajectory").write_text(xdatcar(False))
    notice = mx.analyze(path).warnings[0]
    assert (notice.remedy, notice.option) == ("Select one of them.", "select")
    assert notice == f"{notice.cause} Select one of them (select)."
    assert main(["analyze", str(path)]) == 0
    assert "Select one of them (--select)." in capsys.readouterr().out
    assert main(["analyze", str(path), "--dt", "soon"]) == 2
    assert "not 'soon' (--dt)." in capsys.readouterr().err


def test_a_box_does_not_overrule_the_files_cell(analysed):
    with pytest.raises(mx.InputError, match="cell of its own"):
        analysed(dump("x y z"), box=15)
