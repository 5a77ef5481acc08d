"""What a lattice file reports besides diffusion: its thermodynamics, and its drift in a field."""

import re
from collections.abc import Collection

import numpy as np

from ...contract import Averages, Observable
from .document import Entry
from .scales import read_units
from .system import System


def declared_observables(document: Entry, system: System) -> dict[str, Observable]:
    """With some values of the parameters, only a part of them applies."""
    units, energy = read_units(document)
    found = {"jump_rate": Observable("Jump rate Γ", f"1/{units.time}")}
    if document["field"]:
        found["velocity"] = Observable("Drift velocity", f"{units.length}/{units.time}")
    names = [name for name, _ in document["species"].items()]
    moving = [name for name in names if any(name in each.species for each in system.hops)]
    if len(moving) == 1:
        found["chemical_potential"] = Observable("Chemical potential μ", energy)
    else:
        for name in moving:
            found[_of("chemical_potential", name)] = Observable(f"μ of {name}", energy)
    found["energy"] = Observable("Energy for each particle", energy)
    for kind in dict.fromkeys(system.crystal.kinds[system.usable].tolist()):
        label = "Occupancy" + f" of {kind}" * (kind != "site")
        found[_of("occupancy", kind)] = Observable(label)
    return found


def observables_of(system: System, averages: Averages, wanted: Collection[str]) -> dict[str, float]:
    kT, kinds = system.scales.kT, system.crystal.kinds
    particles = sum(each.count for each in system.mobile)
    found = {
        "jump_rate": averages["jumps"].sum() / particles,
        "velocity": averages["velocity"] @ system.force / (np.linalg.norm(system.force) or 1),
        "energy": kT * averages["energy"] / particles,
    }
    for each, value in zip(system.mobile, averages.get("chemical potentials", ()), strict=False):
        if np.isfinite(value):  # without a vacancy, it is not
            found["chemical_potential"] = found[_of("chemical_potential", each.name)] = kT * value
    for kind in system.crystal.names:
        found[_of("occupancy", kind)] = averages["occupancies"][kinds == kind].mean()
    return {name: float(found[name]) + 0.0 for name in wanted if name in found}


def _of(quantity: str, name: str) -> str:
    """A name that can be an attribute."""
    return quantity + "_" + re.sub(r"\W", "_", name)
