"""The held-out walks that are Gaussian."""

from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter
from scipy.special import gammainc, j0

from ..walks import Array, Walk, coasting, filmed, from_msd, summed


def relaxing(t: Array, sizes: ArrayLike, times: ArrayLike) -> Array:
    """MSD of bounded modes, each of which reaches its size in its own time."""
    return np.asarray(-np.expm1(-t[:, None] / np.asarray(times)) @ np.asarray(sizes))


def langevin(t: Array, drift: ArrayLike) -> Array:
    """MSD under the first of some thermal variables of unit variance, with dv = −drift v dt + …"""
    rates, modes = np.linalg.eig(np.asarray(drift))
    return coasting(t, modes[0] * np.linalg.inv(modes)[:, 0], rates)


def rubidium(t: Array) -> Array:
    """MSD of an atom in a liquid metal, whose friction has a collisional and a structural part."""
    return langevin(t, [[0, 0.9, 0.2], [-0.9, 0.9, 0], [-0.2, 0, 0.12]])


def supercritical(k: Array) -> Array:
    """Covariance of a molecule in a dense gas, with the shear modes of its periodic box."""
    squares = np.sum(np.array(list(product(range(-4, 5), repeat=3))) ** 2, axis=1)
    shells = zip(*np.unique(squares[squares > 0], return_counts=True), strict=True)
    vortices = sum(count * np.exp(-n * np.hypot(k, 4) / 18) for n, count in shells)
    return np.exp(-np.hypot(k, 1) / 2.5) + 0.002 * vortices


def cholesterol(t: Array) -> Array:
    """MSD of a sterol in a simulated bilayer, under power-law friction that is cut off."""
    return (14 + t) * gammainc(0.55, t / 14) - 0.55 * 14 * gammainc(1.55, t / 14)


def peptide(t: Array) -> Array:
    """MSD of a side-chain atom that librates and changes rotamer on a tumbling peptide."""
    return t + relaxing(t, [0.8, 1.5, 4, 2.5], [0.1, 1.3, 4.5, 8])


def dendrimer(t: Array) -> Array:
    """MSD of an end group of a bead-and-spring dendrimer, with three generations."""
    springs, child = np.zeros((22, 22)), np.arange(1, 22)
    springs[child, np.maximum(child // 2 - 1, 0)] = 0.7
    springs += springs.T
    rates, modes = np.linalg.eigh(np.diag(springs.sum(axis=0)) - springs)
    return t + relaxing(t, 22 * modes[-1, 1:] ** 2 / rates[1:], 1 / rates[1:])


def melt(t: Array) -> Array:
    """MSD of a chain's centre of mass in an unentangled melt, with an excess that starts as t^¾."""
    order = np.arange(1.0, 31)
    return t + relaxing(t, 7 * order**-2.5, 20 / order**2)


def dust(k: Array) -> Array:
    """Covariance of a grain in a dusty plasma liquid, which rings with a band of phonons."""
    return np.exp(-k / 10) * (0.85 * j0(0.8 * k) + 0.15 * np.cos(0.65 * k))


def orbital(k: Array) -> Array:
    """Covariance of a free virion, as reported by a tracking servo that is fed a noisy position."""
    response = lfilter([0.45], [1, -0.85, 0.3], np.eye(1, 200)[0])
    kernels = response, 0.7 * np.diff(response, prepend=0)
    table = np.sum([np.correlate(each, each, "full")[199:] for each in kernels], axis=0)
    return np.interp(k, np.arange(200), table, right=0)


def quantum_dot(t: Array) -> Array:
    """MSD of a free receptor, with blur, shot noise and a fit bias from a shifting background."""
    return t + (0.9 - 0.8 / 3) * (t > 0) - 0.6 * np.expm1(-((t / 5) ** 2))


def vibrobot(k: Array) -> Array:
    """Covariance of a jittering walker on a shaken plate, whose heading has rotational inertia."""
    return 0.4 * (k == 0) + np.exp(-(k + 4 * np.expm1(-k / 4)) / 7)


def epithelium(t: Array) -> Array:
    """MSD of a persistent cell that its neighbours pull back until they yield, with some noise."""
    return t + relaxing(t, [-14.5, 36], [3, 9]) + 0.3 * (t > 0)


def water(t: Array) -> Array:
    """MSD of a water molecule saved each picosecond, when little is left of its cage."""
    return t + relaxing(t, [0.25, 0.2], [0.15, 2.5])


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


def silver(t: Array) -> Array:
    """MSD of a vibrating ion under jump relaxation, whose slope is exp(1.2 e^(−t/8))."""
    order = np.arange(1.0, 16)
    return t + 1.5 * (t > 0) + relaxing(t, np.cumprod(1.2 / order) * 8 / order, 8 / order)


def silica(t: Array) -> Array:
    """MSD of an oxygen in a viscous melt, which leaves its plateau by von Schweidler's law."""
    return t + 4 * (t > 0) - 3 * np.expm1(-((t / 6) ** 0.6))


def disordered(t: Array) -> Array:
    """MSD of a residue a fifth of the way along a swollen Zimm chain with internal friction."""
    order = np.arange(1.0, 21)
    return t + relaxing(t, 25 * np.cos(order * np.pi / 5) ** 2 / order**2.2, 10 / order**1.8 + 2)


def entangled(t: Array) -> Array:
    """MSD of the mean monomer of a chain of five entanglements, whose long modes must reptate."""
    order = np.arange(1.0, 41)
    return t + relaxing(t, 25 / order**2, 25 / order**2 / np.where(order > 5, 3 * 5, 1))


def stained(t: Array) -> Array:
    """MSD of the centre of brightness of an unevenly stained DNA coil, at video rate."""
    return t + relaxing(t, [0.4, 0.1], [5, 1.6])


def fenced(t: Array) -> Array:
    """MSD, at 5 kHz, of a lipid that explores 100 nm compartments and leaks between them."""
    odd = np.arange(1.0, 16, 2)
    return t + relaxing(t, 8 / odd**4, 6 / odd**2)


def mucus(t: Array) -> Array:
    """MSD of a coated particle in a weak gel, which grows as √t until the mesh flows."""
    return t + 10 * np.sqrt(t / (t + 15))


def cytoplasm(t: Array) -> Array:
    """MSD of a 40 nm particle in a crowded cell, which grows as t^0.8 for some tens of frames."""
    return t**0.8 * (t + 30) ** 0.2


def charged(t: Array) -> Array:
    """MSD of a colloid that its neighbours slow to 0.4 of its first D, with a t^−5/2 tail."""
    return t + 12 * (1 - (1 + t / 4) ** -0.5)


def janus(t: Array) -> Array:
    """MSD, at 20 Hz, of a 1 µm catalytic swimmer whose propulsion gives nine tenths of its D."""
    return t + coasting(t, [0.3], [1 / 15])


def amoeba(t: Array) -> Array:
    """MSD, each 30 s, of a persistent cell that zigzags as its pseudopods split, with noise."""
    return coasting(t, [0.6, 0.4], [1 / 16, 0.5 + 1.2j]) + 2 * 0.15**2 * (t > 0)


def seal(t: Array) -> Array:
    """MSD of a foraging animal that holds its course for about four noisy satellite fixes."""
    return coasting(t, [1], [1 / 4]) + 2 * 0.5**2 * (t > 0)


GAUSSIAN: list[Walk] = [
    Walk("liquid rubidium", from_msd(rubidium), 1 / (0.9**2 / 0.9 + 0.2**2 / 0.12)),
    summed("supercritical carbon dioxide", supercritical),
    Walk("cholesterol in a bilayer", from_msd(cholesterol), 0.5),
    Walk("peptide side chain", from_msd(peptide), 0.5),
    Walk("dendrimer end group", from_msd(dendrimer), 0.5),
    Walk("chain in a melt", from_msd(melt), 0.5),
    # Repulsive colloids at an interface, whose encounters in two dimensions leave a t^−2 tail.
    Walk("colloidal monolayer", from_msd(lambda t: t + 5 * np.log1p(t / 4)), 0.5),
    summed("dusty plasma", dust),
    Walk("orbitally tracked virion", orbital, 0.5),
    Walk("quantum dot on a receptor", from_msd(quantum_dot), 0.5),
    summed("vibrobot", vibrobot),
    Walk("epithelial cell", from_msd(epithelium), 0.5),
    Walk("water saved each picosecond", from_msd(water), 0.5),
    Walk("hydrated lithium ion", from_msd(lithium), 0.31**2 * 0.35 / 0.45**2),
    Walk("liquid benzene", from_msd(benzene), (2 * 0.7 / 0.65**2 + 0.55 / 0.9**2) / 3),
    Walk("lysozyme in a box", from_msd(lysozyme), 0.9 / 2.5 + 0.05 / 1.35 + 0.07 / 0.9),
    Walk("DPD solvent bead", from_msd(dissipative), 0.93 * 1.2 + 0.07 * 4),
    Walk("superionic silver iodide", from_msd(silver), 0.5),
    Walk("molten silica", from_msd(silica), 0.5),
    Walk("disordered protein", from_msd(disordered), 0.5),
    Walk("entangled polyethylene", from_msd(entangled), 0.5),
    Walk("stained λ DNA", filmed(stained, exposure=1, noise=0.2), 0.5),
    # Free diffusion at 0.1 µm²/s, filmed at 50 Hz and located to 35 nm.
    Walk("membrane protein in sptPALM", filmed(lambda t: t, exposure=0.9, noise=0.55), 0.5),
    Walk("gold-tagged lipid", filmed(fenced, exposure=0.8, noise=0.5), 0.5),
    Walk("nanoparticle in mucus", filmed(mucus, exposure=1, noise=0.6), 0.5),
    Walk("nanoparticle in cytoplasm", filmed(cytoplasm, exposure=1, noise=0.45), 0.5),
    Walk("charged colloids", filmed(charged, exposure=0.1, noise=0.3), 0.5),
    Walk("Janus swimmer", filmed(janus, exposure=0.4, noise=0.15), 0.5 + 0.3 * 15),
    Walk("Dictyostelium", from_msd(amoeba), 0.6 * 16 + 0.4 * 0.5 / 1.69),
    Walk("satellite-tagged seal", from_msd(seal), 4.0),
]
