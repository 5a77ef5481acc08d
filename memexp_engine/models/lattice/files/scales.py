"""A file's units and its temperature."""

from dataclasses import dataclass

from ....units import BOLTZMANN, METRES, SECONDS, Units
from .document import POSITIVE, Entry

PER_KELVIN = {
    "eV": BOLTZMANN / 1000,
    "meV": BOLTZMANN,
    "kJ/mol": 0.008314462618,
    "kcal/mol": 0.001987204259,
    "K": 1.0,
}


@dataclass(frozen=True)
class Scales:
    units: Units
    kT: float  # in the file's unit of energy
    kelvin: float | None  # if energies are real


def read_units(document: Entry) -> tuple[Units, str]:
    """And the unit of energy."""
    entry = document["units"].only("length", "time", "energy")
    length = entry["length"].choice("unit of length", ["a", *METRES], "a")
    time = entry["time"].choice("unit of time", ["τ", *SECONDS], "τ")
    return Units(length, time), entry["energy"].choice("unit of energy", ["kT", *PER_KELVIN], "kT")


def read_scales(document: Entry) -> Scales:
    units, energy = read_units(document)
    if energy == "kT":
        return Scales(units, document["temperature"].number(1, POSITIVE), None)
    kelvin = document["temperature"].required("temperature = 300, in K").number(0, POSITIVE)
    return Scales(units, PER_KELVIN[energy] * kelvin, kelvin)
