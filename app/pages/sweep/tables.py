"""The markup around a sweep's plot: the ready-made sweeps above it, and its numbers below."""

from markupsafe import Markup

from memexp_engine import Model
from memexp_engine.figures.html import joined, tag
from memexp_engine.figures.numbers import column
from memexp_engine.figures.sweep_view import SweepView

from ... import terminal
from ...markup import chips, notices, numbers_table, typeset
from ...plots.sweep import link_to
from ...wording import address

_SYMBOLS = {"D_T": "D_T", "D_cm": "D_cm", "D_C": "D_C", "xi": "ξ", "exponent": "Exponent x"}


def ready_made(model: type[Model], running: str = "") -> Markup:
    links = [
        tag(
            "a",
            "",
            typeset(each.title),
            href=address("sweep", {"model": model.link_name(), "preset": name}),
            aria_current=name == running and "true",
        )
        for name, each in model.sweeps.items()
    ]
    return (tag("h2", "", f"Ready-made sweeps of {model.title}") + chips(links)) * bool(links)


def numbers(view: SweepView) -> Markup:
    sweep = view.sweep
    usual = (name for name in terminal.MAIN_QUANTITIES if name in sweep.quantities)
    quantities = list(dict.fromkeys([view.quantity, *usual]))
    names, *rows = terminal.sweep_table(sweep, quantities, view.axis, column)
    labels = [_SYMBOLS.get(name) or str(sweep.points[0].label(name)) for name in quantities]
    headings = [*map(str, view.axis_labels), *labels]
    headings += names[len(headings) :]
    note = f"D in {sweep.points[0].units.diffusion}, ± one standard error; * is not converged."
    fits = joined(tag("p", "", tag("strong", "", fit)) for fit in view.barriers())
    table = numbers_table([headings, *rows], note, list(map(link_to, sweep.points)))
    return fits + table + notices(terminal.remarks(sweep)[:12])
