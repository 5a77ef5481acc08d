"""The alternative to a plateau: anomalous diffusion, with S ∝ t^α and so MSD ∝ t^(1 + α)."""

import numpy as np

from ...kernels.jit import Array
from .endings import all_endings
from .partial_sums import PartialSums

_POWERS = np.linspace(-0.995, 1, 200)  # the values of α that are tried: confined to ballistic
_SPAN = 10  # bins before the onset of the plateau, from which the two are compared
_EARLY_ONSET = 4  # bins. After a later one, the leading term may stand apart from the power law
_SHAPE_TOLERANCE = 250.0  # stricter than in `fits`, as this shape is to be ruled out


def anomalous_fit(sums: PartialSums, onset: int) -> tuple[float, float]:
    """The best α, and the χ² by which the best ending with a plateau beats it."""
    start, bins = max(int(onset > _EARLY_ONSET), onset - _SPAN), len(sums.values)
    whiten = sums.whitening(_SHAPE_TOLERANCE)[start:]
    steps, last = whiten @ sums.steps, whiten @ sums.with_last
    scale = np.sqrt(sums.errors[-1] ** 2 - last @ last)

    def chi_squared(curves: Array, through_zero: bool) -> Array:
        """Of each curve at its best amplitude, with a free offset unless `through_zero`."""
        shapes = np.einsum("hb,ab->ha", -np.diff(curves), whiten)
        height = (curves[:, -1] - shapes @ last) / scale * through_zero
        level = (sums.values[-1] - steps @ last) / scale * through_zero
        norm = np.square(shapes).sum(axis=1) + height**2 + 1e-300
        return steps @ steps + level**2 - (shapes @ steps + height * level) ** 2 / norm

    edges = sums.edges / sums.edges[-1]
    powers = chi_squared(np.diff(edges ** (1 + _POWERS[:, None])) / np.diff(edges), True)
    endings = all_endings(bins)
    shapes = endings.remainders[np.unique(endings.shape[endings.start == start])]
    return float(_POWERS[powers.argmin()]), float(powers.min() - chi_squared(shapes, False).min())
