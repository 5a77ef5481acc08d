"""The size of the box, where a file leaves that to us."""

import numpy as np

from ....errors import InputError
from ..reservoir import fillings
from .document import Entry
from .guards import GOOD_BIAS, carrier_bias, room_of
from .reading import USUAL_PERIODS, read_system
from .system import System

_MOST_GROWTH = 128  # in sites


def in_a_fair_box(document: Entry) -> System:
    """The file's system. A default box grows until the sites' energies leave it enough carriers."""
    system = read_system(document)
    counted = any(each["count"] or each["vacancies"] for _, each in document["species"].items())
    if document["lattice"]["size"] or counted or len(system.mobile) > 1:
        return system
    own = system.mobile[0]
    filling = fillings(np.resize(own.energies[own.allowed], room_of(system, 0)), own.count)
    if not 1 < (growth := carrier_bias(filling)[1] / GOOD_BIAS) <= _MOST_GROWTH:
        return system
    step = np.gcd(system.size, USUAL_PERIODS) if system.pairs or system.clusters else 1
    sides = system.size * growth ** (1 / len(system.size))
    size = (step * np.ceil(sides / step)).astype(int).tolist()
    grown = {**document.value, "lattice": {**document["lattice"].value, "size": size}}
    try:
        return read_system(Entry(grown, document.text, parameters=document.parameters))
    except InputError:  # past a limit; the run then says what it lacks
        return system
