"""A run's plan in words, the same in the terminal and on the page."""

from collections.abc import Callable

from memexp_engine import Estimate
from memexp_engine.runs.live import Forecast, Shift

from . import terminal
from .wording import duration, setting_words


def _moved(shift: Shift) -> str:
    if (change := shift.change) is None:
        return "—"
    if not shift.moves:
        return f"no, within {shift.bound:g}%"
    percent = change * Estimate(100, 0) if change.error > 1e-9 else f"{100 * change.value:.2g}"
    return f"{'+' * (change.value > 0)}{percent}%{' *' * (not shift.converged)}"


def sizes_table(forecast: Forecast, write: Callable[[Estimate], str] = str) -> list[list[str]]:
    """With a heading. A number that has not converged has a star."""
    name, results = forecast.parameter, [each.result for each in forecast.trials]
    sizes = [f"{name}={each.parameters[name]}" if name else "pilot run" for each in results]
    rows = [["", *sizes, "Moves with the box?"]]
    for quantity in forecast.quantities:
        readings = (each.read(quantity) for each in results)
        cells = [write(value) + " *" * (not good) if value else "—" for value, good in readings]
        moved = "; then ".join(map(_moved, forecast.shifts(quantity)))
        rows.append([str(results[0].label(quantity)), *cells, moved])
    return [row[: None if len(results) > 1 else -1] for row in rows]


def advice(forecast: Forecast) -> str:
    chosen, name = forecast.chosen, forecast.parameter
    size = f"{name}={chosen.result.parameters[name]}, " if name else ""
    watched = " and ".join(chosen.watched)
    about = "at least" if chosen.unconverged else "about"
    return (
        f"For {100 * forecast.precision:g}% in {watched}, take {size}τ₀ = {chosen.setup.tau0:.4g} "
        f"{chosen.result.units.time} and {about} {chosen.samples:,} samples. That needs {about} "
        f"{duration(chosen.cpu_seconds)} of CPU time here, which up to 16 cores can share."
    )


def command(forecast: Forecast, model: str) -> str:
    """`model` is what stands for it on the command line."""
    setup = forecast.chosen.setup
    options = {"tau0": setup.tau0, "samples": forecast.chosen.samples, "seed": setup.seed}
    arguments = [model, *setting_words(setup.model.values)]
    return terminal.command("run", arguments, options | {"out": "run.json"})
