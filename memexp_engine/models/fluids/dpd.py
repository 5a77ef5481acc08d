"""Dissipative particle dynamics: its integrators' artefacts, and melts of chains."""

import math
from collections.abc import Mapping

import numpy as np

from ...errors import InputError
from ...parameters import Choice, Quantity
from ...units import Units
from ..contract import Averages, Curve, Findings, Model, Observable, Preset, SweepPreset
from . import bulk, melt, soft_beads
from .bead_replica import INTEGRATORS, REACH, BeadReplica

TOO_COARSE = (
    "The kinetic temperature is {:.3g} and not 1, so the time step is distorting the fluid. "
    "Shorten it for values that stand for the model."
)
_MOST_BEADS, _FEWEST_CHAINS = 50_000, 4
_BINS_SHOWN = 40

_STEPS = {"time_step": "0.01,0.02,0.05,0.1", "integrator": ",".join(INTEGRATORS)}
_SMALL = {"size": 6}
_IDEAL = {"repulsion": 0.0, "size": 6}


class DissipativeParticles(Model):
    key = "dpd"
    title = "Dissipative particles"
    size_parameter = "size"
    how_equilibrated = "by parting the overlapping beads gently, and then under its thermostat"
    summary = "Soft beads whose pairwise friction and noise conserve momentum, free or in chains."
    units = Units("r_c", "τ")
    dimensions = 3
    no_collective = bulk.NO_COLLECTIVE
    presets = {
        "standard": Preset("The standard fluid"),
        "small": Preset("The standard fluid in a small box: quick", {"size": 7}),
        "ideal-gas": Preset("Ideal gas with a long step: artefacts", _IDEAL | {"time_step": 0.1}),
        "crossing": Preset("Melt of chains that cross", melt.CROSSING),
        "uncrossable": Preset("Melt of chains that cannot cross", melt.UNCROSSABLE),
        "entangled": Preset("Long chains that cannot cross: a tube", melt.ENTANGLED),
        "disentangled": Preset("The same, but soft enough to cross", melt.DISENTANGLED),
    }
    quick_preset = "small"
    observables = {
        "kinetic_temperature": Observable("Kinetic temperature", "kT"),
        "pressure": Observable("Pressure", "kT/r_c³"),
        "structure_artefact": Observable("Artefact: g − 1 within r_c/2"),
        **melt.OBSERVABLES,
    }
    transport = {"inner": Observable("Inner beads", units.diffusion)}
    plots = {
        "pair_distribution": bulk.pair_plot(
            "r_c", "In the ideal gas it is exactly 1, so any structure there is the integrator's."
        )
    }
    sweeps = {
        "temperature": SweepPreset("Integrators: kT", _STEPS, _SMALL, "kinetic_temperature"),
        "artefact": SweepPreset("Integrators: false g(r)", _STEPS, _IDEAL, "structure_artefact"),
        "diffusion": SweepPreset("Integrators: D_T", _STEPS, _SMALL),
        **melt.sweeps("crossing", melt.CROSSING),
        **melt.sweeps("uncrossable", melt.UNCROSSABLE),
    }

    integrator = Choice(tuple(INTEGRATORS), main=True, doc="How friction and noise are stepped")
    time_step = Quantity(
        0.01,
        bounds=(0.001, 0.2),
        softbounds=(0.005, 0.1),
        step=0.005,
        symbol="Δt",
        unit="τ",
        main=True,
        doc="The integrator's step",
    )
    repulsion = Quantity(
        25.0,
        bounds=(0, 500),
        softbounds=(0, 200),
        symbol="a",
        unit="kT/r_c",
        main=True,
        doc="Force between beads that overlap fully; 0 makes an ideal gas",
    )
    segments = Quantity(
        1,
        bounds=(1, 256),
        softbounds=(1, 64),
        symbol="n",
        main=True,
        doc="Beads in a chain; D is that of its centre of mass",
    )
    density = Quantity(
        3.0, bounds=(0.5, 10), step=0.1, symbol="ρ", unit="1/r_c³", doc="Beads in a unit of volume"
    )
    friction = Quantity(
        4.5,
        bounds=(0.1, 100),
        softbounds=(0.5, 20),
        step=0.1,
        symbol="γ",
        unit="1/τ",
        doc="Friction between beads that overlap fully",
    )
    stiffness = Quantity(
        4.0, bounds=(1, 1000), symbol="k", unit="kT/r_c²", doc="Spring constant of a bond"
    )
    bond_length = Quantity(
        0.0, bounds=(0, 1.5), step=0.05, symbol="l₀", unit="r_c", doc="Length of a bond at rest"
    )
    size = Quantity(
        10,
        bounds=(4, 40),
        softbounds=(4, 20),
        symbol="L",
        unit="r_c",
        doc="Side of the periodic cube",
    )

    def check(self) -> None:
        if self.beads > _MOST_BEADS:
            raise InputError(
                f"size {self.size} at density {self.density:g} holds more than {_MOST_BEADS} "
                "beads: lower the size or the density."
            )
        if self.particles < _FEWEST_CHAINS:
            raise InputError(
                f"size {self.size} at density {self.density:g} holds fewer than {_FEWEST_CHAINS} "
                f"chains of {self.segments} segments: raise the size, or shorten the chains."
            )
        # The rate that each integrator's friction must resolve; Shardlow's is stable at any step.
        drag = {"verlet": (2 + 0.14 * self.density) / 1.6, "lowe": soft_beads.LOWE_RATE}
        for name, rate in (
            ("friction", self.friction * drag.get(self.integrator, 0)),
            ("stiffness", 1.6 * math.sqrt(self.stiffness) * (self.segments > 1)),
        ):
            if self.time_step * rate > 1:
                raise InputError(
                    f"time_step {self.time_step:g} is too long for {self.integrator} at {name} "
                    f"{getattr(self, name):g}: use {0.95 / rate:.2g} or less, or lower the {name}."
                )

    @property
    def particles(self) -> int:
        return round(self.density * self.size**3 / self.segments)

    @property
    def beads(self) -> int:
        return self.particles * self.segments

    @property
    def longest_wave(self) -> float:
        """A long chain's own modes may outlast those of the box."""
        return self.size if self.segments == 1 else math.inf

    @property
    def fluxes(self) -> Mapping[str, Observable]:
        return self.transport if len(melt.inner_beads(1, self.segments)) else {}

    @property
    def crowd(self) -> float:
        """The highest local density, with a whole chain within reach."""
        return 1.5 * self.density + 1 + self.segments / 8

    def steps(self, time: float) -> int:
        return max(1, round(time / self.time_step))

    @property
    def memory_spacing(self) -> int:
        return self.steps(0.1)

    @property
    def default_tau0(self) -> float:
        affordable = 0.2 * self.time_step / self.cost(self.time_step)
        return min(0.1 if self.segments == 1 else 0.6, affordable)

    def nearest_tau0(self, tau0: float) -> float:
        return round(self.steps(tau0) * self.time_step, 12)

    def cost(self, tau0: float) -> float:
        # Long steps need a new neighbour list more often.
        listing = 4e-7 * min(self.time_step, 0.05)
        pairs = {"verlet": 1.4e-8, "shardlow": 4.5e-8, "lowe": 2.2e-8}[self.integrator]
        nearby = self.density + (self.segments - 1) / (3 + self.repulsion**2)  # soft chains coil up
        return self.steps(tau0) * self.beads * (2.5e-8 + (pairs + listing) * nearby)

    def replica(self, tau0: float, rng: np.random.Generator) -> BeadReplica:
        return BeadReplica(self, tau0, rng)

    def findings(self, averages: Averages) -> Findings:
        def structure(bins: int) -> Curve:
            counts = averages["pairs"].reshape(bins, -1).sum(axis=1)
            return bulk.pair_distribution(counts, self.beads, self.size, REACH)

        temperature, pressure = bulk.state_of(averages, self.beads, self.size)
        found = {"kinetic_temperature": temperature, "pressure": pressure}
        noise = 1 / math.sqrt(self.beads * (1 + averages["elapsed"]))
        warnings, relaxed = [], True
        if abs(temperature - 1) > 0.02 + noise:
            warnings.append(TOO_COARSE.format(temperature))
        if self.segments > 1:
            chains, verdict = melt.conclude(
                averages, self.beads, self.memory_spacing * self.time_step
            )
            found |= chains
            relaxed = self.segments <= melt.LONGEST_RELAXED or "relaxation_time" in chains
            warnings += [verdict] if relaxed else [verdict, melt.UNRELAXED]
        elif not self.repulsion:
            found["structure_artefact"] = structure(4).y[0] - 1
        return Findings(
            observables=found,
            curves={"pair_distribution": structure(_BINS_SHOWN)},
            warnings=tuple(warnings),
            equilibrated=relaxed,
        )
