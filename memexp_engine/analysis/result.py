"""The immutable Result and its parts. The JSON file mirrors them key for key."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

import numpy as np

from ..parameters import Value
from ..units import Units
from ..version import __version__
from . import storage

SYMBOLS = {"tracer": "D_T", "collective": "D_cm"}
Item = TypeVar("Item")
Status = Literal[
    "converged",
    "too little data",
    "noisy",
    "long memory",
    "ballistic",
    "anomalous",
    "confined",
    "frozen",
    "not stationary",
    "doubtful data",
]


class Named(Mapping[str, Item]):
    """A read-only mapping whose keys are attributes too: `axes["x"]` or `axes.x`."""

    def __init__(self, items: Mapping[str, Item]) -> None:
        self.__dict__.update(items)

    def __getitem__(self, name: str) -> Item:
        return self.__dict__[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.__dict__)

    def __len__(self) -> int:
        return len(self.__dict__)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A result cannot be changed.")

    def __repr__(self) -> str:
        return repr(self.__dict__)


@dataclass(frozen=True)
class Estimate:
    """A value and one standard error."""

    value: float
    error: float

    @property
    def relative_error(self) -> float:
        return self.error / abs(self.value) if self.value else math.inf

    def __mul__(self, other: "Estimate") -> "Estimate":
        """The product of two independent estimates."""
        error = math.hypot(self.value * other.error, self.error * other.value)
        return Estimate(self.value * other.value, error)

    def __str__(self) -> str:
        """Rounded to two digits of the error: 0.0017761 ± 0.0000031, (2.24 ± 0.31)e-5."""
        if not self.error > 1e-12 * abs(self.value):
            return f"{self.value:.6g}"
        last_digit = int(f"{self.error:.1e}".split("e")[1]) - 1
        size = math.floor(math.log10(max(abs(self.value), self.error)))
        power = 0 if size >= -3 and last_digit <= 0 and size < 6 else size
        digits = max(power - last_digit, 0)
        text = f"{self.value / 10**power:.{digits}f} ± {self.error / 10**power:.{digits}f}"
        return f"({text})e{power}" if power else text


@dataclass(frozen=True, eq=False)
class Arrays:
    """A group of read-only arrays."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and storage.plain(self) == storage.plain(other)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(vars(self))})"


@dataclass(frozen=True, eq=False, repr=False)
class Curves(Arrays):
    """C, S and the MSD per particle, summed over the channel's axes.

    Point i of C lies at the lag `t[i]`; point i of S is the mean of S over the lags from `t[i]`
    to `t[i] + width[i]`. The MSD is measured directly, at the times `msd_t`.
    """

    t: np.ndarray
    width: np.ndarray
    C: np.ndarray
    C_error: np.ndarray
    S: np.ndarray
    S_error: np.ndarray
    msd_t: np.ndarray
    msd: np.ndarray
    msd_error: np.ndarray
    S_to_D: float  # 1 / (2 d τ0)

    def __post_init__(self) -> None:
        super().__post_init__()
        groups = [
            (self.t, self.width, self.C, self.C_error, self.S, self.S_error),
            (self.msd_t, self.msd, self.msd_error),
        ]
        if not len(self.t) or any(len(set(map(len, group))) > 1 for group in groups):
            raise ValueError("the curves differ in length")

    def msd_from_terms(self, terms: float) -> tuple[np.ndarray, np.ndarray]:
        """Times, and the MSD that the leading term and the next `terms` terms alone give."""
        tau0 = self.width[0]
        last = np.searchsorted(self.t, (terms + 0.5) * tau0) - 1
        slope = self.S[np.minimum(np.arange(len(self.S)), last)]
        return self.t + self.width, np.cumsum(slope * self.width / tau0)


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Arrays):
    """A model's own curve."""

    x: np.ndarray
    y: np.ndarray
    error: np.ndarray
    reference: np.ndarray  # empty if there is none


@dataclass(frozen=True)
class PowerLaw:
    """|C(t)| = amplitude × t^−exponent between the times `start` and `stop`."""

    exponent: Estimate
    amplitude: float
    start: float
    stop: float


@dataclass(frozen=True)
class Channel:
    """The tracer or the collective motion, over all axes or along one."""

    D: Estimate  # provisional unless `converged`
    D_msd: Estimate | None
    D_dmf: Estimate
    D_leading: Estimate
    D_over_dmf: Estimate | None
    exponent: Estimate | None
    converged: bool
    status: Status
    message: str
    cutoff: float | None
    power_law: PowerLaw | None
    estimator: Literal["displacements", "drift correlation"]
    generalised_dmf: bool  # no jumps were counted, so D_dmf is the leading term
    curves: Curves
    plain_curves: Curves | None = None  # from displacements, when `curves` are not
    axes: Mapping[str, "Channel"] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "axes", Named(self.axes))

    def unconverged(self, status: Status, message: str) -> "Channel":
        """The same numbers, provisional for a reason that the curves do not show."""
        if not self.converged:
            return self
        return replace(self, converged=False, status=status, message=message)


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(storage.Saveable):
    """All that a run or an analysis found, and enough to repeat it."""

    format: int = storage.FORMAT
    version: str = __version__
    model: str | None
    parameters: Mapping[str, Value]
    seed: int | None
    samples: int
    tau0: float
    units: Units
    particles: int
    tracer: Channel
    collective: Channel | None
    xi: Estimate | None = None
    D_C: Estimate | None = None
    observables: Mapping[str, Estimate | None] = field(default_factory=dict)
    transport: Mapping[str, Channel] = field(default_factory=dict)  # viscosity and the like
    profiles: Mapping[str, Profile] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in "parameters", "observables", "transport", "profiles":
            object.__setattr__(self, name, Named(getattr(self, name)))

    @property
    def channels(self) -> dict[str, Channel]:
        collective = {"collective": self.collective} if self.collective else {}
        return {"tracer": self.tracer, **collective, **self.transport}

    def _repr_html_(self) -> str:
        from .notebook import show_result  # Matplotlib takes a while to import

        return show_result(self)

    def __repr__(self) -> str:
        note = "" if self.tracer.converged else f" ({self.tracer.status})"
        D = f"{self.tracer.D} {self.units.diffusion}"
        return f"<Result of {self.model or 'a trajectory'}: D_T = {D}{note}>"
