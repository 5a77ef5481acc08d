"""What every model provides. The rest of memexp knows models through this file alone."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeVar

import numpy as np
import param

from ..kernels.jit import Array
from ..parameters import Choice, Parameter, Quantity, Value, caption, unknown
from ..results.channel import Channel
from ..results.values import Observable
from ..units import Units

Outcome = TypeVar("Outcome")
Averages = Mapping[str, Any]
"""Numbers and arrays by name, each a mean over a replica's time so far."""


@dataclass(frozen=True)
class Preset:
    """Values of some parameters, under a title for the menus."""

    title: str
    values: Mapping[str, Value] = field(default_factory=dict)


@dataclass(frozen=True)
class Plot:
    """The words of one of a model's own plots."""

    title: str
    x_label: str
    y_label: str
    explanation: str
    reference: str = ""  # what the reference curve is, if there is one


@dataclass(frozen=True)
class Curve:
    """The data of a Plot. `x` and `reference` are the same in all replicas."""

    x: Array
    y: Array
    reference: Array | None = None


@dataclass(frozen=True)
class SweepPreset:
    """A sweep that is one click away. `axes` are written as on the command line."""

    title: str
    axes: Mapping[str, str]
    values: Mapping[str, Value] = field(default_factory=dict)
    quantity: str = "D_T"  # D_T, D_cm, D_C, xi, exponent, or an observable
    axis: str | None = None
    arrhenius: bool = False
    reweight: bool = False
    heat_map: bool = False


@dataclass(frozen=True)
class Block:
    """What happened in some consecutive intervals of τ0."""

    displacements: Array  # (intervals, axes, particles); float32 correlates twice as fast
    # δA, for reversible hop dynamics: (intervals, axes, 1), or with a column for each species.
    drift: Array | None = None
    # For each of the model's `transport` coefficients, the time integral of its flux, shaped
    # (intervals, components, 1) and scaled so that its "D" is the coefficient. Several columns
    # are averaged like tracers. Its δA, if it has one, goes under its name and " drift".
    fluxes: Mapping[str, Array] = field(default_factory=dict)


@dataclass(frozen=True)
class Findings:
    """What a model concludes from averages. The run gives each number its error."""

    dmf: Array | None = None  # along each axis; None where there are no jumps to count
    xi: float | None = None
    observables: Mapping[str, float] = field(default_factory=dict)
    curves: Mapping[str, Curve] = field(default_factory=dict)  # one for each of the model's plots
    warnings: tuple[str, ...] = ()
    equilibrated: bool = True  # False if the averages show otherwise; say how in the warnings
    xi_bias: float = 0.0  # a relative error of ξ that no amount of sampling removes
    species_dmf: Mapping[str, Array] = field(default_factory=dict)  # like `dmf`, in a mixture
    # (species, species, axes): what particles that move together add to the collective `dmf`
    joint_dmf: Array | None = None
    shared_vacancies: bool = False  # whether all species move by hops into the same empty sites
    force: Array | None = None  # on each particle, in kT for each length
    # Each may withhold "converged" from a channel, for a reason that its curves cannot show.
    guards: tuple[Callable[[Channel], Channel], ...] = ()


@dataclass(frozen=True)
class Picture:
    """A replica in its periodic box, for the film. The particles keep their order."""

    box: tuple[float, ...]  # two sides, or three for a box that the viewer can turn
    particles: Array  # (count, sides), inside the box
    radius: float
    obstacles: Array = field(default_factory=lambda: np.empty((0, 2)))
    lines: Array = field(default_factory=lambda: np.empty((0, 2, 2)))  # (count, ends, 2)
    landscape: Array | None = None  # an image of the potential over the box, (y, x)
    ground: Array | None = None  # heights over x, on which the particles of a line then sit
    beads: int = 1  # consecutive particles that are bonded into one molecule
    hopping: bool = False  # whether they move by hops
    shear: float = 0.0  # how far along x the box's copy above it is shifted
    hop: float = 1.0  # the length of the shortest


class Replica(ABC):
    """One copy of a system, with its own random stream. One thread uses it at a time."""

    settled = True
    """`equilibrate` sets this to False if it gives up. Results are then provisional."""

    def equilibrate(self) -> Iterator[None]:
        """Reach equilibrium, yielding every 50 ms or so. Must not depend on the clock."""
        yield from ()

    @abstractmethod
    def advance(self, intervals: int) -> Block:
        """Simulate so many intervals of τ0."""

    def advance_in_slices(self, intervals: int) -> Generator[None, None, Block]:
        """The same, yielding as `equilibrate` does. For work that `cost` cannot foresee."""
        yield from ()
        return self.advance(intervals)

    def averages(self) -> Averages:
        """Its own measurements so far, from which the model draws its `findings`."""
        return {}

    @abstractmethod
    def picture(self) -> Picture:
        """The replica as it is now."""


class Model(param.Parameterized):
    """A system with fixed, checked parameters: its Quantity and Choice attributes."""

    key: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    units: ClassVar[Units]
    presets: ClassVar[Mapping[str, Preset]] = {}
    quick_preset: ClassVar[str | None] = None  # for the menu, if the default takes long to answer
    dimensions: ClassVar[int] = 2
    anisotropic: ClassVar[bool] = False  # whether each axis must reach a target precision
    observables: ClassVar[Mapping[str, Observable]] = {}
    transport: ClassVar[Mapping[str, Observable]] = {}  # further channels of the expansion
    plots: ClassVar[Mapping[str, Plot]] = {}
    sweeps: ClassVar[Mapping[str, SweepPreset]] = {}
    no_collective: ClassVar[str] = ""  # why there is no collective D, if there is none
    temperature_parameter: ClassVar[str] = "temperature"  # a sweep of it has an Arrhenius plot
    size_parameter: ClassVar[str] = ""  # the one that `memexp plan` halves and doubles
    citations: ClassVar[tuple[str, ...]] = ()  # its sources, as keys of `figures.bibliography`
    how_equilibrated: ClassVar[str] = ""  # it ends the sentence "Each replica was equilibrated"
    lattice_file: ClassVar[str | None] = None  # the text that it was made from

    def __init__(self, /, **values: object) -> None:
        super().__init__(**{name: self.parse(name, value) for name, value in values.items()})
        self.check()

    @classmethod
    def link_name(cls) -> str:
        """What stands for the model in a link."""
        return cls.key

    @classmethod
    def declared(cls) -> dict[str, Parameter]:
        found = cls.param.objects(instance=False).items()
        return {name: each for name, each in found if isinstance(each, Quantity | Choice)}

    @classmethod
    def captions(cls) -> dict[str, Observable]:
        return {name: Observable(caption(each), each.unit) for name, each in cls.declared().items()}

    @classmethod
    def parse(cls, name: str, value: object) -> Value:
        declared = cls.declared()
        if name not in declared:
            raise unknown(f"{cls.key} parameter", name, declared)
        return declared[name].parse(value)

    @classmethod
    def preset(cls, name: str | None) -> Mapping[str, Value]:
        if name is None:
            return {}
        if not isinstance(name, str) or name not in cls.presets:
            raise unknown(f"{cls.key} preset", name, cls.presets)
        return cls.presets[name].values

    @property
    def values(self) -> dict[str, Value]:
        return {name: getattr(self, name) for name in self.declared()}

    def check(self) -> None:
        """Raise InputError if the values, each within its bounds, are impossible together."""

    @property
    def particles(self) -> int:
        """How many a replica has."""
        raise NotImplementedError

    @property
    def species(self) -> Mapping[str, int]:
        """In a mixture, how many particles each species has, in the order of a Block's columns."""
        return {}

    @property
    def scaled_charges(self) -> Mapping[str, float]:
        """By species, times √(e²/VkT), if there is a `conductivity` among its `transport`."""
        return {}

    @property
    def fluxes(self) -> Mapping[str, Observable]:
        """Those of its `transport` that it has with these parameters."""
        return self.transport

    @property
    def understood(self) -> Mapping[str, str]:
        """How its file was read, as lines under their headings, for the user to check."""
        return {}

    @property
    def driven(self) -> bool:
        """Whether there is a mean motion, which all estimators then take out."""
        return False

    @property
    def oblique(self) -> bool:
        """Whether symmetry allows off-diagonal entries in D, which the run then measures."""
        return False

    @property
    def longest_wave(self) -> float:
        """Of the density, in a periodic box. Long tails end once it has decayed."""
        return np.inf

    @property
    def default_tau0(self) -> float:
        return 1.0

    def nearest_tau0(self, tau0: float) -> float:
        """The interval closest to `tau0` that is a whole number of elementary steps."""
        return tau0

    def cost(self, tau0: float) -> float:
        """Rough CPU seconds for one interval. It sizes the blocks, so it must not be measured."""
        return 2e-8 * self.particles

    def replica(self, tau0: float, rng: np.random.Generator) -> Replica:
        """A new copy of the system, which draws all its random numbers from `rng`."""
        raise NotImplementedError

    def findings(self, averages: Averages) -> Findings:
        """Draw conclusions from the replicas' pooled averages."""
        return Findings()


def without_pauses(work: Generator[None, None, Outcome]) -> Outcome:
    """Do all its slices at once."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value


def have_settled(averages: Averages) -> bool:
    """Whether most replicas have. The run adds this average to their own."""
    return bool(averages["settled"] > 0.5)
