"""The held-out walks that are not Gaussian."""

from collections.abc import Iterator
from itertools import combinations, permutations, product

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..materials import kinetic
from ..walks import Array, Hopping


def bonds(*sides: int) -> Iterator[tuple[int, int, float]]:
    """Each bond of a periodic grid once, as its two sites and its length along the first axis."""
    grid = np.arange(np.prod(sides)).reshape(sides)
    for axis in range(len(sides)):
        for site, neighbour in enumerate(np.roll(grid, -1, axis).ravel()):
            yield site, int(neighbour), float(axis == 0)


def balanced(name: str, links: list[tuple[int, int, float, float]], weight: Array) -> Hopping:
    """Hops both ways over links (site, site, flux, length), which fill sites by their weight."""
    forth = [(i, j, flux / weight[i], x) for i, j, flux, x in links]
    return kinetic(name, forth + [(j, i, flux / weight[j], -x) for i, j, flux, x in links])


def spells(shape: tuple[int, int], rng: Generator, share: float, renew: float) -> NDArray[np.bool_]:
    """A switch that is on for `share` of the time, and is drawn anew with the chance `renew`."""
    last = np.maximum.accumulate(np.arange(shape[0])[:, None] * (rng.random(shape) < renew))
    return np.take_along_axis(rng.random(shape) < share, last, axis=0)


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


def repton() -> Hopping:
    """The middle of a five-segment DNA in a gel, in the Rubinstein–Duke model without a field."""
    states, events = list(product((-1, 0, 1), repeat=4)), []
    for (index, state), bead, way in product(enumerate(states), range(5), (-1, 1)):
        after = tuple(b + way * ((i == bead - 1) - (i == bead)) for i, b in enumerate(state))
        slack = bead in (0, 4) or (state[bead - 1] == 0) != (state[bead] == 0)
        if slack and after in states:
            events.append((index, states.index(after), 0.9, float(way * (bead == 2))))
    return kinetic("reptating DNA", events)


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


def blinking(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps of a free emitter that is dark in a fifth of the frames, with its gaps interpolated."""
    frames, longer = np.arange(-100, shape[0] + 101), (shape[0] + 201, shape[1])
    spots = rng.normal(size=longer).cumsum(axis=0) + rng.normal(scale=0.35, size=longer)
    tracks = zip(spots.T, spells(longer, rng, 0.8, 0.4).T, strict=True)
    return np.diff([np.interp(frames[100:-100], frames[lit], x[lit]) for x, lit in tracks]).T


def dimerising(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps of a receptor that is slower but brighter while paired, filmed with an open shutter."""
    paired = spells((shape[0] + 1, shape[1]), rng, 0.3, 0.12)
    move, bridge = np.sqrt(np.where(paired, 0.4, 1)) * rng.normal(size=(2, *paired.shape))
    error = bridge / np.sqrt(12) + np.where(paired, 0.28, 0.4) * rng.normal(size=paired.shape)
    return np.asarray((move[1:] + move[:-1]) / 2 + np.diff(error, axis=0))


def elk() -> Hopping:
    """An animal that is encamped or exploring, with gamma steps and wrapped Cauchy turns."""
    share, length, cosine = np.array([0.7, 0.3]), np.array([0.3, 2]), np.array([-0.25, 0.6])
    onward = (0.75 * np.eye(2) + 0.25 * share) * cosine
    memory = share * length @ np.linalg.solve(np.eye(2) - onward, onward @ length)

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        mode = spells(shape, rng, share[1], 0.25).astype(int)
        turns = np.angle(cosine)[mode] - np.log(np.abs(cosine))[mode] * rng.standard_cauchy(shape)
        heading = rng.uniform(0, 2 * np.pi, shape[1]) + turns.cumsum(axis=0)
        return np.asarray(rng.gamma(2, length[mode] / 2) * np.cos(heading))

    return Hopping("GPS-collared elk", steps, float(1.5 * share @ length**2 / 4 + memory / 2))


def nematode() -> Hopping:
    """A worm, seen each 2 s, whose heading drifts and which backs up for a few frames at a time."""
    keeps, powers = np.exp(-1 / 15) * np.array([1, 0.6]), np.array([0.7**2, 1 - 0.7**2])

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        turns = rng.normal(scale=np.sqrt(2 / 15), size=shape)
        heading = rng.uniform(0, 2 * np.pi, shape[1]) + turns.cumsum(axis=0)
        return np.asarray(np.where(spells(shape, rng, 0.85, 0.4), 1, -1) * np.cos(heading))

    return Hopping("crawling C. elegans", steps, float(powers @ ((1 + keeps) / (1 - keeps)) / 4))


HOPPING: list[Hopping] = [
    *(solute(), polaron(), repton(), proton(), desorbing()),
    Hopping("boomerang colloid", boomerang, 0.5),
    Hopping("Knudsen gas", knudsen, 5 * np.sqrt(8 / np.pi) / 3),  # diameter × mean speed / 3
    Hopping("flicking Vibrio", vibrio, (1 - 0.2) / 0.2 / 6 + 0.2**2 / 2),
    *(zirconia(), faujasite(), ferrite(), cathode(), glassy(), polycrystal(), silicalite()),
    *(opal(), elk(), nematode()),
    Hopping("blinking emitter", blinking, 0.5),
    Hopping("dimerising receptor", dimerising, (0.7 + 0.3 * 0.4) / 2),
]
