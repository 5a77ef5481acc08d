"""Brownian particles in a periodic potential, at rest, tilted or shaken.

After Weiner and Forman (1974), and Khandkar, Chen, Ying and Ala-Nissila (2009).
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...kernels.jit import Array
from ...parameters import Choice, Quantity
from ...units import Units
from ..bins import Bins
from ..contract import Averages, Curve, Findings, Observable, Plot, Preset, SweepPreset
from . import crossings
from .base import WashboardModel, WashboardReplica, displacement_plot
from .integrator import Push, Substrate
from .kramers import exact_diffusion
from .path_weights import substrate_forces

_POSITIONS, _VELOCITIES = Bins(-0.5, 0.5, 50), Bins(-5, 5, 50)
_FINE_POSITIONS = Bins(-0.5, 0.5, 1024)
_MAXWELL = _VELOCITIES.gaussian(0, 1)
# ⟨v⟩ and ⟨|v|⟩ of a Gaussian of unit spread.
_MEANS = np.linspace(0, 5, 501)
_MEAN_SPEEDS = np.array(
    [m * math.erf(m / math.sqrt(2)) + math.sqrt(2 / math.pi) * math.exp(-m * m / 2) for m in _MEANS]
)
_LONGEST_PERIOD = 0.2  # CPU seconds
_FRICTIONS = "0.25,0.5,1,1.5,2,3,5,8"


class Brownian(WashboardModel):
    key = "brownian"
    title = "Brownian particle"
    citations = ("weiner1974", "khandkar2009", "gronbechjensen2013")
    summary = (
        "Independent particles in a 1D periodic potential, with a tilt or an oscillating force."
    )
    units = Units("a", "t₀")
    reweightable = ("amplitude", "frequency", "tilt", "barrier")
    presets = {
        "cosine": Preset("Cosine potential"),
        "free": Preset("Free particle", {"barrier": 0.0}),
        "flights": Preset(
            "Weiner and Forman: long flights", {"potential": "parabolic", "friction": 0.5}
        ),
        "activated": Preset("Rare jumps", {"barrier": 6.0, "friction": 8.0}),
        "shaken": Preset("Khandkar et al.: oscillating force", {"amplitude": 1.5}),
        "tilted": Preset("Tilted: giant diffusion", {"barrier": 4.0, "tilt": 5.0}),
    }
    observables = {
        "D_exact": Observable("exact", units.diffusion, beside_D=True),
        "drift_velocity": Observable("Drift velocity", "a/t₀"),
        "jump_rate": Observable("Jump rate Γ", "1/t₀"),
        "crossing_rate": Observable("Barrier crossing rate", "1/t₀"),
        "exact_crossing_rate": Observable("Exact crossing rate", "1/t₀"),
        "persistence": Observable("Persistence ⟨μ⟩"),
    }
    plots = {
        "displacements": displacement_plot(units),
        "jump_lengths": Plot(
            "Jump lengths",
            "wells passed in one flight",
            "share of flights",
            "How many wells a particle passes before it turns round; the last point holds all "
            "longer flights. At low friction flights are long, and D exceeds the DMF value.",
        ),
        "positions": Plot(
            "Position in the well",
            "x from the bottom of the well (a)",
            "probability density",
            "Where in a well the particles are. In equilibrium this is Boltzmann's distribution, "
            "whatever the friction. An oscillating force is seen as it rises through zero.",
            reference="Boltzmann (exact)",
        ),
        "velocities": Plot(
            "Velocities",
            "velocity about the mean (a/t₀)",
            "probability density",
            "In equilibrium this is Maxwell's distribution, whatever the potential. A tilt at low "
            "friction splits it into locked and running particles.",
            reference="Maxwell (exact)",
        ),
    }
    sweeps = {
        "friction": SweepPreset(
            "D against friction", {"friction": _FRICTIONS}, {"potential": "parabolic"}
        ),
        "persistence": SweepPreset(
            "⟨μ⟩ against friction",
            {"friction": _FRICTIONS},
            {"potential": "parabolic"},
            quantity="persistence",
        ),
        "frequency": SweepPreset(
            "D against drive frequency",
            {"frequency": "0.1,0.2,0.4,0.6,0.8,1,1.5,2", "amplitude": "0.5,1,1.5"},
        ),
        "amplitude": SweepPreset(
            "D against amplitude, direct and reweighted", {"amplitude": "0:3:7"}, reweight=True
        ),
    }

    barrier = Quantity(
        2.0,
        bounds=(0, 20),
        softbounds=(0, 8),
        step=0.1,
        symbol="V₀",
        unit="kT",
        main=True,
        doc="Height of the barriers between the wells",
    )
    friction = Quantity(
        2.0,
        bounds=(0.02, 100),
        softbounds=(0.2, 20),
        step=0.1,
        symbol="γ",
        unit="1/t₀",
        main=True,
        doc="Rate at which the velocity is forgotten; t₀ = a√(m/kT)",
    )
    tilt = Quantity(
        0.0,
        bounds=(-50, 50),
        softbounds=(0, 10),
        step=0.1,
        symbol="F",
        unit="kT/a",
        main=True,
        doc="Constant force along x",
    )
    amplitude = Quantity(
        0.0,
        bounds=(0, 50),
        softbounds=(0, 5),
        step=0.1,
        symbol="A",
        unit="kT/a",
        main=True,
        doc="Strength of the oscillating force A sin 2πνt",
    )
    frequency = Quantity(
        0.2,
        bounds=(0.005, 20),
        softbounds=(0.05, 3),
        step=0.05,
        symbol="ν",
        unit="1/t₀",
        main=True,
        doc="Cycles of the oscillating force in unit time; τ₀ is a whole number of them",
    )
    potential = Choice(("cosine", "parabolic"), doc="A cosine, or parabolas joined at half height")

    def check(self) -> None:
        if self.amplitude and self.cost(1 / self.frequency) > _LONGEST_PERIOD:
            raise InputError(
                f"One period at frequency {self.frequency:g} takes too many steps, as the force "
                "makes the particles so fast: raise the frequency or the friction, or lower the "
                "amplitude or the tilt."
            )

    @property
    def substrate(self) -> Substrate:
        parabolic = self.potential == "parabolic"
        return Substrate(self.barrier * (4.0 if parabolic else math.pi), 1.0, parabolic)

    @property
    def push(self) -> Push:
        frequency = self.frequency if self.amplitude else 0
        return Push(float(self.tilt), float(self.amplitude), float(frequency))

    def energy(self, x: Array) -> Array:
        if self.potential == "cosine":
            return super().energy(x)
        away = np.abs(x - np.rint(x))
        return self.barrier * np.where(away < 0.25, 8 * away**2, 1 - 8 * (0.5 - away) ** 2)

    def boltzmann_positions(self, count: int, rng: np.random.Generator) -> Array:
        return _FINE_POSITIONS.draw(self._fine_boltzmann, count, rng)[None]

    @cached_property
    def _fine_boltzmann(self) -> Array:
        return np.exp(-self.energy(_FINE_POSITIONS.centres))

    @property
    def well_depth(self) -> float:
        if not self.barrier:
            return 0.0
        push = (abs(self.tilt) + self.amplitude) / self.substrate.steepest
        return self.barrier * max(1 - push, 0) ** 2

    @property
    def spreading_period(self) -> float | None:
        if not self.amplitude:
            return None
        # Without a tilt, the second half of a period is the mirror image of the first.
        return (1 if self.tilt else 0.5) / self.frequency

    @property
    def default_tau0(self) -> float:
        return max(0.1, self.friction / 50)

    def nearest_tau0(self, tau0: float) -> float:
        if not self.amplitude:
            return tau0  # the step is fitted to it
        return max(1, round(tau0 * self.frequency)) / self.frequency

    def replica(self, tau0: float, rng: np.random.Generator) -> "BrownianReplica":
        return BrownianReplica(self, tau0, rng)

    def findings(self, averages: Averages) -> Findings:
        shared = super().findings(averages)
        crossing_rate, flights = averages["crossing_rate"], averages["flights"]
        # Two successive crossings have the same sign if the particle went right through a well.
        persistence = (
            2 * averages["transit_rate"] / crossing_rate - 1 if crossing_rate else math.nan
        )
        measured = {
            "jump_rate": averages["jump_rate"],
            "crossing_rate": crossing_rate,
            "persistence": persistence,
        }
        found = {**shared.observables, **measured, **self._exact_values}
        boltzmann, maxwell = (None, None) if self.driven else (self._boltzmann, _MAXWELL)
        return replace(
            shared,
            dmf=np.array([averages["jump_rate"] / 2]) if self.barrier else None,
            observables={name: found[name] for name in self.observables if name in found},
            curves={
                **shared.curves,
                "jump_lengths": Curve(np.arange(len(flights)) + 1, flights / (flights.sum() or 1)),
                "positions": Curve(_POSITIONS.centres, averages["positions"], boltzmann),
                "velocities": Curve(_VELOCITIES.centres, averages["velocities"], maxwell),
            },
        )

    @cached_property
    def _boltzmann(self) -> Array:
        return _POSITIONS.boltzmann(self.energy)

    @cached_property
    def _exact_values(self) -> dict[str, float]:
        def force(x: Array) -> Array:
            return substrate_forces(self.substrate, x[None])[0] + self.tilt

        values = {}
        if not self.amplitude and (D := exact_diffusion(force, self.friction)):
            values["D_exact"] = D
        if not self.driven:
            density_at_top = math.exp(-self.barrier) / float(self._fine_boltzmann.mean())
            values["exact_crossing_rate"] = math.sqrt(2 / math.pi) * density_at_top
        return values


def _with_hidden_crossings(seen: float, net: float, damping: float) -> float:
    """The crossing rate with the quick returns that fall within one step.

    Over a step the velocity's spread is √damping times the true one. The rate is ∝ ⟨|v|⟩ at the
    top, where v is taken as Gaussian; without a mean motion that is exact.
    """
    if not seen:
        return 0.0
    mean = np.interp(abs(net) / seen, _MEANS / _MEAN_SPEEDS, _MEANS)
    true = np.interp(mean * math.sqrt(damping), _MEANS, _MEAN_SPEEDS - _MEANS) / math.sqrt(damping)
    return float(seen * (mean + true) / np.interp(mean, _MEANS, _MEAN_SPEEDS))


class BrownianReplica(WashboardReplica):
    def __init__(self, model: Brownian, tau0: float, rng: np.random.Generator) -> None:
        super().__init__(model, tau0, rng)
        # A particle that stays put through equilibration came in long ago, with odds e^tilt : 1.
        from_the_left = rng.logistic(size=len(self.x)) < model.tilt
        self.log = crossings.new_log(self.x, np.where(from_the_left, 1, -1))

    def measure(self) -> Averages:
        # Taking out a mean that is only noise would narrow the distribution.
        mean = self.v.mean() if self.model.driven else 0.0
        return {
            "positions": _POSITIONS.density(self.x - np.rint(self.x)),
            "velocities": _VELOCITIES.density(self.v - mean),
        }

    def averages(self) -> Averages:
        rates = self.log.counts / (len(self.x) * self.elapsed)
        seen, net = rates[crossings.CROSSINGS], rates[crossings.NET_CROSSINGS]
        return {
            **super().averages(),
            "crossing_rate": _with_hidden_crossings(seen, net, self.dynamics.step.damping),
            "transit_rate": rates[crossings.TRANSITS],
            "jump_rate": rates[crossings.JUMPS],
            "flights": self.log.flights[1:] / self.elapsed,
        }
