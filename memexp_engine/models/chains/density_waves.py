"""The thermodynamic factor ξ = 1/S(q → 0) of molecules on a lattice, from its density waves.

Inserting a molecule into a dense layer almost never succeeds, so there is no grand canonical
twin. S(q) = ⟨|Σ exp(iq·r)|²⟩/(N n²), summed over the n segments of N molecules, has the same limit.
"""

from dataclasses import dataclass

import numpy as np

from ...kernels.jit import Array, kernel
from ..contract import Averages

_HIGHEST = 3
_MODES = np.array(
    [(x, y) for x in range(4) for y in range(-3, 4) if (x, y) > (0, 0) and x * x + y * y <= 10]
)
_SHELLS, _SHELL_OF, _MULTIPLICITY = np.unique(
    np.square(_MODES).sum(axis=1), return_inverse=True, return_counts=True
)
# The value at q = 0 of a parabola in q². Short waves relax faster, and so weigh more.
_ROOT_WEIGHTS = np.sqrt(_MULTIPLICITY * np.sqrt(_SHELLS))
_INTERCEPT = np.linalg.pinv(_ROOT_WEIGHTS[:, None] * np.vander(_SHELLS, 3))[-1] * _ROOT_WEIGHTS

_SMALLEST_BOX = 16  # radii of gyration, of at least a monomer's width
_LEAST_ERROR, _LARGEST_BIAS = 0.02, 0.03
_STEEPEST = 0.2  # relative change of 1/S from the longest wave to q = 0
_RELAXED = 0.2  # the persistence of the longest waves: five independent readings a replica
_PERSISTENCE_PER_VARIANCE = 25  # mean persistence ÷ (relative error of ξ)², as found in runs

TOO_SMALL = (
    "No ξ or D_C: the box is too small, or holds too few molecules, for its density waves to "
    "stand for an infinite layer. Raise the size."
)
TOO_SLOW = (
    "No ξ or D_C yet: the longest density waves have not relaxed often enough. Run for longer; "
    "if that does not help, the state is phase-separated or frozen and has no ξ."
)
COARSENING = (
    "Attraction has gathered islands or voids that have hardly moved, and may still be merging, "
    "so the values may be biased. Run for longer, or weaken the attraction."
)
CLUSTERED = (
    "No ξ or D_C: the density fluctuations still change steeply at the longest wavelength in "
    "the box. If that lasts, the state is phase-separated or close to it."
)


@dataclass(frozen=True)
class Slab:
    """A fixed number of molecules in a periodic square."""

    size: int
    molecules: int
    segments: int
    attractive: bool

    @property
    def wavenumbers(self) -> Array:
        """Those of the averages' `structure`."""
        return 2 * np.pi / self.size * np.sqrt(_SHELLS)

    @property
    def bias(self) -> float:
        """At fixed N, S is off by the share −½ ∂²(NS)/∂N². This is about its largest value."""
        return (1 if self.attractive else 0.25) / self.molecules

    def coarsening(self, averages: Averages) -> bool:
        """Whether there are islands or voids that have hardly moved, and so may still be merging.

        They grow too slowly for the energy to show it.
        """
        structure = averages["structure"]
        patchy = structure.max() > 2 or structure[:2].mean() > 3 * structure[-1]
        return bool(self.attractive and patchy and averages["persistence"] > _RELAXED)

    def thermodynamic_factor(
        self, averages: Averages, radius: float
    ) -> tuple[float | None, tuple[str, ...]]:
        """ξ from pooled averages, or else a warning that says why there is none."""
        if self.size < _SMALLEST_BOX * max(radius, 2) or self.bias > _LARGEST_BIAS:
            return None, (TOO_SMALL,)
        if averages["persistence"] > _RELAXED:
            return None, (TOO_SLOW,)
        inverse = 1 / averages["structure"]
        xi = float(_INTERCEPT @ inverse)
        # Where attraction raises S above 2, the bias (S − 1)/N outgrows `bias`.
        if abs(inverse[0] - xi) > _STEEPEST * xi or 1 / xi - 1 > _LEAST_ERROR * self.molecules:
            return None, (CLUSTERED,)
        return xi, ()


class DensityWaves:
    """Time averages of the longest waves of one replica.

    They are `finished` when the error of ξ is down to the bias of the finite box and of the
    extrapolation: more readings would shrink the error bar, and leave the bias uncovered.
    """

    def __init__(self, layer: Slab) -> None:
        size, harmonics = layer.size, np.arange(-_HIGHEST, _HIGHEST + 1)
        error = np.clip(layer.bias, _LEAST_ERROR, _LARGEST_BIAS)
        self._enough = _PERSISTENCE_PER_VARIANCE * error**2
        self._phases = np.exp(2j * np.pi / size * np.outer(np.arange(size), harmonics))
        self._norm = layer.molecules * layer.segments**2
        self._amplitude, self._power = np.zeros(len(_MODES), complex), np.zeros(len(_MODES))
        self._readings, self._review = 0, 16
        self.finished = False

    def add(self, positions: Array) -> None:
        _add_waves(positions, self._phases, self._amplitude, self._power)
        self._readings += 1
        if self._readings == self._review:
            self._review += self._review // 4
            self.finished = bool(self._persistence().mean() < self._enough)

    def averages(self) -> Averages:
        power = np.bincount(_SHELL_OF, self._power) / _MULTIPLICITY
        return {
            "structure": power / (self._readings * self._norm),
            "persistence": self._persistence()[_SHELL_OF <= 1].mean(),
        }

    def _persistence(self) -> Array:
        """The share of a wave's power that survives averaging: 1/(independent readings)."""
        return (np.abs(self._amplitude) ** 2 + 1e-12) / (self._readings * self._power + 1e-12)


@kernel
def _add_waves(positions: Array, phases: Array, amplitude: Array, power: Array) -> None:
    """Transform along y within each column, and then along x."""
    columns = np.zeros_like(phases)
    for segment in range(len(positions)):
        x, y = positions[segment, 0], positions[segment, 1]
        for harmonic in range(2 * _HIGHEST + 1):
            columns[x, harmonic] += phases[y, harmonic]
    for mode in range(len(_MODES)):
        along_x, along_y = _MODES[mode, 0] + _HIGHEST, _MODES[mode, 1] + _HIGHEST
        wave = 0j
        for x in range(len(phases)):
            wave += phases[x, along_x] * columns[x, along_y]
        amplitude[mode] += wave
        power[mode] += wave.real**2 + wave.imag**2
