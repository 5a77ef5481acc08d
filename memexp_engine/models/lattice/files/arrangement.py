"""One arrangement of a system's particles and disorder, and its way to equilibrium."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from ....kernels import random
from ....kernels.jit import Array
from . import sampling
from .dynamics import read_drift
from .moves import SITE, SiteState
from .system import VACANT
from .tables import Tables

STRONG = 4.0
"""An interaction of so many kT calls for annealing."""
_MELTED, _STAGES = 0.5, 32  # that interaction in kT at the start of it, and its temperatures


class Arrangement:
    """Particles start as if they did not interact. Obstacles start at random, and stay there.

    A `start` gives the sites of each species instead, by its number.
    """

    def __init__(
        self, tables: Tables, rng: np.random.Generator, start: Mapping[int, Array] | None = None
    ) -> None:
        system, lattice, mobile = tables.system, tables.lattice, tables.mobile
        self.tables, self.stream = tables, random.new_stream(rng)
        blocked, empty, sites = mobile, mobile + 1, np.zeros(system.sites, SITE)
        sites["row"], sites["code"] = tables.pattern * (lattice.slots + lattice.partners), empty
        sites["bit"], sites["basis"], places = VACANT, tables.basis, {}
        for number, each in sorted(
            enumerate(system.species), key=lambda each: each[1].allowed.sum()
        ):
            free = np.flatnonzero((sites["code"] == empty) & each.allowed[tables.basis])
            free = rng.permutation(free)
            if each.mobile:
                energies = tables.terms.of_sites[tables.basis[free], number]
                free = in_order_of_filling(free, energies, rng)
            places[number] = (start[number] if start else free[: each.count]).astype(np.uint32)
            sites["code"][places[number]] = min(number, blocked)
        groups: list[Array] = [
            *(places[number] for number in range(mobile)),
            np.flatnonzero((sites["code"] == empty) & system.usable[tables.basis]),
        ]
        self.edges = np.cumsum([0, *map(len, groups)])
        self.particles = int(self.edges[-2])
        place = np.concatenate(groups).astype(np.uint32)
        sites["occupant"] = 2**31  # no mover's number
        sites["occupant"][place] = np.arange(len(place))

        def with_species(weights: Array, numbers: range) -> Array:
            for number in numbers if lattice.partners or lattice.extras else ():
                sampling.introduce(lattice, sites, weights, places[number], number)
            return weights

        self.fields = with_species(self._site_weights(rng), range(mobile, len(system.species)))
        """The weights without the mobile particles."""
        weights, jumps = (
            with_species(self.fields.copy(), range(mobile)),
            np.zeros(len(lattice.hops), np.int64),
        )
        together = np.zeros((mobile, mobile + 1, 3))
        self.state = SiteState(sites, place, weights, self._disorder(rng), jumps, together)
        self.trials = max(4 * int(self.edges[-1] - np.diff(self.edges).max()), 1)
        """In a sweep: enough to move all but the most numerous kind of occupant."""

    def _site_weights(self, rng: np.random.Generator) -> Array:
        system = self.tables.system
        energies = self.tables.terms.of_sites[:, : self.tables.mobile]
        if not (energies.any() or len(self.tables.terms.felt) or system.disorder):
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

    def relax(self, sweeps: int, coldness: float = 1.0) -> Array:
        """The energy change of each sweep."""
        changes, tables = np.zeros(sweeps), self.tables
        edges = np.unique(self.edges)  # a lattice of swaps may have no vacancy
        if len(self.fields) and len(edges) > 2:
            fixed = tables.lattice, self.state, tables.allowed, edges, self.stream
            sampling.swap(*fixed, self.trials, coldness, changes)
        return changes

    def anneal(self, sweeps: int) -> Iterator[None]:
        """Melt it and cool it slowly, and keep the outcome unless that is clearly higher.

        Strong interactions can lock a random start far above its ground state.
        """
        before, energy = [each.copy() for each in self.state[:3]], self.energy()
        spread = self.relax(16).cumsum().std()
        for coldness in np.geomspace(_MELTED / self.tables.strongest, 1, _STAGES):
            self.relax(max(sweeps // _STAGES, 1), coldness)
            yield
        if self.energy() > energy + 4 * spread + 2:
            for array, old in zip(self.state[:3], before, strict=True):
                array[:] = old

    def energy(self) -> float:
        """In kT, over that of the lattice without its mobile particles."""
        if not len(self.fields):
            return 0.0
        sites, places = self.state.sites.copy(), self.state.place[: self.particles]
        sites["bit"][places] = VACANT
        return sampling.energy(self.tables.lattice, sites, self.fields.copy(), places)

    def expected_hops(self, rng: np.random.Generator) -> Array:
        """Like `state.jumps` in a unit of time, from the trial insertion of one of each species."""
        hops, state, tables = np.zeros(len(self.state.jumps)), self.state, self.tables
        for code, (first, stop) in enumerate(pairwise(self.edges[:-1])):
            # Loosely bound particles are tried more often, or a rare one would weigh too much.
            weights = state.weights[state.place[first:stop] * tables.mobile + code]
            loose = (weights.min() / weights) ** 2
            chances = (loose / loose.sum() + 1 / len(loose)) / 2
            chosen = min(int(np.searchsorted(chances.cumsum(), rng.random())), len(loose) - 1)
            trial = state._replace(sites=state.sites.copy(), weights=state.weights.copy())
            own = np.zeros_like(hops)
            sampling.expect_hops(tables.lattice, trial, first + chosen, tables.allowed, own)
            hops += own / chances[chosen]
        return hops

    def hop_rate(self) -> float:
        """Of all particles together, as they now stand."""
        drift = np.zeros((self.tables.mobile + 2, 3))
        return read_drift(self.tables.lattice, self.state, self.particles, drift)[0]


def in_order_of_filling(sites: Array, energies: Array, rng: np.random.Generator) -> Array:
    """As Fermi's law would fill them. Swaps alone are slow to find the last empty trap."""
    if not np.ptp(energies):
        return sites
    return sites[np.argsort(energies + rng.logistic(size=len(sites)))]


def annealing_sweeps(arrangement: Arrangement) -> int:
    """As many as take some 20 ms, or a few in a large system."""
    return int(
        np.clip(4e6 / arrangement.trials / (3 + arrangement.tables.lattice.partners), 32, 2048)
    )


def typical_hop_rate(tables: Tables) -> float:
    """From a short search for equilibrium. It is the same every time, so that τ₀ is."""
    arrangement = Arrangement(tables, np.random.default_rng(0))
    if tables.strongest > STRONG:
        arrangement.relax(8)
        list(arrangement.anneal(annealing_sweeps(arrangement)))
    # A rare particle that has left a trap may make half of the rate, so one look is not enough.
    looks = int(np.clip(200_000 // arrangement.trials, 6, 48)) if len(arrangement.fields) else 1
    rates = []
    for _ in range(looks):
        arrangement.relax(int(np.clip(4000 // arrangement.trials, 1, 8)))
        rates.append(arrangement.hop_rate())
    rate = np.mean(rates[looks // 3 :])
    # All may happen to be hemmed in.
    return float(rate or tables.hops["rate"].max())
