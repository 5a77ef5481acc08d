"""The exact Onsager matrix of a small lattice gas, from rules written out independently."""

from itertools import permutations, product

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import minres

from memexp_engine.models.lattice.files.replica import FileReplica


def take_turns(monkeypatch):
    """Each replica takes another scheme, and one that erred would be seen in the mean."""
    quickest, turns = FileReplica.schemes, iter(range(10**6))

    def next_scheme(self):
        # Some are hopeless: attempts under far too high a bound, or updating very many movers.
        every = [e for e in quickest(self) if not e.rejects or e.picks.rate < 300 * self._hop_rate]
        every = [each for each in every if each.step < 200 * every[0].step]
        return [every[next(turns) % len(every)]]

    monkeypatch.setattr(FileReplica, "schemes", next_scheme)


def shell(cell, places, number, size):
    """(site, site, vector) for each neighbour in that shell, through every periodic image."""
    shifts = np.array(list(product(range(-3, 4), repeat=len(cell))))
    found = [
        (a, b, shift, (places[b] + shift - places[a]) @ cell)
        for a, b in product(range(len(places)), repeat=2)
        for shift in shifts
    ]
    length = np.unique([round(np.linalg.norm(each[3]), 6) for each in found])[number]
    found = [each for each in found if abs(np.linalg.norm(each[3]) - length) < 1e-5]

    def site(cell_number, basis):
        return np.ravel_multi_index(cell_number, size, mode="wrap") * len(places) + basis

    cells = np.array(list(np.ndindex(*size)))
    return [(site(at, a), site(at + shift, b), step) for at in cells for a, b, shift, step in found]


def onsager(sites, particles, site_energy, pairs, hops):
    """L_AB for species 0, 1, …, and the mean-field D.

    `particles` lists each one's species. `pairs` are (A, B, bonds, energy), and `hops` are
    (species, bonds, frequency, rule).
    """
    kinds = max(particles) + 1
    coupling = np.zeros((kinds, kinds, sites, sites))
    for A, B, bonds, energy in pairs:
        for i, j, _ in bonds:
            for one, other in {(A, B), (B, A)}:
                coupling[one, other, i, j] += energy
    every = permutations(range(sites), len(particles))
    states = dict.fromkeys(frozenset(zip(at, particles, strict=True)) for at in every)
    number = {state: at for at, state in enumerate(states)}

    def own(site, kind, others):
        return site_energy[site] + sum(coupling[kind, B, site, j] for j, B in others)

    energies = [
        sum(own(i, A, state - {(i, A)}) + site_energy[i] for i, A in state) / 2 for state in states
    ]
    chance = np.exp(-np.array(energies)) / np.exp(-np.array(energies)).sum()
    dimensions = len(hops[0][1][0][2])
    rates = sparse.dok_array((len(states),) * 2)
    drift, leading = np.zeros((len(states), kinds, dimensions)), np.zeros(kinds)
    for state, at in number.items():
        taken = dict(state)
        for A, bonds, frequency, rule in hops:
            for i, j, step in (
                each for each in bonds if taken.get(each[0]) == A and each[1] not in taken
            ):
                others = state - {(i, A)}
                before, after = own(i, A, others), own(j, A, others)
                g = {
                    "metropolis": max(after - before, 0),
                    "midpoint": (after - before) / 2,
                    "initial": -before,
                }
                rate = frequency * np.exp(-g[rule])
                rates[at, number[others | {(j, A)}]] += rate
                rates[at, at] -= rate
                drift[at, A] += rate * step
                leading[A] += chance[at] * rate * step @ step

    scale = 2 * dimensions * len(particles)
    return (np.diag(leading) - 2 * memory(chance, rates, drift)) / scale, leading.sum() / scale


def memory(chance, rates, drift):
    """∫⟨v_A(0)·v_B(t)⟩dt, in the form in which the generator is symmetric."""
    root = np.sqrt(chance)
    generator = sparse.diags(root) @ rates.tocsr() @ sparse.diags(1 / root)
    source = drift * root[:, None, None]
    columns = source.reshape(len(chance), -1).T
    response = np.array([minres(-generator, each, rtol=1e-10)[0] for each in columns]).T
    return np.einsum("sad,sbd->ab", source, response.reshape(source.shape))
