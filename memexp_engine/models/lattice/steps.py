"""A lattice gas on a stepped substrate, the third system of Ying et al. (1998)."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...kernels.jit import Array
from ...parameters import Quantity
from ..contract import Averages, Curve, Findings, Observable, Picture, Plot, Preset, SweepPreset
from . import square

_TERRACE, _ALONG_EDGE, _OFF_EDGE, _UP_STEP, _DOWN_STEP = range(5)


def _energy(default: float, symbol: str, doc: str, low: float = 0) -> Quantity:
    soft = max(low, -3), 3 if low else 5
    return Quantity(
        default,
        bounds=(low, 6),
        softbounds=soft,
        step=0.1,
        symbol=symbol,
        unit="kT₁",
        main=True,
        doc=doc,
    )


class Steps(square.LatticeModel):
    key = "steps"
    title = "Stepped surface"
    summary = "A lattice gas on terraces. Steps along y trap particles and hinder their crossing."
    anisotropic = True
    presets = {
        "paper": Preset("Ying et al. 1998: slow"),
        "warm": Preset("Warm: converges in seconds", {"temperature": 3.0}),
        "exclusion": Preset("No attraction", {"coupling": 0.0, "temperature": 2.0}),
        "dilute": Preset("Just enough to line the edges", {"coverage": 0.2, "temperature": 2.0}),
    }
    observables = {
        **square.LatticeModel.observables,
        "D_lone": Observable("D₀ of a lone particle across the steps", "a²/MCS"),
    }
    sweeps = {
        "fig8": SweepPreset(
            "Fig. 8: D_C across the steps, against temperature",
            {"temperature": "1,1.2,1.5,2,3,6"},
            quantity="D_C",
            axis="x",
            arrhenius=True,
        )
    }
    plots = {
        "terrace": Plot(
            "Coverage across a terrace",
            "distance from the step edge (a)",
            "coverage",
            "The mean filling of each column of a terrace. Column 0, at the foot of the step, "
            "binds best and fills first; attraction then draws in its neighbours.",
        )
    }

    temperature = Quantity(
        1.0,
        bounds=(0.5, 100),
        softbounds=(0.8, 6),
        step=0.1,
        symbol="T",
        main=True,
        doc="Divides all four energies. Their unit, kT₁, is kT at T = 1",
    )
    coverage = square.coverage(0.5)
    binding = _energy(3.0, "E_B", "Extra binding at the foot of a step")
    schwoebel = _energy(3.0, "E_S", "Extra barrier for crossing a step")
    coupling = _energy(-1.5, "J", "Energy of a nearest-neighbour pair; negative attracts", low=-6)
    edge_boost = Quantity(
        3.0, bounds=(-6, 6), step=0.1, unit="kT₁", doc="How much lower the barrier is along an edge"
    )
    terrace = Quantity(4, bounds=(2, 512), softbounds=(2, 16), unit="a", doc="Width of a terrace")
    impurities = square.impurities(main=False)
    size = square.size(32)

    def check(self) -> None:
        super().check()
        if self.size % self.terrace:
            raise InputError(
                f"size {self.size} is no whole number of terraces: "
                f"make it a multiple of terrace {self.terrace}."
            )

    @property
    def default_tau0(self) -> float:
        return 8.0

    @property
    def period(self) -> int:
        return self.terrace

    @property
    def energy_unit(self) -> float:
        return self.coupling / self.temperature

    def acceptance(self, change: Array) -> Array:
        barriers = [
            0,
            -self.edge_boost,
            self.binding,
            self.binding + self.schwoebel,
            self.schwoebel,
        ]
        rates = np.exp((min(barriers) - np.array(barriers)) / self.temperature)
        return np.outer(rates, super().acceptance(change))

    def hop_kinds(self, x: Array, y: Array) -> Array:
        kinds = np.full((self.terrace, 4), _TERRACE)
        kinds[0] = _OFF_EDGE, _UP_STEP, _ALONG_EDGE, _ALONG_EDGE
        kinds[-1, 0] = _DOWN_STEP
        return kinds[x % self.terrace]

    def site_energy(self, x: Array, y: Array) -> Array:
        return np.where(x % self.terrace == 0, -self.binding / self.temperature, 0.0)

    def measure(self, occupied: Array) -> Averages:
        return {"columns": occupied.reshape(-1, self.terrace, self.size).mean(axis=(0, 2))}

    def findings(self, averages: Averages) -> Findings:
        shared = super().findings(averages)
        assert shared.dmf is not None
        by_column = averages["jump_rates"].reshape(-1, self.terrace, 4).sum(axis=0)
        by_bond = by_column[:, 0] + np.roll(by_column[:, 1], -1)
        curve = Curve(np.arange(self.terrace), averages["columns"])
        return replace(
            shared,
            dmf=np.array([self._in_series(by_bond), shared.dmf[1]]),
            observables={**shared.observables, "D_lone": self._lone_diffusion},
            curves={"terrace": curve},
        )

    def _in_series(self, hops_by_bond: Array) -> float:
        """D across the steps. The bonds of a terrace conduct in series, so the slowest rules."""
        return self.terrace**2 / (2 * np.sum(1 / hops_by_bond)) if hops_by_bond.min() > 0 else 0.0

    @cached_property
    def _lone_diffusion(self) -> float:
        """Exact, on a surface without impurities."""
        x = np.arange(self.terrace)
        weights, rates = np.exp(-self.site_energy(x, x)), self.acceptance(np.zeros(1))[:, 0]
        return self._in_series(weights / weights.sum() * rates[self.hop_kinds(x, x)[:, 0]] / 2)

    def draw(self, particles: Array, obstacles: Array) -> Picture:
        edges = np.array([[(x, 0), (x, self.size)] for x in range(0, self.size + 1, self.terrace)])
        return replace(super().draw(particles, obstacles), lines=edges.astype(float))
