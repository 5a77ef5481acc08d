"""What all lattice gases share: sizes, impurities, tables of rates, and the replica."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import ClassVar

import numpy as np

from ...errors import InputError
from ...kernels import random
from ...kernels.jit import Array
from ...parameters import Quantity
from ...units import Units
from ..averaging import RunningMeans
from ..contract import Averages, Block, Findings, Model, Observable, Picture, Replica
from ..drift_readings import drift_readings
from ..equilibration import settle
from . import exchange, hops
from .hop_tables import OFFSETS, TAKEN, Rules, tabulate
from .reservoir import NO_XI, Reservoir, thermodynamic_factor, variance_without_interactions

Neighbours = Mapping[tuple[int, int], Array]
"""For each offset from a site, 1 or 0: whether a particle is there, in every possible case."""


def size(default: int, step: int = 1) -> Quantity:
    doc = "Sites along each side of the periodic lattice"
    return Quantity(default, bounds=(6, 512), softbounds=(8, 128), step=step, symbol="L", doc=doc)


def coverage(default: float) -> Quantity:
    doc = "Share of the sites that hold a particle"
    return Quantity(
        default, bounds=(0, 1), softbounds=(0.01, 0.99), step=0.01, symbol="θ", main=True, doc=doc
    )


def impurities(main: bool = True) -> Quantity:
    doc = "Share of the sites that are blocked, placed anew for each replica"
    return Quantity(
        0.0, bounds=(0, 1), softbounds=(0, 0.3), step=0.005, symbol="c", main=main, doc=doc
    )


class LatticeModel(Model):
    """Particles that hop to empty nearest-neighbour sites, in random order.

    A subclass declares `size`, `coverage` and `impurities`, and gives the energy and the rate.
    """

    units = Units("a", "MCS")
    size_parameter = "size"
    how_equilibrated = "by moving particles to sites anywhere, until the energy was stationary"
    observables: ClassVar[Mapping[str, Observable]] = {
        "jump_rate": Observable("Jump rate Γ", "1/MCS")
    }
    neighbours: ClassVar[int] = 4  # how many of the OFFSETS the energy depends on

    size: Quantity
    coverage: Quantity
    impurities: Quantity

    @property
    def energy_unit(self) -> float:
        """The energy, in kT, of which `added_energy` gives whole multiples."""
        raise NotImplementedError

    def added_energy(self, at: Neighbours) -> Array:
        """The interaction energy that a particle adds by coming among these neighbours."""
        return at[1, 0] + at[-1, 0] + at[0, 1] + at[0, -1]

    def acceptance(self, change: Array) -> Array:
        """The probability of a hop that changes the interaction energy by `change` kT.

        Several rows make several kinds of hop; see `hop_kinds`.
        """
        return np.exp(-np.maximum(change, 0))

    def hop_kinds(self, x: Array, y: Array) -> Array:
        """The row of `acceptance` for each site and direction (+x, −x, +y, −y)."""
        return np.zeros((len(x), 4), int)

    def site_energy(self, x: Array, y: Array) -> Array:
        """The substrate's energy in kT. It must be in detailed balance with `acceptance`."""
        return np.zeros(len(x))

    def filling_order(self, x: Array, y: Array, rng: np.random.Generator) -> Array:
        """Sites with low values are filled first. Order melts much faster than it grows."""
        return np.zeros(len(x))

    def measure(self, occupied: Array) -> Averages:
        """The model's own quantities in one configuration, indexed [x, y]."""
        return {}

    def draw(self, particles: Array, obstacles: Array) -> Picture:
        return Picture((self.size, self.size), particles + 0.5, 0.42, obstacles + 0.5, hopping=True)

    @property
    def particles(self) -> int:
        return round(self.coverage * self.size**2)

    @property
    def period(self) -> int:
        """Of the substrate, along x."""
        return 1

    @property
    def longest_wave(self) -> float:
        return self.size

    @property
    def blocked(self) -> int:
        return round(self.impurities * self.size**2)

    def check(self) -> None:
        if (
            self.coverage + self.impurities > 1 + 1e-9
            or self.particles + self.blocked > self.size**2
        ):
            raise InputError(
                f"coverage {self.coverage:g} plus impurities {self.impurities:g} needs more sites "
                "than there are: lower one of them, so that they add up to at most 1."
            )
        if self.particles == 0:
            raise InputError(
                f"coverage {self.coverage:g} leaves no particles on a lattice of size "
                f"{self.size}: raise the coverage or the size."
            )

    def nearest_tau0(self, tau0: float) -> float:
        return max(1, round(tau0 * self.particles)) / self.particles

    def cost(self, tau0: float) -> float:
        return 2e-7 + self.particles * (4e-9 * tau0 + 4e-9)

    def replica(self, tau0: float, rng: np.random.Generator) -> "LatticeReplica":
        return LatticeReplica(self, tau0, rng)

    def findings(self, averages: Averages) -> Findings:
        by_axis = averages["jump_rates"].reshape(-1, 2, 2).sum(axis=(0, 2))
        xi = thermodynamic_factor(averages, self.particles)
        full = self.particles + self.blocked == self.size**2
        return Findings(
            dmf=by_axis / 2,
            xi=xi,
            # D_cm is at fixed N and ξ is not, which matters in a small box.
            xi_bias=1 / self.size**2,
            observables={"jump_rate": by_axis.sum()},
            warnings=(NO_XI,) * (xi is None and not full),
        )

    @cached_property
    def coordinates(self) -> tuple[Array, Array]:
        return np.divmod(np.arange(self.size**2), self.size)

    @cached_property
    def ideal(self) -> bool:
        """Whether all arrangements have the same energy."""
        return not (self.energy_unit or np.ptp(self.site_energy(*self.coordinates)))

    @cached_property
    def rules(self) -> Rules:
        masks, offsets = np.arange(1 << self.neighbours), OFFSETS[: self.neighbours]
        units = self.added_energy({at: masks >> bit & 1 for bit, at in enumerate(offsets)})
        changes = np.arange(-np.ptp(units), np.ptp(units) + 1) * self.energy_unit
        return tabulate(
            size=self.size,
            units=units,
            unit=self.energy_unit,
            rates=np.atleast_2d(self.acceptance(changes)),
            kinds=self.hop_kinds(*self.coordinates),
            site_energy=self.site_energy(*self.coordinates),
        )


class LatticeReplica(Replica):
    def __init__(self, model: LatticeModel, tau0: float, rng: np.random.Generator) -> None:
        self.model, self._rng, self._tau0 = model, rng, tau0
        self._attempts = round(tau0 * model.particles)
        self._drift_samples = drift_readings(tau0, self._attempts)
        self.stream = random.new_stream(rng)

        shuffled = rng.permutation(model.size**2).astype(np.uint32)
        self._blocked, self._open = np.split(shuffled, [model.blocked])
        order = model.filling_order(*model.coordinates, rng)[self._open]
        chosen = self._open[np.argsort(order, kind="stable")[: model.particles]]
        self.sites = rng.permutation(chosen)
        self.masks = np.zeros(model.size**2, np.uint16)
        self.masks[self._blocked] = TAKEN
        exchange.place(model.rules, self.masks, self.sites)

        self._means = RunningMeans()
        self._elapsed = 0.0
        self._reservoir: Reservoir | None = None

    def equilibrate(self) -> Iterator[None]:
        model = self.model
        if model.ideal:  # its random start is in equilibrium, and its ξ needs no twin
            self.state = hops.start(model.rules, self.masks, self.sites)
            return
        sweeps = int(np.clip(400_000 // model.particles, 1, 256))

        def energy_changes() -> Array:
            changes = np.zeros(sweeps)
            exchange.relocate(model.rules, self.masks, self.sites, self.stream, changes)
            return changes

        most = min(2**14, 40_000_000 // model.particles)
        self.settled = yield from settle(energy_changes, least=256, most=most, changes=True)
        self.state = hops.start(model.rules, self.masks, self.sites)
        open_sites, stream = np.sort(self._open), random.new_stream(self._rng)
        self._reservoir = Reservoir(
            exchange.OpenLattice(model.rules, self.masks, open_sites, stream), model.particles
        )
        for _ in range(0, 512, sweeps):
            self._reservoir.sample(sweeps)
            yield

    def advance(self, intervals: int) -> Block:
        model = self.model
        moved, drift = hops.advance(
            model.rules, self.state, self.stream, intervals, self._attempts, self._drift_samples
        )
        self.sites = hops.sites_of(self.state)
        self._elapsed += intervals * self._tau0
        if self._reservoir:  # about a tenth of the time goes to ξ
            self._reservoir.sample(1 + intervals * self._attempts // (20 * model.size**2))
        self._means.add(intervals, **model.measure(self.occupied()))
        return Block(moved, drift if self._drift_samples else None)

    def occupied(self) -> Array:
        grid = np.zeros(self.model.size**2, bool)
        grid[self.sites] = True
        return grid.reshape(self.model.size, self.model.size)

    def averages(self) -> Averages:
        by_column = self.state.jumps.reshape(-1, 4)
        return {
            **self._means.means(),
            **(self._reservoir.averages() if self._reservoir else self._ideal_averages),
            "jump_rates": by_column / (self.model.particles * self._elapsed),
        }

    @cached_property
    def _ideal_averages(self) -> Averages:
        if len(self._open) == self.model.particles:
            return {"single_phase": 0.0}
        return variance_without_interactions(np.zeros(len(self._open)), self.model.particles)

    def picture(self) -> Picture:
        particles, obstacles = (
            np.column_stack(np.divmod(sites, self.model.size)).astype(float)
            for sites in (self.sites, self._blocked)
        )
        return self.model.draw(particles, obstacles)
