"""How likely each ending of S is beforehand.

A hypothesis falls into one class of each of a few tables, and its weight is the product of theirs.
Each class has a weight for each of the `COLUMNS`. They stand in prior.toml, which
`python -m benchmarks.prior` measures on walks with a known D and on the models.
"""

import tomllib
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...kernels.jit import Array
from . import tails
from .course import PASTS, Course
from .fits import Fits

FILE = Path(__file__).with_suffix(".toml")
COLUMNS = "S falls", "S rises", "S falls in a box", "S rises in a box"
STARTS = {"from lag 0": 0, "from lag 1": 1, "from lag 2": 2, "from lag 4": 4, "from lag 16": 8}
"""The tables of the families, and the first bin for which each holds."""
_BEFORE = {
    "step": (0, 1.5, 3, 6, 12, 30),
    "slowing": (-np.inf, 0, 0.2, 0.45, 0.75, 1.2),
}
"""The measures of the `Course`. Each has a table for a level, and one for a tail."""
SCALES = {
    "share": (0, 0.01, 0.03, 0.1, 0.2, 0.5, 1.5),
    "length": (0, 1.6, 2.5, 4, 8, 12, 24),
    "clarity": (0, 2, 4, 8, 16, 32),
    "delay": (0, 2, 4, 8, 16, 32, 64, 256),
} | {f"{name} before a {kind}": _BEFORE[name] for name in _BEFORE for kind in ("level", "tail")}
"""Where each class begins, in the tables that measure something."""
CLASSES = {
    **dict.fromkeys(STARTS, tuple(family.name for family in tails.FAMILIES)),
    "level": PASTS,
    "echo": PASTS,
    "tail": (*PASTS, "against the memory"),
    "end": ("of itself", "with the box"),
} | {
    name: [f"{low:g} to {high:g}" for low, high in pairwise((*edges, np.inf))]
    for name, edges in SCALES.items()
}
ROWS = ("", ""), *((name, each) for name, classes in CLASSES.items() for each in classes)
"""All tables stacked. The first row stands for a table that does not apply."""
FIRST_ROW = {name: ROWS.index((name, classes[0])) for name, classes in CLASSES.items()}


@cache
def log_weights() -> Array:
    """The `COLUMNS` of each of the `ROWS`, in one line."""
    tables = tomllib.loads(FILE.read_text(encoding="utf-8"))
    return np.log([[1] * len(COLUMNS), *(tables[name][each] for name, each in ROWS[1:])]).ravel()


def entries(fits: Fits, which: Array) -> Array:
    """The places in `log_weights` that count for some of the hypotheses, shaped (8, hypotheses)."""
    sums, course, endings = fits.sums, Course.of(fits.sums), fits.endings
    family, start, size = endings.family[which], endings.start[which], fits.size[which]
    is_tail, is_echo, was_rising = family > tails.ECHO, family == tails.ECHO, course.heading < 0
    rising = np.where(is_tail, size * np.sign(sums.values[0]) < 0, was_rising[start])
    against = course.remembers[start] & (rising != was_rising[start])
    past = np.where(against, len(PASTS), course.past[start])
    stage = np.searchsorted(list(STARTS.values()), start, "right") - 1
    kind = np.minimum(family, tails.ECHO + 1)  # a level, an echo or a tail
    cut_short = endings.cutoffs[endings.shape[which]] > fits.longest_tail

    def before(name: str) -> Array:
        level, tail = (
            _row(f"{name} before a {each}", getattr(course, name)) for each in ("level", "tail")
        )
        return np.array([level, 0 * level, tail])[kind, start]

    rows = (
        np.array([FIRST_ROW[name] for name in STARTS])[stage] + family,
        np.array([FIRST_ROW[name] for name in ("level", "echo", "tail")])[kind] + past,
        is_tail * (FIRST_ROW["end"] + cut_short),
        is_tail * _row("share", np.abs(size) / (np.abs(fits.limit[which]) + sums.errors[start])),
        is_tail * _row("clarity", fits.clarity[which]),
        is_tail * _row("length", endings.length[which])
        + is_echo * _row("delay", endings.reach[which]),
        *map(before, _BEFORE),
    )
    return len(COLUMNS) * np.array(rows) + rising + 2 * np.isfinite(fits.longest_tail)


def _row(table: str, values: Array) -> Array:
    """The table does not apply to a NaN."""
    return (FIRST_ROW[table] + np.searchsorted(SCALES[table][1:], values)) * ~np.isnan(values)
