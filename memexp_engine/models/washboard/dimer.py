"""A dimer on a tilted periodic potential, after Khandkar, Chen, Ying and Ala-Nissila (2009)."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...kernels.jit import Array
from ...parameters import Quantity
from ...units import Units
from ..bins import Bins
from ..contract import Averages, Curve, Findings, Observable, Plot, Preset, SweepPreset
from .base import WashboardModel, WashboardReplica, displacement_plot
from .integrator import LONGEST_BOND, SHORTEST_BOND, Substrate, bond_energy

_BONDS = Bins(SHORTEST_BOND, LONGEST_BOND, 80)
_FINE_BONDS = Bins(SHORTEST_BOND, LONGEST_BOND, 1024)
_BOND_RADIANS_A_STEP = 0.2


class Dimer(WashboardModel):
    key = "dimer"
    title = "Dimer"
    citations = ("khandkar2009", "gronbechjensen2013")
    summary = (
        "Two bound beads on a tilted 1D periodic potential: slow where the bond fits the wells."
    )
    units = Units("σ", "t₀")
    beads = 2
    reweightable = ("tilt", "barrier")
    presets = {
        "paper": Preset("Khandkar et al.: tilted"),
        "level": Preset("No tilt", {"tilt": 0.0}),
        "fitting": Preset("The bond fits the wells", {"wavelength": 1.15, "barrier": 0.3}),
        "misfit": Preset("The bond does not fit", {"wavelength": 0.77, "barrier": 0.3}),
    }
    observables = {
        "drift_velocity": Observable("Drift velocity", "σ/t₀"),
        "bond_length": Observable("Mean bond length", "σ"),
    }
    plots = {
        "displacements": displacement_plot(units),
        "bond_lengths": Plot(
            "Bond lengths",
            "bond length (σ)",
            "probability density",
            "The beads repel each other below 1.12 and cannot part beyond 2. The substrate pulls "
            "the bond towards a whole number of wavelengths.",
            reference="Boltzmann (exact)",
        ),
    }
    sweeps = {
        "wavelength": SweepPreset(
            "D against wavelength",
            {"wavelength": "0.5,0.57,0.667,0.77,0.87,1,1.15,1.3,1.5,2", "tilt": "0,0.05,0.1"},
        )
    }

    wavelength = Quantity(
        1.0,
        bounds=(0.25, 8),
        softbounds=(0.4, 2.5),
        step=0.01,
        symbol="λ",
        unit="σ",
        main=True,
        doc="Distance between the wells; the bond is about 1.15 long",
    )
    tilt = Quantity(
        0.1,
        bounds=(-5, 5),
        softbounds=(0, 0.5),
        step=0.01,
        symbol="F",
        unit="ε/σ",
        main=True,
        doc="Constant force on each bead",
    )
    barrier = Quantity(
        0.1,
        bounds=(0, 2),
        softbounds=(0, 0.5),
        step=0.01,
        symbol="V₀",
        unit="ε",
        main=True,
        doc="Height of the barriers for one bead",
    )
    temperature = Quantity(
        0.1,
        bounds=(0.02, 0.5),
        softbounds=(0.05, 0.5),
        step=0.01,
        symbol="kT",
        unit="ε",
        main=True,
        doc="Thermal energy",
    )
    friction = Quantity(
        1.0,
        bounds=(0.05, 50),
        softbounds=(0.2, 10),
        step=0.1,
        symbol="γ",
        unit="1/t₀",
        main=True,
        doc="Rate at which a bead's velocity is forgotten; t₀ = σ√(m/ε)",
    )

    @property
    def kT(self) -> float:
        return float(self.temperature)

    @property
    def substrate(self) -> Substrate:
        return Substrate(math.pi * self.barrier / self.wavelength, 1 / self.wavelength, False)

    @property
    def time_step(self) -> float:
        """It also resolves a collision of the beads with the energy that is at hand."""
        sixth = (1 + math.sqrt(self.kT + self.barrier)) / 2  # r⁻⁶ where they turn round
        stiffness = (624 * sixth - 168) * sixth ** (4 / 3)
        return min(super().time_step, _BOND_RADIANS_A_STEP / math.sqrt(2 * stiffness))

    @property
    def default_tau0(self) -> float:
        return max(0.5, self.friction / 4)

    def bond_free_energy(self, length: Array) -> Array:
        """In kT, with the centre of mass integrated out."""
        return bond_energy(length) / self.kT - np.log(np.i0(self._corrugation(length)))

    def _corrugation(self, length: Array) -> Array:
        """The centre of mass X feels −corrugation × cos(2πX/λ), in kT."""
        return self.barrier / self.kT * np.cos(np.pi * length / self.wavelength)

    def boltzmann_positions(self, count: int, rng: np.random.Generator) -> Array:
        length = _FINE_BONDS.draw(self._fine_boltzmann, count, rng)
        corrugation = self._corrugation(length)
        phase = rng.vonmises(np.pi * (corrugation < 0), np.abs(corrugation))
        return phase / (2 * np.pi) * self.wavelength + np.outer([-0.5, 0.5], length)

    @cached_property
    def _fine_boltzmann(self) -> Array:
        return _weights(self.bond_free_energy(_FINE_BONDS.centres))

    @cached_property
    def relaxation_time(self) -> float:
        """A bond that can span either of two numbers of wells changes over by activation."""
        held = _passage_time(self._fine_boltzmann)
        free = _passage_time(_weights(bond_energy(_FINE_BONDS.centres) / self.kT))
        # At low friction it waits for energy instead, longer by about the same factor.
        changing = held * self.friction / (2 * self.kT) + held / free / self.friction
        return max(super().relaxation_time, changing)

    def replica(self, tau0: float, rng: np.random.Generator) -> "DimerReplica":
        return DimerReplica(self, tau0, rng)

    def findings(self, averages: Averages) -> Findings:
        shared = super().findings(averages)
        lengths = Curve(_BONDS.centres, averages["bond_lengths"], self._boltzmann)
        return replace(
            shared,
            observables={**shared.observables, "bond_length": averages["bond_length"]},
            curves={**shared.curves, "bond_lengths": lengths},
        )

    @cached_property
    def _boltzmann(self) -> Array | None:
        return None if self.driven else _BONDS.boltzmann(self.bond_free_energy)


def _weights(energy: Array) -> Array:
    """Boltzmann's, but never so small that they have no inverse."""
    return np.exp(np.maximum(energy.min() - energy, -600))


def _passage_time(density: Array) -> float:
    """The slowest relaxation of the bond if its length had D = 1, by Muckenhoupt's estimate.

    That is the largest product, over all cuts, of the probability beyond a cut and the resistance
    between it and the median. For a high barrier it tends to Kramers' time.
    """
    median = int(np.searchsorted(density.cumsum(), density.sum() / 2))
    sides = density[median::-1], density[median:]
    products = [(side[::-1].cumsum()[::-1] * (1 / side).cumsum())[side > 1e-100] for side in sides]
    return float(max(each.max() for each in products)) * _FINE_BONDS.width**2


class DimerReplica(WashboardReplica):
    def measure(self) -> Averages:
        left, right = np.split(self.x, 2)
        return {"bond_length": (right - left).mean(), "bond_lengths": _BONDS.density(right - left)}
