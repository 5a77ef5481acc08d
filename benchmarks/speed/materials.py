"""Lattice files with spectators and clusters, against peers and the built-in O/W(110).

python -m benchmarks.speed.materials [a checkout of kMCpy]

SPPARKS is used if it is on the PATH. kMCpy must be installed, and its checkout has its NASICON.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

import memexp_engine as mx

from . import hops
from .lattice_files import bytes_and_times, compare, gas, hopping, race_spparks

_BARRIER, _PAIR = 0.08, -0.4  # for each neighbour of either end, and of a pair
_SPPARKS_INPUT = """seed 1
app_style diffusion nonlinear hop
dimension 3
lattice sc/6n 1.0
region box block 0 16 0 16 0 16
create_box box
create_sites box
set site value 1
set site value 2 fraction 0.4
solve_style tree
temperature 1
{}
stats 30.0
run 30.0
"""
_COORDINATION = f"""[[pairs]]
energy = {_PAIR}
[[clusters]]
at = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
energy = {{0}}
[[clusters]]
at = [[0, 0, 0], [1, 0, 0], [-1, 0, 0]]
energy = {{0}}
[[hops]]
[[hops.near]]
species = "A"
shells = [1, 2]
barrier = {_BARRIER}
[[hops.near]]
species = "A"
shells = [1, 4]
barrier = {_BARRIER}"""
# kMCpy's example has these terms: of the six Na and the six Si around Na1, single sites and three
# kinds of pair. Its rates are not reversible, so only their form and their size are the same here.
_NASICON = """units = { length = "Å", time = "s", energy = "meV" }
temperature = 298
[lattice]
cell = [9.1863, 9.1863, 22.181, 90, 90, 120]
spacegroup = 167
sites = { Na1 = [[0, 0, 0]], Na2 = [[-0.36033, 0, 0.25]], Si = [[0.29544, 0, 0.25]] }
energies.Na2 = 100
size = [4, 4, 2]
[species]
P = { occupancy = "1 / 6", sites = "Si" }
Na = { occupancy = 0.875, sites = ["Na1", "Na2"], charge = 1 }
[[pairs]]
species = "Na"
sites = ["Na1", "Na2"]
energy = 20
[[pairs]]
species = ["Na", "P"]
sites = ["Na1", "Si"]
energy = 8
[[hops]]
species = "Na"
sites = ["Na1", "Na2"]
frequency = 5e12
barrier = 339
rule = "kra"
"""


def coordinated(triplet: float, size: int = 16) -> type[mx.Model]:
    return gas(size=size, species="A = { coverage = 0.4 }", rest=_COORDINATION.format(triplet))


def against_spparks(triplet: float) -> None:
    lines = [f"ecoord {n} {_PAIR * n / 2 + triplet * n * (n - 1) / 2}" for n in range(7)]
    lines += [f"barrier hop {a} {b} {_BARRIER * (a + b)}" for a in range(6) for b in range(6)]
    title = f"Barriers by coordination, triplets of {triplet} kT"
    race_spparks(
        title, _SPPARKS_INPUT.format("\n".join(lines)), {"memexp": hopping(coordinated(triplet))}
    )


def nasicon() -> type[mx.Model]:
    crystal = mx.lattice_model(_NASICON)().system.crystal
    shifts = np.indices((3, 3, 3)).reshape(3, -1).T - 1

    def around_the_origin(kind: str) -> list[list[float]]:
        places = (shifts[:, None] + crystal.places[crystal.kinds == kind]).reshape(-1, 3)
        return places[np.linalg.norm(places @ crystal.cell, axis=1).argsort()[:6]].tolist()

    def nearest(place: list[float], others: list[list[float]], rank: int) -> list[float]:
        return sorted(
            others, key=lambda each: np.linalg.norm(np.subtract(each, place) @ crystal.cell)
        )[rank]

    (end, *sodium), silicon = around_the_origin("Na2"), around_the_origin("Si")
    terms = [(["Na"], [each], 21) for each in sodium] + [(["P"], [each], 8) for each in silicon]
    for each in sodium:
        terms += [
            (["Na", "P"], [each, nearest(each, silicon, rank)], -16 / (1 + rank)) for rank in (0, 1)
        ]
    terms += [(["P", "P"], [each, nearest(each, silicon, 1)], -28) for each in silicon]
    text = _NASICON
    for species, places, energy in terms:
        text += f"[[hops.near]]\nspecies = {species}\nbarrier = {energy}\n"
        text += f"at = {np.round([[0, 0, 0], end, *places], 5).tolist()}\n"
    return mx.lattice_model(text)


def kmcpy(checkout: Path) -> Callable[[], float]:
    """Its steps alone, without its tracker."""
    from kmcpy.simulator.config import Configuration
    from kmcpy.simulator.kmc import KMC

    files = checkout / "tests" / "files"
    peer = KMC.from_config(
        Configuration(
            structure_file=str(next(files.glob("*Na4Zr2Si3O12*.cif"))),
            model_file=str(files / "input" / "model.json"),
            event_file=str(files / "input" / "events.json"),
            initial_state_file=str(files / "input" / "initial_state.json"),
            site_mapping={"Na": ["Na", "X"], "Zr": "Zr", "Si": ["Si", "P"], "O": "O"},
            supercell_shape=(2, 1, 1),
            convert_to_primitive_cell=True,
            mobile_ion_specie="Na",
            temperature=298,
            attempt_frequency=5e12,
        )
    )
    peer.rng = np.random.default_rng(1)

    def work() -> float:
        for _ in range(200):
            peer.update(*peer.propose(peer.event_lib.events))
        return 200

    return work


def against_the_built_in_model() -> None:
    for kelvin in 590, 900:
        replica = hops.equilibrated("ow110", temperature=kelvin)

        def built_in(replica: hops.LatticeReplica = replica) -> float:
            before = replica.state.jumps.sum()
            replica.advance(512)
            return replica.state.jumps.sum() - before

        file = hopping("oxygen-on-tungsten", T=kelvin)
        compare(f"O/W(110) at {kelvin} K", {"built in": built_in, "a file": file})


if __name__ == "__main__":
    against_the_built_in_model()
    for triplet in 0, 0.02:
        against_spparks(triplet)
    if sys.argv[1:]:
        compare("NASICON", {"memexp": hopping(nasicon()), "kMCpy": kmcpy(Path(sys.argv[1]))})
    bytes_and_times({side: coordinated(0.02, side) for side in (16, 35)})
