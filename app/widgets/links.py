"""A link with a bad value still applies its good ones."""

from collections.abc import Callable, Mapping
from typing import TypeVar, cast

from memexp_engine import InputError

Built = TypeVar("Built")


def with_most_of(
    values: Mapping[str, str], build: Callable[[Mapping[str, str]], Built]
) -> tuple[Built, list[str]]:
    """Leaves values out until `build` accepts the rest. Also returns a message for each."""
    kept, problems = dict(values), list[str]()
    outcome = _attempt(build, kept)
    while isinstance(error := outcome, InputError):
        if not kept:
            raise error
        # The culprit is the last value without which it works, or at least fails otherwise.
        outcomes: dict[str, Built | InputError] = {}
        for culprit in reversed(kept):
            rest = {name: text for name, text in kept.items() if name != culprit}
            outcomes[culprit] = _attempt(build, rest)
            if not isinstance(outcomes[culprit], InputError):
                break
        else:
            culprit = max(outcomes, key=lambda name: str(outcomes[name]) != str(error))
        problems.append(f"{error} The link's {culprit} was left out.")
        outcome = outcomes[culprit]
        del kept[culprit]
    return cast(Built, outcome), problems


def _attempt(
    build: Callable[[Mapping[str, str]], Built], values: Mapping[str, str]
) -> Built | InputError:
    try:
        return build(values)
    except InputError as error:
        return error
