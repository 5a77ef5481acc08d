"""Diffusion coefficients by the memory expansion. Only the names listed here are public."""

from .data.analyze import analyze, flux
from .errors import InputError, Notice, SimulationError
from .figures import methods as _methods  # noqa: F401
from .figures import notebook as _notebook  # noqa: F401
from .figures import plots as _plots  # noqa: F401
from .kernels.jit import kernel
from .models.contract import (
    Block,
    Curve,
    Findings,
    Model,
    Observable,
    Picture,
    Plot,
    Preset,
    Replica,
    SweepPreset,
)
from .models.lattice.files.model import lattice_model
from .models.walk import Walk
from .parameters import Choice, Quantity
from .results.channel import Channel
from .results.result import Result
from .results.spreading import Spreading
from .results.sweep import Sweep
from .results.values import Estimate
from .runs.own_models import load_model
from .runs.saved import load
from .runs.simulate import simulate
from .runs.spreading import spread
from .runs.sweeps.batch import sweep
from .units import Units
from .version import __version__

__all__ = [
    "Block",
    "Channel",
    "Choice",
    "Curve",
    "Estimate",
    "Findings",
    "InputError",
    "Model",
    "Notice",
    "Observable",
    "Picture",
    "Plot",
    "Preset",
    "Quantity",
    "Replica",
    "Result",
    "SimulationError",
    "Spreading",
    "Sweep",
    "SweepPreset",
    "Units",
    "Walk",
    "__version__",
    "analyze",
    "flux",
    "kernel",
    "lattice_model",
    "load",
    "load_model",
    "simulate",
    "spread",
    "sweep",
]
