"""What each route to D costs: the paper's claim of a hundredfold saving, put to the test."""

import numpy as np

from ...kernels.jit import Array
from .expansion import Expansion

TOLERANCE = 0.01


def route_costs(
    plain: Expansion, best: Expansion, limit: float, noise: float, cutoff: float, spent: float
) -> dict[str, float | None]:
    """CPU time to a root mean square error of 1%, each route at its own best lag.

    A route's variance is measured, and falls as 1/time. Its bias follows from the best partial
    sums, taken to equal `limit` beyond `cutoff`. None: no lag within reach is unbiased enough.
    The `noise` of that limit is taken out of the bias, as more time would remove it.
    """
    excess = np.where(best.lags < cutoff, best.S.value - limit, 0.0)
    excess = np.sign(excess) * np.sqrt(np.maximum(excess**2 - noise**2, 0))
    excess_msd = np.interp(plain.msd_lags, best.lags + best.widths, (excess * best.widths).cumsum())
    octave = plain.msd_lags[2:] - plain.msd_lags[:-2]

    def cost(bias: Array, error: Array) -> float | None:
        room = (TOLERANCE * limit) ** 2 - bias**2
        # Every later lag must do as well, or a chance crossing of the limit would count.
        fair = np.logical_and.accumulate(room[::-1] > 0)[::-1]
        return float(spent * np.min(error[fair] ** 2 / room[fair])) if fair.any() else None

    costs = {
        "MSD ratio": cost(excess_msd / plain.msd_lags, plain.msd.error / plain.msd_lags),
        "MSD slope": cost(
            (excess_msd[2:] - excess_msd[:-2]) / octave,
            (plain.msd[2:] - plain.msd[:-2]).error / octave,
        ),
        "expansion": cost(excess, plain.S.error),
    }
    if best is not plain:
        costs["drift correlation"] = cost(excess, best.S.error)
    return costs
