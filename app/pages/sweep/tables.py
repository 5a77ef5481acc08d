"""The markup around a sweep's plot: the ready-made sweeps above it, and its numbers below."""

from html import escape

from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.models.contract import Model

from ... import terminal
from ...markup import notices, numbers_table, typeset
from ...plots.sweep import link_to


def ready_made(model: type[Model], running: str = "") -> str:
    links = "".join(
        f'<a href="sweep?model={escape(model.link_name())}&preset={escape(name)}" '
        f"{'aria-current=true' * (name == running)}>{typeset(each.title)}</a>"
        for name, each in model.sweeps.items()
    )
    return (
        links
        and f'<h2>Ready-made sweeps of {escape(model.title)}</h2><div class="chips">{links}</div>'
    )


def numbers(view: SweepView) -> str:
    sweep = view.sweep
    usual = (name for name in terminal.MAIN_QUANTITIES if name in sweep.quantities)
    names, *rows = terminal.sweep_table(
        sweep, list(dict.fromkeys([view.quantity, *usual])), view.axis
    )
    headings = [
        {"xi": "ξ", "exponent": "x", "exponent_cm": "collective x"}.get(name, name)
        for name in names
    ]
    note = f"D in {sweep.points[0].units.diffusion}, ± one standard error; * is not converged."
    fits = "".join(f"<p><strong>{escape(fit)}</strong></p>" for fit in view.barriers())
    table = numbers_table([headings, *rows], note, list(map(link_to, sweep.points)))
    return fits + table + notices(terminal.remarks(sweep)[:12])
