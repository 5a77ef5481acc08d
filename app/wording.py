"""Numbers and parameters in words, the same in the terminal and on the page."""

from memexp_engine.parameters import Parameter, Value


def number(value: Value) -> str:
    """Text that parses back to the same value, without float noise."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def caption(parameter: Parameter, unit: str | None = None) -> str:
    """As in "Temperature T (K)"."""
    unit = parameter.unit if unit is None else unit
    words = [parameter.label, parameter.symbol, f"({unit})" if unit else ""]
    return " ".join(word for word in words if word)


def duration(seconds: float) -> str:
    for limit, size, unit in (1, 1e-3, "ms"), (100, 1, "s"), (6000, 60, "min"), (2e5, 3600, "h"):
        if seconds < limit:
            return f"{float(f'{seconds / size:.2g}'):g} {unit}"
    return "days"
