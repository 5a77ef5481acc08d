"""The Data page: a user's own trajectory, with the same plots and the same honest D."""

import io
import re
import shutil
import tempfile
import threading
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
import panel_material_ui as mui

from memexp_engine import InputError, Result
from memexp_engine.analysis.verdict import provisional
from memexp_engine.readers.columns import ROLES
from memexp_engine.readers.example import example_tracks
from memexp_engine.readers.trajectory import Notes
from memexp_engine.runs.analyze import Analysis, parse_hints
from memexp_engine.runs.hub import Hub
from memexp_engine.runs.saved import from_json

from ..plots.base import View
from ..wording import number
from .answers import status_line
from .board import Board
from .components import Fold, Readout, facts, grid, notices, status_bar
from .fields import WIDE, Bound, button, select, switch
from .keep import LARGEST_UPLOAD_MB, Keep, uploader
from .shell import Visit

LARGEST_UNPACKED = 2 * 2**30
_AUTOMATIC, _NONE = "(automatic)", "(none)"
_ENTRIES = {
    "dt": ("Time of one frame", "Leave blank to use the file's clock, or to count in frames"),
    "time_unit": ("Time unit", "A label, such as s"),
    "scale": ("Length of one unit", "For example the size of a pixel"),
    "length_unit": ("Length unit", "A label, such as µm"),
    "select": ("Species", "For simulation files: Li, or an MDAnalysis selection"),
    "box": ("Box", "One length, or one for each axis, to unwrap periodic coordinates"),
}
_WELCOME = (
    f"Tracks as CSV, TSV or .npy, or a LAMMPS dump, XYZ, XDATCAR, XTC or DCD file, up to "
    f"{LARGEST_UPLOAD_MB} MB. Only you see it, and it is deleted when you leave."
)
_one_at_a_time = threading.Lock()  # bounds the memory that a class's uploads can take


class Abandoned(Exception):
    """A newer request has replaced this one."""


class DataPage:
    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit = visit
        self._folder: Path | None = None
        self._files: dict[str, Path] = {}
        self._request, self._progress = object(), 0.0
        self._outcome: tuple[Analysis | Result | str, Notes] | None = None
        self._view: View | None = None
        self._shown: object = None
        self._header: list[str] = []
        self._columns: dict[str, str] = {}

        self._board = Board(self._redraw)
        self._status, self._messages = (
            Readout(status_line("idle", "Bring your own trajectory.", _WELCOME)),
            Readout(),
        )
        self._understood = Readout(margin=(0, 10))
        self._kind, self._axis = (
            switch([first], lambda choice: self._redraw()) for first in ("tracer", "all")
        )
        self._entries = {
            name: Bound(
                mui.TextInput(label=label, description=hint, size="small", **WIDE), self._analyse
            )
            for name, (label, hint) in _ENTRIES.items()
        }
        self._drift = Bound(
            mui.Checkbox(label="Remove the drift", size="small", margin=(0, 10)), self._analyse
        )
        self._more = Fold("Columns, box and topology", self._corrections)
        self._keep = Keep(lambda: self._view, link=False)
        download = mui.FileDownload(
            callback=lambda: io.StringIO(example_tracks()),
            filename="example-tracks.csv",
            label="Get it",
            variant="text",
            size="small",
        )
        self._plots = visit.after_load(
            grid(*self._board.cards.values(), columns=2, rows=2, reserved=260)
        )
        self._plots.visible = self._board.answers.visible = False
        self.page = visit.page(
            "Data",
            main=[
                self._board.answers,
                status_bar(self._status, self._kind.widget, self._axis.widget),
                self._messages,
                self._plots,
            ],
            sidebar=[
                uploader("Upload a trajectory", partial(self._receive, "trajectory")),
                pn.Row(
                    button("Try an example", self._example), download, sizing_mode="stretch_width"
                ),
                *(
                    self._entries[name].widget
                    for name in ("dt", "time_unit", "scale", "length_unit", "select")
                ),
                self._drift.widget,
                self._more.widget,
                self._keep.layout,
                self._understood,
            ],
        )
        self._kind.widget.visible = self._axis.widget.visible = False
        visit.on_theme(self._board.set_dark)
        visit.animate(self._draw, self._close)

    def _corrections(self) -> list[Any]:
        def choose(role: str, name: str) -> None:
            self._columns[role] = "" if name == _NONE else name
            if name == _AUTOMATIC:
                del self._columns[role]
            self._analyse()

        options = [_AUTOMATIC, _NONE, *dict.fromkeys(filter(None, self._header[:200]))]
        selects = [
            select(
                f"{role} column",
                partial(choose, role),
                options=options,
                value=self._columns.get(role, _AUTOMATIC) or _NONE,
            )
            for role in ROLES
            if self._header
        ]
        topology = uploader(
            "Upload a topology", partial(self._receive, "topology"), variant="outlined"
        )
        return [*(each.widget for each in selects), self._entries["box"].widget, topology]

    def _example(self) -> None:
        self._receive("trajectory", "example-tracks.csv", example_tracks().encode())

    def _receive(self, role: str, name: str, content: bytes) -> None:
        if role == "trajectory":
            # What was true of the last file is only a guess about this one.
            if self._files.get(role):
                self._files.pop("topology", None)
                for entry in self._entries.values():
                    entry.show("")
            self._columns.clear()
        self._folder = self._folder or Path(tempfile.mkdtemp(prefix="memexp-upload-"))
        shutil.rmtree(self._folder / role, ignore_errors=True)
        (self._folder / role).mkdir()
        self._files[role] = (
            self._folder
            / role
            / (re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", name)[-60:].strip(". ") or "upload")
        )
        self._files[role].write_bytes(content)
        self._analyse()

    def _analyse(self, changed: object = None) -> None:
        if "trajectory" not in self._files:
            return
        self._request, self._progress, self._outcome, self._view = object(), 0.0, None, None
        self._board.clear()
        self._keep.refresh(None)
        entries = {
            name: entry.widget.value.strip() or None for name, entry in self._entries.items()
        }
        work = partial(
            self._work,
            self._request,
            dict(self._files),
            entries,
            dict(self._columns),
            self._drift.widget.value,
        )
        threading.Thread(target=work, name="memexp-analysis", daemon=True).start()

    def _work(
        self,
        request: object,
        files: dict[str, Path],
        entries: dict[str, Any],
        columns: dict[str, str],
        remove_drift: bool,
    ) -> None:
        def report(share: float) -> None:
            if request is not self._request:
                raise Abandoned
            self._progress = share

        path, notes = files["trajectory"], Notes()
        outcome: Analysis | Result | str
        try:
            with _one_at_a_time:
                report(0.0)
                if path.suffix.lower() == ".json":
                    saved = from_json(path.read_bytes(), path.name)
                    outcome = (
                        saved
                        if isinstance(saved, Result)
                        else f"{path.name} is not a single result. A sweep opens on the Sweep page."
                    )
                else:
                    hints = parse_hints(
                        entries.pop("select"),
                        files.get("topology"),
                        entries.pop("box"),
                        columns,
                        report,
                    )
                    outcome = Analysis(
                        path,
                        hints,
                        **entries,
                        remove_drift=remove_drift,
                        notes=notes,
                        largest=LARGEST_UNPACKED,
                    )
                    _ = outcome.result
        except Exception as error:
            outcome = (
                str(error) if isinstance(error, InputError) else f"The analysis failed: {error!r}"
            )
        if request is self._request:
            self._outcome = outcome, notes

    def _redraw(self) -> None:
        self._shown = None
        self._visit.hurry()

    def _draw(self, ready: bool) -> bool:
        outcome = self._outcome
        if not ready or "trajectory" not in self._files or (outcome and outcome is self._shown):
            return False
        if outcome is None:
            self._status.html, self._messages.html = (
                status_line("", "Reading.", "", self._progress),
                "",
            )
            return True
        self._shown, (found, notes) = outcome, outcome
        if notes.header != self._header:
            self._header = notes.header
            self._more.refresh()
        self._plots.visible = self._board.answers.visible = not isinstance(found, str)
        if isinstance(found, str):
            self._status.html, self._messages.html = (
                status_line("bad", "No result."),
                notices([found], "error"),
            )
            self._understood.html = facts(
                "Understood so far",
                ((name, number(value)) for name, value in notes.understood.items()),
            )
        else:
            self._show(found)
        return True

    def _show(self, found: Analysis | Result) -> None:
        result = found if isinstance(found, Result) else found.result
        for control, options in (
            (self._kind, list(result.channels)),
            (self._axis, ["all", *result.tracer.axes]),
        ):
            chosen = control.widget.value if control.widget.value in options else options[0]
            control.show(chosen, options=options, visible=len(options) > 1)
        kind, axis = (
            self._kind.widget.value,
            None if self._axis.widget.value == "all" else self._axis.widget.value,
        )
        refit = partial(found.power_law, kind, axis) if isinstance(found, Analysis) else None
        self._view = self._board.show(View(result, kind, axis), refit)
        channel = self._view.channel
        self._status.html = status_line(
            "good" * channel.converged,
            "Converged." if channel.converged else "Not converged.",
            channel.message,
        )
        self._messages.html = notices(
            each for each in result.warnings if each not in provisional(result)
        )
        step = (
            "not known: D is per frame"
            if result.units.time == "frame"
            else f"{result.tau0:g} {result.units.time}"
        )
        understood = {
            **result.parameters,
            "particles": result.particles,
            "time step": step,
            "length unit": result.units.length,
        }
        self._understood.html = facts(
            "What was understood", ((name, number(value)) for name, value in understood.items())
        )
        self._keep.refresh(self._view)

    def _close(self) -> None:
        self._request = object()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
