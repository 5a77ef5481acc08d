"""Whether a plateau may be quoted and, if not, what the motion looks like and what to do."""

import numpy as np

from ...results.channel import Status
from . import tails
from .fits import EXACTNESS
from .partial_sums import PartialSums
from .plateau import Plateau, scale_free_fit

FEWEST_VALUES = 10_000
"""Displacement components below which a memory of some tens of frames can pass unseen."""
_FEWEST_BINS = 6  # lags up to 8, or up to 16 where there is memory
LARGEST_DOUBT = 1 / 1000
LARGEST_ERROR = 0.06
"""Of a number with Gaussian errors that may be quoted. It is then hardly ever a fifth off."""
_LEAST_BEND = 9.0
_LEAST_GROWTH = 0.05
_SUSPECT = 3.0  # errors of a departure from the plateau

MESSAGES: dict[Status, str] = {
    "converged": "S(t) has reached its plateau.",
    "too little data": "There is too little data to rule out slow memory. Collect more.",
    "noisy": "The noise still hides the plateau. Collect more data.",
    "long memory": "S(t) is still changing at the longest lags: the memory outlasts the run. "
    "Run several times longer.",
    "ballistic": "The motion looks ballistic (MSD ∝ t²), so it has no D on this time scale. "
    "Remove any drift, or run longer than the velocity persists.",
    "anomalous": "So far MSD ∝ t^{power:.2f} with no plateau: anomalous diffusion, such as "
    "fractional Brownian motion, or a slow tail. Run longer to tell them apart.",
    "confined": "The motion looks confined: the MSD levels off, with no diffusion in sight. "
    "Run longer to look for a slow escape.",
    "frozen": "Nothing moves, so there is no diffusion to measure.",
    "not stationary": "The mobility changes in the course of the run. "
    "Leave out its beginning, or let the system equilibrate longer.",
}
CREEPING = (
    "S(t) seems to creep on after its plateau, which is either chance or a weak, slow memory. "
    "Collect more data to tell them apart."
)


def judge(sums: PartialSums, plateau: Plateau, values: float) -> tuple[Status, str]:
    """`values` counts the displacement components behind the curve."""
    remembers = plateau.onset > 0 and len(sums.values) >= 4
    growth, bend = scale_free_fit(sums, plateau.onset) if remembers else (0.0, np.inf)
    scale_free = bend < _LEAST_BEND and abs(growth) > _LEAST_GROWTH
    status = _status(sums, plateau, values, growth if scale_free else None)
    if status == "converged" and _creeps(sums, plateau):
        return "long memory", CREEPING
    return status, MESSAGES[status].format(power=1 + growth)


def _status(sums: PartialSums, plateau: Plateau, values: float, growth: float | None) -> Status:
    bins = len(sums.values)
    enough = values >= FEWEST_VALUES and bins >= _FEWEST_BINS + 2 * (plateau.onset > 1)
    to_come = np.abs(plateau.remainders[-3:-1]) / np.hypot(sums.errors[-3:-1], plateau.error)
    levels_off = (to_come <= 1).all() and not _strays(sums, plateau)
    sure = plateau.limit > 0 and plateau.doubt < LARGEST_DOUBT
    if enough and levels_off and growth is None and sure:
        return "converged"

    last = max(plateau.onset, np.flatnonzero(sums.is_clear).max(initial=0))
    if last >= 4 and min(sums.values[last - 4], sums.values[last]) > 0:
        rise = np.log(sums.values[last] / sums.values[last - 4])
        if rise > 0.85 * np.log(sums.times[last] / sums.times[last - 4]):
            return "ballistic"
    if growth is not None and plateau.onset >= 4 and growth > -0.85:
        return "anomalous"
    if plateau.limit < min(2.5 * plateau.error, 0.1 * sums.values.max()):
        return "confined"
    if not enough:
        return "too little data"
    return "noisy" if levels_off and plateau.onset < bins - 2 else "long memory"


def _strays(sums: PartialSums, plateau: Plateau) -> bool:
    """A large late excursion is too uncertain to move the value, but enough to withhold it."""
    late = slice(plateau.onset + 1, None)
    gap = np.abs(sums.values[late] - plateau.limit)
    clear = gap > _SUSPECT * np.hypot(sums.errors[late], plateau.error)
    return bool((clear & (gap > 0.2 * plateau.limit)).sum() >= 2)


def _creeps(sums: PartialSums, plateau: Plateau) -> bool:
    """Whether a slow relaxation of either sign stands out of what the fits leave unexplained.

    The prior all but rules out a weak one, or chance would widen the errors of free walks. To
    withhold a run now and then costs far less.
    """
    endings, start = tails.hypotheses(len(sums.values)), plateau.onset
    echoes = endings.shape[(endings.family == tails.ECHO) & (endings.start == start)]
    whiten, remainders = sums.whitening(EXACTNESS)[start:], endings.remainders[echoes]
    shapes = np.einsum("hb,ab->ha", np.diff(remainders) / remainders[:, [start]], whiten)
    unexplained = whiten @ (sums.steps + np.diff(plateau.remainders))
    errors = 1 / np.linalg.norm(shapes, axis=1)
    sizes = np.abs(shapes @ unexplained) * errors**2
    return bool((sizes > np.maximum(_SUSPECT * errors, plateau.error)).any())
