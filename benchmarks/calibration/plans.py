"""Whether `memexp plan` foretells real runs: python -m benchmarks.calibration.plans [SEEDS]

Each plan is followed with another seed. Its CPU time is compared with the forecast, and so is the
CPU time that the target really needs, which follows from the error that the run has reached.
"""

import sys
import time

import memexp_engine as mx
from memexp_engine.runs.finish import shortfall
from memexp_engine.runs.planning.pilot import plan_run

PILOT_SECONDS = 0.3
CASES = [
    ("lattice-gas", {"size": 12, "coverage": 0.75}, 0.002),
    ("lattice-gas", {"size": 12, "coupling": -1}, 0.005),
    ("ow110", {"size": 12, "temperature": 900}, 0.004),
    ("steps", {"size": 8, "binding": 1, "schwoebel": 1}, 0.03),
    ("honeycomb", {"size": 6}, 0.006),
    ("brownian", {}, 0.005),
    ("chains", {"size": 16, "coverage": 0.25, "segments": 2, "coupling": 0}, 0.008),
]


def main(seeds: int) -> None:
    ratios = []
    print("model, seed: forecast; the planned run's time, and the target's, over that forecast")
    for model, values, precision in CASES:
        mx.simulate(model, **values, samples=64)  # compiles
        for seed in range(seeds):
            options = {"seconds": PILOT_SECONDS, "seed": seed, "threads": 1}
            plan = plan_run(model, values, precision, **options).chosen
            state, started = plan.setup.model, time.process_time()
            options = {"tau0": plan.setup.tau0, "samples": plan.samples, "seed": 1000 + seed}
            result = mx.simulate(type(state), **state.values, **options, threads=1)
            spent = (time.process_time() - started) / plan.cpu_seconds
            ratios.append((spent, spent * shortfall(result, state, precision)))
            growth = plan.samples / plan.result.samples
            print(
                f"{model}, {seed}: {'≥ ' * bool(plan.unconverged)}{plan.cpu_seconds:.2g} s, "
                f"{growth:.0f} pilots; {spent:.2f}, {ratios[-1][1]:.2f}",
                flush=True,
            )
    for name, column in zip(
        ("the planned run", "the target"), zip(*ratios, strict=True), strict=True
    ):
        print(f"{name}: {sum(0.5 <= each <= 2 for each in column)} of {len(column)} within 2×")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 2)
