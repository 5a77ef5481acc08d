"""What a byte costs in files of other layouts than a plain dump: python -m benchmarks.speed.layouts

Times are CPU seconds from the file to D. A workbook's bytes are those of the packed file.
"""

import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl

import memexp_engine as mx

from .timing import race

SIDE = 60


def dump(path: Path, atoms: int, frames: int, leaving: float = 0, breathing: float = 0) -> None:
    """In each frame, an atom has the chance `leaving` to be replaced by a new one."""
    rng = np.random.default_rng(atoms)
    positions, ids = rng.uniform(0, SIDE, (atoms, 3)), np.arange(atoms) + 1
    with path.open("w") as file:
        for frame in range(frames):
            positions += rng.normal(0, 0.2**0.5, positions.shape)
            gone = np.flatnonzero(rng.random(atoms) < leaving)
            ids[gone] = ids.max() + 1 + np.arange(len(gone))
            side = SIDE * (1 + breathing * rng.normal())
            file.write(f"ITEM: TIMESTEP\n{100 * frame}\nITEM: NUMBER OF ATOMS\n{atoms}\n")
            file.write("ITEM: BOX BOUNDS pp pp pp\n" + f"{0:.16e} {side:.16e}\n" * 3)
            file.write("ITEM: ATOMS id type xu yu zu\n")
            rows = np.column_stack([ids, positions * side / SIDE])
            file.write("%d 1 %g %g %g\n" * atoms % tuple(rows.ravel().tolist()))


def xyz(path: Path, atoms: int, frames: int) -> None:
    walk = np.random.default_rng(atoms).normal(size=(frames, 3 * atoms)).cumsum(axis=0)
    with path.open("w") as file:
        for step, frame in enumerate(walk.tolist()):
            file.write(f"{atoms}\n i = {step}, time = {step / 2:.3f}\n")
            file.write("Ar %15.10f %15.10f %15.10f\n" * atoms % tuple(frame))


def workbook(path: Path, tracks: int, frames: int) -> None:
    walk = np.random.default_rng(tracks).normal(size=(tracks, frames, 2)).cumsum(axis=1).round(4)
    book = openpyxl.Workbook(write_only=True)
    (sheet := book.create_sheet()).append(["particle", "frame", "x", "y"])
    for track, frame in np.ndindex(tracks, frames):
        sheet.append([track, frame, *walk[track, frame].tolist()])
    book.save(path)


FILES: dict[str, Callable[[Path], None]] = {
    "plain.dump": partial(dump, atoms=5000, frames=200),
    "few atoms.dump": partial(dump, atoms=5, frames=60_000),
    "few atoms, breathing box.dump": partial(dump, atoms=12, frames=40_000, breathing=0.002),
    "few atoms.xyz": partial(xyz, atoms=12, frames=40_000),
    "tracks.xlsx": partial(workbook, tracks=500, frames=300),
    "come and go.dump": partial(dump, atoms=1500, frames=400, leaving=0.02),
    "come and go, ten times.dump": partial(dump, atoms=1500, frames=4000, leaving=0.02),
}


def analysed(path: Path) -> int:
    return mx.analyze(path) and path.stat().st_size


def peak_megabytes(path: Path) -> float:
    tracemalloc.start()
    analysed(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, write in FILES.items():
            write(Path(folder, name))
        costs = race({name: partial(analysed, Path(folder, name)) for name in FILES}, rounds=3)
        for name, cost in costs.items():
            size = (path := Path(folder, name)).stat().st_size
            memory = f", {peak_megabytes(path):.0f} MB of memory" if "come" in name else ""
            print(
                f"{name}: {size / 1e6:.1f} MB in {cost * size:.2f} s, {cost * 1e9:.1f} ns a byte, "
                f"{cost / costs['plain.dump']:.1f}× a plain dump's{memory}"
            )
