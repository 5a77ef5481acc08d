"""What the viewer says about their data: a control for each keyword of `mx.analyze`."""

from collections.abc import Callable
from functools import partial
from typing import Any

from memexp_engine.data import Notes

from ...widgets.controls import Checkbox, Entry, Fold
from ...widgets.parts import Part

TOPOLOGY = "Upload a topology"
_ENTRIES = {
    "dt": ("Time of one frame", "Leave blank to use the file's clock, or to count in frames"),
    "time_unit": ("Time unit", "A label, such as s"),
    "scale": ("Length of one unit", "For example the size of a pixel"),
    "length_unit": ("Length unit", "A label, such as µm"),
    "axes": ("Axes", "Such as xy, to leave z out"),
    "frames": ("Frames", "START:STOP or START:STOP:STEP, counted from 0. 100: skips the first 100"),
    "select": ("Species", "Li, or an MDAnalysis selection"),
    "reference": ("Held still", "The atoms whose centre of mass is the frame of reference"),
    "timestep": ("Time of one MD step", "For files that count steps, in place of a frame's time"),
    "max_step": ("Longest step", "Tracks are cut at longer ones. In the file's own unit"),
    "temperature": ("Temperature", "In K, or as 20C. One for each file, with commas, gives a fit"),
    "extrapolate": ("Extrapolate to", "The temperature at which that fit gives D; 300 K if blank"),
    "charge": ("Charges", "Such as Li=1 O=-2. With the temperature, they give the conductivity"),
    "viscosity": ("Viscosity", "In Pa·s, or as 1 mPa·s"),
    "radius": ("Radius", "Of the beads, as 0.5 µm. It gives Boltzmann's constant"),
    "exposure": ("Exposure", "The camera's, in the unit of time"),
    "kind": ("Kind of flux", "stress, heat or current. Blank for a trajectory"),
    "flux_columns": (
        "Columns of the flux",
        "Names with commas; c_flux stands for all of c_flux[n]",
    ),
    "units": ("Unit system", "metal, real, gromacs, si or lj"),
    "volume": ("Volume", "Of the box, in those units"),
    "box": ("Box", "One length, or one for each axis, to unwrap periodic coordinates"),
}
_TICKS = {
    "remove_drift": "Remove the drift",
    "molecules": "Follow molecules",
    "drop_stuck": "Leave out stuck tracks",
}
_RIVALS = {
    "dt": "timestep",
    "timestep": "dt",
    "reference": "remove_drift",
    "remove_drift": "reference",
}
_FOLDS = {
    "Simulations": ("select", "reference", "timestep", "molecules"),
    "Parts and repairs": ("axes", "frames", "max_step", "drop_stuck"),
    "More answers": ("temperature", "extrapolate", "charge", "viscosity", "radius", "exposure"),
    "A time series": ("kind", "flux_columns", "units", "volume"),
}


def label_of(option: str) -> str:
    others = {**_TICKS, "topology": TOPOLOGY, "columns": "Columns"}
    return others.get(option) or _ENTRIES[option][0]


class Settings:
    """`more` are further parts for the fold of columns."""

    def __init__(self, changed: Callable[[], None], *more: Part) -> None:
        self._changed = changed
        self._controls: dict[str, Any] = {
            **{name: Entry(*words, partial(self.set, name)) for name, words in _ENTRIES.items()},
            **{name: Checkbox(label, partial(self.set, name)) for name, label in _TICKS.items()},
        }
        self._folds: dict[tuple[str, ...], Fold] = {
            names: Fold(title, *map(self._controls.__getitem__, names))
            for title, names in _FOLDS.items()
        }
        self._folds["box",] = Fold("Columns, box and topology", *more, self._controls["box"])
        folded = {name for names in self._folds for name in names}
        self._folds[_FOLDS["A time series"]].visible = False
        plain = [each for name, each in self._controls.items() if name not in folded]
        self.parts: list[Part] = [*plain, *self._folds.values()]

    @property
    def options(self) -> dict[str, Any]:
        values = ((name, each.value) for name, each in self._controls.items())
        return {name: value if name in _TICKS else value.strip() or None for name, value in values}

    def set(self, option: str, value: str | bool | None) -> None:
        """A setting replaces its rival, and comes into view so that it can be undone."""
        self._put(option, value)
        if value and option in _RIVALS:
            self._put(_RIVALS[option], None)
        self.reveal(option)
        self._changed()

    def offer(self, notes: Notes, files: int) -> None:
        """Only what would add something for these data, and whatever has been filled in."""
        useful = {
            "charge": notes.simulated and notes.cell is not None,
            "viscosity": notes.cell is not None or not notes.simulated,
            "radius": not notes.simulated,
            "exposure": not notes.simulated,
            "extrapolate": files > 1,
        }
        for option, wanted in useful.items():
            self._controls[option].visible = wanted or bool(self._controls[option].value)
        self._folds[_FOLDS["A time series"]].visible = notes.sample is None and not notes.simulated

    def reveal(self, option: str) -> None:
        for names, fold in self._folds.items():
            fold.body.visible |= option in names

    def clear(self) -> None:
        for option in self._controls:
            self._put(option, None)

    def _put(self, option: str, value: str | bool | None) -> None:
        self._controls[option].value = bool(value) if option in _TICKS else value or ""
