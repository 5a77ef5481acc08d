"""The numbers to quote, which head a page and its exports."""

from collections.abc import Sequence
from typing import NamedTuple

from memexp_engine import Channel, Estimate, Observable, Result, Sweep
from memexp_engine.figures.numbers import written
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View
from memexp_engine.runs.live import Setup

from .wording import channel_label

NO_D = {"ballistic": "ballistic", "confined": "no diffusion", "frozen": "no diffusion"}
UNITLESS = "ratio", "exponent"


class Tile(NamedTuple):
    quantity: str
    name: str
    note: str = ""  # the unit, or why there is no value
    value: Estimate | str | None = None
    provisional: bool = False

    @property
    def unit(self) -> str:
        return "" if self.quantity in UNITLESS else self.note.partition(" · ")[0]

    @property
    def text(self) -> str:
        return written(self.value) if isinstance(self.value, Estimate) else self.value or "—"

    def __str__(self) -> str:
        return f"{self.name}: {self.text} {self.unit}".strip() + " (provisional)" * self.provisional


D_C = Tile("D_C", "Collective D_C = ξ D_cm", "no ξ so far")
_ASKED = (
    "viscosity",
    "thermal_conductivity",
    "conductivity",
    "boltzmann_constant",
    "hydrodynamic_radius",
)
_RATIO = Tile("ratio", "Correlation D/DMF")
_NOISE = Tile("localisation_error", "Localisation error")
_HAVEN = Tile("haven_ratio", "Haven ratio D_T/D_cm", "needs both, converged")


def tiles_of_run(setup: Setup, viewed: str) -> list[Tile]:
    """Blank ones, the most wanted first."""
    return [*_coefficients(setup, viewed), _RATIO]


def _coefficients(setup: Setup, viewed: str) -> list[Tile]:
    """A model without a collective D has others stand in."""
    model = setup.model
    tiles = {name: Tile(each.symbol, each.title) for name, each in setup.channels.items()}
    if model.no_collective:
        return [
            *tiles.values(),
            *(Tile(name, name_of(each)) for name, each in model.observables.items()),
        ]
    last = tiles.get("conductivity", D_C)
    if len(model.species) < 2:
        return [tiles["tracer"], tiles["collective"], last]
    own = [f"species.{name}" for name in model.species]
    names = [*own[:2], "conductivity" if "conductivity" in tiles else "collective"]
    return [
        tiles[name] for name in (names if viewed in (*names, "tracer") else [*names[:2], viewed])
    ]


def tiles_of_data(result: Result, viewed: str) -> list[Tile]:
    asked = [Tile(name, result.label(name).label) for name in _ASKED if name in result.observables]
    if not result.tracer:
        return asked
    if result.mixture:
        own = [
            Tile(each.tracer.symbol, f"D_T of species {name}")
            for name, each in result.species.items()
        ]
        own.sort(key=lambda tile: result.channel(tile.quantity) is not result.channel(viewed))
        return [*own[: 3 - len(asked[:1])], *asked]
    tiles = [
        Tile("D_T", result.tracer.title),
        Tile("D_cm", "Centre of mass D_cm", "not in these data"),
    ]
    if result.tracer.assumes_free_diffusion:
        return [Tile("D_free", result.label("D_free").label), *asked, _NOISE, tiles[0]]
    if not result.collective:  # as for tracks that come and go
        return [tiles[0], *asked, Tile("alpha", "α of MSD ∝ t^α"), _NOISE, tiles[1]]
    return [tiles[0], *asked, tiles[1], D_C if result.model else _HAVEN]


def tiles_of_fit(sweep: Sweep) -> list[Tile]:
    """Of files at several temperatures. A conductivity comes first, since it was asked for."""
    names = sorted(sweep.fit, key=lambda name: ("conductivity" not in name, "prefactor" in name))
    tiles = []
    for name in names[:4]:
        label = sweep.labels.get(name, Observable(name))
        value, unit = sweep.points[0].in_customary_unit(sweep.fit[name], label.unit)
        tiles.append(Tile(name, label.label, unit, value, not sweep.fit_converged))
    return tiles


def filled(blanks: Sequence[Tile], view: View | None) -> list[Tile]:
    """The first three that have something to say, D/DMF if it is among them, and the exponent."""
    others, ratio = [each for each in blanks if each != _RATIO], [_RATIO] * (_RATIO in blanks)
    if view is None:
        return [
            *(Tile(*each[:2]) for each in others[:3]),
            *ratio,
            Tile("exponent", "Memory exponent x"),
        ]
    tiles = [tile for each in others if (tile := _filled(each, view)).value or tile.note]
    return [*tiles[:3], *(_ratio(view) for _ in ratio), _exponent(view)]


def headlines(view: View | SweepView) -> list[Tile]:
    """Those that the page shows for it, to head an export with."""
    if isinstance(view, SweepView):
        return tiles_of_fit(view.sweep)
    own = Tile(view.channel.symbol, view.channel.title)
    along = [D_C] * bool(view.axis)  # the other numbers of an export hold it only over all axes
    blanks = [own, *along, _RATIO] if view.result.model else tiles_of_data(view.result, view.name)
    return [each for each in filled(blanks, view) if isinstance(each.value, Estimate)]


def _filled(blank: Tile, view: View) -> Tile:
    result, quantity = view.result, blank.quantity
    channel, (estimate, converged) = (
        result.channel(quantity, view.axis),
        result.read(quantity, view.axis),
    )
    name = blank.name + _along(view) * bool(channel and channel.directions)
    if estimate is None:
        return blank._replace(name=name)
    if channel and channel is result.channel("tracer", view.axis) and channel.status in NO_D:
        return Tile(quantity, name, "so far", NO_D[channel.status])
    value, unit = result.in_customary_unit(estimate, own_unit := result.label(quantity).unit)
    also = (
        f"ξ = {written(result.xi)}"
        if quantity == "D_C" and result.xi
        else f"{written(estimate)} {own_unit}" * (unit != own_unit)
    )
    return Tile(quantity, name, " · ".join(filter(None, (unit, also))), value, not converged)


def _along(view: View) -> str:
    return f", along {view.axis}" if view.axis else ""


def diffusing(view: View) -> Channel:
    """The channel in view, or else the tracer if that is a flux or a pair of two species."""
    own = view.channel
    of_particles = not (own.is_flux or own.name.startswith("onsager."))
    return own if of_particles else view.result.channel("tracer", view.axis) or own


def _ratio(view: View) -> Tile:
    channel = diffusing(view)
    whose = channel_label(channel.name)
    blank = _RATIO._replace(name=_RATIO.name + _along(view))
    if channel.status in NO_D:
        return blank._replace(note=f"{whose}: no D so far")
    note = whose + ", generalised DMF" * channel.generalised_dmf
    return Tile(*blank[:2], note, channel.D_over_dmf, not channel.converged)


def _exponent(view: View) -> Tile:
    law, whose = view.power_law, channel_label(view.name)
    note = f"{whose}, {law.scope}" if law else f"{whose}: no power law"
    return Tile("exponent", f"Memory exponent x{_along(view)}", note, law.exponent if law else None)


def name_of(observable: Observable) -> str:
    return f"D, {observable.label}" if observable.beside_D else observable.label
