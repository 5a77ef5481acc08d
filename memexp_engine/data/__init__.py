"""Users' own data: read, checked, and analysed like a simulation. `app` uses these names."""

from ..readers import example
from ..readers.flux_options import FluxOptions
from ..readers.info import DataError, SourceInfo
from ..readers.options import AnalysisOptions, Option
from ..readers.registry import formats
from ..readers.roles import ROLES
from .examination import Examination
from .request import Request, examine

__all__ = [
    "ROLES",
    "AnalysisOptions",
    "DataError",
    "Examination",
    "FluxOptions",
    "Option",
    "Request",
    "SourceInfo",
    "examine",
    "example",
    "formats",
]
