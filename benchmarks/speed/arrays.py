"""mx.analyze, errors included, against freud's windowed MSD: python -m benchmarks.speed.arrays"""

import freud
import numpy as np

import memexp_engine as mx

from .timing import race

if __name__ == "__main__":
    positions = np.random.default_rng(0).normal(size=(20_000, 500, 3)).cumsum(axis=0)
    rivals = {
        "freud": lambda: freud.msd.MSD(mode="window").compute(positions) and positions.size,
        "memexp": lambda: mx.analyze(positions) and positions.size,
    }
    costs = race(rivals, rounds=3)
    for name, cost in costs.items():
        print(f"{name}: {cost * 1e9:.1f} ns a value, {costs['freud'] / cost:.1f}×")
