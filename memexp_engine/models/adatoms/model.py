"""Adatoms in a periodic potential, the last system of Ying et al., Phys. Rev. B 58, 2170 (1998)."""

import math
from collections.abc import Generator, Iterator
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...kernels import langevin, lennard_jones, neighbours, random
from ...kernels.jit import Array
from ...parameters import Quantity
from ...units import Units
from ..averaging import RunningMeans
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
    have_settled,
)
from ..equilibration import SLICE, settle
from . import surface
from .twin_boxes import NO_XI, TwinBoxes, thermodynamic_factor

CUTOFF, SIGMA = 2.5, 2 ** (-1 / 6)
_SKIN = 0.7
_CORE_ENERGY = 14.0  # kT above the pair's minimum, where the repulsion turns into a parabola
_WEAKEST_EPSILON = 0.01  # below it the core is so small that it needs ever shorter steps
_LARGEST_TWIN = 24


class Adatoms(Model):
    key = "adatoms"
    title = "Adatoms"
    size_parameter = "size"
    citations = ("ying1998", "gronbechjensen2013")
    how_equilibrated = "by Monte Carlo moves to any well, until the pair energy was stationary"
    summary = "Lennard-Jones atoms that a heat bath shakes from well to well of a surface."
    units = Units("a", "τ")
    presets = {
        "paper": Preset("Ying et al. 1998"),
        "quick": Preset(
            "Low friction, weak attraction: converges in seconds", {"friction": 1.0, "epsilon": 0.5}
        ),
        "independent": Preset("No interactions", {"epsilon": 0.0}),
        "flights": Preset("Long jumps at very low friction", {"friction": 0.1, "coverage": 0.05}),
        "islands": Preset("Islands: phase-separated", {"epsilon": 3.0, "friction": 1.0}),
    }
    observables = {
        "jump_rate": Observable("Jump rate Γ", "1/τ"),
        "kinetic_temperature": Observable("Kinetic temperature", "kT"),
    }
    plots = {
        "neighbours": Plot(
            "Neighbours",
            "occupied wells around an atom",
            "share of atoms",
            "How many of the four nearest wells hold an atom. Attraction gathers the atoms, and "
            "each neighbour deepens the trap that an atom returns to.",
            reference="at random",
        )
    }
    sweeps = {
        "coverage": SweepPreset(
            "D_T against coverage", {"coverage": "0.1:0.7:7"}, {"friction": 1.0, "epsilon": 0.5}
        ),
        "friction": SweepPreset(
            "D_T against friction", {"friction": "0.1,0.3,1,3,9"}, {"epsilon": 0.0}
        ),
    }

    barrier = Quantity(
        3.0,
        bounds=(0.1, 15),
        softbounds=(0.5, 6),
        step=0.1,
        symbol="Δ",
        unit="kT",
        main=True,
        doc="Height of the saddle between two wells",
    )
    friction = Quantity(
        9.0,
        bounds=(0.05, 50),
        softbounds=(0.1, 12),
        step=0.1,
        symbol="γ/ω₀",
        main=True,
        doc="Friction over the frequency of vibration in a well, ω₀ = 2π√(Δ/2)",
    )
    coverage = Quantity(
        0.3,
        bounds=(0, 1),
        softbounds=(0.01, 0.9),
        step=0.01,
        symbol="θ",
        main=True,
        doc="Atoms for each well",
    )
    epsilon = Quantity(
        1.25,
        bounds=(0, 5),
        softbounds=(0, 3),
        step=0.05,
        label="Attraction",
        symbol="ε",
        unit="kT",
        main=True,
        doc="Depth of the Lennard-Jones potential; 0 makes the atoms independent",
    )
    size = Quantity(
        20, bounds=(6, 100), softbounds=(6, 64), symbol="L", doc="Wells along each side of the box"
    )

    def check(self) -> None:
        if self.particles == 0:
            raise InputError(
                f"coverage {self.coverage:g} leaves no atoms on a surface of size {self.size}: "
                "raise the coverage or the size."
            )
        if 0 < self.epsilon < _WEAKEST_EPSILON:
            raise InputError(
                f"epsilon {self.epsilon:g} makes the atoms too small to resolve their collisions: "
                f"use 0, or at least {_WEAKEST_EPSILON}."
            )

    @property
    def particles(self) -> int:
        return round(self.coverage * self.size**2)

    @property
    def longest_wave(self) -> float:
        return self.size

    @property
    def well_frequency(self) -> float:
        return 2 * math.pi * math.sqrt(self.barrier / 2)

    @property
    def gamma(self) -> float:
        return self.friction * self.well_frequency

    @property
    def core(self) -> float:
        return (1 + math.sqrt(_CORE_ENERGY / (self.epsilon or 1))) ** (-1 / 6)

    @cached_property
    def longest_step(self) -> float:
        """It resolves a well's vibration, the flight across a well, a collision and a bond."""
        step = min(0.3 / self.well_frequency, 0.05)
        if self.epsilon:
            collision = math.sqrt(2 * self.epsilon * (156 / self.core**14 - 84 / self.core**8))
            # Friction carries off the heat of a coarsely stepped collision.
            coarseness = min(0.7 + 3.3 * math.sqrt(self.gamma / collision), 3.3)
            step = min(step, coarseness / collision, 0.5 / math.sqrt(144 * self.epsilon))
        return step

    @property
    def default_tau0(self) -> float:
        """A third of a lone atom's stay in a well, unless that takes too long to simulate."""
        overdamped = self.gamma * float(np.i0(self.barrier / 2)) ** 2 / 4
        transition_state = math.pi * math.exp(self.barrier) / (2 * self.well_frequency)
        affordable = 0.2 * self.longest_step / self.cost(self.longest_step)
        return float(f"{min(max(overdamped, transition_state) / 3, affordable):.2g}")

    def steps(self, tau0: float) -> int:
        return math.ceil(tau0 / self.longest_step)

    def cost(self, tau0: float) -> float:
        per_atom = 1.2e-8 + 2.8e-8 * self.coverage if self.epsilon else 4e-9
        return self.steps(tau0) * (3e-7 + per_atom * self.particles)

    def ground(self, size: int) -> surface.Surface:
        law = lennard_jones.potential(self.epsilon, SIGMA, CUTOFF, self.core)
        return surface.Surface(size, self.barrier / 2, law)

    @cached_property
    def landscape(self) -> Array:
        pixels = self.size * min(12, 480 // self.size)
        wave = self.barrier / 2 * np.cos(2 * np.pi * self.size * (np.arange(pixels) + 0.5) / pixels)
        return wave[:, None] + wave

    def replica(self, tau0: float, rng: np.random.Generator) -> "AdatomReplica":
        return AdatomReplica(self, tau0, rng)

    def findings(self, averages: Averages) -> Findings:
        xi = thermodynamic_factor(averages) if have_settled(averages) else None
        counts, filled = np.arange(5), -math.expm1(-self.coverage)
        at_random = np.array([1, 4, 6, 4, 1]) * filled**counts * (1 - filled) ** (4 - counts)
        return Findings(
            dmf=averages["jump_rates"] / 2,
            xi=xi,
            observables={
                "jump_rate": averages["jump_rates"].sum(),
                "kinetic_temperature": averages["temperature"],
            },
            curves={"neighbours": Curve(counts, averages["neighbours"], at_random)},
            warnings=(NO_XI,) * (xi is None),
        )


def _sweep_cost(atoms: int) -> float:
    return atoms * (7e-8 + 5e-10 * atoms)


def _sweeps_in(atoms: int, seconds: float = SLICE) -> int:
    return int(np.clip(seconds / _sweep_cost(atoms), 1, 512))


class AdatomReplica(Replica):
    def __init__(self, model: Adatoms, tau0: float, rng: np.random.Generator) -> None:
        self.model, self._rng, self._tau0 = model, rng, tau0
        self._ground, self._steps = model.ground(model.size), model.steps(tau0)
        self._step = langevin.gjf(tau0 / self._steps, model.gamma)
        self._stream, self._means = random.new_stream(rng), RunningMeans()
        self._start_from(self._scattered(model.size))
        self._owed_to_twins = 0.0

    def _scattered(self, size: int) -> Array:
        count = max(1, round(self.model.particles * (size / self.model.size) ** 2))
        x, y = np.divmod(self._rng.choice(size**2, count, replace=False), size)
        return np.array([x + 0.5, y + 0.5, np.zeros(count)], np.float32)

    def _start_from(self, places: Array) -> None:
        positions = places[:2].astype(float)
        self.atoms = surface.Atoms(
            positions=positions,
            velocities=self._rng.normal(size=positions.shape),
            forces=np.zeros_like(positions),
            marks=positions.copy(),
            homes=np.floor(positions) + 0.5,
            noise=np.zeros(positions.size, np.float32),
        )
        crowd = 1.5 / self.model.core**2
        self.near = neighbours.new_list(positions, self.model.size, CUTOFF, _SKIN, crowd)

    def _anneal(self, size: int, places: Array) -> Generator[None, None, bool]:
        ground, count = self.model.ground(size), places.shape[1]

        def energy_changes() -> Array:
            changes, crowds = np.empty((2, _sweeps_in(count)))
            surface.shuffle(ground, places, 1, self._stream, changes, crowds)
            return changes

        most = max(1024, min(2**14, int(2 / _sweep_cost(count))))
        return settle(energy_changes, least=256, most=most, changes=True)

    def equilibrate(self) -> Iterator[None]:
        model = self.model
        places = self._scattered(model.size)
        self.settled = yield from self._anneal(model.size, places)
        self._start_from(places)
        # The count of jumps needs every atom to have come from a core.
        steps = model.steps(model.default_tau0)
        at_once = max(1, int(SLICE / model.cost(model.longest_step)))
        step = langevin.gjf(model.longest_step, model.gamma)
        for _ in range(0, steps, at_once):
            self._run(step, 1, min(steps, at_once))
            yield

        size = min(model.size, _LARGEST_TWIN)
        if size < model.size:
            places = self._scattered(size)
            yield from self._anneal(size, places)
        self._twins = TwinBoxes(model.ground(size), places, random.new_stream(self._rng))
        self._twin_atoms = 2 * places.shape[1]
        for work in 2 * [self._twins.trade] + 3 * [self._twins.sample]:
            work(_sweeps_in(self._twin_atoms))
            yield

    def _run(self, step: langevin.Step, intervals: int, steps: int) -> tuple[Array, Array, float]:
        moved, jumps = np.empty((intervals, 2, self.model.particles), np.float32), np.zeros(2)
        temperature = surface.advance(
            self._ground, self.atoms, self.near, step, self._stream, steps, moved, jumps
        )
        return moved, jumps, temperature

    def advance(self, intervals: int) -> Block:
        moved, jumps, temperature = self._run(self._step, intervals, self._steps)
        rates = jumps / (self.model.particles * intervals * self._tau0)
        self._means.add(
            intervals, jump_rates=rates, temperature=temperature, neighbours=self._neighbours()
        )
        # About a tenth of the time goes to ξ, in portions that are worth a call.
        self._owed_to_twins += 0.1 * intervals * self.model.cost(self._tau0)
        if self._owed_to_twins > 0.003:
            self._twins.sample(_sweeps_in(self._twin_atoms, self._owed_to_twins))
            self._owed_to_twins = 0.0
        return Block(moved)

    def _neighbours(self) -> Array:
        size = self.model.size
        x, y = np.floor(np.nan_to_num(self.atoms.positions) % size).astype(int) % size
        filled = np.zeros((size, size), int)
        filled[x, y] = 1
        around = (
            filled[x - 1, y] + filled[x + 1 - size, y] + filled[x, y - 1] + filled[x, y + 1 - size]
        )
        return np.bincount(around, minlength=5) / len(around)

    def averages(self) -> Averages:
        return {**self._means.means(), **self._twins.averages()}

    def picture(self) -> Picture:
        size = self.model.size
        positions = self.atoms.positions.T % size
        return Picture((size, size), positions, 0.4, landscape=self.model.landscape)
