"""The diffusion of a sphere in a viscous liquid. All quantities are in SI."""

import math

from ...units import BOLTZMANN_SI

_CUBIC_BOX = 2.837297  # Yeh and Hummer (2004)


def stokes_einstein(kelvin: float, viscosity: float, radius: float = 1.0) -> float:
    """D = kT / 6πηR. Without a radius, that is D times the radius."""
    return BOLTZMANN_SI * kelvin / (6 * math.pi * viscosity * radius)


def yeh_hummer(kelvin: float, viscosity: float, side: float) -> float:
    """What D lacks in a periodic cube with this side, against an infinite liquid."""
    return _CUBIC_BOX * BOLTZMANN_SI * kelvin / (6 * math.pi * viscosity * side)
