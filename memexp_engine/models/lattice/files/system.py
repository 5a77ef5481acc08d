"""What a file describes once its parameters have values. All energies here are in kT."""

from dataclasses import dataclass

from ....kernels.jit import Array
from .bonds import Bonds
from .crystal import Crystal
from .scales import Scales

RULES = "metropolis", "midpoint", "initial"


@dataclass(frozen=True, eq=False)
class SpeciesSpec:
    name: str
    count: int
    charge: float
    allowed: Array  # at each of the cell's sites
    energies: Array  # likewise
    mobile: bool


@dataclass(frozen=True, eq=False)
class Pair:
    species: tuple[str, str]
    bonds: Bonds
    energy: float


@dataclass(frozen=True, eq=False)
class Hop:
    species: list[str]
    bonds: Bonds
    frequency: float
    barrier: float
    rule: str
    disorder: float


@dataclass(frozen=True, eq=False)
class System:
    scales: Scales
    crystal: Crystal
    size: Array  # cells along each vector
    species: list[SpeciesSpec]  # the mobile ones first
    pairs: list[Pair]
    hops: list[Hop]  # where two cover the same bond, the later counts
    disorder: float  # of the sites' energies

    @property
    def cells(self) -> int:
        return int(self.size.prod())

    @property
    def sites(self) -> int:
        return self.cells * len(self.crystal.places)

    @property
    def mobile(self) -> list[SpeciesSpec]:
        return [each for each in self.species if each.mobile]
