"""A notebook's cell as the host of the Explore page. Only `live` works without anywidget."""

from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from memexp_engine import InputError

if TYPE_CHECKING:
    from .widget import Live


def live(model: Any, *, preset: str | None = None, **parameters: Any) -> "Live":
    """The live Explore page, to be shown in a notebook's cell. Its `result` has the numbers.

    `model` is what `simulate` takes. Beside its parameters, the keywords may be those of a link:
    `tau0`, `seed`, `precision`, `seconds`, `samples`, `fit_window`, `view` and `axis`.
    Raises InputError, a ValueError, for bad input.
    """
    if find_spec("anywidget") is None:
        raise InputError(
            "memexp.live needs anywidget, from memexp's notebook extra: pip install anywidget"
        )
    from .widget import Live, state_of

    return Live(state_of(model, preset, parameters))
