"""D at a target state from weighted paths of another (Khandkar, Chen, Ying and Ala-Nissila, 2009).

D is half the slope of the paths' weighted variance over a window of time. An early window still
remembers the start, and in a late one a few paths carry all the weight. So there is a ladder of
windows, one relaxation time apart, and the first that has forgotten the start gives D.
"""

import math

import numpy as np

from ...kernels.jit import Array
from ...results.sweep import Reweighted
from ...results.values import Estimate
from ..estimators.series import Series

WINDOWS = 10
GROUPS = 32
_WINDOW_RELAXATIONS = 2
_FIRST_WINDOW = 2  # those before it only show how strong the memory is
_FADING, _SLOWEST_FADING = math.exp(-1), 0.9  # of the memory, from one window to the next
_FEWEST_EFFECTIVE = 2000
_LEAST_SHARE = 1e-3
"""Of the paths that are effective. Below it, the weights' tail outruns any affordable sample."""
_LARGEST_ERROR = 0.1
_CLEAR = 3.5  # standard errors

_COUNT, _LOG, _WEIGHT, _SQUARED, _START, _STOP, _GROWTH = range(7)
SUMS = 7

TOO_LONG = (
    "This state relaxes, or its drive repeats, too slowly for paths of affordable length. "
    "Simulate it directly."
)
_COLLAPSED = (
    "The weights have collapsed onto a few paths. "
    "Choose a reference state closer to this one, or simulate it directly."
)
_TOO_FEW = "Only {:.0f} of the {} paths that are needed count so far. Collect more."
_NOISY = "The noise still hides D. Collect more paths, or choose a closer reference state."
_REMEMBERS = (
    "The paths still remember their start when they end or their weights thin out. "
    "Collect more, choose a closer reference state, or simulate this one directly."
)


def windows(relaxation_time: float, period: float | None) -> tuple[Array, Array]:
    """The times at which the windows start and stop. Each spans whole periods."""
    length = _WINDOW_RELAXATIONS * relaxation_time
    if period:
        length = period * max(1, round(length / period))
    starts = relaxation_time * np.arange(WINDOWS)
    return starts, starts + length


def path_sums(at_start: Array, at_stop: Array, log_weights: Array) -> Array:
    """Arrays (targets, windows, paths) in, sums (targets, GROUPS, windows, SUMS) out."""
    weights = np.exp(log_weights)
    start, stop = weights * at_start, weights * at_stop
    growth = stop * at_stop - start * at_start
    terms = np.ones_like(weights), log_weights, weights, weights**2, start, stop, growth
    sums = [each.reshape(*each.shape[:2], -1, GROUPS).sum(axis=2) for each in terms]
    return np.stack(sums, axis=-1).swapaxes(1, 2)


def reweighted(sums: Array, length: float | None) -> Reweighted:
    """From one target's sums. `length` is that of its windows, or None if they did not fit."""
    total = sums.sum(axis=0)
    paths = int(total[0, _COUNT])
    if not paths:
        message = _TOO_FEW.format(0, _FEWEST_EFFECTIVE) if length else TOO_LONG
        return Reweighted(None, Estimate(1.0, 0.0), 0.0, 0, message)

    mean_weight = _jackknife(total[:, _WEIGHT] / paths, _left_out(sums, _WEIGHT))
    # A sample that misses the heaviest weights looks better than it is. The mean log weight does
    # not depend on them, and gives the share exactly if the weights are log-normal.
    share = np.minimum(
        mean_weight.value**2 / np.maximum(total[:, _SQUARED] / paths, 1e-300),
        np.exp(np.minimum(2 * total[:, _LOG] / paths, 0)),
    )
    share = np.minimum.accumulate(share)

    def outcome(window: int, D: Estimate | None, message: str = "") -> Reweighted:
        weight = Estimate(float(mean_weight.value[window]), float(mean_weight.error[window]))
        return Reweighted(D, weight, float(share[window] * paths), paths, message)

    if length is None:
        return outcome(_FIRST_WINDOW, None, TOO_LONG)
    if share[_FIRST_WINDOW] < _LEAST_SHARE:
        return outcome(_FIRST_WINDOW, None, _COLLAPSED)
    usable = int(np.sum((share >= _LEAST_SHARE) & (share * paths >= _FEWEST_EFFECTIVE)))
    if usable <= _FIRST_WINDOW:
        message = _TOO_FEW.format(share[_FIRST_WINDOW] * paths, _FEWEST_EFFECTIVE)
        return outcome(_FIRST_WINDOW, None, message)

    spreading = _spreading(total[:usable]), _spreading((total - sums)[:, :usable])
    slopes = _jackknife(*spreading) * (1 / (2 * length))
    # The last window of the ladder has no later one to vouch for it.
    for window in range(_FIRST_WINDOW, min(usable, WINDOWS - 1)):
        noise, memory = slopes.error[window], _memory(slopes[: window + 1])
        if memory <= noise and not _is_contradicted(slopes, window):
            # A small sample that lacks heavy weights has a low value and a low error together.
            caution = 1 + _FEWEST_EFFECTIVE / (2 * share[window] * paths)
            D = Estimate(float(slopes.value[window]), float(caution * math.hypot(noise, memory)))
            if D.error > _LARGEST_ERROR * D.value:
                return outcome(window, None, _NOISY)
            return outcome(window, D)
    return outcome(usable - 1, None, _REMEMBERS)


def _left_out(sums: Array, term: int) -> Array:
    """The mean of a term without each group in turn."""
    rest = sums.sum(axis=0) - sums
    return rest[..., term] / rest[..., _COUNT]


def _spreading(sums: Array) -> Array:
    """By how much the variance grows over each window."""
    start, stop, growth = (
        sums[..., each] / sums[..., _WEIGHT] for each in (_START, _STOP, _GROWTH)
    )
    return growth - stop**2 + start**2


def _jackknife(whole: Array, left_out: Array) -> Series:
    shares = (left_out.mean(axis=0) - left_out) * (GROUPS - 1) / GROUPS
    return Series(whole, shares[None])


def _memory(slopes: Series) -> float:
    """What the last slope may have left to go, if each earlier change goes on fading.

    Memory may oscillate, so a single small change proves nothing. It may also fade more slowly
    than the model expects, which shows in what follows the last two clear changes.
    """
    changes = slopes[1:] - slopes[:-1]
    clear = np.flatnonzero(np.abs(changes.value[:-1]) > _CLEAR * changes.error[:-1])[-2:]
    ratios = changes.value[clear + 1] / changes.value[clear]
    fading = min(ratios.max(initial=_FADING), _SLOWEST_FADING)
    faded = np.abs(changes.value) * fading ** np.arange(len(changes), 0, -1)
    return float(faded.max() / (1 - fading))


def _is_contradicted(slopes: Series, window: int) -> bool:
    gaps = slopes[window + 1 :] - slopes[window : window + 1]
    return bool((np.abs(gaps.value) > _CLEAR * gaps.error).any())
