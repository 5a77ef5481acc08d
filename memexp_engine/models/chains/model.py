"""Flexible chains on a smooth surface, the second system of Ying et al., PRB 58, 2170 (1998)."""

from collections.abc import Generator, Iterator
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...kernels import random
from ...kernels.jit import Array
from ...parameters import Quantity
from ...units import Units
from ..averaging import RunningMeans
from ..bins import Bins
from ..contract import (
    Averages,
    Block,
    Curve,
    Findings,
    Model,
    Observable,
    Picture,
    Plot,
    Preset,
    Replica,
    SweepPreset,
)
from ..drift_readings import drift_readings
from . import bond_moves
from .bond_tables import BONDS, BondRules, tabulate
from .density_waves import COARSENING, DensityWaves, Slab

_LONGEST_BOND = float(np.linalg.norm(BONDS, axis=1).max())
_SPACING = 200  # MCS between readings of the energy, and the fewest between those of the waves
_WAVE_ATTEMPTS = 60_000  # which keeps reading the waves below a tenth of the time
_SLICE_ATTEMPTS = 5_000_000
_MOST_ATTEMPTS, _MOST_MCS = 4 * 10**9, 600_000  # for each stage of equilibration


class Chains(Model):
    key = "chains"
    title = "Chain molecules"
    size_parameter = "size"
    citations = ("ying1998", "alanissila1996", "hjelt1998")
    how_equilibrated = "until most chains had moved their own size and the energy was level"
    summary = "Flexible chains that cannot overlap or cross, and so have a strong memory."
    units = Units("a", "MCS")
    presets = {
        "paper": Preset("Ying et al. 1998: dense and attractive"),
        "athermal": Preset(
            "Half covered, no attraction: quick", {"coverage": 0.5, "coupling": 0.0}
        ),
        "crowded": Preset("As dense, without the attraction", {"coupling": 0.0}),
        "dilute": Preset("Dilute: memory from the bonds alone", {"coverage": 0.1, "coupling": 0.0}),
        "long": Preset("Long chains", {"coverage": 0.4, "coupling": 0.0, "segments": 16}),
        "islands": Preset("Attraction gathers islands", {"coverage": 0.3, "coupling": -1.6}),
    }
    quick_preset = "athermal"
    sweeps = {
        "fig6": SweepPreset(
            "Fig. 6: D_cm against coverage, with and without attraction",
            {"coverage": "0.1:0.85:6", "coupling": "0,-1"},
            quantity="D_cm",
        )
    }
    observables = {
        "jump_rate": Observable("Jump rate Γ of a chain", "1/MCS"),
        "radius_of_gyration": Observable("Radius of gyration", "a"),
    }
    plots = {
        "radius": Plot(
            "Chain size",
            "radius of gyration (a)",
            "probability density",
            "How often a chain is found with each radius of gyration. Alone it swells to avoid "
            "itself; in a crowd it is squeezed, since in two dimensions chains cannot interweave.",
        ),
        "structure": Plot(
            "Density waves",
            "wavenumber q (1/a)",
            "structure factor S(q)",
            "The strength of the longest density waves in the box. Towards q = 0 it becomes 1/ξ: "
            "1 for an ideal gas, far less in a crowded layer, far more where islands form.",
        ),
    }

    coverage = Quantity(
        0.85,
        bounds=(0, 0.9),
        softbounds=(0.02, 0.9),
        step=0.01,
        symbol="θ",
        main=True,
        doc="Share of the sites under a monomer, which covers 2×2 of them",
    )
    segments = Quantity(
        6, bounds=(1, 64), softbounds=(1, 24), symbol="n", main=True, doc="Monomers in a chain"
    )
    coupling = Quantity(
        -1.0,
        bounds=(-3, 3),
        softbounds=(-1.5, 1),
        step=0.05,
        symbol="J",
        unit="kT",
        main=True,
        doc="Lennard-Jones strength between monomers of different chains; negative attracts",
    )
    size = Quantity(
        64,
        bounds=(16, 256),
        softbounds=(32, 128),
        step=2,
        symbol="L",
        doc="Sites along each side of the periodic lattice",
    )

    @property
    def particles(self) -> int:
        return round(self.coverage * self.size**2 / (4 * self.segments))

    @property
    def monomers(self) -> int:
        return self.particles * self.segments

    def check(self) -> None:
        if self.particles == 0:
            raise InputError(
                f"coverage {self.coverage:g} leaves no chain of {self.segments} segments on a "
                f"lattice of size {self.size}: raise the coverage or the size."
            )
        if self.monomers >= (self.size // 2) ** 2:
            raise InputError(
                f"coverage {self.coverage:g} rounds to {self.monomers} monomers, which leaves no "
                f"room to move on a lattice of size {self.size}: lower the coverage or raise the "
                "size."
            )

    @property
    def longest_wave(self) -> float:
        """A chain forgets its shape once it has moved by about its own length. Crowding holds it
        back 1 / (1 − θ) times more than the density at least, whose waves so count as shorter."""
        return max(self.size * (1 - self.coverage) ** 0.5, _LONGEST_BOND * self.segments)

    @property
    def default_tau0(self) -> float:
        return 50.0

    def nearest_tau0(self, tau0: float) -> float:
        return max(1, round(tau0 * self.monomers)) / self.monomers

    @property
    def gains_by_drift(self) -> bool:
        """Where memory cancels most of the leading term, the drift is noisier than the hops."""
        return self.coverage <= 0.7 and self.coverage * abs(self.coupling) <= 0.2

    def cost(self, tau0: float) -> float:
        attempt = 1e-9 * (15 - 10 * self.coverage)  # a rejection is the cheapest outcome
        return 2e-7 + 1e-8 * self.particles + attempt * tau0 * self.monomers

    def replica(self, tau0: float, rng: np.random.Generator) -> "ChainReplica":
        return ChainReplica(self, tau0, rng)

    def findings(self, averages: Averages) -> Findings:
        radius = float(np.sqrt(averages["squared_radius"]))
        xi, warnings = self.layer.thermodynamic_factor(averages, radius)
        coarsening = self.layer.coarsening(averages)
        return Findings(
            dmf=averages["jump_rates"] / (2 * self.segments**2),
            xi=xi,
            observables={"jump_rate": averages["jump_rates"].sum(), "radius_of_gyration": radius},
            curves={
                "radius": Curve(self.radius_bins.centres, averages["radius_density"]),
                "structure": Curve(self.layer.wavenumbers, averages["structure"]),
            },
            warnings=(*warnings, COARSENING) if coarsening else warnings,
            equilibrated=not coarsening,
        )

    @cached_property
    def rules(self) -> BondRules:
        return tabulate(self.size, self.coupling)

    @property
    def layer(self) -> Slab:
        return Slab(self.size, self.particles, self.segments, attractive=self.coupling < 0)

    @cached_property
    def radius_bins(self) -> Bins:
        """Up to nearly twice the size of a lone chain, which grows as n^¾."""
        return Bins(0, 1.6 * self.segments**0.75, 30)

    def packed(self, rng: np.random.Generator) -> Array:
        """Chains at random places along a path that fills the box: (chains, segments, 2)."""
        side = self.size // 2
        path = []
        for band, bottom in enumerate(range(0, side, 2)):
            # Zigzags two monomers wide keep the chains from lying parallel. Each column is
            # climbed from below, so that the next band begins just above this one's end.
            rows = range(bottom, min(bottom + 2, side))
            path += [(x, y) for x in range(side)[:: (-1) ** band] for y in rows]
        gaps = np.sort(rng.integers(side**2 - self.monomers + 1, size=self.particles))
        places = gaps[:, None] + np.arange(self.monomers).reshape(self.particles, -1)
        return 2 * np.array(path)[places]


class ChainReplica(Replica):
    def __init__(self, model: Chains, tau0: float, rng: np.random.Generator) -> None:
        self.model, self._tau0 = model, tau0
        self.state = bond_moves.start(model.rules, model.packed(rng))
        self.stream = random.new_stream(rng)
        self._drift_samples = model.gains_by_drift * drift_readings(
            tau0, round(tau0 * model.monomers)
        )
        self._means = RunningMeans()
        self._waves = DensityWaves(model.layer)

    def equilibrate(self) -> Iterator[None]:
        rules = self.model.rules
        # The packed start is forgotten ten times faster without the attraction.
        self.settled = yield from self._relax(rules._replace(interacting=False))
        if rules.interacting:
            self.settled = yield from self._relax(rules)

    def _relax(self, rules: BondRules) -> Generator[None, None, bool]:
        """Run until most chains have moved their own size, and the energy has levelled off.

        `settle` would wait for many of the energy's slow equilibrium fluctuations too.
        """
        most = min(_MOST_MCS, _MOST_ATTEMPTS // self.model.monomers) // _SPACING
        travelled, record, review = np.zeros((2, self.model.particles)), np.empty(0), 64
        while len(record) < most:
            moved, energies = self._slice(rules)
            travelled, record = travelled + moved, np.concatenate([record, energies])
            yield
            squared_distance = np.median(np.square(travelled).sum(axis=0))
            far = squared_distance > 3 + 1.5 * self.squared_radii().mean()
            if far and len(record) >= review:
                _, early, _, late = np.array_split(record, 4)
                if abs(late.mean() - early.mean()) <= late.std() + 1e-9:
                    return True
                review = len(record) * 3 // 2
        return False

    def _slice(self, rules: BondRules) -> tuple[Array, Array]:
        """Some 50 ms at most. Returns the displacements, and readings of the contact energy."""
        attempts = _SPACING * self.model.monomers
        count = int(np.clip(_SLICE_ATTEMPTS // attempts, 1, 32))
        moved, energies = np.empty((count, 1, 2, self.model.particles), np.float32), np.empty(count)
        for reading in range(count):
            bond_moves.advance(rules, self.state, self.stream, attempts, moved[reading], 0)
            energies[reading] = bond_moves.contact_energy(rules, self.state)
        return moved.sum(axis=(0, 1)), energies

    def advance(self, intervals: int) -> Block:
        model, jumps = self.model, np.zeros(2)
        attempts = round(self._tau0 * model.monomers)
        moved = np.empty((intervals, 2, model.particles), np.float32)
        drift = np.empty((intervals, 2, 1))
        between_waves = max(_SPACING * model.monomers, _WAVE_ATTEMPTS)
        part = intervals if self._waves.finished else -(-between_waves // attempts)
        for first in range(0, intervals, part):
            rows = moved[first : first + part]
            hops, drift[first : first + part] = bond_moves.advance(
                model.rules, self.state, self.stream, attempts, rows, self._drift_samples
            )
            jumps += hops
            if not self._waves.finished:
                self._waves.add(bond_moves.positions_of(model.rules, self.state))
        squared = self.squared_radii()
        self._means.add(
            intervals,
            jump_rates=jumps / (model.particles * intervals * self._tau0),
            squared_radius=squared.mean(),
            radius_density=model.radius_bins.capped_density(np.sqrt(squared)),
        )
        return Block(moved, drift if self._drift_samples else None)

    def squared_radii(self) -> Array:
        shapes = bond_moves.bonds_of(self.state).reshape(self.model.particles, -1, 2).cumsum(axis=1)
        return shapes.var(axis=1).sum(axis=1)

    def averages(self) -> Averages:
        return {**self._means.means(), **self._waves.averages()}

    def picture(self) -> Picture:
        size = self.model.size
        centres = bond_moves.positions_of(self.model.rules, self.state) + 0.5
        return Picture((size, size), centres, 0.8, beads=self.model.segments, hopping=True)
