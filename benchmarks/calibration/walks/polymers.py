"""Beads of chains, which relax with a whole spectrum of modes."""

from itertools import product

import numpy as np

from .gaussian import Array, Walk, filmed, from_msd, relaxing
from .hopping import Hopping, kinetic


def rouse(beads: int = 8) -> Walk:
    """A bead of a ring polymer: its centre of mass, and one cage for each mode."""
    rates = 2 * np.sin(np.pi * np.arange(1, beads) / beads)[:, None] ** 2 / 4
    covariance = from_msd(lambda t: t + (-np.expm1(-rates * t) / rates).sum(axis=0))
    return Walk("Rouse bead", covariance, 0.5)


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


def repton() -> Hopping:
    """The middle of a five-segment DNA in a gel, in the Rubinstein–Duke model without a field."""
    states, events = list(product((-1, 0, 1), repeat=4)), []
    for (index, state), bead, way in product(enumerate(states), range(5), (-1, 1)):
        after = tuple(b + way * ((i == bead - 1) - (i == bead)) for i, b in enumerate(state))
        slack = bead in (0, 4) or (state[bead - 1] == 0) != (state[bead] == 0)
        if slack and after in states:
            events.append((index, states.index(after), 0.9, float(way * (bead == 2))))
    return kinetic("reptating DNA", events)


HELD_OUT: list[Walk | Hopping] = [
    Walk("peptide side chain", from_msd(peptide), 0.5),
    Walk("dendrimer end group", from_msd(dendrimer), 0.5),
    Walk("chain in a melt", from_msd(melt), 0.5),
    Walk("disordered protein", from_msd(disordered), 0.5),
    Walk("entangled polyethylene", from_msd(entangled), 0.5),
    Walk("stained λ DNA", filmed(stained, exposure=1, noise=0.2), 0.5),
    repton(),
]
