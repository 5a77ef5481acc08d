"""The thermodynamic factor ξ = ⟨N⟩/⟨δN²⟩ of atoms on a surface, from two boxes that trade them.

Each box is the other's reservoir, so no chemical potential has to be found. A box's excess over
its half of the atoms has a mean of exactly zero, and half the grand canonical variance.
"""

import numpy as np

from ...kernels.jit import Array
from ..averaging import RunningMeans
from ..contract import Averages
from . import surface

NO_XI = (
    "No ξ or D_C: with atoms free to come and go, their number has not settled around this "
    "coverage. If that lasts, the layer is phase-separated or too dense to trade atoms."
)
_MOST_OFFSET = 0.1  # squared mean over variance: about twenty correlation times in a replica
_LEAST_KURTOSIS = 2.4  # a Gaussian has 3, a flat top 1.8, two peaks less


class TwinBoxes:
    def __init__(self, ground: surface.Surface, places: Array, stream: Array) -> None:
        """Both boxes start as copies of the one in `places`."""
        self._ground, self._stream, self._half = ground, stream, places.shape[1]
        self._places = np.tile(places, 2)
        self._places[2, self._half :] = 1
        self._moments = RunningMeans()

    def trade(self, sweeps: int) -> Array:
        """The excess of atoms in one box after each sweep."""
        changes, crowds = np.empty((2, sweeps))
        surface.shuffle(self._ground, self._places, 2, self._stream, changes, crowds)
        return crowds - self._half

    def sample(self, sweeps: int) -> None:
        powers = self.trade(sweeps)[:, None] ** np.array([1, 2, 4])
        self._moments.add(sweeps, excess=powers.mean(axis=0))

    def averages(self) -> Averages:
        mean, square, fourth = self._moments.means()["excess"]
        return {"excess": np.array([mean**2, square, fourth]), "atoms_in_a_box": self._half}


def thermodynamic_factor(averages: Averages) -> float | None:
    """ξ from pooled averages, if the excess swings freely about a single peak at zero."""
    (offset, variance, fourth), atoms = averages["excess"], averages["atoms_in_a_box"]
    # Few atoms flatten the peak by themselves: independent ones have a kurtosis of 3 − 1/atoms.
    single_peak = fourth > (_LEAST_KURTOSIS - 1 / atoms) * variance**2
    if not (single_peak and offset < _MOST_OFFSET * variance):
        return None
    return float(atoms / (2 * variance))
