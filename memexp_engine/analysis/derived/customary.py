"""D in the unit that its field quotes it in."""

from collections.abc import Mapping

from ...results.channel import Channel
from ...results.result import Reading, Readings, Species
from ...results.values import Estimate, Observable
from ...units import Units, diffusion_factor, in_si


def in_customary_unit(
    tracer: Channel, species: Mapping[str, Species], own: Units, wanted: Units
) -> Readings:
    """Of each species, or else of all particles. Empty if the units are not known, or are those."""
    factor = Estimate(diffusion_factor(own, wanted), 0)
    if not factor.value or in_si(own) == in_si(wanted):
        return {}
    tracers = [each.tracer for each in species.values()] if len(species) > 1 else [tracer]
    suffix = f"_{wanted.length.replace('µ', 'u')}2_s"
    return {
        each.symbol + suffix: (
            Observable("D_free" if each.assumes_free_diffusion else each.symbol, wanted.diffusion),
            Reading(each.headline * factor, each.converged),
        )
        for each in tracers
    }
