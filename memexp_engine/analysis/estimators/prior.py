"""How likely each ending of S is beforehand.

A hypothesis falls into one class of each of a few tables, and its weight is the product of theirs.
Each class has a weight for each of the `COLUMNS`. They stand in prior.toml, which
`python -m benchmarks.prior` measures on walks with a known D and on the models.
"""

import tomllib
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from . import tails
from .fits import Fits
from .partial_sums import PartialSums

FILE = Path(__file__).with_suffix(".toml")
COLUMNS = "S falls", "S rises", "S falls in a box", "S rises in a box"
STARTS = {"from lag 0": 0, "from lag 1": 1, "from lag 2": 2, "from lag 4": 4, "from lag 16": 8}
"""The tables of the families, and the first bin for which each holds."""
_PASTS = "without memory", "after memory", "after a turn"
SCALES = {
    "share": (0.01, 0.03, 0.1, 0.2, 0.5, 1.5),
    "length": (1.6, 2.5, 4, 8, 12, 24),
    "clarity": (2, 4, 8, 16, 32),
    "delay": (2, 4, 8, 16, 32, 64, 256),
}
"""The edges between the classes of the tables that measure something."""
CLASSES = {
    **dict.fromkeys(STARTS, tuple(family.name for family in tails.FAMILIES)),
    "level": _PASTS,
    "echo": _PASTS,
    "tail": (*_PASTS, "against the memory"),
    "end": ("of itself", "with the box"),
} | {
    name: [f"{low:g} to {high:g}" for low, high in pairwise((0, *edges, np.inf))]
    for name, edges in SCALES.items()
}
ROWS = ("", ""), *((name, each) for name, classes in CLASSES.items() for each in classes)
"""All tables stacked. The first row stands for a table that does not apply."""
FIRST_ROW = {name: ROWS.index((name, classes[0])) for name, classes in CLASSES.items()}


class Course(NamedTuple):
    """By bin, from the steps before it that stand clear of the noise."""

    heading: Array  # of the last such step: +1 down, −1 up, 0 if there is none
    turns: Array  # changes of heading; the first step may be the camera's, and does not count
    remembers: Array  # whether there is such a step beyond the first

    @classmethod
    def of(cls, sums: PartialSums) -> "Course":
        signs = np.append(0, np.sign(sums.steps * sums.values[0]) * sums.is_clear)
        latest = np.maximum.accumulate(np.arange(len(signs)) * (signs != 0))
        heading, remembers = signs[latest], latest > 1
        turned = (heading[1:] != heading[:-1]) & remembers[:-1]
        return cls(heading, np.append(0, turned.cumsum()), remembers)

    @property
    def past(self) -> Array:
        """The place of each bin in `_PASTS`."""
        return 1 * self.remembers + (self.turns > 0)


@cache
def log_weights() -> Array:
    """The `COLUMNS` of each of the `ROWS`, in one line."""
    tables = tomllib.loads(FILE.read_text(encoding="utf-8"))
    return np.log([[1] * len(COLUMNS), *(tables[name][each] for name, each in ROWS[1:])]).ravel()


def entries(fits: Fits, which: Array) -> Array:
    """The places in `log_weights` that count for some of the hypotheses, shaped (6, hypotheses)."""
    sums, course, endings = fits.sums, Course.of(fits.sums), fits.endings
    family, start, size = endings.family[which], endings.start[which], fits.size[which]
    is_tail, is_echo, was_rising = family > tails.ECHO, family == tails.ECHO, course.heading < 0
    rising = np.where(is_tail, size * np.sign(sums.values[0]) < 0, was_rising[start])
    against = course.remembers[start] & (rising != was_rising[start])
    past = np.where(against, len(_PASTS), course.past[start])
    stage = np.searchsorted(list(STARTS.values()), start, "right") - 1
    cut_short = endings.cutoffs[endings.shape[which]] > fits.longest_tail

    def row(name: str, values: Array) -> Array:
        return FIRST_ROW[name] + np.searchsorted(SCALES[name], values)

    rows = (
        np.array([FIRST_ROW[name] for name in STARTS])[stage] + family,
        np.array([FIRST_ROW[name] for name in ("level", "echo", "tail")])[family.clip(0, 2)] + past,
        is_tail * (FIRST_ROW["end"] + cut_short),
        is_tail * row("share", np.abs(size) / (np.abs(fits.limit[which]) + sums.errors[start])),
        is_tail * row("clarity", fits.clarity[which]),
        is_tail * row("length", endings.length[which])
        + is_echo * row("delay", endings.reach[which]),
    )
    return len(COLUMNS) * np.array(rows) + rising + 2 * np.isfinite(fits.longest_tail)
