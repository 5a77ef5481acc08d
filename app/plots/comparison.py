"""Four estimates of D side by side, for the tracer and the collective motion.

The bars are a table, so that the numbers are never clipped and can be copied.
"""

from memexp_engine.analysis.result import Channel, Estimate

from ..markup import typeset
from .caption import Caption, Captioned, Key
from .colours import DMF, EXPANSION, LEADING, MSD, OWN
from .view import View


class Comparison(Captioned):
    caption = Caption(
        "Against mean-field theory",
        "Dynamical mean-field theory (DMF) counts jumps and ignores their memory, so it gives "
        "one value for both motions. The leading term is the same idea over one interval τ₀; "
        "where no jumps are counted it stands in, as the generalised DMF. "
        "The expansion and the MSD include all memory. D/DMF is the share that survives it.",
    )
    markup = ""

    def show(self, view: View) -> None:
        kinds = (view.kind,) if view.transport else ("tracer", "collective")
        channels = {kind: channel for kind in kinds if (channel := view.of(kind))}
        rows = {
            kind: methods(view, each, tracer=kind == "tracer") for kind, each in channels.items()
        }
        longest = max(D.value + D.error for each in rows.values() for _, D, _ in each)
        end = float(f"{1.06 * longest:.2g}") if longest > 0 else 1.0
        groups = (
            f'<tbody data-kind="{kind}"><tr><th colspan="3" scope="rowgroup">'
            f"{_heading(view, kind, channel)}</th></tr>"
            + "".join(_bar(*row, end) for row in rows[kind])
            + "</tbody>"
            for kind, channel in channels.items()
        )
        scale = f'<td></td><td><div class="scale"><span>0</span>{end:g}</div></td><td></td>'
        self.markup = (
            f'<table class="bars" style="--rows: {sum(map(len, rows.values())) + len(rows) + 1}">'
            f'{"".join(groups)}<tfoot aria-hidden="true"><tr>{scale}</tr></tfoot></table>'
        )
        name = view.transport.label if view.transport else "D"
        name += f" along {view.axis}" if view.axis else ""
        self.describe(key=[Key(f"{name} in {view.unit}, ± one standard error", mark="")])
        self.on_change()

    def clear(self) -> None:
        self.markup = ""
        self.describe(key=())
        self.on_change()


def _heading(view: View, kind: str, channel: Channel) -> str:
    name = view.transport.label if view.transport else kind.capitalize()
    if not channel.converged:
        return f"{name} (provisional)"
    if channel.D_over_dmf and not view.transport:
        return f'{name}: D/DMF = <span data-name="ratio">{channel.D_over_dmf}</span>'
    return name


def _bar(method: str, D: Estimate, colour: str, end: float) -> str:
    length, low, high = (
        f"{100 * min(max(each / end, 0), 1):.1f}%"
        for each in (D.value, D.value - D.error, D.value + D.error)
    )
    look = f"--colour: {colour}; --length: {length}; --low: {low}; --high: {high}"
    return (
        f'<tr><th scope="row">{typeset(method)}</th>'
        f'<td class="bar" style="{look}"></td><td>{D}</td></tr>'
    )


def methods(view: View, channel: Channel, *, tracer: bool) -> list[tuple[str, Estimate, str]]:
    declared = view.model.observables if view.model and tracer else {}
    rows = [
        ("DMF", None if channel.generalised_dmf else channel.D_dmf, DMF),
        (
            "generalised DMF" if channel.generalised_dmf else "leading term",
            channel.D_leading,
            LEADING,
        ),
        ("expansion", channel.D, EXPANSION),
        ("MSD slope", channel.D_msd, MSD),
        *(
            (each.label, view.result.observables.get(name), OWN)
            for name, each in declared.items()
            if each.beside_D
        ),
    ]
    return [(method, D, colour) for method, D, colour in rows if D]
