"""A table of 5 million rows, against trackpy's emsd: python -m benchmarks.speed.tables"""

import numpy as np
import pandas as pd
import trackpy

import memexp_engine as mx

from .timing import race

if __name__ == "__main__":
    tracks, length, rng = 10_000, 500, np.random.default_rng(0)
    positions = rng.normal(size=(tracks, length, 2)).cumsum(axis=1).reshape(-1, 2)
    frames = (rng.integers(0, 5000, (tracks, 1)) + np.arange(length)).ravel()
    columns = {"frame": frames, "particle": np.repeat(np.arange(tracks), length)}
    table = pd.DataFrame({**columns, "x": positions[:, 0], "y": positions[:, 1]})
    table = table.sort_values("frame", kind="stable", ignore_index=True)
    rivals = {
        "trackpy": lambda: len(trackpy.emsd(table, mpp=1, fps=1)) and 1,
        "memexp": lambda: mx.analyze(table) and 1,
    }
    costs = race(rivals, rounds=1)
    for name, cost in costs.items():
        print(f"{name}: {cost:.1f} s, {costs['trackpy'] / cost:.1f}×")
