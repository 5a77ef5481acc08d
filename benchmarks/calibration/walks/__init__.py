"""Stationary walks whose diffusion coefficient is known exactly, sorted by their physics.

The `SIMPLE` walks each show one kind of memory, and the estimator was developed on them. The
`HELD_OUT` walks imitate real systems, and were written without sight of it. Set no constant on
those.
"""

from . import cages, cameras, fluids, polymers, solids, swimmers
from .anomalous import ballistic, confined, fractional, outlasting
from .cages import caged, distant_cages, power_law_cage, stretched, tail, two_cages
from .cameras import blurred, free, intermittent, noisy
from .fluids import bead_in_water, hydrodynamic, lorentz_gas, oscillating, persistent
from .gaussian import Walk
from .hopping import Hopping
from .polymers import rouse
from .solids import back_hops, even_barriers, random_barriers
from .swimmers import tumbling

__all__ = [
    "HELD_OUT",
    "SIMPLE",
    "Hopping",
    "Walk",
    "ballistic",
    "confined",
    "fractional",
    "outlasting",
]

SIMPLE: list[Walk | Hopping] = [
    *(free(), noisy(0.5), noisy(2), blurred(), intermittent()),
    *(caged(time) for time in (3, 20, 100)),
    *(two_cages(), distant_cages(), stretched(), power_law_cage(), rouse()),
    *map(tail, (30, 100, 1000, 10**6)),
    *(persistent(time) for time in (3, 20, 100)),
    *(oscillating(), hydrodynamic(300), hydrodynamic(30_000), bead_in_water(), lorentz_gas()),
    *(tumbling(), back_hops(), random_barriers(), even_barriers()),
]
HELD_OUT = [
    walk for each in (cameras, cages, polymers, fluids, swimmers, solids) for walk in each.HELD_OUT
]
