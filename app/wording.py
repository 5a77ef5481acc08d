"""Numbers and parameters in words, the same in the terminal and on the page."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from memexp_engine import Estimate, InputError, Notice, Result, Spreading, Sweep, lattice_model
from memexp_engine.figures.captions import is_simulated
from memexp_engine.parameters import Choice, Parameter, Value, parse_settings

IN_FRAGMENT, _LONGEST_QUERY = "long-link", 3000
FREE_DIFFUSION = (
    "This is D over the times that were seen, and assumes free diffusion within them. The tracks "
    "are too short or too few to show a plateau, so a cage could make the long-time D much smaller."
)


def number(value: object) -> str:
    """Text that parses back to the same value, without float noise. Several have commas between."""
    if isinstance(value, list | tuple):
        return ",".join(map(number, value))
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def misplaced(name: str, saved: Result | Sweep | Spreading) -> InputError:
    """For a saved file that was given to another page than its own."""
    if isinstance(saved, Spreading):
        return InputError(f"{name} is a spreading, which only memexp.load opens, in Python.")
    if isinstance(saved, Sweep):
        kind, page = "a sweep", "Sweep"
    elif is_simulated(saved):
        kind, page = "a run", "Explore"
    else:
        kind, page = "an analysis", "Data"
    return InputError(f"{name} is {kind}: open it on the {page} page.")


def as_number(text: str) -> float | str:
    """The text itself, if it is no number."""
    with suppress(ValueError):
        return float(text)
    return text


def worded(message: str | Exception, name_of: Callable[[str], str]) -> str:
    """A warning or an error, with an interface's own name for any option that its remedy needs."""
    text = message.args[0] if isinstance(message, Exception) else message
    return text.worded(name_of) if isinstance(text, Notice) else str(text)


def fitted(sweep: Sweep, write: Callable[[Estimate], str] = str) -> list[tuple[str, str]]:
    """The Arrhenius fit of files at several temperatures."""
    if not sweep.fit and not is_simulated(sweep):
        return [("No fit", "it needs a positive D at two temperatures")]
    doubt = " (provisional)" * (not sweep.fit_converged)
    return [
        (str(sweep.labels.get(name, name)), write(value) + doubt)
        for name, value in sweep.fit.items()
    ]


def link_name(saved: Result | Sweep | Spreading) -> str:
    """What stands for its model in a link or a command."""
    return lattice_model(saved.lattice_file).link_name() if saved.lattice_file else str(saved.model)


def channel_label(name: str) -> str:
    """A short one, such as Li for species.Li and Li–Na for onsager.Li.Na."""
    return "–".join(name.split(".")[1:]) or name.replace("_", " ")


def channel_options(names: Iterable[str]) -> dict[str, str]:
    return {channel_label(name): name for name in names}


def parse_reference(text: str | None) -> dict[str, str] | None:
    """The state to reweight from: None for no reweighting, "defaults", or name=value,…"""
    if not text:
        return None
    return {} if text == "defaults" else parse_settings(text.replace(",", " ").split())


def suggested_values(parameter: Parameter) -> str:
    """To sweep it over."""
    if isinstance(parameter, Choice):
        return ",".join(parameter.options)
    ends: Any = parameter.softbounds
    if parameter.whole:
        return f"{parameter.default},{min(2 * parameter.default, ends[1])}"
    return f"{ends[0]:g}:{ends[1]:g}:6"


def setting_words(values: Mapping[str, object]) -> list[str]:
    return [f"{name}={number(value)}" for name, value in values.items()]


def assignments(values: Mapping[str, Value], joint: str = " ") -> str:
    return joint.join(setting_words(values))


def duration(seconds: float, digits: int = 2) -> str:
    scales = (1, 1e-3, "ms"), (100, 1, "s"), (6000, 60, "min"), (2e5, 3600, "h")
    size, unit = next((each[1:] for each in scales if seconds < each[0]), (86400, "days"))
    return f"{float(f'{seconds / size:.{digits}g}'):,g} {unit}"


def address(route: str, query: Mapping[str, object]) -> str:
    """A link. One too long for a server or a proxy keeps its query after the #, in the browser."""
    text = urlencode({name: number(value) for name, value in query.items()}, safe=":,")
    return f"{route}?{IN_FRAGMENT}=1#{text}" if len(text) > _LONGEST_QUERY else f"{route}?{text}"
