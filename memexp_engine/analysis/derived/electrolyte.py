"""What follows from the charges of the species: Nernst–Einstein, and the Haven ratio."""

import math
from collections.abc import Mapping

from ...results.channel import Channel
from ...results.result import Reading, Species
from ...results.values import Estimate, Observable


def electrolyte(
    charges: Mapping[str, float], species: Mapping[str, Species], conductivity: Channel
) -> dict[str, tuple[Observable, Reading]]:
    """`charges` are times √(e²/VkT)."""
    terms = [
        (
            each.tracer.D * Estimate(charges.get(name, 0) ** 2 * each.particles, 0),
            each.tracer.converged,
        )
        for name, each in species.items()
    ]
    total = Estimate(
        sum(each.value for each, _ in terms), math.hypot(*(each.error for each, _ in terms))
    )
    # A host that does not diffuse has no plateau, and adds nothing.
    in_doubt = sum(abs(each.value) + each.error for each, converged in terms if not converged)
    settled = in_doubt < 0.02 * total.value
    ratio = total / conductivity.D if conductivity.converged and settled else None
    return {
        "nernst_einstein": (
            Observable("Nernst–Einstein conductivity", conductivity.unit),
            Reading(total, settled),
        ),
        "haven_ratio": (Observable("Haven ratio"), Reading(ratio)),
    }
