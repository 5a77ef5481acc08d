"""The numbers of a Result by name, as sweeps and tables use them."""

from typing import Any, NamedTuple

from .result import Channel, Estimate, Result

_KINDS = {"D_T": "tracer", "D_cm": "collective", "D_C": "collective"}
_EXPONENTS = {"exponent": "tracer", "exponent_cm": "collective"}
METHODS = {"expansion": "D", "MSD": "D_msd", "DMF": "D_dmf"}


class Reading(NamedTuple):
    estimate: Estimate | None
    converged: bool = True


def names(result: Result) -> list[str]:
    collective = ["D_cm", "D_C", "xi"] if result.collective else []
    exponents = [name for name, kind in _EXPONENTS.items() if kind in result.channels]
    return ["D_T", *collective, *exponents, *result.observables]


def channel_of(result: Result, name: str, axis: str | None = None) -> Channel | None:
    """The channel whose D the quantity is, or is proportional to."""
    whole = result.channels.get(_KINDS.get(name, name))
    return whole.axes.get(axis or "", whole) if whole else None


def read(result: Result, name: str, axis: str | None = None, method: str = "expansion") -> Reading:
    if channel := channel_of(result, name, axis):
        estimate = getattr(channel, METHODS[method])
        if name == "D_C":
            estimate = estimate * result.xi if estimate and result.xi else None
        return Reading(estimate, channel.converged or method == "DMF")
    if method != "expansion":
        return Reading(None)
    if name in _EXPONENTS:
        channel = channel_of(result, _EXPONENTS[name], axis)
        return Reading(channel.exponent if channel else None)
    return Reading(result.xi if name == "xi" else result.observables.get(name))


def settings_of(result: Result) -> dict[str, Any]:
    """What repeats a run, but for its length."""
    return {"model": result.model, **result.parameters, "tau0": result.tau0, "seed": result.seed}


def as_row(result: Result) -> dict[str, Any]:
    """One row of a tidy table: the parameters, then every estimate with its error."""
    row = {**settings_of(result), "samples": result.samples}
    for name in names(result):
        channel = channel_of(result, name)
        variants: list[tuple[str, str | None, str]] = [(name, None, "expansion")]
        if channel:
            variants += [(f"{name}_{method.lower()}", None, method) for method in ("MSD", "DMF")]
            variants += [(f"{name}_{axis}", axis, "expansion") for axis in channel.axes]
        for column, axis, method in variants:
            estimate, converged = read(result, name, axis, method)
            row[column] = estimate.value if estimate else None
            row[f"{column}_error"] = estimate.error if estimate else None
            if channel and method == "expansion":
                row[f"{column}_converged"] = converged
    return row
