"""The estimates of a coefficient side by side, with those of the channels that share its unit."""

from dataclasses import replace

from ..results.channel import Channel
from ..results.result import Result
from .colours import DMF, EXPANSION, FIT, LEADING, MSD, OWN
from .description import Bars, Figure, Key
from .numbers import power_for, scaled_unit
from .view import View

BLANK = Figure(
    "Against mean-field theory",
    "Dynamical mean-field theory (DMF) counts jumps and ignores their memory, so it gives "
    "one value for both motions. The leading term is the same idea over one interval τ₀; "
    "where no jumps are counted it stands in, as the generalised DMF. "
    "The expansion and the MSD include all memory. D/DMF is the share that survives it.",
)


def figure(view: View) -> Figure:
    result, own = view.result, view.channel
    alike = (each for each in (result.tracer, result.collective) if each and each.unit == own.unit)
    names = dict.fromkeys(each.name for each in (*alike, own))
    bars = [_bars(result, result.channel(name, view.axis) or own) for name in names]
    longest = max(D.value + D.error for each in bars for _, D, _ in each.rows)
    name = (own.label if own.is_flux else "D") + (f" along {view.axis}" if view.axis else "")
    end = float(f"{1.06 * longest:.2g}") if longest > 0 else 1
    return replace(
        BLANK,
        x=BLANK.x.showing(own.unit, 0, end),
        bars=bars,
        more_key=[
            Key(f"{name} in {scaled_unit(own.unit, power_for([end]))}, ± one standard error")
        ],
    )


def _bars(result: Result, channel: Channel) -> Bars:
    generalised = channel.generalised_dmf
    rows = [
        ("DMF", None if generalised else channel.D_dmf, DMF),
        ("generalised DMF" if generalised else "leading term", channel.D_leading, LEADING),
        ("expansion", channel.D, EXPANSION),
        ("MSD slope", channel.D_msd, MSD),
        ("times seen", channel.D_free, FIT),
    ]
    if channel.name == "tracer":
        beside = ((name, each) for name, each in result.labels.items() if each.beside_D)
        rows += [(each.label, result.observables.get(name), OWN) for name, each in beside]
    return Bars(
        channel.name,
        channel.label + " (provisional)" * (not channel.converged),
        channel.D_over_dmf if channel.converged and not channel.is_flux else None,
        [(method, D, colour) for method, D, colour in rows if D],
    )
