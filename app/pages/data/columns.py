"""The first rows of a table, with a menu over each column to say what it is."""

from collections.abc import Callable
from functools import partial
from html import escape

from memexp_engine.data import ROLES, SourceInfo
from memexp_engine.parameters import Value

from ...widgets.controls import Select
from ...widgets.parts import Group, Readout

_UNUSED = "—"
_MOST_COLUMNS, _LONGEST_CELL = 60, 18


class Columns(Group):
    """`chosen` is the `columns` of `mx.analyze`."""

    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__(look="columns", visible=False)
        self._changed = changed
        self.chosen: dict[str, str] = {}

    def show(self, info: SourceInfo) -> None:
        understood = {role: info.description.get(f"{role} column") for role in ROLES}
        roles = {name: role for role, name in (understood | self.chosen).items() if name}
        self.parts = []
        for place, name in enumerate(info.header[:_MOST_COLUMNS]):
            menu = Select(f"Column {name}", partial(self._choose, roles, name), [_UNUSED, *ROLES])
            menu.value = roles.get(name, _UNUSED)
            cells = (escape(row[place][:_LONGEST_CELL]) or "&nbsp;" for row in info.first_rows)
            self.parts.append(Group(menu, Readout("<br>".join(cells))))

    def _choose(self, roles: dict[Value, str], name: str, role: str) -> None:
        """What the menus show becomes the choice, so that no guess changes behind them."""
        self.chosen |= {each: str(column) for column, each in roles.items()}
        self.chosen = {
            each: "" if column == name else column for each, column in self.chosen.items()
        }
        if role != _UNUSED:
            self.chosen[role] = name
        self._changed()
