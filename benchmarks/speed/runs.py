"""Whole runs: threads, size, the correlator's share, and the routes to D.

python -m benchmarks.speed.runs
"""

import tracemalloc
from collections.abc import Callable

import numpy as np

import memexp_engine as mx
from memexp_engine.runs.pool import Pool
from memexp_engine.runs.run import Run
from memexp_engine.runs.sampler import Sampler
from memexp_engine.runs.setup import Goal, Setup
from memexp_engine.runs.simulate import complete

from .timing import memexp, race, report


def threads() -> None:
    counts = np.zeros(2)
    for _ in range(3):
        for index in 0, 1:
            run = Run(Setup.of("ow110", {}), Goal(seconds=2), Pool(index + 1))
            complete(run)
            counts[index] += run.snapshot.samples / run.seconds
    print(f"two threads against one: {counts[1] / counts[0]:.2f}×")


def time_to_one_percent() -> None:
    command = "run ow110 --precision 0.01"
    times = [memexp(*command.split(), "--seed", str(seed))[0] for seed in range(11)]
    report(f"memexp {command}", times[1:])  # the first compiles


def sampler(size: int) -> Sampler:
    ready = Sampler(Setup.of("ow110", {"size": size}, seed=1), 0)
    list(ready.replica.equilibrate())
    return ready


def advancing(each: Sampler, intervals: int, particles: int = 1) -> Callable[[], float]:
    return lambda: each.advance_to(each.intervals + intervals) and intervals * particles


def size() -> None:
    small, large = sampler(30), sampler(96)
    costs = race({"small": advancing(small, 10240, 405), "large": advancing(large, 1024, 4147)})
    print(f"time per particle at 10× the particles: {costs['large'] / costs['small']:.2f}×")
    held = []
    for length in 30, 96:
        tracemalloc.start()
        kept = sampler(length)
        kept.advance_to(1024)
        held.append(tracemalloc.get_traced_memory()[0] / 2**20)
        tracemalloc.stop()
    print(f"memory of a replica: {held[0]:.1f} MB, and {held[1]:.1f} MB at 10× the particles")


def correlator_and_drift() -> None:
    whole, bare, plain = sampler(30), sampler(30), sampler(30)
    plain.replica._drift_samples = 0
    costs = race(
        {
            "whole": advancing(whole, 8192),
            "without correlating": lambda: sum(
                len(bare.replica.advance(1024).drift) for _ in range(8)
            ),
            "without drift": advancing(plain, 8192),
        }
    )
    print(f"share of correlating: {1 - costs['without correlating'] / costs['whole']:.0%}")
    run = Run(Setup.of("ow110", {}, seed=1), Goal(seconds=10), Pool())
    complete(run)
    channel, overhead = (
        run.snapshot.analysis.result.collective,
        costs["whole"] / costs["without drift"],
    )
    gain = (channel.plain_curves.C_error / channel.curves.C_error) ** 2 / overhead
    print(f"drift correlation costs {overhead:.2f}× the time; after 10 s, x = {channel.exponent}")
    for low, high in (1, 16), (16, 40):
        times = channel.curves.t[[low, high - 1]]
        print(
            f"  variance of C_C at equal time, t = {times} MCS: "
            f"{np.median(gain[low:high]):.0f}× smaller"
        )
    for route, cost in run.snapshot.costs.items():
        print(f"  CPU time to 1% in D_cm by {route}: {cost:.2g} s")


if __name__ == "__main__":
    mx.simulate("ow110", samples=1000)
    for study in threads, time_to_one_percent, size, correlator_and_drift:
        study()
