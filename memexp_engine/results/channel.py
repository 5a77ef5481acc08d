"""A channel: the expansion of one stream of increments, against itself or another."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..units import Units
from .tensor import Tensor
from .values import Arrays, Estimate, Named, Observable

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
    "finite size",
    "rare events",
]
OWN_DIRECTIONS = (
    "Each replica picks its own direction for its rows or other order, so the error along one "
    "axis does not shrink until they turn. Use the mean over all axes."
)


@dataclass(frozen=True, eq=False, repr=False)
class Curves(Arrays):
    """C, S and the MSD per particle, summed over the channel's axes.

    Point i of C lies at the lag `t[i]`; point i of S is the mean of S over the lags from `t[i]`
    to `t[i] + width[i]`. The MSD is measured directly, at the times `msd_t`. The spectrum
    `D_omega` is in the unit of D, at the angular frequencies `omega`.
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
    omega: np.ndarray = field(default_factory=lambda: np.empty(0))
    D_omega: np.ndarray = field(default_factory=lambda: np.empty(0))
    D_omega_error: np.ndarray = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        super().__post_init__()
        groups = [
            (self.t, self.width, self.C, self.C_error, self.S, self.S_error),
            (self.msd_t, self.msd, self.msd_error),
            (self.omega, self.D_omega, self.D_omega_error),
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
class Ending(Arrays):
    """How S reaches its limit: the mean of the fitted curves, which goes on past the last lag."""

    weights: Mapping[str, float]  # the posterior probability of each kind, the likeliest first
    t: np.ndarray
    S: np.ndarray

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.weights or not 0 < len(self.t) == len(self.S):
            raise ValueError("the fitted ending is incomplete")


@dataclass(frozen=True)
class PowerLaw:
    """|C(t)| = amplitude × t^−exponent between the times `start` and `stop`.

    Where C is not quite straight, the exponent of either half of that window differs by `bend`.
    If the window was found automatically, the exponent's error includes the bend, and the bend
    is no less than the noise could hide.
    """

    exponent: Estimate
    amplitude: float
    start: float
    stop: float
    bend: float = 0.0
    bend_included: bool = False

    @property
    def with_bend(self) -> Estimate:
        """The exponent to compare with a theory, or with a fit over another window."""
        if self.bend_included:
            return self.exponent
        return Estimate(self.exponent.value, math.hypot(self.exponent.error, self.bend))

    @property
    def scope(self) -> str:
        """The window in words, and the bend if it exceeds the error."""
        bend = f", bend ±{self.bend:.2g}" * (self.bend > self.exponent.error)
        return f"t = {self.start:.3g} to {self.stop:.4g}{bend}"


@dataclass(frozen=True, kw_only=True)
class Identity:
    """What a channel says of itself, so that nothing downstream needs a list of kinds."""

    name: str
    label: str
    symbol: str
    unit: str  # of the coefficient
    curve_unit: str  # of C, S and the MSD
    prefactor: float = 1.0  # by which the stream's products are multiplied
    directions: str = ""  # the axes that also have a channel each

    @property
    def is_flux(self) -> bool:
        """Whether it is a further coefficient, such as a viscosity, and no D of the particles."""
        return self.symbol == self.name

    @property
    def title(self) -> str:
        return self.label if self.is_flux else f"{self.label} {self.symbol}"

    @staticmethod
    def of_diffusion(units: Units, directions: str, particles: int) -> tuple["Identity", ...]:
        """The tracer and the collective channel."""
        tracer = Identity(
            name="tracer",
            label="Tracer",
            symbol="D_T",
            unit=units.diffusion,
            curve_unit=units.area,
            directions=directions,
        )
        collective = replace(tracer, name="collective", label="Centre of mass", symbol="D_cm")
        return tracer, replace(collective, prefactor=1 / particles)

    @staticmethod
    def of_flux(name: str, words: Observable, units: Units, directions: str = "") -> "Identity":
        unit = words.unit
        curve_unit = units.area if unit == units.diffusion else f"{unit} · {units.time}"
        return Identity(
            name=name,
            label=words.label,
            symbol=name,
            unit=unit,
            curve_unit=curve_unit,
            directions=directions,
        )


@dataclass(frozen=True)
class Channel(Identity):
    """A coefficient and the curves behind it, over all axes or along one."""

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
    D_free: Estimate | None = None  # assuming free diffusion, if measured tracks allow that
    longest_lag: float | None = None  # the time up to which the memory was examined
    ending: Ending | None = None
    tensor: Tensor | None = None  # where symmetry allows entries off the diagonal

    def __post_init__(self) -> None:
        object.__setattr__(self, "axes", Named(self.axes))
        axes = self.tensor.principal if self.tensor else ()
        if self.tensor and {len(axes), *(len(each.direction) for each in axes)} != {len(self.axes)}:
            raise ValueError("the tensor has other axes than its channel")

    @property
    def assumes_free_diffusion(self) -> bool:
        """Whether D_free is all that can be said, because the expansion lacks the data."""
        return self.D_free is not None and self.status in ("too little data", "noisy")

    @property
    def headline(self) -> Estimate:
        return self.D_free if self.D_free and self.assumes_free_diffusion else self.D

    @property
    def caution(self) -> str:
        return f"{self.symbol} is provisional. {self.message}"

    def unconverged(self, status: Status, message: str) -> "Channel":
        """The same numbers, provisional for a reason that the curves do not show."""
        if not self.converged:
            return self
        return replace(self, converged=False, status=status, message=message)
