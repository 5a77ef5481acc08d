"""The exponent α of a mean square displacement, from three lags."""

import numpy as np

from ...kernels.jit import Array
from ...results.values import Estimate
from ..estimators.series import jackknife, jackknife_means

_ALPHAS = np.linspace(-0.995, 3.005, 401)
_FEWEST_GROUPS, _MOST_GROUPS = 8, 64


def exponent_of_squares(squares: Array, lags: Array) -> Estimate | None:
    """α of MSD = A t^α + b, in which the constant b takes up noise and blur.

    `squares` are squared displacements, as (lags, origins). None if they are too few, or fall.
    """
    origins = squares.shape[1]
    count = min(origins // (3 * lags[-1]), _MOST_GROUPS)
    if count < _FEWEST_GROUPS:
        return None
    groups = np.add.reduceat(squares, np.arange(count) * origins // count, axis=1).T
    near, far = np.diff(jackknife_means(groups)).T
    if near.min() <= 0 or far.min() <= 0:
        return None
    powers = np.diff(lags ** _ALPHAS[:, None])
    value, error = jackknife(np.interp(far / near, powers[:, 1] / powers[:, 0], _ALPHAS))
    return Estimate(float(value), float(error))
