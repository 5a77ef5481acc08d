"""What the viewer says about their data: a control for each declared option."""

from collections.abc import Callable
from functools import partial

from memexp_engine import Observable
from memexp_engine.data import AnalysisOptions, FluxOptions, SourceInfo

from ...widgets.controls import Checkbox, Fold, TextField
from ...widgets.parts import Group, Part
from .workspace import Setting, Workspace

_POINTED_AT = "topology", "columns", "fit_window"  # they have controls of their own


class Settings(Group):
    """Those of one kind of data. `more` are further parts for the fold that has the box."""

    def __init__(
        self,
        kind: type[AnalysisOptions | FluxOptions],
        changed: Callable[[str, Setting], None],
        *more: Part,
    ) -> None:
        own = {"fit_window"} if kind is FluxOptions else _POINTED_AT
        self._options = {name: each for name, each in kind.declared().items() if name not in own}
        self._controls = {
            name: TextField(each.label, each.help, partial(changed, name))
            if each.placeholder
            else Checkbox(each.label, partial(changed, name))
            for name, each in self._options.items()
        }
        groups: dict[str, list[Part]] = {}
        for name, option in self._options.items():
            group = groups.setdefault(option.group * (kind is AnalysisOptions), [])
            group += [*more * (name in ("box", "columns")), self._controls[name]]
        self._folds = {title: Fold(title, *parts) for title, parts in groups.items() if title}
        super().__init__(*groups[""], *self._folds.values(), look="stack")

    def show(self, workspace: Workspace, info: SourceInfo) -> None:
        """A setting that changes comes into view, so that none acts unseen."""
        given = workspace.settings
        units = {
            "time": given.get("time_unit") or info.time_unit or "unit of time",
            "length": given.get("length_unit") or "unit of length",
            "own": info.length_unit or "the file's unit",
        }
        for name, control in self._controls.items():
            option, typed = self._options[name], str(given.get(name, ""))
            bare = not typed[-1:].isalpha()  # or else it has a unit of its own
            control.label = str(Observable(option.label, option.unit.format(**units) * bare))
            value = workspace.settings.get(name, "" if isinstance(control, TextField) else False)
            if value and value != control.value:
                self.reveal(name)
            control.value = value  # type: ignore[assignment]

    def offer(self, info: SourceInfo, files: int) -> None:
        """Only what would act on these data, and whatever has been filled in."""
        useful = {
            "charge": info.simulated and info.cell is not None,
            "viscosity": info.cell is not None or not info.simulated,
            "radius": not info.simulated,
            "exposure": not info.simulated,
            "extrapolate": files > 1,
        }
        for name in useful.keys() & self._controls.keys():
            self._controls[name].visible = useful[name] or bool(self._controls[name].value)

    def reveal(self, name: str) -> None:
        self._controls[name].visible = True
        if fold := self._folds.get(self._options[name].group):
            fold.body.visible = True
