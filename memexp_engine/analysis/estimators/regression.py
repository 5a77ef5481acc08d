"""The usual recipe for D, a straight line through the MSD. It is here to show how it misleads."""

import numpy as np

from ...results.values import Estimate
from .expansion import Expansion

FIRST_LAG, LAST_LAG = 10, 100


def msd_regressions(expansion: Expansion, to_D: float) -> list[Estimate]:
    """For each stream by itself, with the error that the residuals suggest."""
    S, lags = expansion.S, expansion.lags + expansion.widths
    if lags[-1] < LAST_LAG:
        return []
    by_stream = S.shares.sum(axis=0)
    msd = ((S.value + len(by_stream) * by_stream) * expansion.widths).cumsum(axis=1)
    used = (lags >= FIRST_LAG) & (lags <= LAST_LAG)
    (slopes, _), covariance = np.polyfit(lags[used], to_D * msd[:, used].T, 1, cov=True)
    return list(map(Estimate, slopes.tolist(), np.sqrt(covariance[0, 0]).tolist()))
