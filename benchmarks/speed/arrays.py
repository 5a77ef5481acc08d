"""mx.analyze, errors included, against freud's windowed MSD: python -m benchmarks.speed.arrays"""

import freud
import numpy as np

import memexp_engine as mx

from .timing import race

SHAPES = (20_000, 500, 3), (2000, 3000, 3), (100_000, 50, 3)


def compare(shape: tuple[int, ...]) -> None:
    positions = np.random.default_rng(0).normal(size=shape).cumsum(axis=0)
    rivals = {
        "freud": lambda: freud.msd.MSD(mode="window").compute(positions) and positions.size,
        "memexp": lambda: mx.analyze(positions) and positions.size,
    }
    costs = race(rivals, rounds=3)
    for name, cost in costs.items():
        print(f"{shape}, {name}: {cost * 1e9:.1f} ns a value, {costs['freud'] / cost:.1f}×")


if __name__ == "__main__":
    for shape in SHAPES:
        compare(shape)
