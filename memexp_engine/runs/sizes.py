"""The size of a model's box, which every lattice file takes as `size` if it has no name for it."""

from collections.abc import Container, Mapping
from typing import Any

from ..models.contract import Model
from ..models.lattice.files.document import parse
from ..models.lattice.files.resizing import (
    SIZE,
    fixed_counts,
    own_size_parameter,
    with_size_parameter,
)


def size_parameter(model: type[Model]) -> str:
    """Its name, or nothing for a model without a box."""
    if not model.lattice_file:
        return model.size_parameter
    return own_size_parameter(model) or SIZE * (SIZE not in model.declared())


def lacks_size(model: type[Model]) -> bool:
    """Whether it takes a `size` that it does not declare."""
    return SIZE not in model.declared() and size_parameter(model) == SIZE


def taking(model: type[Model], names: Container[str], values: Mapping[str, object]) -> type[Model]:
    """The model, with a `size` if that is among the `names`. `values` may shape its box."""
    if SIZE not in names or not lacks_size(model):
        return model
    return with_size_parameter(model(**{a: b for a, b in values.items() if a != SIZE}))


def dilution(small: Model, large: Model) -> str:
    """A warning if the two boxes differ in more than their size."""
    counted = fixed_counts(small, large) if small.lattice_file else []
    return bool(counted) * (
        f"The file fixes the number of {' and '.join(counted)}, so a larger box is also a more "
        "dilute state, and no test of the box. For that, give a coverage in the file."
    )


def default_box(model: Any) -> str:
    """A warning if a lattice file leaves its size to memexp."""
    if not model.lattice_file or parse(model.lattice_file)["lattice"]["size"]:
        return ""
    return (
        f"The file gives no size. For this state memexp chose {model.system.size.max()} cells a "
        "side, and it may choose another for other states. The command fixes the size."
    )


def density(model: Any) -> float:
    """Particles for each site, or in a unit of volume if a side sets the size. Otherwise 1."""
    if model.lattice_file:
        return model.particles / model.system.sites
    sided = model.size_parameter == SIZE
    return model.particles / model.size**model.dimensions if sided else 1.0
