"""The Result of a run or of a trajectory, and its numbers by name."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from ..parameters import Value
from ..units import Units, diffusion_factor
from . import publication
from .channel import Channel
from .storage import Saveable
from .values import Estimate, Named, Observable, Profile
from .windows import Windows

_METHODS = {"expansion": "D", "MSD": "D_msd", "DMF": "D_dmf"}
_EXPONENTS = {"exponent": "tracer", "exponent_cm": "collective"}
_RATIOS = {"D_T_over_dmf": "tracer", "D_cm_over_dmf": "collective"}
OF_THE_MEMORY = {**_EXPONENTS, **_RATIOS, "cutoff": "tracer"}
_DERIVED = {
    "D_T_over_dmf": Observable("Tracer D / DMF"),
    "D_cm_over_dmf": Observable("Centre of mass D / DMF"),
    "xi": Observable("Thermodynamic factor ξ"),
    "exponent": Observable("Tracer exponent x"),
    "exponent_cm": Observable("Collective exponent x"),
}


class Reading(NamedTuple):
    estimate: Estimate | None
    converged: bool = True

    def __str__(self) -> str:
        return f"{self.estimate}{' (provisional)' * (not self.converged)}" if self.estimate else "—"


Readings = Mapping[str, tuple[Observable, Reading]]


@dataclass(frozen=True)
class Species:
    particles: int
    tracer: Channel


@dataclass(frozen=True, kw_only=True)
class Facts:
    """The part of a result that its source knows without the expansion."""

    model: str | None
    parameters: Mapping[str, Value]
    seed: int | None
    samples: int
    tau0: float
    units: Units
    particles: int
    xi: Estimate | None = None
    xi_converged: bool = False  # whether it may be quoted
    observables: Mapping[str, Estimate | None] = field(default_factory=dict)
    labels: Mapping[str, Observable] = field(default_factory=dict)  # of the observables
    profiles: Mapping[str, Profile] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    provisional_observables: tuple[str, ...] = ()  # the names of those that may not be quoted
    lattice_file: str | None = None  # the text of the model
    understood: Mapping[str, str] = field(default_factory=dict)  # of that text
    fit_windows: Windows = field(default_factory=dict)  # those that the user has set
    files: tuple[str, ...] = ()  # of data, by name
    options: Mapping[str, Any] = field(default_factory=dict)  # that they were analysed with

    def with_readings(self, readings: Readings) -> Self:
        """As further observables."""
        doubtful = (name for name, (_, each) in readings.items() if not each.converged)
        return replace(
            self,
            observables={
                **self.observables,
                **{name: each[1].estimate for name, each in readings.items()},
            },
            labels={**self.labels, **{name: each[0] for name, each in readings.items()}},
            provisional_observables=(*self.provisional_observables, *doubtful),
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Facts, Saveable, publication.Citable):
    """All that a run or an analysis found, and enough to repeat it."""

    tracer: Channel | None  # None for the time series of a flux
    collective: Channel | None
    D_C: Estimate | None = None
    transport: Mapping[str, Channel] = field(default_factory=dict)  # viscosity and the like
    species: Mapping[str, Species] = field(default_factory=dict)
    onsager: Mapping[str, Mapping[str, Channel]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not (self.tracer or self.transport):
            raise ValueError("it has no channel")
        object.__setattr__(self, "onsager", {a: Named(row) for a, row in self.onsager.items()})
        for name, value in vars(self).items():
            if isinstance(value, Mapping):
                object.__setattr__(self, name, Named(value))

    @property
    def main(self) -> Channel:
        """The tracer, or else the flux."""
        return self.tracer or next(iter(self.transport.values()))

    @property
    def channels(self) -> dict[str, Channel]:
        found = self.tracer, self.collective, *self.transport.values(), *self.mixture
        return {each.name: each for each in found if each}

    @property
    def mixture(self) -> list[Channel]:
        """The species' channels, unless there is one species and they copy the overall ones."""
        return self._of_species if len(self.species) > 1 else []

    @property
    def _of_species(self) -> list[Channel]:
        entries = {each.name: each for row in self.onsager.values() for each in row.values()}
        return [*(each.tracer for each in self.species.values()), *entries.values()]

    @property
    def provisional(self) -> tuple[str, ...]:
        """A warning for each coefficient that may not be quoted."""
        return tuple(each.caution for each in self.channels.values() if not each.converged)

    @property
    def settings(self) -> dict[str, Any]:
        """What repeats a run, but for its length."""
        return {"model": self.model, **self.parameters, "tau0": self.tau0, "seed": self.seed}

    @property
    def quantities(self) -> list[str]:
        """The names that `read` takes."""
        symbols = [each.symbol for name, each in self.channels.items() if name != each.symbol]
        collective = ["D_C", "xi"] if self.collective else []
        memory = [name for name in OF_THE_MEMORY if self.channel_behind(name)]
        return [*symbols, *collective, *memory, *self.observables]

    def channel(self, name: str, axis: str | None = None) -> Channel | None:
        """By its name or its symbol. D_C is proportional to the collective one."""
        every = *self.channels.values(), *self._of_species
        named = (each for each in every if name in (each.name, each.symbol))
        whole = self.collective if name == "D_C" else next(named, None)
        return whole.axes.get(axis or "", whole) if whole else None

    def channel_behind(self, name: str, axis: str | None = None) -> Channel | None:
        """The channel that one of the `quantities` is read from, if any."""
        return self.channel(
            name if name in self.observables else OF_THE_MEMORY.get(name, name), axis
        )

    def read(self, name: str, axis: str | None = None, method: str = "expansion") -> Reading:
        """The estimate of one of the `quantities`, and whether it may be quoted."""
        if channel := self.channel(name, axis):
            estimate = getattr(channel, _METHODS[method])
            converged = channel.converged or method == "DMF"
            if name == "D_C":
                estimate = estimate * self.xi if estimate and self.xi else None
                converged = converged and self.xi_converged
            return Reading(estimate, converged)
        if method != "expansion":
            return Reading(None)
        if channel := self.channel_behind(name, axis):
            if name in _EXPONENTS:
                return Reading(channel.exponent)
            cutoff = Estimate(channel.cutoff, 0.0) if channel.cutoff else None
            return Reading(channel.D_over_dmf if name in _RATIOS else cutoff, channel.converged)
        if name == "D_free":
            return Reading(self.main.D_free, self.main.converged)
        if name == "xi":
            return Reading(self.xi, self.xi_converged)
        return Reading(self.observables.get(name), name not in self.provisional_observables)

    def label(self, name: str) -> Observable:
        """For an axis, which cannot show a symbol's subscript."""
        if channel := self.channel(name):
            words = "Collective D" if name == "D_C" else channel.title.partition("_")[0]
            return Observable(words, channel.unit)
        if name == "D_free":
            return Observable("D over the times seen", self.main.unit)
        if name == "cutoff" and name not in self.observables:
            return Observable("Tracer cut-off time", self.units.time)
        return self.labels.get(name) or _DERIVED.get(name) or Observable(name)

    def plot(
        self,
        name: str = "sums",
        ax: Any = None,
        *,
        channel: str | None = None,
        axis: str | None = None,
    ) -> Any:
        """Draw a plot, such as "sums", "memory", "msd" or "dmf", and return the Matplotlib axes.

        `channel` is a name or a symbol, such as "D_cm". Without `ax`, it opens a new figure.
        """
        return publication.plot(self, name, ax, channel=channel, axis=axis)

    def in_customary_unit(self, estimate: Estimate, unit: str) -> tuple[Estimate, str]:
        """A D in cm²/s for atoms and in µm²/s for tracks, or a conductivity in S/cm, and its unit.

        Any other number comes back as it is.
        """
        if unit == "S/m":
            return estimate * Estimate(0.01, 0), "S/cm"
        customary = next(
            (each for name, each in self.labels.items() if name.endswith("m2_s")), None
        )
        if unit != self.units.diffusion or not customary:
            return estimate, unit
        factor = diffusion_factor(self.units, Units(customary.unit[:2], "s"))
        return estimate * Estimate(factor, 0), customary.unit

    def __repr__(self) -> str:
        main, source = self.main, self.model or ("a trajectory" if self.tracer else "a series")
        note = "over the times seen" if main.assumes_free_diffusion else main.status
        value = f"{main.symbol} = {main.headline} {main.unit}"
        return f"<Result of {source}: {value}{f' ({note})' * (not main.converged)}>"
