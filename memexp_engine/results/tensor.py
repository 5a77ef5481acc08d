"""What a channel's axes leave out of its tensor: the off-diagonal entries and principal axes."""

from dataclasses import dataclass

from .values import Estimate


@dataclass(frozen=True)
class PrincipalAxis:
    """A principal value, and its direction as a unit vector along the channel's `directions`."""

    D: Estimate  # provisional unless `converged`
    direction: tuple[float, ...]
    angle_error: float  # in degrees; 90 if another principal value is equal within the noise
    converged: bool

    @property
    def has_direction(self) -> bool:
        return self.angle_error < 90

    @property
    def heading(self) -> str:
        """The direction in words."""
        if not self.has_direction:
            return "direction not resolved"
        vector = ", ".join(f"{round(each, 3) + 0:g}" for each in self.direction)
        return f"along ({vector}) ± {float(f'{self.angle_error:.2g}'):g}°"


@dataclass(frozen=True, kw_only=True)
class Tensor:
    """An entry is None if one of its axes is missing. The diagonal is in the channel's `axes`."""

    xy: Estimate | None = None
    xz: Estimate | None = None
    yz: Estimate | None = None
    converged: bool  # whether those entries may be quoted
    principal: tuple[PrincipalAxis, ...]  # the largest first

    @property
    def entries(self) -> dict[str, Estimate]:
        """Those off the diagonal that it has."""
        return {name: each for name in ("xy", "xz", "yz") if (each := getattr(self, name))}
