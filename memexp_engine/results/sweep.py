"""The immutable result of a sweep."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import TYPE_CHECKING, Any

from ..parameters import Value
from . import publication
from .result import Result
from .storage import Saveable
from .values import Estimate, Observable

if TYPE_CHECKING:
    import pandas as pd

_OF_THE_MEMORY = "D_T_over_dmf", "D_cm_over_dmf", "cutoff"


@dataclass(frozen=True)
class Failure:
    parameters: Mapping[str, Value]  # the swept ones
    message: str


@dataclass(frozen=True)
class Reweighted:
    D: Estimate | None  # about the mean motion
    mean_weight: Estimate  # 1 within its error, unless the weights have collapsed
    effective_samples: float
    paths: int
    message: str  # why there is no D and what to do; empty if there is one


@dataclass(frozen=True)
class ReweightedPoint:
    place: tuple[Value, ...]  # on the sweep's axes
    estimate: Reweighted


@dataclass(frozen=True, kw_only=True, repr=False)
class Sweep(Saveable, publication.Citable):
    """What was asked for, and the points that are done, in the order of the axes."""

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
    title: str = ""  # of the model
    labels: Mapping[str, Observable] = field(default_factory=dict)  # of the axes and the fit
    lattice_file: str | None = None
    source_digest: str | None = None  # of a model in a Python file
    temperature_parameter: str = "temperature"
    fit: Mapping[str, Estimate] = field(default_factory=dict)  # of files at several temperatures
    fit_converged: bool = False
    warnings: tuple[str, ...] = ()  # about that fit, or about the axes
    files: tuple[str, ...] = ()  # their names
    options: Mapping[str, Any] = field(default_factory=dict)  # that they were analysed with
    view: Mapping[str, str] = field(default_factory=dict)  # how the page showed it, as in a link
    quantity: str | None = None  # that it draws, and that its precision applies to

    def place(self, result: Result) -> tuple[Value, ...]:
        return tuple(
            nearest(values, result.tau0) if name == "tau0" else result.parameters[name]
            for name, values in self.axes.items()
        )

    def lies_on(self, axis: str, result: Result) -> bool:
        if axis == "tau0":
            return {*map(type, self.axes[axis])} == {float}
        return result.parameters.get(axis) in self.axes[axis]

    def plot(
        self,
        quantity: str | None = None,
        ax: Any = None,
        *,
        axis: str | None = None,
        style: str | None = None,
        overlay: str | Sequence[str] | None = None,
    ) -> Any:
        """Draw one of its `quantities`, and return the Matplotlib axes.

        `style` is "curves", "Arrhenius" or "heat map". `overlay` adds any of "MSD", "DMF" and the
        Arrhenius "fit". Without `ax`, it opens a new figure.
        """
        return publication.plot(self, quantity, ax, axis=axis, style=style, overlay=overlay)

    @property
    def quantities(self) -> list[str]:
        """Those that any point has."""
        return list(dict.fromkeys(name for point in self.points for name in point.quantities))

    @property
    def samples(self) -> list[int]:
        """Of each point in the order of the axes, and 0 where there is none. They repeat it."""
        found = {self.place(point): point.samples for point in self.points}
        return [found.get(place, 0) for place in product(*self.axes.values())]

    @property
    def samples_text(self) -> str:
        return ",".join(map(str, self.samples))

    def rows(self) -> list[dict[str, object]]:
        rows = {self.place(point): _row(point) for point in self.points}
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

    def __repr__(self) -> str:
        return f"<Sweep of {self.model} over {' and '.join(self.axes)}: {len(self.points)} points>"


def nearest(intervals: Sequence[Any], tau0: float) -> Value:
    """The swept τ0 that a run has rounded to whole steps."""
    return min(intervals, key=lambda each: abs(each - tau0))


def _row(result: Result) -> dict[str, Any]:
    """One row of a tidy table: the parameters, then every estimate with its error."""
    row = {**result.settings, "samples": result.samples}
    for name in result.quantities:
        channel = result.channel(name)
        variants: list[tuple[str, str | None, str]] = [(name, None, "expansion")]
        if channel:
            variants += [(f"{name}_{method.lower()}", None, method) for method in ("MSD", "DMF")]
            variants += [(f"{name}_{axis}", axis, "expansion") for axis in channel.axes]
        for column, axis, method in variants:
            estimate, converged = result.read(name, axis, method)
            row[column] = estimate.value if estimate else None
            row[f"{column}_error"] = estimate.error if estimate else None
            if (channel or name in ("xi", *_OF_THE_MEMORY)) and method == "expansion":
                row[f"{column}_converged"] = converged
    return row
