"""Transport coefficients from a time series."""

from .conditions import KINDS, SYSTEMS, Conditions
from .expansion import examine_flux, flux

__all__ = ["KINDS", "SYSTEMS", "Conditions", "examine_flux", "flux"]
