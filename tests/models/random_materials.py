"""Random lattice files with every kind of key, and their exact solution by brute force.

Nothing here uses the engine. A state is a string with a letter for each site, or "." if empty.
"""

import json
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .master_equation import memory

HEXAGONAL = [[1, 0], [0.5, 0.75**0.5]]
LATTICES = [  # cell, sites, size, occupants, three or four sites of a cluster, the angle of a path
    ([[1, 0], [0, 1]], [[0, 0]], [3, 3], "AABX", [[0, 0], [1, 0], [0, 1], [1, 1]], 180),
    (HEXAGONAL, [[0, 0]], [3, 3], "AABBB", [[0, 0], [1, 0], [0, 1]], 120),
    (
        HEXAGONAL,
        [[1 / 3, 1 / 3], [2 / 3, 2 / 3]],
        [2, 3],
        "AAB",
        [[1 / 3, 1 / 3], [2 / 3, 2 / 3], [4 / 3, 1 / 3]],
        120,
    ),
    ([[1, 0], [0, 1]], [[0, 0]], [4, 3], "AAAAAAAAAB", [[0, 0], [1, 0], [0, 1]], 90),
]
SIGNS = {"vacancy": "."}


class Point(NamedTuple):
    site: int
    kind: int
    at: tuple


class Material:
    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        cell, places, size, self.occupants, corners, self.angle = LATTICES[seed % len(LATTICES)]
        self.cell, self.kinds = np.array(cell), len(places)
        self.sites = self.kinds * size[0] * size[1]
        self.points, self.box = [], []
        for shift, kind in product(product(range(-3, 7), repeat=2), range(self.kinds)):
            site = np.ravel_multi_index(shift, size, mode="wrap") * self.kinds + kind
            self.points.append(Point(site, kind, tuple(np.add(places[kind], shift) @ self.cell)))
            self.box += self.points[-1:] * all(0 <= a < b for a, b in zip(shift, size, strict=True))
        self.where = np.array([each.at for each in self.points])
        self.shells = np.unique(np.linalg.norm(self.where - self.box[0].at, axis=1).round(6))
        self.corners = corners
        self.shape = [self.around(np.array(each) @ self.cell, 0)[0] for each in corners]
        self.names = sorted(set(self.occupants))
        energies = rng.uniform(-0.5, 0.5, self.kinds).round(2)
        self.terms = [((each.site,), ("AB",), energies[each.kind]) for each in self.box]
        self.moves = []
        self.text = f"[lattice]\ncell = {cell}\nsize = {size}\n"
        for kind in range(self.kinds):
            self.text += f"sites.s{kind} = [{places[kind]}]\nenergies.s{kind} = {energies[kind]}\n"
        self.text += "[species]\n"
        self.text += "".join(f"{a}.count = {self.occupants.count(a)}\n" for a in self.names)
        self.add_pair(self.anyone(), "vacancy")
        self.add_pair(self.anyone(), self.anyone())
        self.add_cluster(["A"] * len(corners))
        self.add_cluster([self.anyone() for _ in corners])
        self.add_hops("A", 1)
        self.add_hops("B", 1)
        self.add_hops("B", 2, along=[1, 1] if self.kinds == 1 else [1, 0])
        if seed % 3:
            self.add_swaps(["A", "B"])
            self.add_swaps(["A", "A"])
        if seed % 3 != 1:
            self.add_paths(["A", "B"] if seed % 2 else ["A"], 3 + (seed % 8 == 3))

    def anyone(self):
        return str(self.rng.choice([*self.names, "vacancy"]))

    def number(self, low, high):
        return round(self.rng.uniform(low, high), 2)

    def write(self, table, **keys):
        self.text += f"[[{table}]]\n" + "".join(f"{a} = {json.dumps(b)}\n" for a, b in keys.items())

    def around(self, place, distance):
        lengths = np.linalg.norm(self.where - place, axis=1)
        return [self.points[at] for at in np.flatnonzero(np.abs(lengths - distance) < 1e-5)]

    def like_the_shape(self, *first):
        """All ways to go on from these points to a copy of the cluster's shape."""
        own, shape = np.array([each.at for each in first]), self.shape
        if first[-1].kind != shape[len(first) - 1].kind or not all(
            np.isclose(np.linalg.norm(a - own[-1]), apart(b, shape[len(first) - 1]))
            for a, b in zip(own, shape, strict=False)
        ):
            return []
        if len(first) == len(shape):
            return [first]
        onward = self.around(own[0], apart(shape[0], shape[len(first)]))
        return [whole for each in onward for whole in self.like_the_shape(*first, each)]

    def add_pair(self, a, b):
        shell, energy = int(self.rng.integers(1, 3)), self.number(-0.5, 0.5)
        self.write("pairs", species=[a, b], shell=shell, energy=energy)
        for one in self.box:
            for other in self.around(one.at, self.shells[shell]):
                self.terms.append(((one.site, other.site), signs([a, b]), energy / (1 + (a == b))))

    def add_cluster(self, species):
        energy, members = self.number(-0.5, 0.5), range(len(species))
        self.write("clusters", species=species, at=self.corners, energy=energy)
        repeats = sum(
            bool(self.like_the_shape(self.shape[order[0]]))
            and tuple(self.shape[at] for at in order) in self.like_the_shape(self.shape[order[0]])
            and [species[at] for at in order] == species
            for order in permutations(members)
        )
        for first in self.box:
            for points in self.like_the_shape(first):
                self.terms.append(
                    ([each.site for each in points], signs(species), energy / repeats)
                )

    def add_moves(self, table, routes, movers, share=1, **keys):
        """`routes` are lists of points, and `movers` the letters that each point must hold."""
        rule = str(self.rng.choice(["metropolis", "midpoint", "initial", "kra"]))
        frequency, barrier = self.number(0.5, 2), self.number(0, 0.5)
        self.write(table, **keys, frequency=frequency, barrier=barrier, rule=rule)
        ends = [(route[0], route[1 if table == "swaps" else -1]) for route in routes]
        counted = []
        for shells in self.rng.permutation([[1, 1], [1, 2], [1, 3], [2, 2], [2, 3]]).tolist():
            species = sorted({self.anyone(), self.anyone()})
            sets = [self.in_shells(*each, shells, "".join(signs(species))) for each in ends]
            if not counted:
                counted += self.add_near(table, routes, sets, species=species, shells=shells)
        species = [self.anyone() for _ in self.shape[2:]]
        sets = [self.in_the_shape(*each, signs(species)) for each in ends]
        counted += self.add_near(table, routes, sets, species=species, at=self.corners)
        for at, route in enumerate(routes):
            near = [(sets[at], *tables) for sets, *tables in counted]
            self.moves.append((route, movers, share * frequency, barrier, rule, near))

    def in_shells(self, one, other, shells, letters):
        found = set()
        for a, b in shells, shells[::-1]:
            found |= {*self.around(one.at, self.shells[a])} & {
                *self.around(other.at, self.shells[b])
            }
        return {frozenset([(each, letters)]) for each in found}

    def in_the_shape(self, one, other, letters):
        copies = [
            each
            for a, b in ((one, other), (other, one))
            for each in self.like_the_shape(a)
            if each[1] == b
        ]
        return {frozenset(zip(each[2:], letters, strict=True)) for each in copies}

    def add_near(self, table, routes, sets, **keys):
        sets = [
            [own for own in each if not {p.site for p, _ in own} & {p.site for p in route}]
            for route, each in zip(routes, sets, strict=True)
        ]
        if not (most := max(map(len, sets))):
            return []
        barriers, factor = [self.number(-0.3, 0.6) for _ in range(most + 1)], self.number(0.7, 1.3)
        self.write(f"{table}.near", **keys, barrier=barriers, frequency=factor)
        return [(sets, barriers, factor)]

    def bonds(self, shell):
        return [[a, b] for a in self.box for b in self.around(a.at, self.shells[shell])]

    def add_hops(self, species, shell, **along):
        direction = np.array(along.get("along", [0, 0])) @ self.cell
        routes = [
            (a, b)
            for a, b in self.bonds(shell)
            if abs(np.linalg.det([np.subtract(b.at, a.at), direction])) < 1e-6
        ]
        self.add_moves("hops", routes, [species, "."], species=species, shell=shell, **along)

    def add_swaps(self, species):
        routes = [(a, b, a) for a, b in self.bonds(1)]
        self.add_moves("swaps", routes, species, 1 / (1 + (len({*species}) == 1)), species=species)

    def add_paths(self, species, length):
        if length > 3 and self.angle != 90:  # which keeps it within the box
            length = 3
        routes, chord = self.bonds(1), 2 * self.shells[1] * np.sin(np.radians(self.angle / 2))
        for _ in range(length - 2):
            routes = [
                [*route, each]
                for route in routes
                for each in self.around(route[-1].at, self.shells[1])
                if np.isclose(apart(each, route[-2]), chord)
            ]
        routes = [each for each in routes if each[0].kind == 0]
        path = [f"s{each.kind}" for each in routes[0]]
        movers = ["".join(species)] * (length - 1) + ["."]
        self.add_moves("hops", routes, movers, species=species, path=path, angle=self.angle)

    def energy(self, state):
        return sum(
            energy
            for sites, letters, energy in self.terms
            if all(state[site] in each for site, each in zip(sites, letters, strict=True))
        )

    def states(self):
        """With the obstacle, if there is one, on site 0. All its places are alike."""
        states = ["X" * ("X" in self.names) + "." * (self.sites - ("X" in self.names))]
        for name in "AB":
            states = [
                replaced(state, chosen, name * len(chosen))
                for state in states
                for chosen in combinations(
                    [at for at, each in enumerate(state) if each == "."], self.occupants.count(name)
                )
            ]
        return states

    def solve(self):
        """The Onsager matrix; the mean-field D of the tracers and of the sum; the mean energy."""
        number = {state: at for at, state in enumerate(self.states())}
        energies = np.array([self.energy(state) for state in number])
        chance = np.exp(-energies) / np.exp(-energies).sum()
        rates, drift = sparse.dok_array((len(number),) * 2), np.zeros((len(number), 2, 2))
        leading, tracer = np.zeros((2, 2)), 0.0
        for (state, at), (route, movers, frequency, barrier, rule, near) in product(
            number.items(), self.moves
        ):
            if not all(state[a.site] in b for a, b in zip(route, movers, strict=False)):
                continue
            sites, letters = [each.site for each in route], [state[e.site] for e in route[:-1]]
            lifted = replaced(state, sites[:-1], "." * len(letters))
            to = number[replaced(lifted, sites[1:], letters)]
            for sets, barriers, factor in near:
                count = sum(all(state[a.site] in b for a, b in each) for each in sets)
                barrier, frequency = barrier + barriers[count], frequency * factor**count
            change = energies[to] - energies[at]
            whole = {
                "metropolis": barrier + max(change, 0),
                "midpoint": barrier + change / 2,
                "kra": max(barrier + change / 2, change, 0),
            }.get(rule)
            whole = barrier - energies[at] + self.energy(lifted) if whole is None else whole
            rate, steps = frequency * np.exp(-whole), np.diff([each.at for each in route], axis=0)
            by_species = np.equal.outer(["A", "B"], letters) @ steps
            rates[at, to] += rate
            rates[at, at] -= rate
            drift[at] += rate * by_species
            leading += chance[at] * rate * by_species @ by_species.T
            tracer += chance[at] * rate * (steps**2).sum()
        scale = 4 * len(self.occupants.replace("X", ""))
        onsager = (leading - 2 * memory(chance, rates, drift)) / scale
        bare = self.energy(next(iter(number)).replace("A", ".").replace("B", "."))
        return (
            onsager,
            tracer / scale,
            leading.sum() / scale,
            (chance @ energies - bare) * 4 / scale,
        )


def signs(species):
    return [SIGNS.get(each, each) for each in species]


def apart(one, other):
    return np.linalg.norm(np.subtract(one.at, other.at))


def replaced(state, sites, letters):
    found = list(state)
    for site, letter in zip(sites, letters, strict=True):
        found[site] = letter
    return "".join(found)
