"""One arrangement of a system's particles and disorder, and its way to equilibrium."""

import numpy as np

from ....kernels import random
from ....kernels.jit import Array
from . import sampling
from .dynamics import read_drift
from .moves import SITE, SiteState
from .tables import Tables


class Arrangement:
    """Particles start at random, and obstacles stay where they start."""

    def __init__(self, tables: Tables, rng: np.random.Generator) -> None:
        system, lattice, mobile = tables.system, tables.lattice, tables.mobile
        self.tables, self.stream = tables, random.new_stream(rng)
        blocked, empty, sites = mobile, mobile + 1, np.zeros(system.sites, SITE)
        sites["row"], sites["code"] = tables.pattern * (lattice.slots + lattice.partners), empty
        places = {}
        for number, each in sorted(
            enumerate(system.species), key=lambda each: each[1].allowed.sum()
        ):
            free = np.flatnonzero((sites["code"] == empty) & each.allowed[tables.basis])
            places[number] = rng.permutation(free)[: each.count].astype(np.uint32)
            sites["code"][places[number]] = min(number, blocked)
        groups: list[Array] = [
            *(places[number] for number in range(mobile)),
            np.flatnonzero(sites["code"] == empty),
        ]
        self.edges = np.cumsum([0, *map(len, groups)])
        self.particles = int(self.edges[-2])
        place = np.concatenate(groups).astype(np.uint32)
        sites["occupant"] = 2**31  # no mover's number
        sites["occupant"][place] = np.arange(len(place))

        def with_species(weights: Array, numbers: range) -> Array:
            for number in numbers if system.pairs else ():
                sampling.introduce(lattice, sites, weights, places[number], number)
            return weights

        self.fields = with_species(self._site_weights(rng), range(mobile, len(system.species)))
        """The weights without the mobile particles."""
        weights, jumps = (
            with_species(self.fields.copy(), range(mobile)),
            np.zeros(len(lattice.hops), int),
        )
        self.state = SiteState(sites, place, weights, self._disorder(rng), jumps)
        self.trials = 4 * int(self.edges[-1] - np.diff(self.edges).max())
        """In a sweep: enough to move all but the most numerous kind of occupant."""

    def _site_weights(self, rng: np.random.Generator) -> Array:
        system = self.tables.system
        energies = np.array([each.energies for each in system.mobile]).T
        if not (energies.any() or system.pairs or system.disorder):
            return np.empty(0)
        scatter = system.disorder * rng.normal(size=(system.sites, 1))
        return np.exp(-(energies[self.tables.basis] + scatter) / 2).ravel()

    def _disorder(self, rng: np.random.Generator) -> Array:
        tables = self.tables
        rough = {at: hop.disorder for at, hop in enumerate(tables.system.hops) if hop.disorder}
        barriers = np.zeros((tables.system.sites * bool(rough), *tables.entries.shape[1:]))
        for number, width in rough.items():
            halves = rng.normal(0, width / 2**0.5, barriers.shape[:2])
            both = halves + halves[tables.targets, tables.reverse[tables.basis]]
            barriers += both[..., None] * (tables.entries == number)[tables.basis]
        return np.exp(-barriers).astype(np.float32).ravel()

    def relax(self, sweeps: int) -> Array:
        """The energy change of each sweep."""
        changes, tables = np.zeros(sweeps), self.tables
        allowed = np.ones((tables.cell_sites, tables.mobile + 2), bool)
        allowed[:, : tables.mobile] = np.transpose([each.allowed for each in tables.system.mobile])
        if len(self.fields):
            sampling.swap(
                tables.lattice, self.state, allowed, self.edges, self.stream, self.trials, changes
            )
        return changes

    def hop_rate(self) -> float:
        """Of all particles together, as they now stand."""
        drift = np.zeros((self.tables.mobile + 2, 3))
        return read_drift(self.tables.lattice, self.state, self.particles, drift)[0]


def typical_hop_rate(tables: Tables) -> float:
    """From a short search for equilibrium. It is the same every time, so that τ₀ is."""
    arrangement = Arrangement(tables, np.random.default_rng(0))
    # A rare particle that has left a trap may make half of the rate, so one look is not enough.
    looks = int(np.clip(200_000 // arrangement.trials, 6, 48)) if len(arrangement.fields) else 1
    rates = []
    for _ in range(looks):
        arrangement.relax(int(np.clip(4000 // arrangement.trials, 1, 8)))
        rates.append(arrangement.hop_rate())
    rate = np.mean(rates[looks // 3 :])
    # All may happen to be hemmed in.
    return float(rate or tables.hops["rate"].max())
