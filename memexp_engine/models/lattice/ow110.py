"""Oxygen on W(110), the first system of Ying et al., Phys. Rev. B 58, 2170 (1998)."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...kernels.jit import Array
from ...parameters import Quantity
from ...units import BOLTZMANN
from ..bins import Bins
from ..contract import Averages, Curve, Findings, Observable, Picture, Plot, Preset, SweepPreset
from . import square

# Couplings in hundredths of |J1| = 58.3 meV.
_UNIT = 0.583
_J1, _J2, _J5, _TRIPLE = -100, 39, -68, 72
_ORDERS = Bins(0, 1, 50)
# The two primitive vectors of a bcc (110) face, of unit length.
_PRIMITIVE = np.sqrt([[1 / 3, 2 / 3], [1 / 3, 2 / 3]]) * [[1, 1], [1, -1]]


class OxygenOnTungsten(square.LatticeModel):
    key = "ow110"
    title = "O/W(110)"
    citations = ("ying1998",)
    summary = "Oxygen on tungsten: a lattice gas that orders into p(2×1) rows below about 710 K."
    neighbours = 12
    presets = {
        "paper": Preset("Ying et al. 1998: ordered rows"),
        "critical": Preset("Near the transition", {"temperature": 710.0}),
        "disordered": Preset("Disordered, 900 K", {"temperature": 900.0}),
        "dilute": Preset("Dilute", {"coverage": 0.1}),
        "impure": Preset("With 5% impurities", {"impurities": 0.05}),
    }
    observables = {**square.LatticeModel.observables, "order_parameter": Observable("p(2×1) order")}
    sweeps = {
        "fig4": SweepPreset(
            "Fig. 4: D_cm against temperature",
            {"temperature": "460,500,545,590,650,710,800,900,1100"},
            quantity="D_cm",
            arrhenius=True,
        ),
        "memory": SweepPreset(
            "Where is the memory?",
            {"temperature": "500:1000:6", "coverage": "0.1:0.9:5"},
            {"size": 20, "precision": 0.03, "seconds": 3},
            quantity="D_T_over_dmf",
            heat_map=True,
        ),
        "impurities": SweepPreset(
            "Impurities and diffusion", {"impurities": "0:0.12:7", "temperature": "590,900"}
        ),
        "impurities-order": SweepPreset(
            "Impurities and order",
            {"impurities": "0:0.12:7", "temperature": "590,900"},
            quantity="order_parameter",
        ),
    }
    plots = {
        "order": Plot(
            "p(2×1) order",
            "order parameter m",
            "probability density",
            "How often the layer is found with each degree of order: 1 if every atom sits in "
            "alternate rows, near 0 if it is disordered. The peak slides and widens through Tc.",
        )
    }

    temperature = Quantity(
        590.0,
        bounds=(200, 5000),
        softbounds=(400, 1200),
        step=5,
        symbol="T",
        unit="K",
        main=True,
        doc="Substrate temperature; the rows melt near 710 K at θ = 0.45",
    )
    coverage = square.coverage(0.45)
    barrier = Quantity(
        43.7,
        bounds=(0, 300),
        softbounds=(0, 150),
        step=0.1,
        symbol="Δ",
        unit="meV",
        main=True,
        doc="Height of the saddle point above the mean of a hop's two energies",
    )
    impurities = square.impurities()
    size = square.size(30, step=2)

    def check(self) -> None:
        super().check()
        if self.size % 2:
            raise InputError(
                f"size {self.size} is odd, and p(2×1) rows do not fit on it: "
                f"use {self.size - 1} or {self.size + 1}."
            )

    @property
    def default_tau0(self) -> float:
        return 4.0

    @property
    def energy_unit(self) -> float:
        return _UNIT / (BOLTZMANN * self.temperature)

    def added_energy(self, at: square.Neighbours) -> Array:
        energy = _J1 * (at[1, 0] + at[-1, 0] + at[0, 1] + at[0, -1])
        energy += _J5 * (at[2, 0] + at[-2, 0] + at[0, 2] + at[0, -2])
        for dx, dy in (1, 1), (1, -1), (-1, 1), (-1, -1):
            side, other_side, corner = at[dx, 0], at[0, dy], at[dx, dy]
            energy += _J2 * corner + _TRIPLE * (side * other_side + (side + other_side) * corner)
        return energy

    def acceptance(self, change: Array) -> Array:
        saddle = change / 2 + self.barrier / (BOLTZMANN * self.temperature)
        return np.exp(-np.maximum(np.maximum(saddle, change), 0))

    def filling_order(self, x: Array, y: Array, rng: np.random.Generator) -> Array:
        return (x if rng.random() < 0.5 else y) % 2

    def measure(self, occupied: Array) -> Averages:
        along_x = 2 * np.count_nonzero(occupied[::2]) / self.particles - 1
        along_y = 2 * np.count_nonzero(occupied[:, ::2]) / self.particles - 1
        order = np.hypot(along_x, along_y)
        return {"order": order, "order_density": _ORDERS.capped_density(order)}

    def findings(self, averages: Averages) -> Findings:
        shared = super().findings(averages)
        return replace(
            shared,
            observables={**shared.observables, "order_parameter": averages["order"]},
            curves={"order": Curve(_ORDERS.centres, averages["order_density"])},
        )

    def draw(self, particles: Array, obstacles: Array) -> Picture:
        """The periodic rhombus, cut up and laid out as a rectangle."""
        cell = self.size * _PRIMITIVE
        box = 2 * cell[0, 0], cell[0, 1]

        def on_screen(sites: Array) -> Array:
            points = (sites + np.array([0.5, 0])) @ _PRIMITIVE
            return (points - np.floor(points[:, 1:] / box[1]) * cell[0]) % box

        atoms, impurities = on_screen(particles), on_screen(obstacles)
        return Picture(box, atoms, 0.45, impurities, hopping=True, shear=cell[0, 0])
