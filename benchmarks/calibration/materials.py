"""Tuning walks from salts, metals, membranes and cells."""

from itertools import combinations, product

import numpy as np
from numba import njit
from numpy.random import Generator
from scipy.signal import lfilter
from scipy.special import erfc, gammainc, zeta

from .walks import Array, Hopping, Walk, from_msd, summed


def shaken(t: Array) -> Array:
    """MSD of a lipid in a supported bilayer, on a stage with a faint mechanical resonance."""
    return t + 0.12 * (1 - np.exp(-t / 14) * np.cos(1.9 * t))


def afterglow(k: Array) -> Array:
    """Covariance of a free bead, seen with some noise through an intensifier that lags."""
    return 0.54 * 0.3**k + 0.16 * (k == 0) - 0.08 * (k == 1)


def electrolyte(t: Array) -> Array:
    """MSD of an ion in dilute salt water, held back a little by its lagging ion atmosphere."""
    x = t / 12
    return t + 2.4 * ((x - 0.5) * erfc(np.sqrt(x)) - np.sqrt(x / np.pi) * np.exp(-x) + 0.5)


def filament(t: Array) -> Array:
    """MSD of a label near the end of a short actin filament, with its bending modes."""
    stiffness = ((2 * np.arange(1, 13)[:, None] + 1) / 3) ** 4
    return t - 22 * (np.expm1(-stiffness * t / 17) / stiffness).sum(axis=0)


def ionic_liquid(t: Array) -> Array:
    """MSD of a cation whose shell of counter-ions relaxes with a Cole–Davidson spectrum."""
    return t + 35 * gammainc(0.4, t / 11)


def molten_salt(k: Array) -> Array:
    """Covariance of an ion that rebounds from its neighbours, as sech times cosine."""
    return 2 * np.exp(-k / 2.2) / (1 + np.exp(-k / 1.1)) * np.cos(0.62 * k)


def turbulence(k: Array) -> Array:
    """Covariance of a tracer in turbulence, with Sawford's integral and dissipative times."""
    return (13 * np.exp(-k / 13) - 2 * np.exp(-k / 2)) / 11


def stirred(k: Array) -> Array:
    """Covariance of a Brownian bead that passing swimmers carry round nearly closed loops."""
    return (k == 0) + 0.5 * (1 - 0.7 * (k / 5) ** 2) * np.exp(-((k / 5) ** 2) / 2)


def alga(k: Array) -> Array:
    """Covariance of an alga that swims by breaststroke, and so rocks back in every beat."""
    return np.exp(-k / 21) * (1 + 5 * np.exp(-k / 12) * np.cos(1.15 * k))


def breathing(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps of a protein whose shape, and so the logarithm of its diffusivity, fluctuates."""
    keep, kicks = np.exp(-1 / 16), rng.normal(size=shape)
    kicks[1:] *= np.sqrt(1 - keep**2)
    return rng.normal(size=shape) * np.exp(lfilter([1], [1, -keep], kicks, axis=0) / 2 - 0.25)


def searching(shape: tuple[int, int], rng: Generator) -> Array:
    """Steps of a T cell on a Lévy walk: straight runs, Lomax-distributed with index 3.5."""
    spans = 9 * rng.pareto(3.5, (shape[1], shape[0] // 2 + 100))
    spans[:, 0] = 9 * rng.pareto(2.5, shape[1])  # what is left of the run under way
    legs = np.stack([spans, spans * rng.normal(size=spans.shape)])
    paths = np.pad(legs.cumsum(axis=2), ((0, 0), (0, 0), (1, 0))).swapaxes(0, 1)
    return np.diff([np.interp(np.arange(shape[0] + 1), *path) for path in paths]).T


@njit
def _gillespie(table: Array, total: Array, starts: Array, frames: int, rng: Generator) -> Array:
    steps, edges = np.zeros((len(starts), frames)), table[:, 2].cumsum()
    first = np.searchsorted(table[:, 0], np.arange(len(total) + 1))
    for walker, state in enumerate(starts):
        now = 0.0
        while (now := now + rng.standard_exponential() / total[state]) < frames:
            row, last = first[state], first[state + 1] - 1
            pick = edges[last] - rng.random() * total[state]
            while edges[row] < pick:
                row += 1
            steps[walker, int(now)] += table[row, 3]
            state = int(table[row, 1])
    return steps.T


def kinetic(name: str, events: list[tuple[int, int, float, float]]) -> Hopping:
    """Kinetic Monte Carlo without net drift. An event is (state, next state, rate, jump)."""
    table = np.array(sorted(events), dtype=float)
    (old, new), (rate, jump) = table.T[:2].astype(int), table.T[2:]
    total = np.bincount(old, rate)
    generator = -np.diag(total)
    np.add.at(generator, (old, new), rate)
    share = np.linalg.solve(generator.T + 1, np.ones(len(total)))
    lead = np.linalg.solve(generator + 1, -np.bincount(old, rate * jump))  # mean travel to come

    def steps(shape: tuple[int, int], rng: Generator) -> Array:
        return _gillespie(table, total, rng.choice(len(total), shape[1], p=share), shape[0], rng)

    return Hopping(name, steps, float(share[old] * rate @ (jump + lead[new] - lead[old]) ** 2 / 2))


def hydrogen() -> Hopping:
    """Hydrogen in steel, which hops between interstices and falls into two kinds of trap."""
    traps = [(0, 1, 0.15, 0), (1, 0, 0.4, 0), (0, 2, 0.03, 0), (2, 0, 0.04, 0)]
    return kinetic("hydrogen in steel", [(0, 0, 0.5, 1), (0, 0, 0.5, -1), *traps])


def sliding() -> Hopping:
    """A protein that slides along a DNA repeat, with its own binding energy at each base."""
    energy = np.array([0.3, -1.4, 0.2, 1.1, -0.5, 0.8, 1.6, -0.1, -0.9, 0.6, -0.3])
    hops = [(i, (i + way) % 11, way) for i, way in product(range(11), (-1, 1))]
    events = [(i, j, 0.6 * np.exp((energy[i] - energy[j]) / 2), way) for i, j, way in hops]
    return kinetic("sliding on dna", events)


def gated() -> Hopping:
    """A guest in a flexible framework, which changes cage only while the linkers swing open."""
    inside = [(i, i ^ 1, 0.35, 1 - 2 * (i % 2)) for i in range(4)]
    gates = [(i, i ^ 2, 0.04 if i < 2 else 0.2, 0) for i in range(4)]
    return kinetic("gated framework", [*inside, *gates, (3, 2, 0.5, 1.5), (2, 3, 0.5, -1.5)])


def single_file() -> Hopping:
    """One of four molecules that cannot pass each other, in a periodic tube of ten sites."""
    states, events = [{0, *others} for others in combinations(range(1, 10), 3)], []
    for (index, taken), site, way in product(enumerate(states), range(10), (-1, 1)):
        if site in taken and (site + way) % 10 not in taken:
            jump = way * (site == 0)  # sites are counted from the tagged molecule
            after = {(each - jump) % 10 for each in taken ^ {site, (site + way) % 10}}
            events.append((index, states.index(after), 0.3, jump))
    return kinetic("single file in a nanotube", events)


def crowdion() -> Hopping:
    """An interstitial in iron, which glides in bursts of jumps and then rests as a dumbbell."""
    glides = [(0, 1, 0.1, 0), (1, 1, 1.2, 1), (1, 2, 0.15, 0), (1, 0, 0.45, 0)]
    return kinetic("crowdion", glides + [(-i % 3, -j % 3, rate, -x) for i, j, rate, x in glides])


def cargo() -> Hopping:
    """A granule that rattles in an actin mesh until a myosin carries it along a filament."""
    right = [(0, 1, 0.5, 3), (1, 2, 0.06, 0), (2, 2, 1.5, 0.25), (2, 0, 0.11, 0)]
    return kinetic("myosin cargo", right + [(i ^ 1, j ^ 1, rate, -x) for i, j, rate, x in right])


MATERIALS: list[Walk | Hopping] = [
    Walk("shaking stage", from_msd(shaken), 0.5),
    summed("afterglow", afterglow),
    Walk("dilute electrolyte", from_msd(electrolyte), 0.5),
    Walk("actin filament", from_msd(filament), 0.5),
    Walk("ionic liquid", from_msd(ionic_liquid), 0.5),
    # Water along an axon with random swellings, where D(t) settles as t^−1/2.
    Walk("beaded axon", from_msd(lambda t: t + 4 * (np.sqrt(1 + t / 2.5) - 1)), 0.5),
    # A disc in a fluid film, whose 1/t vortex tail the substrate damps.
    summed("fluid film", lambda k: np.exp(-k / 24) / (1 + k / 1.5)),
    # Motion along a wall, which cuts the backflow to a t^−5/2 tail.
    Walk("colloid near a wall", lambda k: (1 + k / 3.5) ** -2.5, 3.5**2.5 * zeta(2.5, 3.5) - 0.5),
    *(summed("molten salt", molten_salt), summed("turbulent tracer", turbulence)),
    *(summed("bead among swimmers", stirred), summed("rocking alga", alga)),
    Hopping("breathing protein", breathing, 0.5),
    Hopping("searching t cell", searching, 9 / (3.5 - 2)),
    *(hydrogen(), sliding(), gated(), single_file(), crowdion(), cargo()),
]
