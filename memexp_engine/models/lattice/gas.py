"""The lattice gas with nearest-neighbour coupling: the simplest system with memory."""

from dataclasses import replace

import numpy as np

from ...kernels.jit import Array
from ...parameters import Quantity
from ..contract import Averages, Curve, Findings, Plot, Preset, SweepPreset
from . import square

_CRITICAL_COUPLING = 2 * np.log(1 + np.sqrt(2))


class LatticeGas(square.LatticeModel):
    key = "lattice-gas"
    title = "Lattice gas"
    summary = "Particles on a square lattice, at most one to a site, with Metropolis hops."
    presets = {
        "langmuir": Preset("Exclusion only, half filled"),
        "crowded": Preset("Crowded: few vacancies", {"coverage": 0.9}),
        "attractive": Preset("Attractive", {"coupling": -1.0}),
        "checkerboard": Preset("Repulsive: c(2×2) order", {"coupling": 2.5}),
        "droplet": Preset("Phase-separated", {"coupling": -2.5, "coverage": 0.25}),
        "obstacles": Preset("Among impurities", {"coverage": 0.3, "impurities": 0.2}),
    }
    sweeps = {
        "coverage": SweepPreset(
            "D_C against coverage and coupling",
            {"coverage": "0.1:0.9:5", "coupling": "-1,0,1"},
            quantity="D_C",
        )
    }
    plots = {
        "pairs": Plot(
            "Pair correlation",
            "distance along an axis (a)",
            "g(r)",
            "The chance of finding a second particle at a distance r along a row, relative to a "
            "random arrangement. Attraction lifts it above 1; repulsion makes it alternate.",
        )
    }

    coverage = square.coverage(0.5)
    coupling = Quantity(
        0.0,
        bounds=(-6, 6),
        softbounds=(-3, 3),
        step=0.05,
        symbol="J",
        unit="kT",
        main=True,
        doc="Energy of a nearest-neighbour pair; negative attracts",
    )
    impurities = square.impurities()
    size = square.size(32)

    @property
    def energy_unit(self) -> float:
        return self.coupling

    def filling_order(self, x: Array, y: Array, rng: np.random.Generator) -> Array:
        if self.coupling > _CRITICAL_COUPLING:
            return (x + y) % 2
        if self.coupling < -_CRITICAL_COUPLING:
            # The shortest interface: a drop, a band or a bubble.
            across, along = rng.permutation([x, y]) - self.size / 2
            if abs(self.coverage - 0.5) < 0.5 - 1 / np.pi:
                return np.abs(across)
            return np.hypot(across, along) * np.sign(0.5 - self.coverage)
        return super().filling_order(x, y, rng)

    def measure(self, occupied: Array) -> Averages:
        return {"pairs": _pairs_along_axes(occupied, min(10, self.size // 2))}

    def findings(self, averages: Averages) -> Findings:
        pairs = averages["pairs"]
        at_random = 2 * self.particles * max(self.particles - 1, 1) / (self.size**2 - 1)
        curve = Curve(np.arange(1, len(pairs) + 1), pairs / at_random)
        return replace(super().findings(averages), curves={"pairs": curve})


def _pairs_along_axes(occupied: Array, reach: int) -> Array:
    """How many pairs of particles lie 1 to `reach` sites apart along x or y."""
    lines = np.concatenate([occupied, occupied.T], axis=1)
    later = np.concatenate([lines, lines[:reach]])
    both = (lines & later[step : step + len(lines)] for step in range(1, reach + 1))
    return np.fromiter(map(np.count_nonzero, both), float)
