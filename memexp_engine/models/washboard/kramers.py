"""The exact D of a Langevin particle under a static force of period 1, with m = kT = 1.

The density is Maxwell(v) Σ c_n(x) He_n(v)/√n!, and the Kramers operator L links neighbouring n:

    (L c)_n = −√(n+1) ∂c_{n+1} − √n (∂ − F) c_{n−1} − γ n c_n.

With L p = 0 and L g = −(v − ⟨v⟩) p, D is the mean of v over g. Each c_n is a Fourier series.
"""

from collections.abc import Callable

import numpy as np

from ...kernels.jit import Array

_BASES = (32, 10), (64, 16), (128, 24), (256, 36), (512, 54)  # Hermite terms, Fourier harmonics
_TOLERANCE = 2e-5
_GRID = (np.arange(4096) + 0.5) / 4096


def exact_diffusion(force: Callable[[Array], Array], friction: float) -> float | None:
    """D, once two successive bases agree on it. None if none do."""
    forces, previous = force(_GRID), np.nan
    for terms, harmonics in _BASES:
        try:
            with np.errstate(all="ignore"):
                D = _solve(forces, friction, terms, harmonics)
        except np.linalg.LinAlgError:
            return None
        if abs(D - previous) < _TOLERANCE * D:
            return D
        previous = D
    return None


def _solve(forces: Array, friction: float, terms: int, harmonics: int) -> float:
    # The basis cos kx + sin kx is real, and ∂ takes k to −k. The constant is in the middle.
    waves = 2 * np.pi * np.arange(-harmonics, harmonics + 1)
    basis = np.sqrt(2) * np.sin(np.outer(_GRID, waves) + np.pi / 4)
    derivative = np.diag(waves)[::-1]
    lowering = derivative - basis.T @ (forces[:, None] * basis) / len(_GRID)
    identity, roots = np.eye(len(waves)), np.sqrt(np.arange(terms + 1))

    # Block elimination from the highest n down: a matrix continued fraction.
    inverses, feedback = {}, np.zeros_like(identity)
    for n in range(terms - 1, 0, -1):
        inverses[n] = np.linalg.inv(feedback - friction * n * identity)
        feedback = -n * derivative @ inverses[n] @ lowering
    # L conserves the total, so this row is free to set it.
    feedback[harmonics] = identity[harmonics]

    def solution(source: Array, total: float) -> Array:
        source = source.copy()
        for n in range(terms - 1, 0, -1):
            source[n - 1] += roots[n] * derivative @ (inverses[n] @ source[n])
        source[0, harmonics] = total
        c = [np.linalg.solve(feedback, source[0])]
        for n in range(1, terms):
            c.append(inverses[n] @ (source[n] + roots[n] * (lowering @ c[-1])))
        return np.array(c)

    steady = solution(np.zeros((terms, len(waves))), total=1)
    source = steady[1, harmonics] * steady
    source[1:] -= roots[1:terms, None] * steady[:-1]
    source[:-1] -= roots[1:terms, None] * steady[1:]
    return float(solution(source, total=0)[1, harmonics])
