"""The held-out walks. No constant was set on these: keep it so."""

from itertools import product

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter
from scipy.special import gammainc, j0

from benchmarks.materials import kinetic
from benchmarks.walks import Array, Hopping, Walk, from_msd, summed


def cages(t: Array, sizes: Array, rates: Array) -> Array:
    return -sizes @ np.expm1(-rates[:, None] * t)


def rubidium(t: Array) -> Array:
    """MSD of an atom in a liquid metal, whose friction has a collisional and a structural part."""
    drift = np.array([[0, 0.9, 0.2], [-0.9, 0.9, 0], [-0.2, 0, 0.12]])
    rates, modes = np.linalg.eig(drift)
    weights = modes[0] * np.linalg.inv(modes)[:, 0]
    return 2 * (t * np.sum(weights / rates) - cages(t, weights / rates**2, rates)).real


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
    return t + cages(t, np.array([0.8, 1.5, 4, 2.5]), 1 / np.array([0.1, 1.3, 4.5, 8]))


def dendrimer(t: Array) -> Array:
    """MSD of an end group of a bead-and-spring dendrimer, with three generations."""
    springs, child = np.zeros((22, 22)), np.arange(1, 22)
    springs[child, np.maximum(child // 2 - 1, 0)] = 0.7
    springs += springs.T
    rates, modes = np.linalg.eigh(np.diag(springs.sum(axis=0)) - springs)
    return t + cages(t, 22 * modes[-1, 1:] ** 2 / rates[1:], rates[1:])


def melt(t: Array) -> Array:
    """MSD of a chain's centre of mass in an unentangled melt, with an excess that starts as t^¾."""
    order = np.arange(1.0, 31)
    return t + cages(t, 7 * order**-2.5, order**2 / 20)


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
    return t + cages(t, np.array([-14.5, 36]), 1 / np.array([3, 9])) + 0.3 * (t > 0)


def solute() -> Hopping:
    """A solute in an fcc box with one vacancy, which it attracts: the five-frequency model."""
    sites = [site for site in product(range(-3, 3), repeat=3) if any(site) and sum(site) % 2 == 0]
    near, events = [site for site in sites if np.dot(site, site) == 2], []
    for (index, site), way in product(enumerate(sites), near):
        after = tuple((a + b + 3) % 6 - 3 for a, b in zip(site, way, strict=True))
        if any(after):  # the vacancy's site is counted from the solute
            rate = [[0.25, 0.3], [0.1, 0.2]][site in near][after in near]
            events.append((index, sites.index(after), rate, 0.0))
        else:
            events.append((index, sites.index(way), 0.9, site[0]))
    return kinetic("solute in an fcc alloy", events)


def polaron() -> Hopping:
    """A charge that hops at Marcus rates between molecules with Gaussian energy disorder."""
    energy, events = np.random.default_rng(1).normal(scale=1.3, size=(6, 6, 6)).ravel(), []
    grid = np.arange(216).reshape(6, 6, 6)
    for axis, way in product(range(3), (-1, 1)):
        for i, j in enumerate(np.roll(grid, -way, axis).ravel()):
            rate = 2 * np.exp(-((energy[j] - energy[i] + 8) ** 2) / 32)
            events.append((i, int(j), rate, float(way * (axis == 0))))
    return kinetic("polaron in an organic film", events)


def repton() -> Hopping:
    """The middle of a five-segment DNA in a gel, in the Rubinstein–Duke model without a field."""
    states, events = list(product((-1, 0, 1), repeat=4)), []
    for (index, bonds), bead, way in product(enumerate(states), range(5), (-1, 1)):
        after = tuple(b + way * ((i == bead - 1) - (i == bead)) for i, b in enumerate(bonds))
        slack = bead in (0, 4) or (bonds[bead - 1] == 0) != (bonds[bead] == 0)
        if slack and after in states:
            events.append((index, states.index(after), 0.9, float(way * (bead == 2))))
    return kinetic("reptating dna", events)


def proton() -> Hopping:
    """An excess proton in an oxide, which turns about one oxygen and then passes to the next."""
    forth = [(0, 1, 0.9, 0.3), (1, 2, 0.9, 0.3), (2, 0, 0.25, 0.4)]
    forth += [(2, 3, 0.03, 0.4), (3, 4, 0.5, 0.6), (4, 0, 0.18, 0.4)]  # past a dopant, which binds
    weight = [1, 1, 1, 0.4, 2.5]
    back = [(j, i, rate * weight[i] / weight[j], -x) for i, j, rate, x in forth]
    return kinetic("proton in a perovskite", forth + back)


def desorbing() -> Hopping:
    """A surfactant that creeps on a slit's wall, and flies through the liquid when it lifts."""
    rises = [(i, i + 1, 0.8 if i else 0.07, 0.0) for i in range(4)]
    falls = [(i + 1, i, 0.8, 0.0) for i in range(4)]
    moves = [(i, i, 0.8, way * (1 if i else 0.15)) for i, way in product(range(5), (-1, 1))]
    return kinetic("desorbing surfactant", rises + falls + moves)


def boomerang(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps of a bent colloidal rod with two mobilities, tracked away from its centre of drag."""
    turns = rng.normal(scale=np.sqrt(2 / 12), size=(shape[0] + 1, shape[1]))
    along = np.cos(rng.uniform(0, 2 * np.pi, shape[1]) + turns.cumsum(axis=0))
    return rng.normal(size=shape) * np.sqrt(0.8 + 0.4 * along[1:] ** 2) + 3 * np.diff(along, axis=0)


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


def vibrio(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps of a marine bacterium that runs, backs up, and then flicks to a random heading."""
    stage = rng.integers(2, size=shape[1]) + (rng.random(shape) < 0.2).cumsum(axis=0)
    heading = rng.uniform(-1, 1, (shape[0] // 2 + 1, shape[1]))
    swim = np.take_along_axis(heading, stage // 2, axis=0) * (1 - 2 * (stage % 2))
    return swim + rng.normal(scale=0.2, size=shape)


HELD_OUT: list[Walk | Hopping] = [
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
    *(solute(), polaron(), repton(), proton(), desorbing()),
    Hopping("boomerang colloid", boomerang, 0.5),
    Hopping("knudsen gas", knudsen, 5 * np.sqrt(8 / np.pi) / 3),  # diameter × mean speed / 3
    Hopping("flicking vibrio", vibrio, (1 - 0.2) / 0.2 / 6 + 0.2**2 / 2),
]
