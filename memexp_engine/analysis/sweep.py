"""The immutable result of a sweep."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..parameters import Value
from ..version import __version__
from . import storage
from .quantities import as_row, names
from .result import Result
from .reweighting import Reweighted

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Failure:
    parameters: Mapping[str, Value]  # the swept ones
    message: str


@dataclass(frozen=True)
class ReweightedPoint:
    place: tuple[Value, ...]  # on the sweep's axes
    estimate: Reweighted


@dataclass(frozen=True, kw_only=True, repr=False)
class Sweep(storage.Saveable):
    """What was asked for, and the points that are done, in the order of the axes."""

    format: int = storage.FORMAT
    version: str = __version__
    model: str
    axes: Mapping[str, tuple[Value, ...]]
    parameters: Mapping[str, Value]  # the fixed ones
    seed: int
    tau0: float | None
    goal: Mapping[str, int | float]
    points: tuple[Result, ...] = ()
    failures: tuple[Failure, ...] = ()
    reference: Mapping[str, Value] | None = None  # the state whose paths were reweighted
    reweighted: tuple[ReweightedPoint, ...] = ()

    def place(self, result: Result) -> tuple[Value, ...]:
        return tuple(result.parameters[name] for name in self.axes)

    @property
    def quantities(self) -> list[str]:
        """Those that any point has."""
        return list(dict.fromkeys(name for point in self.points for name in names(point)))

    def rows(self) -> list[dict[str, object]]:
        rows = {self.place(point): as_row(point) for point in self.points}
        for point in self.reweighted:
            row, found = rows.get(point.place, {}), point.estimate
            row["D_T_reweighted"] = found.D.value if found.D else None
            row["D_T_reweighted_error"] = found.D.error if found.D else None
            row["effective_samples"] = found.effective_samples
        return list(rows.values())

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each point; each estimate has an `_error` column beside it."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def _repr_html_(self) -> str:
        from .notebook import show_sweep  # Matplotlib takes a while to import

        return show_sweep(self)

    def __repr__(self) -> str:
        return f"<Sweep of {self.model} over {' and '.join(self.axes)}: {len(self.points)} points>"
