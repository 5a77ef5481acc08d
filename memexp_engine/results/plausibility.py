"""Finds numbers in an opened file that no run or analysis can have written."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .channel import Channel, Curves, PowerLaw
from .result import Result, Species
from .spreading import Spreading
from .sweep import Reweighted, Sweep
from .tensor import PrincipalAxis
from .values import Estimate, Profile

_MOST_LAGS, _LARGEST = 1e18, 1e300
_POSITIVE: dict[type, tuple[str, ...]] = {
    Result: ("tau0", "samples"),
    Species: ("particles",),
    Channel: ("prefactor",),
    Curves: ("width", "S_to_D", "omega"),
    PowerLaw: ("start",),
    Sweep: ("tau0",),
    Spreading: ("samples", "times"),
}
_NOT_NEGATIVE: dict[type, tuple[str, ...]] = {
    Result: ("particles",),
    Estimate: ("error",),
    Channel: ("cutoff",),
    Curves: ("t", "msd_t", "C_error", "S_error", "msd_error", "D_omega_error"),
    PrincipalAxis: ("angle_error",),
    PowerLaw: ("amplitude",),
    Profile: ("error",),
    Reweighted: ("effective_samples", "paths"),
}


def impossibilities(value: Any, path: str = "$") -> Iterator[str]:
    """Each in a few words, with its place in the file."""
    parts: Mapping[Any, Any] = {}
    if dataclasses.is_dataclass(value):
        yield from (f"`{path}.{name}` {fault}" for name, fault in _faults(value))
        parts = vars(value)
    elif isinstance(value, Mapping | tuple):
        parts = value if isinstance(value, Mapping) else dict(enumerate(value))
    for name, part in parts.items():
        yield from impossibilities(part, f"{path}.{' '.join(str(name).split())[:40]}")


def _faults(value: Any) -> Iterator[tuple[str, str]]:
    for name in _POSITIVE.get(type(value), ()):
        if (found := getattr(value, name)) is not None and not np.all(np.greater(found, 0)):
            yield name, "must be above zero"
    for name in _NOT_NEGATIVE.get(type(value), ()):
        if (found := getattr(value, name)) is not None and np.any(found < 0):
            yield name, "must not be negative"
    for name, found in vars(value).items():
        if isinstance(found, float | np.ndarray) and np.any(np.abs(found) > _LARGEST):
            yield name, "is too large"
    match value:
        case Result() if value.tracer and not value.particles:  # a flux has none
            yield "particles", "must be above zero"
        case Result(tracer=None) if value.collective or value.species:
            yield "tracer", "is missing"
        case Result(tracer=Channel() as own, collective=Channel() as joint):
            if own.axes.keys() != joint.axes.keys():
                yield "collective", "has other axes than the tracer"
        case Curves():
            for name in "t", "msd_t", "omega":
                if not np.all(np.diff(getattr(value, name), prepend=-1) > 0):
                    yield name, "must rise"
            for name in "C", "S", "msd", "D_omega", "C_error", "S_error", "msd_error":
                if len(found := getattr(value, name)) and np.isnan(found).all():
                    yield name, "has no numbers"
        case Channel() if (value.cutoff or 0) / _MOST_LAGS > value.curves.width[0]:
            yield "cutoff", "lies far beyond the curves"
        case Sweep() if value.fit and not value.points:
            yield "fit", "has no points"
        case Sweep() if value.reweighted:
            if {*map(value.place, value.points)} - {each.place for each in value.reweighted}:
                yield "reweighted", "lacks one of the points"
        case PowerLaw() if value.stop < value.start:
            yield "stop", "lies before the start"
        case Profile():
            for name in "y", "error", *["reference"] * bool(len(value.reference)):
                if len(getattr(value, name)) != len(value.x):
                    yield name, "differs in length from x"
        case Spreading() if not 0 < len(value.times) == len(value.profiles):
            yield "profiles", "must have one for each of the times"
