"""A 1 GB LAMMPS dump from file to D, against MDAnalysis: python -m benchmarks.speed.dumps

Each contender runs in a process of its own, so its time includes its imports. A dump a tenth as
long shows how time and memory grow.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ATOMS, SIDE = 5000, 60
OURS = "import sys, memexp_engine as mx; print(mx.analyze(sys.argv[1]).tracer.D)"
THEIRS = """
import sys, warnings, numpy, MDAnalysis
from MDAnalysis.analysis.msd import EinsteinMSD
warnings.simplefilter("ignore")
universe = MDAnalysis.Universe(sys.argv[1], format="LAMMPSDUMP")
msd = EinsteinMSD(universe, fft=True).run().results.timeseries
print(f"{numpy.polyfit(range(1, 11), msd[1:11], 1)[0] / 6:.5f}")
"""


def write(path: Path, size: int) -> None:
    """Free walkers with D = 0.1, unwrapped, which spares MDAnalysis its slow unwrapping."""
    rng = np.random.default_rng(0)
    positions, step = rng.uniform(0, SIDE, (ATOMS, 3)), 0
    with path.open("w") as file:
        while file.tell() < size:
            positions += rng.normal(0, 0.2**0.5, positions.shape)
            file.write(f"ITEM: TIMESTEP\n{(step := step + 100)}\nITEM: NUMBER OF ATOMS\n{ATOMS}\n")
            file.write("ITEM: BOX BOUNDS pp pp pp\n" + f"0 {SIDE}\n" * 3)
            file.write("ITEM: ATOMS id type xu yu zu\n")
            rows = np.column_stack([np.arange(ATOMS) + 1, positions])
            file.write("%d 1 %g %g %g\n" * ATOMS % tuple(rows.ravel().tolist()))


def measure(program: str, path: Path) -> tuple[float, float, str]:
    """Seconds, peak megabytes, and what it printed."""
    started = time.perf_counter()
    command = [sys.executable, "-c", program, str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        printed = process.stdout.read().decode().strip()
        peak = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
    return time.perf_counter() - started, peak, printed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for size in 10**8, 10**9:
            write(path := Path(folder, f"{size}.lammpstrj"), size)
            if size < 10**9:
                measure(OURS, path)  # compiles
            ours, theirs = measure(OURS, path), measure(THEIRS, path)
            for name, (seconds, peak, D) in ("memexp", ours), ("MDAnalysis", theirs):
                print(f"{size / 1e9:g} GB, {name}: {seconds:.1f} s, {peak:.0f} MB, D = {D}")
            print(f"  speed {theirs[0] / ours[0]:.1f}×, memory {ours[1] / theirs[1]:.2f}×")
