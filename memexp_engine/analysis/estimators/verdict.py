"""Whether a plateau may be quoted and, if not, what the motion looks like and what to do."""

import numpy as np

from ...results.channel import Status
from .anomalous import anomalous_fit
from .endings import SLOW_RELAXATION, all_endings
from .fits import SHAPE_TOLERANCE
from .partial_sums import PartialSums
from .plateau import Plateau

FEWEST_VALUES = 10_000
"""Displacement components below which a memory of some tens of frames can pass unseen."""
_FEWEST_BINS = 6  # lags up to 8, or up to 16 where there is memory
ACCEPTED_PROBABILITY = 1 / 1000
"""Of a large error in a D that may be quoted."""
LARGEST_ERROR = 0.06
"""Of a number with Gaussian errors that may be quoted. It is then hardly ever a fifth off."""
_PLATEAU_WINS = 9.0  # the χ² by which a plateau must beat S ∝ t^α: three standard deviations
_NEARLY_NORMAL = 0.05  # an |α| that is not called anomalous
_NEARLY_BALLISTIC = 0.85  # the α above which motion is ballistic; below −0.85 it is confined
_TWO_OCTAVES = 4  # bins
_SIGNIFICANT = 3.0  # errors of a departure from the plateau
_LARGE_DEPARTURE = 0.2  # of the limit
_ZERO_ERRORS, _ZERO_SHARE = 2.5, 0.1  # a limit under so many errors, and this of S's peak, is zero

MESSAGES: dict[Status, str] = {
    "converged": "S(t) has reached its plateau. The memory was examined up to a lag of "
    "{lags:,} τ₀, and a slower one would not show.",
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
STILL_RELAXING = (
    "S(t) seems to creep on after its plateau, which is either chance or a weak, slow memory. "
    "Collect more data to tell them apart."
)


def judge(sums: PartialSums, plateau: Plateau, values: float) -> tuple[Status, str]:
    """The status and its message. `values` counts the displacement components behind the curve."""
    has_memory = plateau.onset > 0 and len(sums.values) >= _TWO_OCTAVES
    alpha, margin = anomalous_fit(sums, plateau.onset) if has_memory else (0.0, np.inf)
    anomalous = margin < _PLATEAU_WINS and abs(alpha) > _NEARLY_NORMAL
    status = _status(sums, plateau, values, alpha if anomalous else None)
    if status == "converged" and _still_relaxes(sums, plateau):
        return "long memory", STILL_RELAXING
    return status, MESSAGES[status].format(power=1 + alpha, lags=sums.edges[-1])


def _status(sums: PartialSums, plateau: Plateau, values: float, alpha: float | None) -> Status:
    """`alpha` is given if S ∝ t^α fits as well as a plateau."""
    bins = len(sums.values)
    enough = values >= FEWEST_VALUES and bins >= _FEWEST_BINS + 2 * (plateau.onset > 1)
    to_come = np.abs(plateau.remainders[-3:-1]) / np.hypot(sums.errors[-3:-1], plateau.error)
    levels_off = (to_come <= 1).all() and not _departs_late(sums, plateau)
    sure = plateau.limit > 0 and plateau.large_error_probability < ACCEPTED_PROBABILITY
    if enough and levels_off and alpha is None and sure:
        return "converged"

    last = max(plateau.onset, np.flatnonzero(sums.is_clear).max(initial=0))
    first = last - _TWO_OCTAVES
    if first >= 0 and min(sums.values[first], sums.values[last]) > 0:
        rise = np.log(sums.values[last] / sums.values[first])
        if rise > _NEARLY_BALLISTIC * np.log(sums.times[last] / sums.times[first]):
            return "ballistic"
    if alpha is not None and plateau.onset >= _TWO_OCTAVES and alpha > -_NEARLY_BALLISTIC:
        return "anomalous"
    if plateau.limit < min(_ZERO_ERRORS * plateau.error, _ZERO_SHARE * sums.values.max()):
        return "confined"
    if not enough:
        return "too little data"
    return "noisy" if levels_off and plateau.onset < bins - 2 else "long memory"


def _departs_late(sums: PartialSums, plateau: Plateau) -> bool:
    """A large late excursion is too uncertain to move the value, but enough to withhold it."""
    late = slice(plateau.onset + 1, None)
    gap = np.abs(sums.values[late] - plateau.limit)
    clear = gap > _SIGNIFICANT * np.hypot(sums.errors[late], plateau.error)
    return bool((clear & (gap > _LARGE_DEPARTURE * plateau.limit)).sum() >= 2)


def _still_relaxes(sums: PartialSums, plateau: Plateau) -> bool:
    """Whether a slow relaxation of either sign stands out of what the fits leave unexplained.

    The prior all but rules out a weak one, or chance would widen the errors of free walks. To
    withhold a run now and then costs far less.
    """
    endings, start = all_endings(len(sums.values)), plateau.onset
    slow = endings.shape[endings.are(SLOW_RELAXATION) & (endings.start == start)]
    whiten, remainders = sums.whitening(SHAPE_TOLERANCE)[start:], endings.remainders[slow]
    shapes = np.einsum("hb,ab->ha", np.diff(remainders) / remainders[:, [start]], whiten)
    unexplained = whiten @ (sums.steps + np.diff(plateau.remainders))
    errors = 1 / np.linalg.norm(shapes, axis=1)
    sizes = np.abs(shapes @ unexplained) * errors**2
    return bool((sizes > np.maximum(_SIGNIFICANT * errors, plateau.error)).any())
