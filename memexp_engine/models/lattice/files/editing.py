"""Changes to the text of a lattice file that keep its layout and its comments."""

from collections.abc import Mapping
from typing import Any

import tomlkit

from ....parameters import Value


def with_values(text: str, values: Mapping[str, Value]) -> str:
    """The file with these as the values of its parameters."""
    document: Any = tomlkit.parse(text)
    for name, value in values.items():
        parameters = document["parameters"]
        table, key = (
            (parameters[name], "value")
            if isinstance(parameters[name], dict)
            else (parameters, name)
        )
        table[key] = value
    return tomlkit.dumps(document)
