"""What a live run is of, and how it is doing, in words."""

from memexp_engine.parameters import Value
from memexp_engine.runs.setup import Setup
from memexp_engine.runs.viewing import Viewing

from ..markup import status_line, typeset
from ..plots.view import View
from ..wording import duration, number

_WITHOUT_D = "ballistic", "confined", "frozen"  # no wait can be promised


def subject(setup: Setup) -> str:
    """The model, with its main parameters and any others that have been changed."""
    model = setup.model
    settings = [
        f"{each.symbol or str(each.label).lower()} = {_with_unit(value, each.unit)}"
        for name, each in model.declared().items()
        if (value := model.values[name]) != each.default or each.main
    ]
    if setup.tau0 != model.nearest_tau0(model.default_tau0):
        settings.append(f"τ₀ = {setup.tau0:.3g} {model.units.time}")
    listed = " ".join(f"<span>{typeset(each)}</span>" for each in settings)
    return f'<p class="subject"><strong>{typeset(model.title)}</strong> {listed}</p>'


def _with_unit(value: Value, unit: str) -> str:
    return number(value) + unit[1:] if unit.startswith("1/") else f"{number(value)} {unit}".strip()


def status(viewing: Viewing, view: View | None, precision: float) -> str:
    remarks = viewing.snapshot.remarks if view and viewing.snapshot else ()
    return status_line(*_words(viewing, view, precision), warnings=remarks)


def _words(
    viewing: Viewing, view: View | None, precision: float
) -> tuple[str, str, str, float | None]:
    """The light, the headline, the detail and the progress."""
    phase, run = viewing.phase, viewing.run
    if phase == "failed":
        return "bad", "Failed.", f"{run.error} Change a parameter, or restart.", None
    if phase == "compiling":
        return "", "Compiling.", "The first run of a model takes some seconds longer.", None
    if phase == "equilibrating":
        preview = "The plots show the first copies that are ready." if view else ""
        return "", "Equilibrating.", preview, run.progress()
    if view is None:
        return "idle", "Paused.", "", None

    shortfall, target = viewing.shortfall(), f"±{100 * precision:g}%"
    reason = _reason(viewing, view)
    if phase == "sampling":
        wait, progress = duration(max(run.seconds * (shortfall - 1), 1)), 1 / max(shortfall, 1)
        if viewing.converged:
            return (
                "good",
                "Converged, sharpening.",
                f"{reason}About {wait} more to {target}.",
                progress,
            )
        if view.channel.status not in _WITHOUT_D:
            reason += f"At least {wait} more to {target}."
        return "", "Not converged yet.", reason, progress
    detail = f"{reason}{view.result.samples:,} samples."
    if phase == "paused":
        return "idle", "Paused.", detail, None
    if shortfall <= 1:
        return "good", f"Converged to {target}.", detail, None
    if viewing.converged:
        return "good", "Converged; stopped at the time limit.", detail, None
    return "idle", "Stopped, not converged.", detail, None


def _reason(viewing: Viewing, view: View) -> str:
    """Why the plotted coefficient is provisional, or else that another one holds the run up."""
    if not view.channel.converged:
        return f"{view.channel.message} "
    return (
        "" if viewing.converged else "The plotted coefficient has converged, but another has not. "
    )
