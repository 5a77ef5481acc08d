"""Numbers and parameters in words, the same in the terminal and on the page."""

from collections.abc import Mapping, Sequence

from memexp_engine.errors import InputError, quoted
from memexp_engine.parameters import Parameter, Value


def number(value: Value) -> str:
    """Text that parses back to the same value, without float noise."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def short_numbers(values: Sequence[Value]) -> dict[Value, str]:
    """For labels: four digits, or as many as it takes to tell the values apart."""
    for digits in range(4, 18):
        texts = {
            each: f"{each:.{digits}g}" if isinstance(each, float) else str(each) for each in values
        }
        if len(set(texts.values())) == len(texts) and not any(
            "e+" in each for each in texts.values()
        ):
            break
    return texts


def caption(parameter: Parameter, unit: str | None = None) -> str:
    """As in "Temperature T (K)"."""
    unit = parameter.unit if unit is None else unit
    words = [parameter.label, parameter.symbol, f"({unit})" if unit else ""]
    return " ".join(word for word in words if word)


def parse_settings(settings: Sequence[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for setting in settings:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"Expected name=value, not {quoted(setting)}.")
        if name in values:
            raise InputError(f"{quoted(name)} is given twice: keep one.")
        values[name] = value
    return values


def parse_reference(text: str | None) -> dict[str, str] | None:
    """The state to reweight from: None for no reweighting, "defaults", or name=value,…"""
    if not text:
        return None
    return {} if text == "defaults" else parse_settings(text.replace(",", " ").split())


def split_axes(settings: Mapping[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    """The swept settings, and the fixed ones."""
    axes = {name: text for name, text in settings.items() if "," in text or ":" in text}
    return axes, {name: text for name, text in settings.items() if name not in axes}


def assignments(values: Mapping[str, Value], joint: str = " ") -> str:
    return joint.join(f"{name}={number(value)}" for name, value in values.items())


def duration(seconds: float, digits: int = 2) -> str:
    scales = (1, 1e-3, "ms"), (100, 1, "s"), (6000, 60, "min"), (2e5, 3600, "h")
    size, unit = next((each[1:] for each in scales if seconds < each[0]), (86400, "days"))
    return f"{float(f'{seconds / size:.{digits}g}'):,g} {unit}"
