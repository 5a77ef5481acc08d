"""What the viewer says about their data: a control for each keyword of `mx.analyze`."""

from collections.abc import Callable
from functools import partial
from typing import Any

from memexp_engine.data import AnalysisOptions, FluxOptions, SourceInfo

from ...widgets.controls import Checkbox, Entry, Fold
from ...widgets.parts import Part

_OF_A_SERIES = {
    "flux_columns" if name == "columns" else name: option
    for name, option in FluxOptions.declared().items()
}
_OPTIONS = AnalysisOptions.declared()
_OPTIONS |= {name: option for name, option in _OF_A_SERIES.items() if name not in _OPTIONS}
_TYPED = {name: each for name, each in _OPTIONS.items() if name not in ("topology", "columns")}
TOPOLOGY, _LAYOUT, _SERIES = (
    _OPTIONS["topology"].label,
    _OPTIONS["box"].group,
    _OPTIONS["kind"].group,
)


def label_of(option: str) -> str:
    return _OPTIONS[option].label


class Settings:
    """`more` are further parts for the fold of columns."""

    def __init__(self, changed: Callable[[], None], *more: Part) -> None:
        self._changed = changed
        self._controls: dict[str, Any] = {
            name: Entry(each.label, each.help, partial(self.set, name))
            if each.placeholder
            else Checkbox(each.label, partial(self.set, name))
            for name, each in _TYPED.items()
        }
        groups: dict[str, list[Part]] = {each.group: [] for each in _TYPED.values()}
        groups[_LAYOUT] = [*groups.pop(_LAYOUT), *more]
        for name, control in self._controls.items():
            groups[_OPTIONS[name].group].append(control)
        self._folds = {title: Fold(title, *parts) for title, parts in groups.items() if title}
        self._folds[_SERIES].visible = False
        self.parts: list[Part] = [*groups[""], *self._folds.values()]

    @property
    def options(self) -> dict[str, Any]:
        values = ((name, each.value) for name, each in self._controls.items())
        return {
            name: each.strip() or None if isinstance(each, str) else each for name, each in values
        }

    def set(self, option: str, value: str | bool | None) -> None:
        """A setting replaces its rival, and comes into view so that it can be undone."""
        self._put(option, value)
        if value and (rival := _OPTIONS[option].rival):
            self._put(rival, None)
        self.reveal(option)
        self._changed()

    def offer(self, info: SourceInfo, files: int, has_tracks: bool) -> None:
        """Only what would add something for these data, and whatever has been filled in."""
        useful = {
            "charge": info.simulated and info.cell is not None,
            "viscosity": info.cell is not None or not info.simulated,
            "radius": not info.simulated,
            "exposure": not info.simulated,
            "extrapolate": files > 1,
        }
        for option, wanted in useful.items():
            self._controls[option].visible = wanted or bool(self._controls[option].value)
        self._folds[_SERIES].visible = not has_tracks and not info.simulated

    def reveal(self, option: str) -> None:
        for title, fold in self._folds.items():
            fold.body.visible |= title == _OPTIONS[option].group

    def clear(self) -> None:
        for option in self._controls:
            self._put(option, None)

    def _put(self, option: str, value: str | bool | None) -> None:
        self._controls[option].value = value or "" if _OPTIONS[option].placeholder else bool(value)
