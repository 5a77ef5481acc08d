"""A link with a bad value still applies its good ones."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from memexp_engine import InputError

Built = TypeVar("Built")


def with_most_of(
    values: Mapping[str, str], build: Callable[[Mapping[str, str]], Built]
) -> tuple[Built, list[str]]:
    """Leaves values out until `build` accepts the rest. Also returns a message for each."""
    kept = dict(values)
    problems: list[str] = []
    while True:
        try:
            return build(kept), problems
        except InputError as error:
            # Drop the value that the message names last, or else the link's last one.
            culprit = max(reversed(kept), key=str(error).partition("Choose from")[0].rfind)
            problems.append(f"{error} The link's {culprit} was left out.")
            del kept[culprit]
