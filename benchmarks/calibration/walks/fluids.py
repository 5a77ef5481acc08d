"""Particles with inertia: free flights, rebounds and hydrodynamic tails."""

from itertools import product

import numpy as np
from numpy.random import Generator
from scipy.special import j0

from .gaussian import FAR, Array, Walk, coasting, from_msd, langevin, summed
from .hopping import Hopping


def persistent(time: float) -> Walk:
    keep = np.exp(-1 / time)
    return Walk(f"persistent, τ = {time:g}", lambda k: keep**k, (1 + keep) / (1 - keep) / 2)


def oscillating() -> Walk:
    """Backscattering, as in a liquid. No tail that the estimator knows has this shape."""

    def covariance(k: Array) -> Array:
        return np.exp(-k / 8) * np.cos(k / 4)

    return Walk("oscillating", covariance, 0.5 + covariance(FAR[1:1000]).sum())


def hydrodynamic(cutoff: float) -> Walk:
    """A positive t^−3/2 tail, which a finite box cuts off."""
    name = f"positive t^−1.5 tail to {cutoff:g}"
    return summed(name, lambda k: (1 + k / 2) ** -1.5 * np.exp(-k / cutoff))


def bead_in_water() -> Walk:
    """Inertia, and then a weak hydrodynamic tail."""
    return summed(
        "bead in water",
        lambda k: 0.7 * np.exp(-k / 2) + 0.3 * (1 + k / 1.5) ** -1.5 * np.exp(-k / 5000),
    )


def lorentz_gas() -> Walk:
    """Inertia, and then a weak tail of the other sign."""
    return summed("Lorentz gas", lambda k: np.exp(-k / 2) - 0.3 * (1 + k / 4) ** -2.5)


def rubidium(t: Array) -> Array:
    """MSD of an atom in a liquid metal, whose friction has a collisional and a structural part."""
    return langevin(t, [[0, 0.9, 0.2], [-0.9, 0.9, 0], [-0.2, 0, 0.12]])


def supercritical(k: Array) -> Array:
    """Covariance of a molecule in a dense gas, with the shear modes of its periodic box."""
    squares = np.sum(np.array(list(product(range(-4, 5), repeat=3))) ** 2, axis=1)
    shells = zip(*np.unique(squares[squares > 0], return_counts=True), strict=True)
    vortices = sum(count * np.exp(-n * np.hypot(k, 4) / 18) for n, count in shells)
    return np.exp(-np.hypot(k, 1) / 2.5) + 0.002 * vortices


def dust(k: Array) -> Array:
    """Covariance of a grain in a dusty plasma liquid, which rings with a band of phonons."""
    return np.exp(-k / 10) * (0.85 * j0(0.8 * k) + 0.15 * np.cos(0.65 * k))


def lithium(t: Array) -> Array:
    """MSD, each 20 fs, of a Li⁺ that rattles in a hydration shell of about ten times its mass."""
    stretch = np.array([1, 0, -0.31, 0])  # the ion, its spring, the shell, the force on the shell
    springs = np.diag([1.8, 1.8 * 0.31, 0.45], 1)
    friction = 0.5 * np.outer(stretch, stretch) + np.diag([0, 0, 0, 0.35])
    return langevin(t, springs - springs.T + friction)


def benzene(t: Array) -> Array:
    """MSD, each 0.1 ps, of a flat molecule that slides in its plane and rebounds across it."""
    sliding, rebounding = [[0, 0.65], [-0.65, 0.7]], [[0, 0.9], [-0.9, 0.55]]
    return (2 * langevin(t, sliding) + langevin(t, rebounding)) / 3


def lysozyme(t: Array) -> Array:
    """MSD, each 2 ps, of a protein's centre of mass, with the slowest shear modes of its box."""
    return coasting(t, [0.9, 0.05, 0.03, 0.02], [2.5, 1.35, 0.9, 0.45])


def dissipative(t: Array) -> Array:
    """MSD of a soft bead in a large box, with a fifth of its D in the t^−3/2 tail of vortices."""
    return coasting(t, [0.93], [1 / 1.2]) + 0.07 * 8 * (t - 4 * (np.sqrt(1 + t / 2) - 1))


def knudsen(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps along a round pore of a gas atom that the wall scatters diffusely and thermally."""
    radius, size = 2.5, (shape[1], shape[0] // 2 + 100)
    inward, (around, axial) = rng.rayleigh(size=size), rng.normal(size=(2, *size))
    spans = 2 * radius * inward / (inward**2 + around**2)
    offset, angle = np.sqrt(rng.random(shape[1])), rng.uniform(0, np.pi, shape[1])
    ahead = np.sqrt(1 - (offset * np.sin(angle)) ** 2) - offset * np.cos(angle)
    spans[:, 0] = radius * ahead / rng.rayleigh(size=shape[1])  # the flight under way
    paths = np.pad(np.cumsum([spans, spans * axial], axis=2), ((0, 0), (0, 0), (1, 0)))
    return np.diff([np.interp(np.arange(shape[0] + 1), *path) for path in paths.swapaxes(0, 1)]).T


HELD_OUT: list[Walk | Hopping] = [
    Walk("liquid rubidium", from_msd(rubidium), 1 / (0.9**2 / 0.9 + 0.2**2 / 0.12)),
    summed("supercritical carbon dioxide", supercritical),
    summed("dusty plasma", dust),
    Walk("hydrated lithium ion", from_msd(lithium), 0.31**2 * 0.35 / 0.45**2),
    Walk("liquid benzene", from_msd(benzene), (2 * 0.7 / 0.65**2 + 0.55 / 0.9**2) / 3),
    Walk("lysozyme in a box", from_msd(lysozyme), 0.9 / 2.5 + 0.05 / 1.35 + 0.07 / 0.9),
    Walk("DPD solvent bead", from_msd(dissipative), 0.93 * 1.2 + 0.07 * 4),
    Hopping("Knudsen gas", knudsen, 5 * np.sqrt(8 / np.pi) / 3),  # diameter × mean speed / 3
]
