"""The numbers to quote."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from memexp_engine import Estimate, Observable, Result
from memexp_engine.figures.html import tag
from memexp_engine.figures.view import View
from memexp_engine.runs.live import Setup

from ..markup import facts, typeset
from ..wording import channel_options, duration

_NO_D = {"ballistic": "ballistic", "confined": "no diffusion", "frozen": "no diffusion"}


class Tile(NamedTuple):
    quantity: str
    name: str
    note: str = ""  # the unit, or why there is no value
    value: Estimate | str | None = None
    provisional: bool = False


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
            *(Tile(name, _name(each)) for name, each in model.observables.items()),
        ]
    last = tiles.get("conductivity", _D_C)
    if len(model.species) < 2:
        return [tiles["tracer"], tiles["collective"], last]
    own = [f"species.{name}" for name in model.species]
    names = [*own[:2], "conductivity" if "conductivity" in tiles else "collective"]
    return [
        tiles[name] for name in (names if viewed in (*names, "tracer") else [*names[:2], viewed])
    ]


def tiles_of_data(result: Result) -> list[Tile]:
    asked = [Tile(name, result.label(name).label) for name in _ASKED if name in result.observables]
    if not result.tracer:
        return asked
    if result.mixture:
        own = [
            Tile(each.tracer.symbol, f"D_T of species {name}")
            for name, each in result.species.items()
        ]
        return [*own[: 3 - len(asked[:1])], *asked]
    tiles = [
        Tile("D_T", result.tracer.title),
        Tile("D_cm", "Centre of mass D_cm", "not in these data"),
    ]
    if result.tracer.assumes_free_diffusion:
        noise = Tile("localisation_error", "Localisation error")
        return [Tile("D_free", "D, if diffusion is free"), *asked, noise, tiles[0]]
    return [tiles[0], *asked, tiles[1], _D_C if result.model else _HAVEN]


def answers(blanks: Sequence[Tile], view: View | None) -> Markup:
    if view is None:
        tiles = [*(Tile(*each[:2]) for each in blanks[:3]), Tile("exponent", "Memory exponent x")]
    else:
        filled = (_filled(each, view) for each in blanks)
        tiles = [*[each for each in filled if each.value or each.note][:3], _exponent(view)]
    return tag("div", "answers", map(_markup, tiles))


def _markup(tile: Tile) -> Markup:
    note = " · ".join(filter(None, (tile.note, "provisional" if tile.provisional else "")))
    return tag(
        "div",
        "answer provisional" if tile.provisional else "answer",
        tag("div", "name", typeset(tile.name)),
        tag("div", "value", tile.value or "—", data_name=tile.quantity),
        tag("div", "unit", typeset(note or "\xa0")),
    )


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
    unit = result.label(quantity).unit + f" · ξ = {result.xi}" * (quantity == "D_C")
    return Tile(quantity, name, unit, estimate, not converged)


def _along(view: View) -> str:
    return f", along {view.axis}" if view.axis else ""


def _exponent(view: View) -> Tile:
    law, whose = view.power_law, next(iter(channel_options([view.name])))
    note = f"{whose}, {law.scope}" if law else f"{whose}: no power law"
    return Tile("exponent", f"Memory exponent x{_along(view)}", note, law.exponent if law else None)


def _name(observable: Observable) -> str:
    return f"D, {observable.label}" if observable.beside_D else observable.label


def observed(result: Result) -> Markup:
    rows = [
        (str(Observable(_name(each), each.unit)), str(result.read(name)))
        for name, each in result.labels.items()
        if name not in result.transport and result.observables.get(name)
    ]
    return facts("Also measured", rows)


def costs(seconds: Mapping[str, float | None]) -> Markup:
    rows = [(route, duration(cost) if cost else "—") for route, cost in seconds.items()]
    return facts("CPU time to 1% in D_cm, bias included", rows)
