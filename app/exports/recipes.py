"""The command and the Python that repeat a result."""

from collections.abc import Mapping
from typing import Any

from memexp_engine import Result, Spreading, Sweep
from memexp_engine.data import AnalysisOptions, FluxOptions
from memexp_engine.figures.captions import is_simulated
from memexp_engine.results.windows import windows_text

from ..terminal import command
from ..wording import assignments, link_name, setting_words


def _windows(subject: Result | Sweep) -> dict[str, Any]:
    windows = subject.fit_windows if isinstance(subject, Result) else {}
    return {"fit_window": windows_text(windows)} if windows else {}


def _options(subject: Result | Sweep) -> dict[str, Any]:
    if isinstance(subject, Result):
        length = {"tau0": subject.tau0, "seed": subject.seed, "samples": subject.samples}
        return length | _windows(subject)
    goal: Any = (
        {"precision": subject.goal["precision"]} if "precision" in subject.goal else subject.goal
    )
    if "samples" not in goal and subject.reference is None:  # reweighting has no such count
        goal = {"samples": subject.samples_text}
    return {
        **({} if subject.tau0 is None else {"tau0": subject.tau0}),
        "seed": subject.seed,
        **goal,
        **({"quantity": subject.quantity} if subject.quantity else {}),
        **({} if subject.reference is None else {"reweight": dict(subject.reference)}),
    }


def recipes(subject: Result | Sweep) -> dict[str, str]:
    if not is_simulated(subject):
        return _of_data(subject) if subject.files else {}
    return of_model(subject, "sweep" if isinstance(subject, Sweep) else "run", _options(subject))


def of_model(
    subject: Result | Sweep | Spreading, verb: str, options: dict[str, Any]
) -> dict[str, str]:
    axes = {name: list(values) for name, values in getattr(subject, "axes", {}).items()}
    model, typed = link_name(subject), dict(options)
    if "reweight" in options:
        typed["reweight"] = assignments(options["reweight"], ",")
    line = command(verb, [model, *setting_words({**axes, **subject.parameters})], typed)
    named = repr(model) if model == subject.model else f"mx.lattice_model({subject.lattice_file!r})"
    function, arguments = "simulate" if verb == "run" else verb, [named, *[repr(axes)] * bool(axes)]
    return {
        "command": line,
        "Python": _call(function, arguments, {**subject.parameters, **options}),
    }


def _of_data(subject: Result | Sweep) -> dict[str, str]:
    options, files = {**subject.options, **_windows(subject)}, list(subject.files)
    series = isinstance(subject, Result) and subject.tracer is None
    verb, kind = ("flux", FluxOptions) if series else ("analyze", AnalysisOptions)
    options = {name: value for name, value in options.items() if name in kind.declared()}
    paths = (f"./{each}" if each[:1] == "-" else each for each in files)
    call = _call(verb, [repr(files if len(files) > 1 else files[0])], options)
    return {"command": command(verb, paths, options), "Python": call}


def _call(function: str, arguments: list[str], keywords: Mapping[str, object]) -> str:
    """The names may come from a saved file, so only those that Python takes for names are kept."""
    named = (f"{name}={value!r}" for name, value in keywords.items() if name.isidentifier())
    return f"import memexp_engine as mx\nresult = mx.{function}({', '.join([*arguments, *named])})"
