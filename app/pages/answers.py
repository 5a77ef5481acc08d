"""The numbers to quote."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from memexp_engine.analysis import quantities
from memexp_engine.analysis.result import Channel, Estimate, Result
from memexp_engine.models.contract import Model, Observable

from ..markup import facts, typeset
from ..plots.view import View
from ..wording import duration

_TILES = 4
_NO_D = {"ballistic": "ballistic", "confined": "no diffusion", "frozen": "no diffusion"}


class Tile(NamedTuple):
    quantity: str
    name: str
    value: Estimate | str | None = None
    note: str = ""  # the unit, or why there is no value
    provisional: bool = False


def answers(view: View | None, model: type[Model] | None = None) -> str:
    """Without a view, the blank tiles of `model`."""
    model = view.model if view else model
    along = f", along {view.axis}" if view and view.axis else ""
    tiles = [_diffusion("D_T", f"Tracer D_T{along}", view, "tracer")]
    if model and model.no_collective:
        tiles += list(_stand_ins(view, model))[: _TILES - 2]
    else:
        tiles.append(_diffusion("D_cm", f"Centre of mass D_cm{along}", view, "collective"))
        tiles.append(_collective(view, along) if model else _haven(view))
    tiles.append(_exponent(view, along))
    return f'<div class="answers">{"".join(map(_markup, tiles))}</div>'


def _markup(tile: Tile) -> str:
    note = " · ".join(filter(None, (tile.note, "provisional" if tile.provisional else "")))
    return (
        f'<div class="answer{" provisional" if tile.provisional else ""}">'
        f'<div class="name">{typeset(tile.name)}</div>'
        f'<div class="value" data-name="{tile.quantity}">{tile.value or "—"}</div>'
        f'<div class="unit">{typeset(note) or "&nbsp;"}</div></div>'
    )


def _coefficient(quantity: str, name: str, channel: Channel, unit: str) -> Tile:
    return Tile(quantity, name, channel.D, unit, not channel.converged)


def _diffusion(quantity: str, name: str, view: View | None, kind: str) -> Tile:
    if view is None:
        return Tile(quantity, name)
    if (channel := view.of(kind)) is None:
        return Tile(quantity, name, note="not in these data")
    if kind == "tracer" and channel.status in _NO_D:
        return Tile(quantity, name, _NO_D[channel.status], "so far")
    return _coefficient(quantity, name, channel, view.result.units.diffusion)


def _collective(view: View | None, along: str) -> Tile:
    tile = Tile("D_C", f"Collective D_C = ξ D_cm{along}")
    if view is None or view.result.collective is None:
        return tile
    D_C, converged = quantities.read(view.result, "D_C", view.axis)
    if D_C is None:
        return tile._replace(note="no ξ so far")
    note = f"{view.result.units.diffusion} · ξ = {view.result.xi}"
    return tile._replace(value=D_C, note=note, provisional=not converged)


def _haven(view: View | None) -> Tile:
    ratio = view.result.observables.get("haven_ratio") if view else None
    note = "needs both, converged" if view and not ratio else ""
    return Tile("haven_ratio", "Haven ratio D_T/D_cm", ratio, note)


def _exponent(view: View | None, along: str) -> Tile:
    tile = Tile("exponent", f"Memory exponent x{along}")
    if view is None:
        return tile
    kind = view.kind.replace("_", " ")
    if (law := view.power_law) is None:
        return tile._replace(note=f"{kind}: no power law")
    return tile._replace(value=law.exponent, note=f"{kind}, t = {law.start:.3g} to {law.stop:.4g}")


def _stand_ins(view: View | None, model: type[Model]) -> Iterator[Tile]:
    """For a model without a collective D: its other coefficients, and then its observables."""
    for name, each in model.transport.items():
        channel = view.of(name) if view else None
        yield (
            _coefficient(name, each.label, channel, each.unit)
            if channel
            else Tile(name, each.label)
        )
    for name, each in model.observables.items():
        estimate = view.result.observables.get(name) if view else None
        if estimate or view is None:
            yield Tile(name, _name(each), estimate, each.unit)


def _name(observable: Observable) -> str:
    return f"D, {observable.label}" if observable.beside_D else observable.label


def observed(result: Result, model: type[Model]) -> str:
    rows = [
        (_name(each) + (f" ({each.unit})" if each.unit else ""), str(estimate))
        for name, each in model.observables.items()
        if (estimate := result.observables.get(name))
    ]
    return facts("Also measured", rows)


def costs(seconds: Mapping[str, float | None]) -> str:
    rows = [(route, duration(cost) if cost else "—") for route, cost in seconds.items()]
    return facts("CPU time to 1% in D_cm, bias included", rows)
