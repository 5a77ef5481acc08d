"""Fits the estimator's prior.toml again, from a first guess: python -m benchmarks.prior

The first time takes 40 to 80 minutes on two cores, and keeps 20 GB of runs. Later fits reuse them.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from memexp_engine.analysis.estimators import prior
from memexp_engine.kernels.jit import Array
from memexp_engine.runs.pool import cores

from ..calibration.mixtures import KINDS
from .cases import Case, boxed, drawn, named, plain, simulated
from .descent import Descent
from .sample import Group, Sample, joined, sampled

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
_PASSES, _RATE = 36, 0.1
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


def _sampled(cases: Callable[[], Iterable[Case]]) -> tuple[Sample, list[Group]]:
    return sampled(cases())


def all_runs() -> tuple[Sample, list[Group]]:
    parts = [simulated, named, plain, boxed, *(partial(drawn, kind) for kind in KINDS)]
    with ProcessPoolExecutor(cores()) as pool:
        return joined(pool.map(_sampled, parts))


if __name__ == "__main__":
    descent = Descent(*all_runs(), guess())
    descent.descend(_PASSES, _RATE)
    prior.FILE.write_text(as_text(descent.log_weights), encoding="utf-8")
