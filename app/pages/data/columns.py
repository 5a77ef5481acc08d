"""The first rows of a table, with a menu over each column to say what it is."""

from collections.abc import Callable, Mapping
from functools import partial

from memexp_engine.data import ROLES, SourceInfo
from memexp_engine.figures.html import joined, tag
from memexp_engine.parameters import Value

from ...widgets.controls import Select
from ...widgets.parts import Group, Readout

_UNUSED = "—"
_MOST_COLUMNS, _LONGEST_CELL = 60, 18


class Columns(Group):
    """`changed` gets the `columns` of `mx.analyze`."""

    def __init__(self, changed: Callable[[dict[str, str]], None]) -> None:
        super().__init__(look="columns", visible=False)
        self._changed = changed
        self._chosen: Mapping[str, str] = {}

    def show(self, info: SourceInfo, chosen: Mapping[str, str]) -> None:
        self._chosen = chosen
        understood = {role: info.description.get(f"{role} column") for role in ROLES}
        roles = {name: role for role, name in (understood | {**chosen}).items() if name}
        self.parts = []
        for place, name in enumerate(info.header[:_MOST_COLUMNS]):
            menu = Select(f"Column {name}", partial(self._choose, roles, name), [_UNUSED, *ROLES])
            menu.value = roles.get(name, _UNUSED)
            cells = (row[place][:_LONGEST_CELL] or "\xa0" for row in info.first_rows)
            self.parts.append(Group(menu, Readout(joined(cells, tag("br")))))

    def _choose(self, roles: dict[Value, str], name: str, role: str) -> None:
        """What the menus show becomes the choice, so that no guess changes behind them."""
        shown = {**self._chosen, **{each: str(column) for column, each in roles.items()}}
        chosen = {each: "" if column == name else column for each, column in shown.items()}
        self._changed(chosen | ({} if role == _UNUSED else {role: name}))
