"""What the entries of hops, pairs and clusters refer to: the lattice, the species and kT."""

from dataclasses import dataclass
from functools import cached_property

from ....kernels.jit import Array
from .bonds import Shells
from .crystal import Crystal
from .document import Entry
from .limits import HIGHEST, MOST_ENTRIES
from .scales import Scales
from .system import VACANCY


@dataclass(frozen=True, eq=False)
class Setting:
    scales: Scales
    crystal: Crystal
    size: Array
    names: list[str]

    @cached_property
    def shells(self) -> Shells:
        return Shells(self.crystal)

    def energy(self, entry: Entry, low: float | None = None, high: float = HIGHEST) -> float:
        """In kT."""
        low = -high if low is None else low
        if not low <= (value := entry.number() / self.scales.kT) <= high:
            raise entry.mistake(f"This is {value:.3g} kT, and must be from {low:g} to {high:g} kT.")
        return value

    def disorder(self, entry: Entry) -> float:
        if (width := self.energy(entry, 0)) > 10:
            raise entry.mistake(f"This is {width:.3g} kT, and may be up to 10 kT.")
        return width

    def occupant(self, entry: Entry) -> str:
        """A species, or VACANCY. A species that is itself called vacancy keeps the name."""
        name = entry.choice("species", dict.fromkeys([*self.names, "vacancy"]))
        return name if name in self.names else VACANCY

    def occupants(self, entry: Entry, sites: int) -> list[list[str]]:
        """For each of so many sites, those that count there."""
        parts = entry.listed()
        if not parts and len(self.names) == 1:
            return [self.names] * sites
        if sites == 1 or len(parts) == 1:
            parts = [parts[0] if len(parts) == 1 else entry] * sites
        if len(parts) != sites or not all(each.listed() for each in parts):
            raise entry.mistake(f"Name one species, or one for each of the {sites} sites.")
        return [sorted({self.occupant(name) for name in each.listed()}) for each in parts]


def entries(entry: Entry, *keys: str) -> list[Entry]:
    """The tables of a list, which may have only these keys."""
    if len(found := entry.listed()) > MOST_ENTRIES:
        raise entry.mistake(f"There may be up to {MOST_ENTRIES} of these.")
    return [each.only(*keys) for each in found]
