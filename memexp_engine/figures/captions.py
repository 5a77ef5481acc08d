"""The model and the state of a result, in words."""

from collections.abc import Mapping
from contextlib import suppress

from ..errors import InputError, listed_briefly
from ..models import MODELS
from ..models.contract import Model
from ..models.lattice.files.model import lattice_model
from ..parameters import Parameter, Value
from ..results.result import Result
from ..results.sweep import Sweep


def known_model(subject: Result | Sweep) -> type[Model] | None:
    """None for data, and for a model in a Python file."""
    with suppress(InputError):
        if subject.lattice_file:
            return lattice_model(subject.lattice_file)
    return MODELS.get(subject.model or "")


def is_simulated(subject: Result | Sweep) -> bool:
    return all(each.model for each in getattr(subject, "points", [subject]))


def source(subject: Result | Sweep) -> str:
    """The model's title, or the names of the files."""
    if is_simulated(subject):
        return getattr(known_model(subject) or subject, "title", "") or str(subject.model)
    names = subject.files or [str(subject.parameters.get("file", "Your data"))]
    return listed_briefly(names, 3)


def amount(value: Value, parameter: Parameter | None = None) -> str:
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return f"{text} {parameter.unit if parameter else ''}".strip()


def declared(subject: Result | Sweep) -> Mapping[str, Parameter]:
    return model.declared() if (model := known_model(subject)) else {}


def state(subject: Result | Sweep) -> str:
    """As in "O/W(110): T = 590 K, θ = 0.45". A line breaks only between its parameters."""
    known, values = declared(subject), subject.parameters if is_simulated(subject) else {}
    settings = (
        f"{getattr(known.get(name), 'symbol', '') or name} = {amount(value, known.get(name))}"
        for name, value in values.items()
    )
    listed = ", ".join(each.replace(" ", "\xa0") for each in settings)
    return f"{source(subject)}: {listed}" if listed else source(subject)
