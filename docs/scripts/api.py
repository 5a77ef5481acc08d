"""Rewrite docs/api.md from the docstrings: python -m docs.scripts.api"""

import inspect
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import memexp as mx

PAGE = Path(__file__).parents[1] / "api.md"
_INNER = "with_readings", "unconverged", "label", "channel_behind"
_HEAD = """# Python API

These are the public names, after `import memexp as mx`. All but `live` are also in `memexp_engine`.
The options, and the keys of a result, are in [Command line and results](reference.md).
`python -m docs.scripts.api` writes this page from the docstrings."""


def _call(name: str, function: Any) -> str:
    """Without annotations, which name inner types."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    text = f"{name}{inspect.Signature(bare)}".replace("<factory>", "...")
    return textwrap.fill(text, 96, subsequent_indent="    ")


def _members(kind: type) -> Iterator[str]:
    found: dict[str, Any] = {}
    for base in reversed(kind.__mro__):
        found |= vars(base) if base.__module__.startswith("memexp_engine") else {}
    for name, member in found.items():
        method = inspect.isfunction(member)
        if (
            name[0] != "_"
            and name not in _INNER
            and (method or isinstance(member, property))
            and member.__doc__
            and not (kind is mx.Walk and name in vars(mx.Model))
        ):
            words = " ".join(member.__doc__.split())
            yield f"- `{_call(name, member) if method else name}`: {words}"


def _entry(name: str) -> Iterator[str]:
    subject = getattr(mx, name)
    yield f"### {name}"
    if not inspect.isclass(subject) or issubclass(subject, mx.Quantity | mx.Choice):
        function = vars(subject)["__init__"] if inspect.isclass(subject) else subject
        yield f"```python\n{_call(f'mx.{name}', function)}\n```"
    words = inspect.cleandoc(subject.__doc__ or "")
    yield words
    if fields := getattr(subject, "__dataclass_fields__", None):
        yield textwrap.fill(f"Its fields are {', '.join(f'`{each}`' for each in fields)}.", 100)
    if inspect.isclass(subject):
        yield "\n".join(_members(subject))


def text() -> str:
    names, parts = [each for each in mx.__all__ if each[0] != "_"], [_HEAD]
    for heading, functions in ("## Functions", True), ("## Classes", False):
        parts.append(heading)
        parts += [part for name in names if name[0].islower() == functions for part in _entry(name)]
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
