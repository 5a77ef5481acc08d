"""A spreading as files to keep, and the command and the Python that repeat it."""

from collections.abc import Callable, Iterator
from typing import Any

from memexp_engine import Spreading
from memexp_engine.figures.html import tag

from .. import terminal
from ..wording import number
from .figures import pictures, render
from .recipes import of_model
from .report import embedded, how_to_repeat, standalone
from .tables import csv_of


def samples_text(spreading: Spreading) -> str:
    """The bands and the samples of each equilibrium run, as links and commands take them."""
    return f"{spreading.samples},{spreading.equilibrium_samples}".rstrip(",")


def recipes(spreading: Spreading) -> dict[str, str]:
    options = {
        "start": spreading.start,
        "window": ":".join(map(number, spreading.window)),
        "seed": spreading.seed,
        "samples": samples_text(spreading),
    }
    return of_model(spreading, "spread", options)


def _rows(spreading: Spreading) -> Iterator[dict[str, Any]]:
    blank = dict.fromkeys(("quantity", "t", "x", "coverage", "value", "error", "fick"))
    settings = {
        "model": spreading.model,
        **spreading.parameters,
        **{name: getattr(spreading, name) for name in ("start", "direction", "seed", "samples")},
        "window": ":".join(map(number, spreading.window)),
        "length_unit": spreading.units.length,
        "time_unit": spreading.units.time,
    }
    if D := spreading.D:
        yield blank | {"quantity": "D", "value": D.value, "error": D.error}
    yield from (blank | {"quantity": name, "value": value} for name, value in settings.items())
    for name, curve in ("D_C", spreading.D_C), ("D_C_equilibrium", spreading.equilibrium):
        for coverage, value, error in (
            zip(curve.x, curve.y, curve.error, strict=True) if curve else ()
        ):
            yield blank | {"quantity": name, "coverage": coverage, "value": value, "error": error}
    for time, each in zip(spreading.times, spreading.profiles, strict=True):
        for at, x in enumerate(each.x):
            found = {"value": each.y[at], "error": each.error[at]}
            found["fick"] = each.reference[at] if len(each.reference) else None
            yield blank | {"quantity": "profile", "t": time, "x": x} | found


def _report(spreading: Spreading) -> bytes:
    return standalone(
        f"memexp: spreading of {spreading.model}",
        embedded(render(spreading, "svg"), "The profiles, and the collective D from them"),
        tag("h2", "", "Numbers, ± one standard error"),
        tag("pre", "", terminal.describe_spreading(spreading)),
        how_to_repeat(recipes(spreading)),
        tag("p", "", f"memexp {spreading.version}."),
    ).encode()


FORMATS: dict[str, Callable[..., bytes]] = {
    "json": lambda spreading: spreading.to_json().encode(),
    "csv": lambda spreading: csv_of(list(_rows(spreading))).encode("utf-8-sig"),
    **pictures(),
    "html": _report,
}
