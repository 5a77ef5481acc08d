"""Fits the estimator's prior.toml again, starting from its weights: python -m benchmarks.prior

The first time takes about an hour on two cores, and keeps 10 GB of runs. Then it takes 15 minutes.
"""

from itertools import chain

import numpy as np

from memexp_engine.analysis.estimators import prior
from memexp_engine.kernels.jit import Array

from .cases import drawn, named, plain, simulated
from .descent import Descent
from .sample import sampled

_FAMILIES = {"level": (100, 100), "echo": (400, 30)} | {
    name: (5, 5) for name in prior.CLASSES["from lag 0"] if "endless" in name
}
_GUESS = {
    **{(start, name): each for start in prior.STARTS for name, each in _FAMILIES.items()},
    ("echo", "without memory"): (3e-4, 3e-4),
    ("echo", "after a turn"): (0.01, 0.01),
    ("tail", "after a turn"): (0.01, 0.01),
    ("tail", "against the memory"): (0.03, 0.03),
    **{
        ("delay", each): (min(1, 2.4 * 5.6**-at),) * 2
        for at, each in enumerate(prior.CLASSES["delay"])
    },
}
"""For a fall and a rise, where the runs do not decide. All other weights are guessed to be 1."""
_STAGES = (12, 0.04), (10, 0.015)  # passes, and their rate
_HEADER = f"""\
# The weights of the ways in which S may end, as [{", ".join(prior.COLUMNS)}].
# `python -m benchmarks.prior` writes this file, and docs/method.md explains its tables.
"""


def guess() -> Array:
    return np.log([2 * _GUESS.get(row, (1, 1)) for row in prior.ROWS]).ravel()


def as_text(log_weights: Array) -> str:
    lines, rows = [_HEADER.rstrip()], iter(np.exp(log_weights).reshape(len(prior.ROWS), -1)[1:])
    for name, classes in prior.CLASSES.items():
        lines += ["", f'["{name}"]']
        for each in classes:
            weights = (f"{float(f'{weight:.2g}'):g}" for weight in next(rows))
            lines.append(f'"{each}" = [{", ".join(weights)}]')
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    cases = chain(named(), plain(), drawn(), simulated())
    descent = Descent(*sampled(cases), prior.log_weights(), guess())
    for stage in _STAGES:
        descent.descend(*stage)
    prior.FILE.write_text(as_text(descent.log_weights), encoding="utf-8")
