"""The small values that results are made of."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from . import storage

Item = TypeVar("Item")


class Named(Mapping[str, Item]):
    """A read-only mapping whose keys are attributes too: `axes["x"]` or `axes.x`."""

    _items: dict[str, Item]

    def __init__(self, items: Mapping[str, Item]) -> None:
        # A user's name, such as "values", must not hide a method.
        self.__dict__.update(
            {name: each for name, each in items.items() if not hasattr(Named, name)}
        )
        self.__dict__["_items"] = dict(items)

    def __getitem__(self, name: str) -> Item:
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A result cannot be changed.")

    def __repr__(self) -> str:
        return repr(self._items)


@dataclass(frozen=True)
class Estimate:
    """A value and one standard error."""

    value: float
    error: float

    @property
    def relative_error(self) -> float:
        return self.error / abs(self.value) if self.value else math.inf

    def __mul__(self, other: "Estimate") -> "Estimate":
        """The product of two independent estimates."""
        error = math.hypot(self.value * other.error, self.error * other.value)
        return Estimate(self.value * other.value, error)

    def __truediv__(self, other: "Estimate") -> "Estimate":
        """The ratio of two independent estimates."""
        return self * Estimate(1 / other.value, other.error / other.value**2)

    def __str__(self) -> str:
        """Rounded to two digits of the error: 0.0017761 ± 0.0000031, (2.24 ± 0.31)e-5."""
        if not self.error > 1e-12 * abs(self.value):
            return f"{self.value:.6g}"
        last_digit = int(f"{self.error:.1e}".split("e")[1]) - 1
        size = math.floor(math.log10(max(abs(self.value), self.error)))
        power = 0 if size >= -3 and last_digit <= 0 and size < 6 else size
        digits = max(power - last_digit, 0)
        text = f"{self.value / 10**power:.{digits}f} ± {self.error / 10**power:.{digits}f}"
        return f"({text})e{power}" if power else text


@dataclass(frozen=True, eq=False)
class Arrays:
    """A group of read-only arrays."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and storage.plain(self) == storage.plain(other)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(vars(self))})"


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Arrays):
    """A model's own curve."""

    x: np.ndarray
    y: np.ndarray
    error: np.ndarray
    reference: np.ndarray  # empty if there is none

    def rows(self) -> list[tuple[str, Estimate]]:
        return [
            (f"{x:.3g}", Estimate(*y)) for x, *y in zip(self.x, self.y, self.error, strict=True)
        ]


@dataclass(frozen=True)
class Observable:
    """What a number is called, and its unit."""

    label: str
    unit: str = ""
    beside_D: bool = False  # another value of D_T, such as an exact one, to draw beside ours

    def __str__(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label
