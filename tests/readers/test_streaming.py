"""Reading frames in batches, or tracks in parts, changes no number and no message."""

import numpy as np
import pytest

import memexp_engine as mx
from memexp_engine.readers import trajectory
from memexp_engine.readers.simulations import batches, frame_cache

from .conftest import scattered
from .test_dumps import CUBE, text

WALK = scattered(150, 10, 3, 20, D=0.1)
SIDES = 20 + 0.1 * np.sin(np.arange(150))


def breathing(frame):
    return "pp pp ff" + f"\n-1 {SIDES[frame]}" * 3


def flipping(frame):
    tilt = (frame / 8 + 10) % 20 - 10
    return f"xy xz yz pp pp pp\n{min(tilt, 0)} {20 + max(tilt, 0)} {tilt}\n0 20 0\n0 20 0"


def xyz(comment, row="Ar {1} {2} {3}\n"):
    rng = np.random.default_rng(0)
    orders = (rng.permutation(10) if "{0}" in row else range(10) for _ in WALK)
    return "".join(
        f"10\n{comment(frame)}\n" + "".join(row.format(at, *WALK[frame, at]) for at in order)
        for frame, order in enumerate(orders)
    )


def lattice(frame):
    side = SIDES[frame]
    return f'Lattice="{side} 0 0 0 {side} 0 0 0 {side}"' * (frame < 128)


def with_a_gap():
    walk = WALK.copy()
    walk[70:75, 3], walk[100] = np.nan, np.nan
    return walk


FILES = {
    "plain": text(WALK % 20, before=lambda frame: f"ITEM: TIME\n{frame / 10}\n"),
    "breathing": text(WALK / 20 % 1, breathing, "xs ys zs"),
    "flipping": text(WALK, flipping, "xu yu zu"),
    "restarted": text(WALK[:90] % 20)[:-3] + text(WALK[80:] % 20, steps=range(80, 150))[:-9],
    "a gap": text(with_a_gap() % 20),
    "not finite": text(np.where(np.arange(150)[:, None, None] == 77, np.inf, WALK)),
    "CP2K": xyz(lambda frame: f"i = {5 * frame}, time = {frame / 2}"),
    "a cell": xyz(lattice),
    "shuffled": xyz(lambda frame: "Properties=id:I:1:pos:R:3", "{0} {1} {2} {3}\r\n"),
    "another atom": xyz(str).replace("\n77\nAr", "\n77\nNe"),
}


def outcome(path, **options):
    try:
        result = mx.analyze(path, **options)
    except mx.InputError as error:
        return [], str(error)
    numbers = [*result.tracer.curves.msd, result.tracer.D.error, result.tau0]
    return numbers, result.warnings, result.parameters


def assert_same(found, expected):
    assert found[1:] == expected[1:]
    assert found[0] == pytest.approx(expected[0], rel=1e-7)


@pytest.mark.parametrize(
    ("name", "options"),
    [*((name, {}) for name in FILES), ("breathing", {"frames": "20:100", "select": "prop x < 10"})],
)
def test_batches_read_as_single_frames_do(tmp_path, monkeypatch, name, options):
    (path := tmp_path / "run").write_bytes(FILES[name].encode())
    taken, add = [], frame_cache.FrameCache.add
    monkeypatch.setattr(
        frame_cache.FrameCache, "add", lambda *given: taken.append(len(given[2])) or add(*given)
    )
    found = outcome(path, **options)
    assert max(taken) > 1
    monkeypatch.setattr(batches, "_MOST_ATOMS", 0)
    assert_same(found, outcome(path, **options))


@pytest.mark.parametrize(
    "options",
    [{}, {"remove_drift": True, "axes": "xy"}, {"select": "1", "reference": "2", "frames": "5::2"}],
)
def test_atoms_that_come_and_go_are_never_all_in_memory(tmp_path, monkeypatch, options):
    walk, rng = scattered(120, 60, 3, 20, D=0.1), np.random.default_rng(0)
    walk[60:] += rng.uniform(-9, 9, (60, 3))  # another run
    walk[rng.random((120, 60)) < 0.02] = np.nan
    (path := tmp_path / "run").write_text(text(walk % 20, CUBE, type=[1, 2] * 30))
    monkeypatch.setattr(trajectory.sample_of, "__defaults__", (1024,))
    monkeypatch.setattr("memexp_engine.data.replicas.SAMPLE_ROWS", 1024)
    expected = outcome(path, **options)
    monkeypatch.setattr(frame_cache, "_PART_ROWS", 700)
    monkeypatch.setattr(trajectory, "MOST_ROWS", 1500)
    assert_same(outcome(path, **options), expected)
    assert any("another begins" in each for each in expected[1])
