"""The command and the Python that repeat a result."""

import shlex
from collections.abc import Mapping
from typing import Any

from memexp_engine import Result, Spreading, Sweep
from memexp_engine.data import AnalysisOptions, FluxOptions
from memexp_engine.results.windows import windows_text

from ..terminal import flag
from ..wording import assignments, link_name, number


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
    }


def model_argument(subject: Result | Sweep | Spreading) -> str:
    """The Python that gives its model."""
    named = link_name(subject) == subject.model
    return repr(subject.model) if named else f"mx.lattice_model({subject.lattice_file!r})"


def recipes(subject: Result | Sweep) -> dict[str, str]:
    if subject.model is None or not all(each.model for each in getattr(subject, "points", ())):
        return _of_data(subject) if subject.files else {}
    options, axes = _options(subject), subject.axes if isinstance(subject, Sweep) else {}
    words = ["memexp", "sweep" if axes else "run", link_name(subject)]
    words += [f"{name}={','.join(map(number, values))}" for name, values in axes.items()]
    words += assignments(subject.parameters).split()
    words += [word for name, value in options.items() for word in (flag(name), number(value))]
    reference = subject.reference if isinstance(subject, Sweep) else None
    if reference is not None:
        words += ["--reweight", assignments(reference, ",")]
        options["reweight"] = dict(reference)
    arguments = [
        model_argument(subject),
        *[repr({name: list(values) for name, values in axes.items()})] * bool(axes),
    ]
    arguments += [
        f"{name}={value!r}"
        for name, value in {**subject.parameters, **options}.items()
        if name.isidentifier()
    ]
    call = f"mx.{'sweep' if axes else 'simulate'}({', '.join(arguments)})"
    return command_and_call(words, call)


def _of_data(subject: Result | Sweep) -> dict[str, str]:
    options, files = {**subject.options, **_windows(subject)}, list(subject.files)
    series = isinstance(subject, Result) and subject.tracer is None
    command, kind = ("flux", FluxOptions) if series else ("analyze", AnalysisOptions)
    options = {name: value for name, value in options.items() if name in kind.declared()}
    words = ["memexp", command, *(f"./{each}" if each[:1] == "-" else each for each in files)]
    for name, value in options.items():
        option = "--" + (kind.declared()[name].flag or name).replace("_", "-")
        if value is True:
            words.append(option)
        elif isinstance(value, Mapping):
            words += [f"{option}={key}={number(each)}" for key, each in value.items()]
        else:
            text = ",".join(map(number, value)) if isinstance(value, list) else number(value)
            words += [f"{option}={text}"] if text[:1] == "-" else [option, text]
    keywords = (f"{name}={value!r}" for name, value in options.items())
    arguments = ", ".join([repr(files if len(files) > 1 else files[0]), *keywords])
    return command_and_call(words, f"mx.{command}({arguments})")


def command_and_call(words: list[str], call: str) -> dict[str, str]:
    return {"command": shlex.join(words), "Python": f"import memexp_engine as mx\nresult = {call}"}
