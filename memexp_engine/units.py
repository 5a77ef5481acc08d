"""Units: their sizes, their spellings, and the systems that simulation programs use."""

from dataclasses import dataclass

BOLTZMANN = 0.08617333262  # meV/K
CHARGE = 1.602176634e-19  # C
BOLTZMANN_SI = 1.380649e-23  # J/K
METRES = {
    "Å": 1e-10,
    "pm": 1e-12,
    "bohr": 5.29177211e-11,
    "nm": 1e-9,
    "µm": 1e-6,
    "mm": 1e-3,
    "cm": 1e-2,
    "m": 1.0,
}
SECONDS = {
    "fs": 1e-15,
    "ps": 1e-12,
    "ns": 1e-9,
    "µs": 1e-6,
    "ms": 1e-3,
    "s": 1.0,
    "min": 60.0,
    "h": 3600.0,
}
CONDUCTIVITY = {1: "S·m", 2: "S", 3: "S/m"}
"""Its unit in so many dimensions."""
_SPELLINGS = {
    "s": ("sec", "second", "seconds"),
    "µs": ("us", "μs"),
    "ps": ("picosecond",),
    "fs": ("femtosecond",),
    "nm": ("nanometer",),
    "px": ("pixel", "pixels"),
    "µm": ("um", "μm", "micron", "microns", "micrometer", "micrometre"),
    "Å": ("A", "Angstrom", "angstrom"),
}
SPELLINGS = {*METRES, *SECONDS, *_SPELLINGS, *(each for own in _SPELLINGS.values() for each in own)}
"""Every name of a length or a time."""
_MOLE = 6.02214076e23


def symbol(unit: str) -> str:
    return next((short for short, others in _SPELLINGS.items() if unit in others), unit)


@dataclass(frozen=True)
class Units:
    """The names of a model's units of length and time."""

    length: str
    time: str

    @property
    def area(self) -> str:
        return f"{self.length}²"

    @property
    def diffusion(self) -> str:
        return f"{self.area}/{self.time}"


@dataclass(frozen=True)
class UnitSystem:
    """A program's units of length and time, and the size in SI of its others."""

    units: Units
    energy: float
    pressure: float
    charge: float = CHARGE
    boltzmann: float = BOLTZMANN_SI

    @property
    def speed(self) -> float:
        return METRES.get(self.units.length, 1) / SECONDS.get(self.units.time, 1)


UNIT_SYSTEMS = {
    "metal": UnitSystem(Units("Å", "ps"), CHARGE, 1e5),
    "real": UnitSystem(Units("Å", "fs"), 4184 / _MOLE, 101325),
    "gromacs": UnitSystem(Units("nm", "ps"), 1000 / _MOLE, 1e5),
    "si": UnitSystem(Units("m", "s"), 1, 1, 1),
    "lj": UnitSystem(Units("σ", "τ"), 1, 1, 1, 1),
}


def in_si(units: Units) -> tuple[float, float]:
    """The length in metres and the time in seconds, or 0 for one that is not known."""
    return METRES.get(symbol(units.length), 0), SECONDS.get(symbol(units.time), 0)


def diffusion_factor(own: Units, wanted: Units) -> float:
    """That which turns a D into the `wanted` units, or 0 if its `own` are not known."""
    (length, time), (new_length, new_time) = in_si(own), in_si(wanted)
    return time and (length / new_length) ** 2 * new_time / time


def conductivity_factor(units: Units, volume: float, dimensions: int, kelvin: float) -> float:
    """e²/VkT, which turns the "D" of Σ z δr into a conductivity in SI."""
    length, time = in_si(units)
    return CHARGE**2 * length ** (2 - dimensions) / (volume * BOLTZMANN_SI * kelvin * time)
