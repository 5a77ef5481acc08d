"""The units that a result is given in."""

from dataclasses import dataclass

BOLTZMANN = 0.08617333262  # meV/K


@dataclass(frozen=True)
class Units:
    length: str
    time: str

    @property
    def area(self) -> str:
        return f"{self.length}²"

    @property
    def diffusion(self) -> str:
        return f"{self.area}/{self.time}"
