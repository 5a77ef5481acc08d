"""Seconds from a run's start to a converged 5% in D_T.

python -m benchmarks.speed.answers [MODEL ...]

Equilibration counts, and compilation does not. Each preset gets three seeds, or one if it is slow.
"""

import math
import statistics
import sys
import time

import memexp_engine as mx
from memexp_engine.models import MODELS
from memexp_engine.runs.pool import Pool
from memexp_engine.runs.run import Run
from memexp_engine.runs.setup import Goal, Setup

PATIENCE, SLOW = 60.0, 15.0  # seconds


def time_to_answer(setup: Setup) -> tuple[float, str]:
    """Infinite if there is none within PATIENCE, and then with the last status."""
    run, started = Run(setup, Goal(), Pool()), time.perf_counter()
    status, checked = "equilibrating", 0
    run.start()
    try:
        while (elapsed := time.perf_counter() - started) < PATIENCE:
            if run.phase == "sampling" and run.snapshot.samples > 1.2 * checked:
                checked, tracer = run.snapshot.samples, run.snapshot.analysis.channel("tracer")
                status = f"{tracer.status}, ±{tracer.D.relative_error:.0%}"
                if tracer.converged and tracer.D.relative_error <= 0.05:
                    return elapsed, ""
            time.sleep(0.05)
        return math.inf, status
    finally:
        run.pause()


def cell(key: str, preset: str) -> str:
    times = []
    for seed in range(3):
        seconds, status = time_to_answer(Setup.of(key, {}, preset=preset, seed=seed))
        if seconds > SLOW and not times:
            return f"over {PATIENCE:.0f} ({status})" if status else f"{seconds:.0f}"
        times.append(seconds)
    return f"{statistics.median(times):.1f} ({max(times):.1f})"


if __name__ == "__main__":
    for key in sys.argv[1:] or MODELS:
        mx.simulate(key, preset=list(MODELS[key].presets)[1], samples=256)  # compiles
        cells = (f"`{preset}` {cell(key, preset)}" for preset in MODELS[key].presets)
        print(f"| `{key}` |", "; ".join(cells), "|", flush=True)
