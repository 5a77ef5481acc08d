"""The first rows of a table, with a control over each column to say what it is."""

from collections.abc import Callable
from functools import partial

from memexp_engine.data import ROLES, SourceInfo
from memexp_engine.figures.html import joined, tag

from ...widgets.controls import Checkbox, Control, Select
from ...widgets.parts import Group, Readout
from .workspace import Workspace

_UNUSED = "—"
_MOST_COLUMNS, _LONGEST_CELL = 60, 18


class Columns(Group):
    """Tracks have a menu of roles over each. In a series, the flux's columns are ticked."""

    def __init__(self, changed: Callable[[Workspace], None]) -> None:
        super().__init__(look="columns", visible=False)
        self._changed, self._header, self._series = changed, list[str](), False
        self._controls: dict[str, Control] = {}
        self._workspace = Workspace()

    def show(self, info: SourceInfo, workspace: Workspace) -> None:
        """The controls stay while the table does, so that quick choices are not lost."""
        header, series = [*info.header[:_MOST_COLUMNS]], workspace.series
        if header and (header, series) != (self._header, self._series):
            self._series = series
            self._header, self._controls, self.parts = header, {}, []
            for place, name in enumerate(header):
                control: Control = Checkbox(f"Column {name}", partial(self._tick, name))
                if not series:
                    control = Select(control.label, partial(self._choose, name), [_UNUSED, *ROLES])
                cells = (row[place][:_LONGEST_CELL] or "\xa0" for row in info.first_rows)
                self.parts.append(Group(control, Readout(joined(cells, tag("br")))))
                self._controls[name] = control
        self._understood = {role: info.description.get(f"{role} column") for role in ROLES}
        self.follow(workspace)

    def follow(self, workspace: Workspace) -> None:
        self._workspace = workspace
        for name, control in self._controls.items():
            if isinstance(control, Checkbox):
                control.value = name in self._ticked
            elif isinstance(control, Select):
                control.value = self._roles.get(name, _UNUSED)

    def forget(self) -> None:
        self._header, self._controls, self.parts, self.visible = [], {}, [], False

    @property
    def _ticked(self) -> list[str]:
        return str(self._workspace.settings.get("columns", "")).replace(",", " ").split()

    @property
    def _roles(self) -> dict[str, str]:
        chosen = self._understood | self._workspace.columns
        return {str(name): role for role, name in chosen.items() if name}

    def _tick(self, name: str, ticked: bool) -> None:
        names = [each for each in self._ticked if each != name] + [name] * ticked
        self._changed(self._workspace.with_setting("columns", ",".join(names)))

    def _choose(self, name: str, role: str) -> None:
        """What the menus show becomes the choice, so that no guess changes behind them."""
        shown = self._workspace.columns | {each: column for column, each in self._roles.items()}
        chosen = {each: "" if column == name else column for each, column in shown.items()}
        chosen |= {} if role == _UNUSED else {role: name}
        self._changed(self._workspace.but(columns=chosen, windows=""))
