"""D_C(θ) from spreading profiles, by the Boltzmann–Matano analysis."""

import numpy as np

from ...kernels.jit import Array
from ...results.values import Profile
from ..estimators.series import jackknife, jackknife_means

_BINS = 10
AT_THE_ENDS = "The profile has reached the ends of the lattice: choose an earlier window."


def mean_diffusivity(profile: Array, time: float, levels: Array) -> Array:
    """The mean of D_C between each two `levels` of coverage. The profile falls along its cells.

    D = −(1/2t) (dx/dθ) ∫ x dθ is integrated over θ, which spares it the noisy derivative.
    """
    theta = np.sort(profile)[::-1]
    x = np.arange(len(theta)) + 0.5 - len(theta) / 2
    flux = (x * theta + theta[::-1].cumsum()[::-1] - theta / 2) / (2 * time)
    fine = np.linspace(x[0], x[-1], 8 * len(x))
    potential = np.interp(fine, x, flux).cumsum() * (fine[1] - fine[0])
    places = np.interp(-levels, -theta, x)
    return -np.diff(np.interp(places - (fine[1] - fine[0]) / 2, fine, potential)) / np.diff(levels)


def boltzmann_matano(
    groups: Array, times: Array, full: float, smoothing: int
) -> tuple[Profile, list[str]]:
    """`groups` holds independent mean profiles (groups, times, cells) within the time window."""
    levels = full * np.linspace(0.05, 0.95, _BINS)

    def each_time(profiles: Array) -> Array:
        return np.array(
            [mean_diffusivity(*pair, levels) for pair in zip(profiles, times, strict=True)]
        )

    whole = groups.mean(axis=0)
    cases = [each_time(mean) for mean in jackknife_means(groups)]
    D, noise = jackknife([case.mean(axis=0) for case in cases])
    # Cells and smoothing widen a profile as some extra diffusion would.
    error = np.hypot(noise, (smoothing**2 + 2) / 24 * np.mean(1 / times))

    warnings = []
    if whole[-1, -1] > 0.02 * full or whole[-1, 0] < 0.97 * full:
        warnings.append(AT_THE_ENDS)
    if len(times) > 3:
        change, spread = jackknife(
            [
                np.subtract(*(half.mean(axis=0) for half in np.array_split(case, 2)))
                for case in cases
            ]
        )
        if (np.abs(change) > np.maximum(4 * spread, 0.1 * D)).any():
            warnings.append(
                "The profiles do not collapse within the window: D_C is still changing with time, "
                "and need not match its equilibrium value."
            )
    return Profile((levels[1:] + levels[:-1]) / 2, D, error, np.empty(0)), warnings
