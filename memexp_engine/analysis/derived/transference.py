"""The share of a current that one species carries."""

from collections.abc import Callable

from ...results.values import Estimate
from ..correlation.correlator import Tally


def transference_number(
    part: Tally, total: Tally, conductivity: float, limit: Callable[[Tally], Estimate]
) -> Estimate:
    """`part` correlates a species' current with the whole one. `limit` sums a tally's expansion.

    Part and whole rise and fall together, so the error is that of their difference.
    """
    rough = limit(part).value / conductivity
    rest = limit(Tally(part.sums - rough * total.sums, total.counts))
    return Estimate(rough + rest.value / conductivity, rest.error / conductivity)
