"""The Lennard-Jones fluid under Newton's equations, where the expansion meets Green and Kubo."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...kernels import lennard_jones
from ...kernels.clusters import new_clusters
from ...kernels.jit import Array
from ...parameters import Choice, Quantity
from ...units import Units
from ..averaging import RunningMeans
from ..contract import (
    Averages,
    Block,
    Findings,
    Model,
    Observable,
    Picture,
    Preset,
    Replica,
    SweepPreset,
)
from ..equilibration import SLICE, settle
from . import bulk, green_kubo, newton
from .autocorrelation import new_autocorrelation
from .newton import KINETIC, POTENTIAL, STRIDE, VIRIAL

CUTOFF = 2.5
OFF_TEMPERATURE = (
    "The mean temperature is {:.3g}, not {:.3g}: the system is still releasing or taking up "
    "heat, as when it freezes, melts or condenses. Choose a state further from a transition."
)
_SKIN, _CORE, _CROWD, _BINS = 0.4, 0.65, 1.5, 70
_STRETCH = 5  # strides between rescalings of the velocities
_ENERGY_SLACK = 0.003  # kT for each particle
_CHANCE_DRIFT = 1 / 3  # √N kT, by which a liquid's energy wanders in equilibrium


class Fluid(Model):
    key = "fluid"
    title = "Lennard-Jones fluid"
    size_parameter = "particles"
    how_equilibrated = "by rescaling the velocities, until the potential energy was stationary"
    summary = "Atoms in three dimensions under Newton's equations: gas, liquid or solid."
    units = Units("σ", "τ")
    dimensions = 3
    no_collective = bulk.NO_COLLECTIVE
    presets = {
        "liquid": Preset("Liquid, near the triple point"),
        "ideal-gas": Preset("Ideal gas: no forces", {"forces": "none", "density": 0.1}),
        "dense-gas": Preset("Dense gas", {"density": 0.3, "temperature": 2.0}),
        "solid": Preset("Solid", {"density": 1.05, "temperature": 0.5, "start": "crystal"}),
    }
    observables = {
        "D_green_kubo": Observable("Green–Kubo", "σ²/τ", beside_D=True),
        "kinetic_temperature": Observable("Kinetic temperature", "ε/k"),
        "pressure": Observable("Pressure", "ε/σ³"),
    }
    transport = {
        "viscosity": Observable("Shear viscosity", "ετ/σ³"),
        "thermal_conductivity": Observable("Thermal conductivity", "k/στ"),
    }
    plots = {
        **green_kubo.PLOTS,
        "pair_distribution": bulk.pair_plot(
            "σ", "A gas has one shell of neighbours, a liquid a few, and a crystal sharp peaks."
        ),
    }
    sweeps = {
        "density": SweepPreset(
            "D_T from gas to liquid", {"density": "0.2:0.9:8"}, {"temperature": 1.5}
        ),
        "temperature": SweepPreset(
            "The liquid's viscosity", {"temperature": "0.75,1,1.5,2"}, quantity="viscosity"
        ),
    }

    density = Quantity(
        0.8442,
        bounds=(0.01, 1.3),
        softbounds=(0.05, 1.2),
        step=0.01,
        symbol="ρ",
        unit="1/σ³",
        main=True,
        doc="Atoms in a unit of volume",
    )
    temperature = Quantity(
        0.722,
        bounds=(0.1, 10),
        softbounds=(0.3, 3),
        step=0.01,
        symbol="T",
        unit="ε/k",
        main=True,
        doc="The mean temperature, which sets each replica's energy",
    )
    forces = Choice(("lennard-jones", "none"), main=True, doc="With none, it is an ideal gas")
    start = Choice(("melt", "crystal"), main=True, doc="Cool a hot melt, or warm an fcc crystal")
    particles = Quantity(  # type: ignore[assignment]
        500, bounds=(32, 11_000), softbounds=(108, 4000), symbol="N", doc="Atoms in the box"
    )

    def check(self) -> None:
        if self.box < 2 * CUTOFF:
            raise InputError(
                f"{self.particles} particles at density {self.density:g} fill a box shorter than "
                f"two cut-offs: use at least {math.ceil(self.density * (2 * CUTOFF) ** 3) + 1}."
            )
        if self.start == "crystal" and self.particles != 4 * self.cells**3:
            raise InputError(
                f"{self.particles} particles do not fill an fcc crystal: use 4 n³ of them, "
                f"such as {4 * min(self.cells, 14) ** 3}, or start from a melt."
            )

    @property
    def interacting(self) -> bool:
        return self.forces != "none"

    @property
    def box(self) -> float:
        return (self.particles / self.density) ** (1 / 3)

    @property
    def longest_wave(self) -> float:
        return self.box

    @property
    def cells(self) -> int:
        """Along each side of the smallest fcc crystal that has room for all."""
        return math.ceil((self.particles / 4) ** (1 / 3) - 1e-9)

    @property
    def reach(self) -> float:
        """Of g(r)."""
        return min(3.5, self.box / 2)

    def step_at(self, temperature: float) -> float:
        """Collisions grow briefer with the temperature, and vibrations with the density."""
        return float(f"{0.005 / max(1, temperature ** (7 / 12), self.density**2):.2g}")

    @cached_property
    def stride_time(self) -> float:
        return STRIDE * self.step_at(self.temperature)

    @cached_property
    def memory_spacing(self) -> int:
        """Strides between lags of the velocity autocorrelation, so that it spans many flights."""
        flight = 0.3 / (self.density * math.sqrt(self.temperature)) if self.interacting else 0
        return int(np.clip(math.ceil(12 * flight / (green_kubo.LAGS * self.stride_time)), 1, 32))

    @property
    def default_tau0(self) -> float:
        return 2 * self.stride_time

    def nearest_tau0(self, tau0: float) -> float:
        return round(max(1, round(tau0 / self.stride_time)) * self.stride_time, 9)

    def cost(self, tau0: float) -> float:
        # Below the critical temperature a gas condenses, and then has a liquid's neighbours.
        crowding = max(self.density, 0.5 * (self.temperature < 1))
        per_step = 1e-8 + 5e-8 * crowding if self.interacting else 5e-9
        return tau0 / self.stride_time * STRIDE * per_step * self.particles

    def replica(self, tau0: float, rng: np.random.Generator) -> "FluidReplica":
        return FluidReplica(self, tau0, rng)

    def findings(self, averages: Averages) -> Findings:
        spacing = self.memory_spacing * self.stride_time
        curves, D = green_kubo.integrate(averages["products"] / averages["origins"], spacing)
        structure = bulk.pair_distribution(averages["pairs"], self.particles, self.box, self.reach)
        temperature, pressure = bulk.state_of(averages, self.particles, self.box)
        # A few atoms' temperature swings widely, and the first readings are few.
        off = abs(temperature / self.temperature - 1) > 0.02 + 2 / math.sqrt(averages["readings"])
        return Findings(
            observables={"kinetic_temperature": temperature, "pressure": pressure}
            | ({} if D is None else {"D_green_kubo": D}),
            curves={**curves, "pair_distribution": structure},
            warnings=(OFF_TEMPERATURE.format(temperature, self.temperature),) if off else (),
            equilibrated=not off,
        )


class FluidReplica(Replica):
    def __init__(self, model: Fluid, tau0: float, rng: np.random.Generator) -> None:
        self.model, self._strides = model, round(tau0 / model.stride_time)
        self._law = lennard_jones.potential(float(model.interacting), 1.0, CUTOFF, _CORE)
        if model.interacting or model.start == "crystal":
            corners = np.indices(3 * [2 * model.cells]).reshape(3, -1)
            sites = (corners[:, corners.sum(axis=0) % 2 == 0] + 0.5) * model.box / (2 * model.cells)
            positions = np.ascontiguousarray(rng.permutation(sites, axis=1)[:, : model.particles])
        else:
            positions = rng.uniform(0, model.box, (3, model.particles))
        self.state = bulk.thermal_particles(positions, model.temperature, rng)
        self._near = new_clusters(positions, model.box, CUTOFF, _SKIN)
        self._dt = model.stride_time / STRIDE
        self._means, self._pairs = RunningMeans(), RunningMeans()
        self._forget()
        self._energy, self._readings = 0.0, 0

    def _forget(self) -> None:
        self._memory = new_autocorrelation((3, self.model.particles), green_kubo.LAGS)
        self._done = self._next_census = 0

    def run(self, intervals: int, strides: int, dt: float) -> tuple[Array, Array]:
        """Pure Newtonian motion: each interval's displacements and mean readings."""
        moved = np.empty((intervals, 3, self.model.particles), np.float32)
        readings = np.zeros((intervals, newton.COLUMNS))
        memory = self._memory, self.model.memory_spacing, self._done
        newton.advance(self._law, self.state, self._near, dt, strides, moved, readings, *memory)
        self._done += intervals * strides
        return moved, readings / strides

    def _hold(self, temperature: float, stretches: int, dt: float) -> Array:
        """Rescale the velocities after each stretch. Returns the stretches' potential energies."""
        energies = np.empty(stretches)
        for index in range(stretches):
            energies[index] = self.run(1, _STRETCH, dt)[1][0, POTENTIAL]
            bulk.set_temperature(self.state, temperature)
        return energies

    def _add_energy(self, energy: float) -> None:
        now = bulk.temperature_of(self.state)
        wanted = now + 2 * energy / bulk.degrees_of_freedom(self.model.particles)
        bulk.set_temperature(self.state, max(wanted, now / 4))

    def equilibrate(self) -> Iterator[None]:
        model = self.model
        stride_cost = model.cost(model.stride_time)
        stretches = int(np.clip(SLICE / (_STRETCH * stride_cost), 1, 16))
        if model.interacting and model.start == "melt":
            hot = max(model.temperature, 1 + 4 * model.density**4)  # well above melting
            for _ in range(0, 48, stretches):
                self._hold(hot, stretches, model.step_at(hot))
                yield
            self._forget()

        self._energy = bulk.degrees_of_freedom(model.particles) * model.temperature / 2
        if model.interacting:
            record: list[float] = []

            def energies() -> Array:
                record.extend(self._hold(model.temperature, stretches, self._dt))
                return np.array(record[-stretches:])

            slack = _CHANCE_DRIFT * math.sqrt(model.particles) * model.temperature
            self.settled = yield from settle(energies, least=128, most=2048, slack=slack)
            self._energy += float(np.mean(record[len(record) // 3 :]))
            self._add_energy(self._energy - _total_energy(self.run(1, 1, self._dt)[1]))

        # The autocorrelation keeps its time origins, so that it soon has a product at every lag.
        self._memory.sums[:] = self._memory.counts[:] = 0
        while not self._memory.counts.all():
            self.run(1, stretches * _STRETCH, self._dt)
            yield
        self._next_census = self._done

    def advance(self, intervals: int) -> Block:
        model = self.model
        moved, readings = self.run(intervals, self._strides, self._dt)
        mean = readings.mean(axis=0)
        self._means.add(intervals, kinetic=mean[KINETIC], virial=mean[VIRIAL])
        self._readings += intervals * self._strides
        # The integrator's errors add up over millions of steps.
        energy_error = _total_energy(readings) - self._energy
        if abs(energy_error) > _ENERGY_SLACK * model.particles * model.temperature:
            self._add_energy(-energy_error)
        if self._done >= self._next_census:
            self._next_census = self._done + bulk.STEPS_PER_CENSUS // STRIDE
            counts = bulk.count_pairs(self.state.positions, model.box, model.reach, _BINS, _CROWD)
            self._pairs.add(1, pairs=counts)

        scale = self._strides * model.stride_time / math.sqrt(model.box**3 * model.temperature)
        shear, heat = (scale * readings[:, part, None] for part in (newton.SHEAR, newton.HEAT))
        heat /= math.sqrt(model.temperature)
        return Block(moved, fluxes={"viscosity": shear, "thermal_conductivity": heat})

    def averages(self) -> Averages:
        return {
            **self._means.means(),
            **self._pairs.means(),
            "products": self._memory.sums[0].copy(),
            "origins": self._memory.counts[0].copy(),
            "readings": self._readings * self.model.particles,
        }

    def picture(self) -> Picture:
        return bulk.picture(self.state.positions, self.model.box, 0.5)


def _total_energy(readings: Array) -> float:
    return float((readings[:, KINETIC] + readings[:, POTENTIAL]).mean())
