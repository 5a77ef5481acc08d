"""The numbers to quote, and a run's status in words."""

from collections.abc import Mapping
from html import escape

from memexp_engine.analysis.result import Estimate, Result
from memexp_engine.models.contract import Model, Observable
from memexp_engine.runs.viewing import Viewing

from ..plots.base import View
from ..wording import duration
from .components import facts

_NO_D = {"ballistic": "ballistic", "confined": "no diffusion", "frozen": "no diffusion"}


def _answer(name: str, estimate: Estimate | str | None, unit: str, settled: bool = True) -> str:
    """`name` is markup."""
    provisional = estimate is not None and not settled
    unit = " · ".join(filter(None, (unit, "provisional" * provisional)))
    return (
        f'<div class="answer{" provisional" * provisional}"><div class="name">{name}</div>'
        f'<div class="value">{estimate or "—"}</div>'
        f'<div class="unit">{escape(unit) or "&nbsp;"}</div></div>'
    )


def _name(observable: Observable) -> str:
    return f"D, {observable.label}" if observable.beside_D else observable.label


def answers(view: View | None) -> str:
    along = f", along {view.axis}" if view and view.axis else ""
    names = (
        f"Tracer <i>D</i><sub>T</sub>{along}",
        f"Centre of mass <i>D</i><sub>cm</sub>{along}",
        f"Collective <i>D</i><sub>C</sub> = ξ <i>D</i><sub>cm</sub>{along}",
        f"Memory exponent <i>x</i>{along}",
    )
    if view is None:
        return f'<div class="answers">{"".join(_answer(name, None, "") for name in names)}</div>'
    unit, xi, law = view.result.units.diffusion, view.result.xi, view.power_law
    tracer, collective = view.of("tracer"), view.of("collective")
    D_cm, settled = (collective.D, collective.converged) if collective else (None, False)
    window = f"{view.kind}, t = {law.start:.3g} to {law.stop:.4g}" if law else view.kind
    tiles = [
        _answer(names[0], tracer.D if tracer else None, unit, bool(tracer and tracer.converged)),
        _answer(names[1], D_cm, unit, settled),
        _answer(
            names[2],
            xi * D_cm if xi and D_cm else None,
            f"{unit} · ξ = {xi}" if xi else "",
            settled,
        ),
        _answer(names[3], law.exponent if law else None, window),
    ]
    if tracer and tracer.status in _NO_D:
        tiles[0] = _answer(names[0], _NO_D[tracer.status], "so far")
    if view.model is None:
        tiles[2] = _answer(
            "Haven ratio <i>D</i><sub>T</sub>/<i>D</i><sub>cm</sub>",
            view.result.observables.get("haven_ratio"),
            "",
        )
    elif view.model.no_collective:
        tiles[1:3] = [
            _answer(escape(each.label), channel.D, each.unit, channel.converged)
            for name, each in view.model.transport.items()
            if (channel := view.of(name))
        ]
        # The model's first observables take any places that are left.
        tiles[-1:-1] = [
            _answer(escape(_name(each)), estimate, each.unit)
            for name, each in view.model.observables.items()
            if (estimate := view.result.observables.get(name))
        ][: 4 - len(tiles)]
    return f'<div class="answers">{"".join(tiles)}</div>'


def status_line(light: str, headline: str, detail: str = "", progress: float | None = None) -> str:
    bar = (
        ""
        if progress is None
        else f'<progress aria-label="Progress" value="{progress:.3f}"></progress>'
    )
    return (
        f'<div class="status {light}"><span class="light"></span>{bar}<p>'
        f"<strong>{escape(headline)}</strong> "
        f'<span class="quiet">{escape(detail)}</span></p></div>'
    )


def status(viewing: Viewing, view: View | None, precision: float) -> str:
    phase, run = viewing.phase, viewing.run
    if phase == "failed":
        return status_line("bad", "Failed.", f"{run.error} Change a parameter, or restart.")
    if phase == "compiling":
        return status_line("", "Compiling.", "The first run of a model takes some seconds longer.")
    if phase == "equilibrating":
        return status_line("", "Equilibrating.", "", run.progress())
    if view is None:
        return status_line("idle", "Paused.")

    shortfall, target = viewing.shortfall(), f"±{100 * precision:g}%"
    detail = "" if view.channel.converged else view.channel.message + " "
    if phase == "sampling":
        wait = duration(max(run.seconds * (shortfall - 1), 1))
        if viewing.converged:
            headline, detail = "Converged, sharpening.", detail + f"About {wait} more to {target}."
        else:
            headline, detail = (
                "Converging: not converged yet.",
                detail + f"At least {wait} more to {target}.",
            )
        return status_line("good" * viewing.converged, headline, detail, 1 / max(shortfall, 1))
    detail += f"{view.result.samples:,} samples."
    if phase == "paused":
        return status_line("idle", "Paused.", detail)
    if shortfall <= 1:
        return status_line("good", f"Converged to {target}.", detail)
    if viewing.converged:
        return status_line("good", "Converged; stopped at the time limit.", detail)
    return status_line("idle", "Stopped, not converged.", detail)


def observed(result: Result, model: type[Model]) -> str:
    rows = [
        (_name(each) + (f" ({each.unit})" if each.unit else ""), str(estimate))
        for name, each in model.observables.items()
        if (estimate := result.observables.get(name))
    ]
    return facts("Also measured", rows)


def costs(seconds: Mapping[str, float | None]) -> str:
    rows = [(route, duration(cost) if cost else "—") for route, cost in seconds.items()]
    return facts("CPU time to 1% in <i>D</i><sub>cm</sub>, bias included", rows)
