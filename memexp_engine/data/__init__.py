"""Users' own data: read, checked, and analysed like a simulation. The faces use these names."""

from ..readers import example
from ..readers.hints import Hints
from ..readers.notes import Notes
from ..readers.registry import formats
from ..readers.tables.columns import ROLES
from .analyze import examine_all
from .flux import KINDS, SYSTEMS, Conditions, examine_flux
from .per_track import per_track_csv

__all__ = [
    "KINDS",
    "ROLES",
    "SYSTEMS",
    "Conditions",
    "Hints",
    "Notes",
    "examine_all",
    "examine_flux",
    "example",
    "formats",
    "per_track_csv",
]
