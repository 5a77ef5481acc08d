"""The errors that users are meant to read."""


class InputError(ValueError):
    """Bad input. The message is one line that names the cause and the remedy."""


class SimulationError(RuntimeError):
    """A simulation that cannot go on. The message says why."""


def quoted(value: object, limit: int = 40) -> str:
    """A user's value as it appears in a message: on one line, and short."""
    text = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= limit else text[: limit - 1] + "…"
