"""The files that are being analysed, each with what was understood of it."""

from collections.abc import Callable, Sequence
from functools import partial

from memexp_engine.data import SourceInfo
from memexp_engine.figures.html import joined, tag

from ...widgets.controls import Button, TextField
from ...widgets.parts import Group, Readout
from ...wording import number
from .workspace import File, Workspace


def _summary(info: SourceInfo) -> str:
    told = ((name, each) for name, each in info.description.items() if name != "file")
    return " · ".join(f"{name}: {number(each)}" for name, each in told)


class FileList(Group):
    """`changed` gets a file, and what takes its place: None removes it."""

    def __init__(self, changed: Callable[[File, File | None], None]) -> None:
        super().__init__(look="files")
        self._changed, self._rows = changed, dict[str, tuple[Readout, TextField, Button]]()
        self._files: dict[str, File] = {}

    def show(self, workspace: Workspace, sources: Sequence[SourceInfo]) -> None:
        """`sources` are what was understood of its files, if they have been read."""
        lines = map(_summary, sources)
        understood = {file.key: line for file, line in zip(workspace.files, lines, strict=False)}
        self._files = {each.key: each for each in workspace.all_files}
        self._rows = {key: self._rows.get(key) or self._row(key) for key in self._files}
        for file in workspace.all_files:
            words, temperature, _ = self._rows[file.key]
            line = "the topology" if file is workspace.topology else understood.get(file.key, "")
            words.html = joined([tag("strong", "", file.name), " ", tag("span", "quiet", line)])
            temperature.value = file.temperature
            several = len(workspace.files) > 1 and not workspace.series
            temperature.visible = file in workspace.files and (several or bool(file.temperature))
        self.parts = [part for row in self._rows.values() for part in row]

    def _row(self, key: str) -> tuple[Readout, TextField, Button]:
        hint = "Files at several temperatures give an Arrhenius fit; those at one are replicas"
        remove = Button("Remove", lambda: self._changed(self._files[key], None), "remove")
        return (
            Readout(look="file"),
            TextField("Its temperature (K)", hint, partial(self._heat, key)),
            remove,
        )

    def _heat(self, key: str, text: str) -> None:
        file = self._files[key]
        self._changed(file, File(key, file.name, text.strip()))
