"""How much memory can hide in a run that is called converged.

python -m benchmarks.calibration.hidden
"""

import numpy as np
from scipy.fft import dct

from . import MAIN, SEEDS, Score, analysed, quotable, row, walks
from .walks import Walk

SIZES, TIMES, EXCESSES = (MAIN, (32768, 1)), (3, 30), (0.01, 0.03, 0.1, 0.3)


def visibility(walk: Walk, frames: int, particles: int) -> float:
    """The errors by which it differs from free diffusion, in the best test that there is.

    Each frequency of a Gaussian walk is an independent reading of its spectrum, and a free walk's
    is flat. This is the root of Whittle's log likelihood ratio, doubled, over both axes.
    """
    spectrum = dct(walk.covariance(np.arange(frames + 1.0)), type=1)
    return float(np.sqrt(-2 * frames * particles * np.log(spectrum / spectrum.mean()).mean()))


if __name__ == "__main__":
    for size in SIZES:
        for time in TIMES:
            cells = []
            for excess in EXCESSES:
                walk = walks.caged(time, excess)
                score = Score.of(quotable(analysed(walk, size, SEEDS[:50])), walk.D)
                cells.append(f"{visibility(walk, *size):.1f} σ; {score}")
            row("{:,} × {}".format(*size), time, *cells)
