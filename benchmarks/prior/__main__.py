"""Writes the estimator's prior.toml anew, in about an hour: python -m benchmarks.prior"""

from collections.abc import Mapping

import numpy as np

from memexp_engine.analysis.estimators import prior
from memexp_engine.kernels.jit import Array

from .cases import drawn, named, simulated
from .descent import Descent

_CHOSEN = {
    ("family", "level"): (100, 100),
    ("level", "at the first bin"): (25, 1),
    ("level", "after memory"): (1, 1),
    ("family", "echo"): (400, 30),
    **{("echo", past): (3e-4, 3e-4) for past in prior.CLASSES["echo"][:3]},
    ("echo", "after memory"): (1, 1),
    ("echo", "after a turn"): (0.01, 0.01),
    **{
        ("delay", each): (min(1, 2.4 * 5.6**-at),) * 2
        for at, each in enumerate(prior.CLASSES["delay"])
    },
}
"""These set the scale, and the echoes: they are too rare for the score, but decide the verdict."""
_GUESS = _CHOSEN | {
    **{("family", each): (5, 5) for each in prior.CLASSES["family"] if "endless" in each},
    ("tail", "after a turn"): (0.01, 0.01),
    ("tail", "against the memory"): (0.03, 0.03),
    ("level", "at the second bin"): (2.5, 200),
}
"""Where the descent starts, and stays if the walks do not decide. All other weights start at 1."""
_FOR_FREE_DIFFUSION = {
    **{("level", past): (30, 1) for past in prior.CLASSES["level"][:3]},
    ("tail", "without memory"): (0.1, 0.1),
}
"""Factors on the fitted weights. Data without memory are far commoner than among the walks, and
the score does not see how seldom they would converge."""
_PASSES = 8, 20
_HEADER = """\
# The weights of the ways in which S may end, as [for an S that falls, for one that rises].
# `python -m benchmarks.prior` writes this file, and docs/method.md explains its tables.
"""


def _logs(weights: Mapping[tuple[str, str], tuple[float, float]]) -> Array:
    return np.log([weights.get(row, (1, 1)) for row in prior.ROWS]).ravel()


def guess() -> Array:
    return _logs(_GUESS)


def free() -> Array:
    return np.repeat([row is not None and row not in _CHOSEN for row in prior.ROWS], 2)


def as_text(log_weights: Array) -> str:
    lines, rows = [_HEADER.rstrip()], iter(np.exp(log_weights).reshape(-1, 2)[1:])
    for name, classes in prior.CLASSES.items():
        lines += ["", f"[{name}]"]
        for each in classes:
            falling, rising = (float(f"{weight:.2g}") for weight in next(rows))
            lines.append(f'"{each}" = [{falling:g}, {rising:g}]')
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    descent = Descent([*named(), *drawn(), *simulated()], guess(), free())
    for passes in _PASSES:
        descent.descend(passes)
    text = as_text(descent.log_weights + _logs(_FOR_FREE_DIFFUSION))
    prior.FILE.write_text(text, encoding="utf-8")
