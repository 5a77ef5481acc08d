"""Whether vacancies take a solute with them, or send it the other way."""

import math

from ...results.values import Estimate


def drag_ratio(solute: Estimate, cross: Estimate, correlation: float) -> Estimate:
    """L_sv / L_ss, from the solute's Onsager coefficient and that between it and its host.

    The vacancies' flux is minus the sum of the two. The ratio is positive where they drag the
    solute along. `correlation` is that between the noise of `solute` and of minus `cross`.
    """
    ratio = -cross.value / solute.value
    one, other = ratio * solute.error, cross.error
    variance = one**2 + other**2 - 2 * max(one, 0) * other * correlation
    return Estimate(ratio - 1, math.sqrt(max(variance, 0)) / solute.value)
