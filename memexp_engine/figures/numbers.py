"""Numbers as pages and figures write them: (6.084 ± 0.006) × 10⁻³. Terminals and CSV keep `e`."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from ..results.result import Reading
from ..results.values import Estimate
from ..units import SECONDS

_PLAIN = range(-2, 4)  # the powers of ten that are written out
_WIDEST_COLUMN = 3  # decades; beyond them a shared power would bury the small numbers in zeros
_TWO_DIGITS_BELOW = 3.55  # of an error, as the Particle Data Group rounds
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_WITH_E = re.compile(r"(?<![\w.=/-])\d(\.\d+)?e[+-]\d\d+(?!\w|\.\w)")
_TIME_UNITS = "fs", "ps", "ns", "µs", "ms", "s"


def written(
    number: Estimate | Reading | float, power: int | None = None, *, digits: int = 3
) -> str:
    """To the digits that its error allows, or else to `digits`. It may be given its `power`."""
    if isinstance(number, Reading):
        doubt = " (provisional)" * (not number.converged)
        return written(number.estimate, power) + doubt if number.estimate else "—"
    power = power_for([number]) if power is None else power
    text = in_units_of(number, power, digits=digits)
    if not power:
        return text
    return f"{f'({text})' if '±' in text else text} × {ten_to(power)}".removeprefix("1 × ")


def in_units_of(number: Estimate | float, power: int, *, digits: int = 3) -> str:
    """Without its power of ten, which an axis or a heading then names."""
    if not isinstance(number, Estimate):
        text = f"{Decimal(f'{number:.{digits}g}').scaleb(-power).normalize():f}"
    elif not (math.isfinite(number.error) and number.error > 1e-12 * abs(number.value)):
        text = in_units_of(number.value, power, digits=6) + " ± ∞" * math.isinf(number.error)
    else:
        leading, decade = f"{number.error:.2e}".split("e")
        last = int(decade) - (float(leading) < _TWO_DIGITS_BELOW)
        rounded = (
            round(Decimal(float(each)).scaleb(-last)) for each in (number.value, number.error)
        )
        text = " ± ".join(f"{Decimal(each).scaleb(last - power):f}" for each in rounded)
    return text.replace("-", "−")


def power_for(numbers: Iterable[Estimate | float]) -> int:
    """The power of ten for these to share, which is 0 if they read well without one."""
    decade = max(_decades(numbers), default=0)
    return 0 if decade in _PLAIN else decade


def _decades(numbers: Iterable[Estimate | float]) -> list[int]:
    sizes = (
        max(abs(each.value), each.error) if isinstance(each, Estimate) else abs(each)
        for each in numbers
    )
    return [int(f"{size:.5e}".split("e")[1]) for size in sizes if 0 < size < math.inf]


def column(estimates: Sequence[Estimate | None]) -> list[str]:
    """A table's column, with one power of ten unless it spans too many."""
    known = list(filter(None, estimates))
    decades = _decades(known) or [0]
    power = power_for(known) if max(decades) - min(decades) <= _WIDEST_COLUMN else None
    return [written(each, power) if each else "—" for each in estimates]


def ten_to(power: int) -> str:
    return "10" + str(power).translate(_RAISED)


def scaled_unit(unit: str, power: int) -> str:
    """Such as 10⁻³ a²/MCS."""
    return f"{ten_to(power)} {unit}".replace(" 1/", "/").strip() if power else unit


def written_time(time: float, unit: str, *, digits: int = 3) -> str:
    """With its unit. A real one gives way to that which suits the size: 37 ns."""
    if unit in _TIME_UNITS and time > 0:
        seconds = float(f"{time * SECONDS[unit]:.{digits}g}")
        unit = next((each for each in _TIME_UNITS[::-1] if SECONDS[each] <= seconds), "fs")
        time = seconds / SECONDS[unit]
    return f"{written(time, digits=digits)} {unit}"


def without_e(sentence: str) -> str:
    """A message that the terminal shows too, with its 2.5e-07 as 2.5 × 10⁻⁷."""
    return _WITH_E.sub(lambda found: written(float(found[0]), digits=12), sentence)
