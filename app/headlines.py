"""The numbers to quote, which head a page and its exports."""

from collections.abc import Sequence
from typing import NamedTuple

from memexp_engine import Estimate, Observable, Result, Sweep
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View
from memexp_engine.runs.live import Setup

from .wording import channel_options

_NO_D = {"ballistic": "ballistic", "confined": "no diffusion", "frozen": "no diffusion"}


class Tile(NamedTuple):
    quantity: str
    name: str
    note: str = ""  # the unit, or why there is no value
    value: Estimate | str | None = None
    provisional: bool = False

    @property
    def unit(self) -> str:
        return "" if self.quantity == "exponent" else self.note.partition(" · ")[0]

    def __str__(self) -> str:
        return (
            f"{self.name}: {self.value} {self.unit}".strip() + " (provisional)" * self.provisional
        )


_D_C = Tile("D_C", "Collective D_C = ξ D_cm", "no ξ so far")
_ASKED = (
    "viscosity",
    "thermal_conductivity",
    "conductivity",
    "boltzmann_constant",
    "hydrodynamic_radius",
)
_HAVEN = Tile("haven_ratio", "Haven ratio D_T/D_cm", "needs both, converged")


def tiles_of_run(setup: Setup, viewed: str) -> list[Tile]:
    """Blank ones, the most wanted first. A model without a collective D has others stand in."""
    model = setup.model
    tiles = {name: Tile(each.symbol, each.title) for name, each in setup.channels.items()}
    if model.no_collective:
        return [
            *tiles.values(),
            *(Tile(name, name_of(each)) for name, each in model.observables.items()),
        ]
    last = tiles.get("conductivity", _D_C)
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
        noise = Tile("localisation_error", "Localisation error")
        return [Tile("D_free", result.label("D_free").label), *asked, noise, tiles[0]]
    return [tiles[0], *asked, tiles[1], _D_C if result.model else _HAVEN]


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
    """The first three that have something to say, and the exponent."""
    if view is None:
        return [*(Tile(*each[:2]) for each in blanks[:3]), Tile("exponent", "Memory exponent x")]
    tiles = (_filled(each, view) for each in blanks)
    return [*[each for each in tiles if each.value or each.note][:3], _exponent(view)]


def headlines(view: View | SweepView) -> list[Tile]:
    """Those that the page shows for it, to head an export with."""
    if isinstance(view, SweepView):
        return tiles_of_fit(view.sweep)
    own = Tile(view.channel.symbol, view.channel.title)
    blanks = [own] if view.result.model else tiles_of_data(view.result, view.name)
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
    if channel and channel is result.channel("tracer", view.axis) and channel.status in _NO_D:
        return Tile(quantity, name, "so far", _NO_D[channel.status])
    value, unit = result.in_customary_unit(estimate, own_unit := result.label(quantity).unit)
    also = (
        f"ξ = {result.xi}" if quantity == "D_C" else f"{estimate} {own_unit}" * (unit != own_unit)
    )
    return Tile(quantity, name, " · ".join(filter(None, (unit, also))), value, not converged)


def _along(view: View) -> str:
    return f", along {view.axis}" if view.axis else ""


def _exponent(view: View) -> Tile:
    law, whose = view.power_law, next(iter(channel_options([view.name])))
    note = f"{whose}, {law.scope}" if law else f"{whose}: no power law"
    return Tile("exponent", f"Memory exponent x{_along(view)}", note, law.exponent if law else None)


def name_of(observable: Observable) -> str:
    return f"D, {observable.label}" if observable.beside_D else observable.label
