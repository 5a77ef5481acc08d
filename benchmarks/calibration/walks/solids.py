"""Hops between sites, in crystals, glasses and pores."""

from itertools import combinations, permutations, product

import numpy as np
from numpy.random import Generator

from .gaussian import Array, Walk
from .hopping import Hopping, balanced, bonds, kinetic, on_bonds, telegraph


def back_hops(rate: float = 0.1, back: float = 0.75) -> Hopping:
    """Rare unit hops, each of which reverses the last with the probability `back`."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        hops = rng.random(shape) < rate
        return hops * telegraph(hops & (rng.random(shape) < back), rng)

    return Hopping("rare back-hops", steps, rate / 2 * (1 - back) / back)


def random_barriers(quick: float = 0.45, slow: float = 0.09) -> Hopping:
    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return on_bonds(rng.choice([quick, slow], (shape[1], 1024)), shape[0], rng)

    return Hopping("random barriers", steps, 2 / (1 / quick + 1 / slow))


def even_barriers(quick: float = 0.5, slow: float = 0.05) -> Hopping:
    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return on_bonds(rng.uniform(slow, quick, (shape[1], 1024)), shape[0], rng)

    return Hopping("evenly spread rates", steps, (quick - slow) / np.log(quick / slow))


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
    for one, other, x in bonds(6, 6, 6):
        for i, j, jump in (one, other, x), (other, one, -x):
            events.append((i, j, 2 * np.exp(-((energy[j] - energy[i] + 8) ** 2) / 32), jump))
    return kinetic("polaron in an organic film", events)


def proton() -> Hopping:
    """An excess proton in an oxide, which turns about one oxygen and then passes to the next."""
    forth = [(0, 1, 0.9, 0.3), (1, 2, 0.9, 0.3), (2, 0, 0.25, 0.4)]
    forth += [(2, 3, 0.03, 0.4), (3, 4, 0.5, 0.6), (4, 0, 0.18, 0.4)]  # past a dopant, which binds
    weight = np.array([1, 1, 1, 0.4, 2.5])
    links = [(i, j, rate * weight[i], x) for i, j, rate, x in forth]
    return balanced("proton in a perovskite", links, weight)


def desorbing() -> Hopping:
    """A surfactant that creeps on a slit's wall, and flies through the liquid when it lifts."""
    rises = [(i, i + 1, 0.8 if i else 0.07, 0.0) for i in range(4)]
    falls = [(i + 1, i, 0.8, 0.0) for i in range(4)]
    moves = [(i, i, 0.8, way * (1 if i else 0.15)) for i, way in product(range(5), (-1, 1))]
    return kinetic("desorbing surfactant", rises + falls + moves)


def zirconia() -> Hopping:
    """A vacancy at 2000 K, whose barrier rises with each yttrium on the edge that it crosses."""
    dopants = np.random.default_rng(0).binomial(2, 0.15, size=3 * 6**3)
    rates = 0.3 * np.exp(-np.array([0, 0.71, 1.28]) / 0.172)[dopants]
    links = [(i, j, rate, x) for (i, j, x), rate in zip(bonds(6, 6, 6), rates, strict=True)]
    return balanced("oxygen vacancy in zirconia", links, np.ones(6**3))


def faujasite() -> Hopping:
    """Benzene that hops among the four cations of a supercage, and at times through a window."""
    corner, links = (1, 1, -1, -1), []  # sites 0 to 7 are in two cages, 8 to 11 their windows
    for (first, way), (i, j) in product(((0, 1), (4, -1)), permutations(range(4), 2)):
        links.append((first + i, 8 + j, 0.02, way * (3.1 * corner[j] + 1.9 * corner[i])))
        if i < j:
            links.append((first + i, first + j, 0.1, way * 1.9 * (corner[i] - corner[j])))
    return balanced("benzene in zeolite NaY", links, np.repeat([1, 0.04], [8, 4]))


def ferrite() -> Hopping:
    """A carbon that vibrates in octahedral sites of bcc iron, and never hops along their axis."""
    ways = product(permutations(range(3)), (-1.0, 1.0))
    hops = kinetic("", [(old, new, 0.02, way * (axis == 0)) for (old, axis, new), way in ways])

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        rattle = rng.normal(scale=0.12, size=(shape[0] + 1, shape[1]))
        return hops.steps(shape, rng) + np.diff(rattle, axis=0)

    return Hopping("carbon in ferrite", steps, hops.D)


def cathode() -> Hopping:
    """One of 13 lithium ions on a periodic triangular layer of 16 sites, which block each other."""
    sites = list(product(range(4), repeat=2))[1:]  # counted from the tagged ion
    states, events = {frozenset(s): i for i, s in enumerate(combinations(sites, 3))}, []
    for (holes, index), (a, b) in product(states.items(), permutations((-1, 0, 1), 2)):
        moved = {(x, y): ((x - a) % 4, (y - b) % 4) for x, y in holes}
        for hole, ion in moved.items():
            if ion == (0, 0):
                after = frozenset(s if any(s) else (-a % 4, -b % 4) for s in moved.values())
                events.append((index, states[after], 0.15, a + b / 2))
            elif ion not in holes:
                events.append((index, states[holes - {hole} | {ion}], 0.15, 0.0))
    return kinetic("lithium in a layered cathode", events)


def glassy() -> Hopping:
    """A gas molecule that jumps between scattered voids of a glass, more rarely the further."""
    rng = np.random.default_rng(0)
    voids, weight = rng.uniform(0, 5, (125, 3)), rng.lognormal(sigma=0.7, size=125)
    apart = (voids - voids[:, None] + 2.5) % 5 - 2.5
    gap = np.linalg.norm(apart, axis=2)
    flux = 0.5 * np.exp(-np.maximum(gap - 0.5, 0) / 0.2)
    links = [(i, j, flux[i, j], apart[i, j, 0]) for i, j in np.argwhere(np.triu(gap < 1.8, 1))]
    return balanced("oxygen in glassy polycarbonate", links, weight)


def polycrystal() -> Hopping:
    """An impurity that gathers in the boundaries of small grains, and hops quickly along them."""
    edge = (np.indices((8, 8)) == 0).any(axis=0).ravel()
    links = [(i, j, 2.4 if edge[i] and edge[j] else 0.08, x) for i, j, x in bonds(8, 8)]
    return balanced("impurity in a nanocrystal", links, np.where(edge, 3.0, 1.0))


def silicalite() -> Hopping:
    """A molecule that may fly on through a channel crossing, until it settles or turns aside."""
    events = [(0, 0, 0.1, 0.0)]  # at rest, from where a zigzag channel leads across the axis
    for flying, way in ((1, 1.0), (2, -1.0)):
        events += [(0, flying, 0.08, way), (flying, flying, 0.4, way), (flying, 0, 0.9, 0.0)]
        events.append((flying, 3 - flying, 0.1, -way))
    return kinetic("ethane in silicalite", events)


def opal() -> Hopping:
    """A particle in a row of spherical cavities with narrow necks, in the Fick–Jacobs picture."""
    area = 1 - (0.97 * np.linspace(-1, 1, 17)) ** 2  # at the faces and middles of eight slices
    links = [(i, j, 0.8 * area[2 * i + 2], x) for i, j, x in bonds(8)]
    return balanced("nanoparticle in an inverse opal", links, area[1::2])


HELD_OUT: list[Walk | Hopping] = [
    solute(),
    polaron(),
    proton(),
    desorbing(),
    zirconia(),
    faujasite(),
    ferrite(),
    cathode(),
    glassy(),
    polycrystal(),
    silicalite(),
    opal(),
]
