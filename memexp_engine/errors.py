"""The errors and warnings that users are meant to read."""

import logging
from collections.abc import Callable, Iterable, Sequence
from typing import Self


class Notice(str):
    """A warning, or the message of an error, that keeps its parts apart.

    `option` is the keyword that the remedy needs. The text names it as Python does. `values` are
    settings of it that would do, where those are known. None stands for leaving it out.
    """

    cause: str
    remedy: str
    option: str
    values: tuple[str | bool | None, ...]

    def __new__(
        cls,
        cause: str,
        remedy: str = "",
        option: str = "",
        values: Sequence[str | bool | None] = (),
    ) -> Self:
        notice = super().__new__(cls, _sentences(cause, remedy, option))
        notice.cause, notice.remedy, notice.option = cause, remedy, option
        notice.values = tuple(values)
        return notice

    def worded(self, name_of: Callable[[str], str]) -> str:
        """The same text for an interface that has its own name for the option."""
        return _sentences(self.cause, self.remedy, self.option and name_of(self.option))


def _sentences(cause: str, remedy: str, option: str) -> str:
    text = f"{cause} {remedy}".strip()
    return f"{text.removesuffix('.')} ({option})." if option else text


class InputError(ValueError):
    """Bad input. The message is one line that names the cause and the remedy."""


class SimulationError(RuntimeError):
    """A simulation that cannot go on. The message says why."""


def as_failure(error: Exception) -> SimulationError:
    """What a user is told of an exception in a worker. An unforeseen one is also logged."""
    if isinstance(error, SimulationError):
        return error
    logging.getLogger("memexp").error("A worker failed", exc_info=error)
    failure = SimulationError(f"The simulation failed: {type(error).__name__}: {error}")
    failure.__cause__ = error
    return failure


def listed_briefly(items: Iterable[str], most: int = 6) -> str:
    """The first few, and how many more there are."""
    every = list(items)
    return ", ".join(every[:most]) + f" and {len(every) - most} more" * (len(every) > most)


def quoted(value: object, limit: int = 40) -> str:
    """A user's value as it appears in a message: on one line, and short."""
    text = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= limit else text[: limit - 1] + "…"
