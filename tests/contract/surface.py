"""What programs can rely on, as plain data. `python -m tests.contract.surface` prints it.

A release keeps the documented part of its printout in this folder, and no later release may fall
short of it.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re

from memexp.cli import main
from memexp_engine.models import MODELS, find_model
from memexp_engine.models.lattice.files.model import examples

MODULES = [
    "memexp_engine",
    "memexp_engine.models.contract",
    "memexp_engine.parameters",
    "memexp_engine.units",
    "memexp_engine.runs.warm",
    "memexp.cli",
]
COMMANDS = ["", "models", "run", "sweep", "spread", "analyze", "flux", "figures"]


def arguments(function):
    """Each argument's place, or "keyword", and whether it may be left out."""
    found = {}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL):
            found[each.kind.name] = {"optional": True}
        else:
            found[each.name] = {"optional": True} if each.default is not each.empty else {}
            if each.kind != each.KEYWORD_ONLY:
                found[each.name]["place"] = place
    return found


def members(kind):
    ours = [each for each in kind.__mro__ if each.__module__.startswith("memexp_engine")]
    names = {name for each in ours for name in vars(each) if not name.startswith("_")}
    if dataclasses.is_dataclass(kind):
        names |= {each.name for each in dataclasses.fields(kind)}
    return {name: describe(getattr(kind, name, None)) for name in sorted(names - {"name"})}


def describe(thing):
    if inspect.isclass(thing) and thing.__module__.startswith("memexp_engine"):
        bases = {each.__name__: {} for each in thing.__mro__ if each.__module__ == "builtins"}
        built = {"arguments": arguments(thing.__init__)} if "object" in bases else {}
        return {"bases": bases, **built, "members": members(thing)}
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        return {"arguments": arguments(thing)}
    return {}


def flags(command):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([*command.split(), "--help"])
    return {flag: {} for flag in re.findall(r"^  (--[\w-]+)", text.getvalue(), re.MULTILINE)}


def model(kind):
    return {
        "defaults": {name: each.default for name, each in kind.declared().items()},
        "presets": {name: dict(each.values) for name, each in kind.presets.items()},
        "sweeps": {name: {} for name in kind.sweeps},
        "measured": {name: {} for name in (*kind.observables, *kind.transport, *kind.plots)},
    }


def names(module):
    found = vars(importlib.import_module(module))
    return {name: describe(each) for name, each in found.items() if not name.startswith("_")}


def surface():
    return {
        "modules": {module: names(module) for module in MODULES},
        "flags": {command: flags(command) for command in COMMANDS},
        "models": {key: model(find_model(key)) for key in (*MODELS, *examples())},
    }


if __name__ == "__main__":
    print(json.dumps(surface(), ensure_ascii=False))
