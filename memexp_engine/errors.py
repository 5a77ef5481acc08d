"""The errors that users are meant to read."""

import logging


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


def quoted(value: object, limit: int = 40) -> str:
    """A user's value as it appears in a message: on one line, and short."""
    text = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= limit else text[: limit - 1] + "…"
