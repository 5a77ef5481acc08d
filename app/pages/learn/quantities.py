"""The numbers of a run that a step can show, ask for and state."""

from collections.abc import Sequence

from memexp_engine import Estimate, Observable
from memexp_engine.figures.view import View

from ...headlines import D_C, UNITLESS, Tile, filled, name_of, tiles_of_run
from ...widgets.state import State

_OF_THE_CHANNEL = {  # in view
    "ratio": "D_over_dmf",
    "D_dmf": "D_dmf",
    "D_leading": "D_leading",
    "exponent": "exponent",
}
_TITLES = {"D_dmf": "Counting jumps, DMF", "D_leading": "Leading term"}


def quantities(state: State) -> dict[str, Observable]:
    """By name, with the words that a prediction asks for them in."""
    channels, model = state.setup.channels.values(), state.model
    found = {each.symbol: Observable(each.symbol, each.unit) for each in channels}
    if not model.no_collective:
        found["D_C"] = Observable("D_C", model.units.diffusion)
    unit = state.setup.channels[state.channel].unit
    found |= {
        "ratio": Observable("the ratio D/DMF"),
        "D_dmf": Observable("the DMF value", unit),
        "D_leading": Observable("the leading term", unit),
        "exponent": Observable("the exponent x"),
    }
    found |= model.observables
    # These follow from a lattice file's channels, so it does not declare them.
    if model.lattice_file and "velocity" in found:
        found["einstein_velocity"] = Observable("Einstein's qE·D_cm/kT", found["velocity"].unit)
    if model.lattice_file and len(state.setup.model.species) == 2:
        found["drag"] = Observable("Drag of the solute by vacancies")
    return found


def reading(view: View, quantity: str) -> tuple[Estimate | None, bool]:
    """The estimate, and whether it may be quoted."""
    if quantity in _OF_THE_CHANNEL:
        estimate = getattr(view.channel, _OF_THE_CHANNEL[quantity])
        return estimate, view.channel.converged or quantity == "D_dmf"
    return view.result.read(quantity, view.axis)


def usual(state: State, view: View | None) -> list[str]:
    """Those that Explore shows."""
    return [each.quantity for each in filled(tiles_of_run(state.setup, state.channel), view)]


def tiles(names: Sequence[str], state: State, view: View | None) -> list[Tile]:
    return [_tile(name, state, view) for name in names]


def _tile(name: str, state: State, view: View | None) -> Tile:
    if name in UNITLESS:
        explores = filled(tiles_of_run(state.setup, state.channel), view)
        return next(each for each in explores if each.quantity == name)
    label = quantities(state).get(name, Observable(name))
    if name in _TITLES:
        estimate, converged = reading(view, name) if view else (None, False)
        whose = state.channel.replace("_", " ") + (f", along {state.axis}" if state.axis else "")
        note = " · ".join(filter(None, (label.unit, whose)))
        return Tile(name, _TITLES[name], note, estimate, bool(estimate) and not converged)
    titles = {each.symbol: each.title for each in state.setup.channels.values()}
    blank = Tile(name, titles.get(name) or name_of(label), "not yet" * bool(view))
    blank = D_C if name == "D_C" else blank
    return next((each for each in filled([blank], view) if each.quantity == name), blank)
