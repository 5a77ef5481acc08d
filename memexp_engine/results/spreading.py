"""The immutable result of spreading a coverage step or a line."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..parameters import Value
from ..units import Units, diffusion_factor
from .storage import Saveable
from .values import Estimate, Profile


@dataclass(frozen=True, kw_only=True, repr=False)
class Spreading(Saveable):
    """The profiles of a step or a line, and D_C against coverage from them and in equilibrium."""

    model: str
    parameters: Mapping[str, Value]
    start: str
    seed: int
    samples: int  # bands that have spread
    units: Units
    times: tuple[float, ...]
    profiles: tuple[Profile, ...]  # θ(x) at each time, with the erfc or Gaussian of D as reference
    window: tuple[float, float]
    D_C: Profile  # against θ
    equilibrium: Profile | None = None  # D_C against θ, by the expansion
    warnings: tuple[str, ...] = ()
    D: Estimate | None = None  # from the profiles' moments: the mean of D_C over their coverages
    direction: str = "x"  # of the gradient, in the model's axes
    lattice_file: str | None = None  # the text of the model
    equilibrium_samples: str = ""  # of each of those runs, with commas between them

    def in_customary_unit(self, D: Estimate) -> tuple[Estimate, str]:
        """A D and its unit, which is cm²/s if the model has real ones."""
        if factor := diffusion_factor(self.units, wanted := Units("cm", "s")):
            return D * Estimate(factor, 0), wanted.diffusion
        return D, self.units.diffusion

    def __repr__(self) -> str:
        return f"<Spreading of {self.model}: {self.samples} bands>"
