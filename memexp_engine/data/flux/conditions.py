"""What a flux is of, and the Green–Kubo factor that follows from its units."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ...errors import InputError, Notice
from ...parameters import parse_number, unknown
from ...readers.hints import positive
from ...results.values import Label
from ...units import BOLTZMANN_SI, CHARGE, METRES, SECONDS, Units

_MOLE = 6.02214076e23


class _System(NamedTuple):
    """Its units, and the size in SI of the others."""

    units: Units
    energy: float
    pressure: float
    charge: float = CHARGE
    boltzmann: float = BOLTZMANN_SI


SYSTEMS = {
    "metal": _System(Units("Å", "ps"), CHARGE, 1e5),
    "real": _System(Units("Å", "fs"), 4184 / _MOLE, 101325),
    "gromacs": _System(Units("nm", "ps"), 1000 / _MOLE, 1e5),
    "si": _System(Units("m", "s"), 1, 1, 1),
    "lj": _System(Units("σ", "τ"), 1, 1, 1, 1),
}
KINDS = {
    "stress": ("viscosity", Label("Viscosity", "Pa·s")),
    "heat": ("thermal_conductivity", Label("Thermal conductivity", "W/(m·K)")),
    "current": ("conductivity", Label("Conductivity", "S/m")),
}


@dataclass(kw_only=True)
class Conditions:
    """The keywords of `flux`, checked."""

    kind: Any
    columns: Any
    units: Any
    volume: Any
    temperature: Any
    dt: Any = None

    def __post_init__(self) -> None:
        for option, known in ("kind", KINDS), ("units", SYSTEMS):
            if (value := getattr(self, option)) not in list(known):
                cause = (
                    f"A flux needs its {option}: {', '.join(known)}."
                    if value is None
                    else str(unknown(option, value, known))
                )
                raise InputError(Notice(cause, option=option, values=list(known)))
        for option in "volume", "temperature":
            if getattr(self, option) is None:
                raise InputError(Notice(f"A flux needs the {option}.", option=option))
            setattr(self, option, parse_number(option, getattr(self, option), (1e-40, 1e30)))
        self.dt = positive("The time between rows", self.dt, "dt")
        names = (
            self.columns.replace(",", " ").split()
            if isinstance(self.columns, str)
            else self.columns
        )
        self.columns = [str(each) for each in names or ()]

    @property
    def factor(self) -> float:
        """Green and Kubo's, from ∫⟨J(0) J(t)⟩ dt in the file's units to the coefficient."""
        system = SYSTEMS[self.units]
        length, time = METRES.get(system.units.length, 1), SECONDS.get(system.units.time, 1)
        volume, kT = self.volume * length**3, system.boltzmann * self.temperature
        if self.kind == "stress":
            return system.pressure**2 * time * volume / kT
        carried = system.energy**2 / self.temperature if self.kind == "heat" else system.charge**2
        return carried * length**2 / time / (volume * kT)
