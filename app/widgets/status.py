"""What a live run is of, and how it is doing, in words."""

import math

from markupsafe import Markup

from memexp_engine.figures.html import joined, tag
from memexp_engine.figures.numbers import written_time
from memexp_engine.figures.view import View
from memexp_engine.parameters import Value
from memexp_engine.runs.live import Subscription

from ..markup import status_line, typeset
from ..wording import duration, number
from .parts import Readout
from .state import State

_WITHOUT_D = "ballistic", "confined", "frozen"  # no wait can be promised


def subject(state: State) -> Markup:
    """The model, with its main parameters and any others that have been changed."""
    setup, model = state.setup, state.setup.model
    settings = [
        f"{each.symbol or str(each.label).lower()} = {_with_unit(value, each.unit)}"
        for name, each in model.declared().items()
        if (value := model.values[name]) != each.default or each.main
    ]
    if setup.tau0 != model.nearest_tau0(model.default_tau0):
        settings.append(f"τ₀ = {written_time(setup.tau0, model.units.time)}")
    if state.channel != "tracer" or state.axis:
        along = f", along {state.axis}" if state.axis else ""
        settings.append(f"plotted: {state.channel.replace('_', ' ')}{along}")
    listed = joined((tag("span", "", typeset(each)) for each in settings), " ")
    return tag("p", "subject", tag("strong", "", typeset(model.title)), " ", listed)


def _with_unit(value: Value, unit: str) -> str:
    return number(value) + unit[1:] if unit.startswith("1/") else f"{number(value)} {unit}".strip()


def status(subscription: Subscription, view: View | None, waited: float = 0) -> Markup:
    if subscription.phase == "compiling":
        detail = f"A model's very first run takes 3 to 15 s longer. {waited:.0f} s so far."
        return status_line("", "Compiling.", detail) if waited > 1 else status_line("", "Starting.")
    remarks = view.analysis.remarks if view and view.analysis else ()
    return status_line(*_words(subscription, view), warnings=remarks)


def _words(subscription: Subscription, view: View | None) -> tuple[str, str, str, float | None]:
    """The light, the headline, the detail and the progress."""
    phase, run = subscription.phase, subscription.run
    if phase == "failed":
        return "bad", "Failed.", f"{run.error} Change a parameter, or restart.", None
    if phase == "equilibrating":
        preview = "The plots show the first copies that are ready." if view else ""
        return "", "Equilibrating.", preview, run.progress()
    if view is None:
        return "idle", "Paused.", "", None

    if view.replicas_differ and phase == "sampling":
        return "idle", "Not converged along this axis.", view.channel.message, None

    reason, target = _reason(subscription, view), f"±{100 * (subscription.goal.precision or 0):g}%"
    detail = f"{reason}{view.result.samples:,} samples."
    if view.channel.converged and view.channel.longest_lag:
        lag = written_time(view.channel.longest_lag, view.result.units.time)
        detail += f" Memory was examined up to {lag}."
    # One axis, or a viscosity, may be in view although the target does not wait for it.
    converged = view.channel.converged and not subscription.unconverged
    if phase == "sampling":
        progress = None
        if subscription.samples:
            detail = f"{detail} The link's run had {subscription.samples:,}."
            progress = view.result.samples / subscription.samples
        elif subscription.goal.precision and view.channel.status not in _WITHOUT_D:
            shortfall = max(subscription.shortfall(), 1)
            detail, progress = reason + _outlook(subscription, shortfall, target), 1 / shortfall
            detail += _scope(view, run.setup.model.anisotropic) * bool(view.axis)
        if not converged:
            return "", "Not converged yet.", detail, progress
        return "good", "Converged, sharpening.", detail, progress
    if phase == "paused":
        return "idle", "Paused.", detail, None
    if subscription.precise:
        detail += _scope(view, run.setup.model.anisotropic)
    if not converged:
        return "idle", "Stopped, not converged.", detail, None
    if subscription.precise:
        return "good", f"Converged to {target}.", detail, None
    where = "where its link did" if subscription.samples else "at the time limit"
    return "good", f"Converged; stopped {where}.", detail, None


def _outlook(subscription: Subscription, shortfall: float, target: str) -> str:
    wait = max(subscription.run.seconds * (shortfall - 1), 1)
    if wait > 10 * (subscription.goal.seconds or math.inf):
        return f"{target} is out of reach within the time limit."
    hedge = "At least" if subscription.unconverged else "About"
    return f"{hedge} {duration(wait, digits=1)} more to {target}."


def _scope(view: View, anisotropic: bool) -> str:
    """Which numbers the target applies to, where others are on show."""
    result = view.result
    pooled = bool(view.axis) and not anisotropic
    if not (result.xi or result.transport or result.species or pooled):
        return ""
    names = "D_T and D_cm" if result.collective else "D_T"
    return f" The target is for {names}{', over all axes' * pooled}."


def _reason(subscription: Subscription, view: View) -> str:
    """Why the plotted coefficient is provisional, or else which other one holds the run up."""
    if not view.channel.converged:
        return f"{view.channel.message} "
    names = subscription.unconverged
    return f"Waiting for {' and '.join(names[:2])}. " if names else ""


def building() -> Readout:
    """Stands in for a page whose model is not ready yet."""
    detail = "A large lattice takes seconds, and the very first one up to 15 s more."
    return Readout(status_line("", "Building the model.", detail))
