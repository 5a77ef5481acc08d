"""Copies, sines and Gaussian noise as plain arithmetic, so that their loops vectorise."""

import math
from typing import Any

import numpy as np
from numba import float32, int32, uint64
from numba.extending import intrinsic

from .jit import Array, borrowing, inline

# Taylor coefficients of sin 2πx, highest first. On |x| ≤ ¼ they are good to 10⁻⁹.
_SINE = tuple(
    (-1) ** n * (2 * math.pi) ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(6, -1, -1)
)
_SINE32 = tuple(np.float32(each) for each in _SINE[1:])
_STEP, _MIX1, _MIX2 = (
    np.uint64(each) for each in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB)
)


@inline
def copy(source: Array, target: Array, count: int) -> None:
    """Assigning a slice would check for overlap, and is slow to compile and to run."""
    for i in range(count):
        target[i] = source[i]


@intrinsic
def select(context: Any, condition: Any, first: Any, second: Any) -> Any:
    """`first` if the condition holds, without a branch that chance would mispredict."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        chosen = builder.select(*arguments)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return first(condition, first, first), generate


@inline
def _odd_series(x: float, coefficients: tuple) -> float:
    square, total = x * x, coefficients[0]
    for index in range(1, len(coefficients)):
        total = total * square + coefficients[index]
    return total * x


@inline
def cos_turns(x: float) -> float:
    """cos 2πx."""
    return _odd_series(0.25 - abs(x - np.rint(x)), _SINE)


@inline
def sin_turns(x: float) -> float:
    """sin 2πx."""
    return cos_turns(x - 0.25)


_ATANH = tuple(np.float32(2 / n) for n in (9, 7, 5, 3, 1))


@inline
def _log(x: float) -> float:
    """In single precision: the exponent from the bits, the rest from the series of atanh."""
    word = np.float32(x).view(np.int32)
    exponent = int32(word - int32(0x3F3504F3)) >> 23  # leaves a mantissa between √½ and √2
    mantissa = np.int32(word - (exponent << 23)).view(np.float32)
    ratio = (mantissa - float32(1)) / (mantissa + float32(1))
    return float32(exponent) * float32(math.log(2)) + _odd_series(ratio, _ATANH)


@borrowing
def fill_normals(stream: Array, out: Array) -> None:
    """Standard normal numbers for a flat float32 array of even size.

    Each pair is a Box–Muller transform of one SplitMix64 number. Tails end at 6.6 σ.
    """
    half, state = out.size // 2, stream[0]
    first, second = out[:half], out[half:]
    for index in range(half):
        state += _STEP
        mixed = (state ^ state >> uint64(30)) * _MIX1
        mixed = (mixed ^ mixed >> uint64(27)) * _MIX2
        mixed ^= mixed >> uint64(31)
        uniform = (float32(int32(mixed >> uint64(33))) + float32(0.5)) * float32(2.0**-31)
        radius = np.sqrt(abs(float32(2) * _log(uniform)))
        turn = float32(int32(mixed)) * float32(2.0**-32)
        cosine = _odd_series(float32(0.25) - abs(turn), _SINE32)
        sine = _odd_series(float32(0.25) - abs(abs(turn) - float32(0.25)), _SINE32)
        first[index], second[index] = radius * cosine, radius * (sine if turn > 0 else -sine)
    stream[0] = state
