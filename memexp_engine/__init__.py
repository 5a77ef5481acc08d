"""Diffusion coefficients by the memory expansion. Only the names listed here are public."""

from .analysis.matano import Spreading
from .analysis.result import Estimate, Result
from .analysis.sweep import Sweep
from .errors import InputError, SimulationError
from .runs.analyze import analyze
from .runs.saved import load
from .runs.simulate import simulate
from .runs.spreading import spread
from .runs.sweeps.batch import sweep
from .version import __version__

__all__ = [
    "Estimate",
    "InputError",
    "Result",
    "SimulationError",
    "Spreading",
    "Sweep",
    "__version__",
    "analyze",
    "load",
    "simulate",
    "spread",
    "sweep",
]
