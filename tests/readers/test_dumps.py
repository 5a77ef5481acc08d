"""What goes wrong in a simulation's box, clock and make-up, shown on LAMMPS dumps."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp.cli import main
from memexp_engine.readers.formats import lammps
from memexp_engine.readers.simulations.rows import read_rows

from ..checks import assert_agrees
from .conftest import assert_recovers, remedied, scattered, warned

WALK = scattered(300, 40, 3, 20, D=0.1)
SHORT = WALK[:40, :12]
CUBE = "pp pp pp\n0 20\n0 20\n0 20"


def text(positions, box=CUBE, names="x y z", steps=None, before=lambda frame: "", **columns):
    """`box` may be a function of the frame. Rows with NaN are left out."""
    labels = zip(range(1, positions.shape[1] + 1), *columns.values(), strict=True)
    labels, frames = [" ".join(map(str, each)) for each in labels], []
    for frame, places in enumerate(positions.round(5).tolist()):
        rows = [
            f"{a} {' '.join(map(str, b))}\n"
            for a, b in zip(labels, places, strict=True)
            if b[0] == b[0]
        ]
        frames.append(
            f"{before(frame)}ITEM: TIMESTEP\n{frame if steps is None else steps[frame]}\n"
            f"ITEM: NUMBER OF ATOMS\n{len(rows)}\n"
            f"ITEM: BOX BOUNDS {box(frame) if callable(box) else box}\n"
            f"ITEM: ATOMS {' '.join(['id', *columns, names])}\n{''.join(rows)}"
        )
    return "".join(frames)


@pytest.fixture
def dump(tmp_path):
    def write(positions, *layout, **others):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.dump"
        path.write_text(
            positions if isinstance(positions, str) else text(positions, *layout, **others)
        )
        return path

    return write


def rattling(count, frames=300):
    rng = np.random.default_rng(1)
    return rng.uniform(0, 20, (count, 3)) + rng.normal(0, 0.1, (frames, count, 3))


@pytest.mark.parametrize("open_axes", ["xyz", "z"])
def test_walls_that_follow_the_atoms_move_nothing(dump, open_axes):
    is_open = np.array([axis in open_axes for axis in "xyz"])

    def box(frame):
        ends = zip(SHORT[frame].min(axis=0), SHORT[frame].max(axis=0), is_open, strict=True)
        rows = "\n".join(f"{low} {high}" if free else "0 20" for low, high, free in ends)
        return " ".join(np.where(is_open, "sm", "pp")) + "\n" + rows

    assert_recovers(mx.analyze(dump(np.where(is_open, SHORT, SHORT % 20), box)), SHORT)


def tilted(tilt):
    return f"xy xz yz pp pp pp\n{min(tilt, 0)} {20 + max(tilt, 0)} {tilt}\n0 20 0\n0 20 0"


@pytest.mark.parametrize("names", ["x y z", "xu yu zu"])
def test_a_flip_of_the_box_moves_nothing(dump, names):
    tilts = np.where(np.arange(40) % 7 < 3, 10.0, -10.0)
    images = np.floor(SHORT[..., 1:2] / 20) * (names == "x y z")
    positions = SHORT - images * np.stack([tilts, 0 * tilts + 20, 0 * tilts], axis=1)[:, None]
    assert_recovers(mx.analyze(dump(positions, lambda frame: tilted(tilts[frame]), names)), SHORT)


def test_steady_shear_leaves_the_other_axes(dump):
    strain = 0.02 * np.arange(300)
    positions = WALK + (strain[:, None] * WALK[..., 1])[..., None] * [1, 0, 0]
    path = dump(positions, lambda frame: tilted((20 * strain[frame] + 10) % 20 - 10), "xu yu zu")
    assert_recovers(remedied(path, "sheared or stretched along x")[1], WALK[..., 1:])


def test_a_crystal_under_a_barostat_does_not_diffuse(dump):
    rng = np.random.default_rng(0)
    sides = 16 * (1 + rng.normal(0, 0.02, 600))
    fractions = np.indices((3, 3, 3)).reshape(3, -1).T / 3 + rng.normal(0, 0.01, (600, 27, 3))
    path = dump(
        fractions % 1 * sides[:, None, None], lambda at: "pp pp pp" + f"\n0 {sides[at]}" * 3
    )
    result = mx.analyze(path)
    assert_recovers(result, fractions * sides.mean())
    assert result.tracer.status == "confined"
    assert not warned(result, "box")


def test_a_box_of_the_wrong_size_is_noticed():
    assert not warned(mx.analyze(WALK % 20, box=20), "box's faces")
    wrong = mx.analyze(WALK % 20, box=23)
    assert warned(wrong, "box's faces")
    assert wrong.tracer.status == "doubtful data"


def test_general_triclinic_flat_and_mixed_columns(dump):
    cell = np.array([[12.0, 3, 1], [-2, 13, 2], [1, -4, 14]])
    box = "abc origin\n" + "\n".join(" ".join(map(str, [*row, -3])) for row in cell)
    fractions = (SHORT + 3) @ np.linalg.inv(cell) % 1
    assert_recovers(mx.analyze(dump(fractions, box, "xs ys zs")), SHORT)
    assert_recovers(mx.analyze(dump(fractions @ cell - 3, box)), SHORT)
    flat = mx.analyze(dump(SHORT[..., :2], CUBE, "xu yu"))
    assert_recovers(flat, SHORT[..., :2])
    assert not warned(flat, "never changes")
    assert_recovers(
        mx.analyze(dump(np.where([0, 0, 1], SHORT % 20, SHORT), CUBE, "xu yu z")), SHORT
    )


@settings(deadline=None)
@given(
    st.lists(st.floats(-1e30, 1e30), min_size=3, max_size=3), st.sampled_from(["g", ".5f", ".16E"])
)
def test_the_quick_reader_of_rows_agrees_with_python_or_declines(numbers, form):
    a, b, c = (format(each, form) for each in numbers)
    row = f"7 Li\t{a}  {b} {c} \r\n".encode()
    values = read_rows(file := io.BytesIO(2 * row + b"ITEM"), 2, [4, 0, 2])
    if values is None:
        assert file.tell() == 0
        assert form == ".5f" or any(0 < abs(each) < 1e-250 for each in numbers)
    else:
        assert file.tell() == 2 * len(row)
        np.testing.assert_allclose(values, [[float(c), 7, float(a)]] * 2, rtol=1e-15)
    for broken in row[:-2], row[:4] + b"\n", row.replace(b"7 Li", b"nan Li"):
        assert read_rows(io.BytesIO(row + broken), 2, [4, 0, 2]) is None


def test_a_large_dump_reads_like_a_small_one(dump, monkeypatch):
    monkeypatch.setattr(lammps, "_LARGE", 0)
    dead = text(SHORT[:21] % 20)[:-3] + text(SHORT[18:] % 20, steps=range(18, 40))
    assert_recovers(mx.analyze(dump(dead[:-3])), SHORT[:-1])


def test_the_dumps_own_time_and_units(dump):
    def before(frame):
        return "ITEM: UNITS\nmetal\n" * (not frame) + f"ITEM: TIME\n{frame / 10}\n"

    path = dump(SHORT % 20, steps=100 * np.arange(40), before=before)
    result = mx.analyze(path)
    assert (result.tau0, result.units.diffusion) == (pytest.approx(0.1), "Å²/ps")
    assert not warned(mx.analyze(path, dt=100, time_unit="fs"), "overrides")
    assert warned(mx.analyze(path, dt=0.001), "D is 100 times too high")


@pytest.mark.parametrize(
    ("given", "sound"),
    [
        ({"dt": "1 fs"}, False),
        ({"timestep": 1}, False),
        ({"dt": "40 ms"}, False),
        ({"timestep": "1 fs"}, True),
        ({"dt": 100}, True),  # in a unit that is not named
    ],
)
def test_a_time_that_contradicts_the_clock_of_an_md_run(dump, given, sound):
    def before(frame):
        return "ITEM: UNITS\nmetal\n" * (not frame) + f"ITEM: TIME\n{frame / 10}\n"

    result = mx.analyze(dump(WALK % 20, steps=100 * np.arange(300), before=before), **given)
    assert (result.tracer.status != "doubtful data") == sound
    assert warned(result, "D is 100 times too high") == (given == {"dt": "1 fs"})


def test_an_md_step_overrides_a_clock_without_steps_only_if_the_motion_is_smooth(dump):
    def before(frame):
        return "ITEM: UNITS\nmetal\n" * (not frame) + f"ITEM: TIME\n{frame}\n"

    path = dump(WALK % 20, before=before, steps=[0] * 300)
    assert remedied(path, "overrides", dt=0.002)[1].tau0 == 1
    assert mx.analyze(path, dt=0.5).tracer.status != "doubtful data"
    smooth = 0.1 * walks.persistent(2).positions(3000, 20, 3, 0) % 20
    assert mx.analyze(dump(smooth, before=before, steps=[0] * 3000), dt=0.002).tracer.converged


def test_an_md_step_given_as_the_time_of_a_frame(dump):
    path = dump(WALK % 20, steps=50 * np.arange(300))
    _, right = remedied(path, "50 MD steps", dt=0.002)
    assert right.tracer.D.value == pytest.approx(mx.analyze(WALK, dt=0.1).tracer.D.value, rel=1e-3)
    assert not warned(mx.analyze(path, dt=0.1), "MD steps")
    assert warned(mx.analyze(path, dt=1, time_unit="fs"), "MD steps")
    with pytest.raises(mx.InputError, match="both given"):
        mx.analyze(path, dt=0.1, timestep=0.002)
    with pytest.raises(mx.InputError, match="do not count MD steps"):
        mx.analyze(WALK, timestep=0.002)


@pytest.mark.parametrize(
    ("fine", "coarse", "rate"), [(250, 50, 10), (40, 260, 10), (150, 150, 2.5), (150, 150, 1.3)]
)
def test_two_frame_rates(dump, fine, coarse, rate):
    steps = np.repeat([10, int(10 * rate)], [fine, coarse])
    moves = np.diff(WALK, axis=0, prepend=WALK[:1]) * np.sqrt(steps / 10)[:, None, None]
    path = dump(moves.cumsum(axis=0), CUBE, "xu yu zu", steps=steps.cumsum())
    assert_agrees(mx.analyze(path, timestep=0.1).tracer.D, 0.1, precision=0.06)
    assert not mx.analyze(path, dt=1).tracer.converged


def test_a_restart_replaces_what_it_wrote_again_however_far_back(dump):
    fast = 3 * WALK
    lost = fast[100] + 3 * (scattered(120, 40, 3, 0, D=0.1, seed=5))
    positions = np.concatenate([fast[:101], lost, fast[100:]])
    result = mx.analyze(dump(positions % 20, steps=[*range(221), *range(100, 300)]))
    assert_recovers(result, fast)
    assert warned(result, "121 duplicated frames")


def test_a_run_that_died_within_a_frame_and_went_on(dump):
    dead = text(SHORT[:21] % 20)[:-150] + text(SHORT[18:] % 20, steps=range(18, 40))
    assert_recovers(mx.analyze(dump(dead)), SHORT)


RUNS = [scattered(100, 40, 3, 20, D=0.1, seed=seed) for seed in range(3)]


@pytest.mark.parametrize("steps", [[*range(100)] * 3, range(300), [*range(100), *range(900, 1100)]])
def test_replicas_end_to_end_are_pooled_like_separate_files(dump, steps):
    joined = mx.analyze(dump(np.concatenate(RUNS) % 20, steps=steps))
    assert_recovers(joined, RUNS)
    assert_recovers(mx.analyze([dump(each % 20) for each in RUNS]), RUNS)
    assert_agrees(joined.tracer.D, 0.1, precision=0.03)
    assert_agrees(joined.collective.D_leading, 0.1, precision=0.07)
    assert (joined.parameters["replicas"], joined.particles) == (3, 40)


def test_a_clock_that_was_merely_reset_and_a_run_that_was_started_over(dump):
    order = [*range(21), *range(20, 40)]
    assert_recovers(mx.analyze(dump(SHORT[order] % 20, steps=[*range(21), *range(20)])), SHORT)
    order = [*range(25), *range(40)]
    assert_recovers(mx.analyze(dump(SHORT[order] % 20, steps=order)), SHORT)


def test_files_that_are_not_replicas(dump):
    first = dump(RUNS[0] % 20)
    with pytest.raises(mx.InputError, match="given twice"):
        mx.analyze([first, first])
    with pytest.raises(mx.InputError, match=r"1\.dump: It has frames 2 time apart"):
        mx.analyze([first, dump(RUNS[1] % 20, steps=range(0, 200, 2))], timestep=1)
    with pytest.raises(mx.InputError, match="unlike numbers of MD steps"):
        mx.analyze([first, dump(RUNS[1] % 20, steps=range(0, 200, 2))])
    unlike = mx.analyze([RUNS[0], 1.3 * RUNS[1]])
    assert warned(unlike, "not replicas")
    assert not unlike.tracer.converged


def test_atoms_that_leave_and_arrive(dump):
    positions = WALK.copy()
    positions[200:, :3] = positions[:120, 35:] = np.nan
    result = mx.analyze(dump(positions % 20, type=[1] * 20 + [2] * 20), select="2")
    assert_recovers(result, positions[:, 20:])
    assert result.particles == 20


@pytest.mark.parametrize("frames", ["100:250", "-200:-50", "100:250:1"])
def test_frames_and_axes_take_a_part(dump, frames):
    assert_recovers(mx.analyze(dump(WALK % 20), frames=frames, axes="zx"), WALK[100:250, :, ::2])


def test_skipped_frames_still_serve_to_unwrap(dump):
    result = mx.analyze(dump(3 * WALK % 20), dt=0.5, frames="::25")
    assert_recovers(result, 3 * WALK[::25])
    assert result.tau0 == 12.5


@pytest.mark.parametrize("wandering", [0.1, 0.01])
def test_a_wandering_host_is_noticed_and_held_still(dump, wandering):
    both = np.hstack([WALK, rattling(30)]) + scattered(300, 1, 3, 0, D=wandering, seed=7)
    path = dump(both % 20, type=[1] * 40 + [2] * 30, element=["Li"] * 40 + ["O"] * 30)
    _, still = remedied(path, "common to all", select="Li")
    assert_recovers(still, truth := WALK - rattling(30).mean(axis=1, keepdims=True))
    assert not warned(still, "common to all")
    assert still.collective.D.value == pytest.approx(mx.analyze(truth).collective.D.value, rel=1e-3)
    assert (
        mx.analyze(path, select="1", reference="type 2 and prop z > -1").tracer.D == still.tracer.D
    )


def test_each_species_is_reported_and_their_mean_is_withheld(dump, capsys):
    path = dump(
        WALK * np.repeat([1, 0.1**0.5], 20)[:, None], CUBE, "xu yu zu", type=np.repeat([1, 2], 20)
    )
    result = mx.analyze(path)
    assert result.tracer.status == "doubtful data"
    for name, D in ("1", 0.1), ("2", 0.01):
        assert result.species[name].tracer.D == mx.analyze(path, select=name).tracer.D
        assert_agrees(result.species[name].tracer.D_leading, D, precision=0.02)
    total = sum(each.D_leading.value for row in result.onsager.values() for each in row.values())
    assert total == pytest.approx(result.collective.D_leading.value)
    assert main(["analyze", str(path)]) == 0
    assert f"{result.species['2'].tracer.D}" in capsys.readouterr().out


def test_molecules_are_followed_whole_across_the_faces(dump):
    arms = np.random.default_rng(0).normal(0, 0.4, (300, 10, 1, 3))
    atoms = (WALK[:, :10, None] + arms * [[1], [-3]]).reshape(300, 20, 3)
    path = dump(atoms % 20, mol=np.arange(20) // 2 + 1, mass=[3, 1] * 10)
    assert_recovers(mx.analyze(path, molecules=True), WALK[:, :10])
    assert warned(mx.analyze(path), "atoms of 10 molecules")
    loose = dump(WALK % 20, mol=np.arange(40) // 10 + 1)
    assert warned(mx.analyze(loose, molecules=True), "all over the box")
    with pytest.raises(mx.InputError, match="which atoms form a molecule"):
        mx.analyze(dump(SHORT), molecules=True)
