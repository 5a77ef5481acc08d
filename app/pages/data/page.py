"""The Data page: a user's own trajectory, with the same plots and the same honest D."""

from collections.abc import Mapping
from functools import partial

from memexp_engine import Result
from memexp_engine.figures.view import View
from memexp_engine.parameters import Value
from memexp_engine.runs.live import ROLES, Analysis, Hub, example, formats

from ...markup import facts, notices, status_line
from ...widgets.answers import tiles_of_data
from ...widgets.card_grid import grid
from ...widgets.controls import Button, Checkbox, Entry, Fold, Select, Switch
from ...widgets.files import LARGEST_UPLOAD_MB, Upload, download
from ...widgets.parts import Group, Mistakes, Readout, row
from ...widgets.result_cards import ResultCards
from ...widgets.share import ShareMenu
from ...widgets.visit import Visit
from ...wording import number, worded
from .uploads import Outcome, Uploads

_AUTOMATIC, _NONE = "(automatic)", "(none)"
_REMOVE_DRIFT, _TOPOLOGY = "Remove the drift", "Upload a topology"
_EXAMPLE = "example-tracks.csv"
_SIMULATIONS = ", ".join(each.title for each in formats() if "box" in each.supplies)
_ENTRIES = {
    "dt": ("Time of one frame", "Leave blank to use the file's clock, or to count in frames"),
    "time_unit": ("Time unit", "A label, such as s"),
    "scale": ("Length of one unit", "For example the size of a pixel"),
    "length_unit": ("Length unit", "A label, such as µm"),
    "select": ("Species", "For simulation files: Li, or an MDAnalysis selection"),
    "box": ("Box", "One length, or one for each axis, to unwrap periodic coordinates"),
}
_WELCOME = f"""<article class="lesson"><h2>Bring your own trajectory</h2>
<p>You get D with an error bar, and a verdict on whether it has converged.</p><ul>
<li><strong>Tracks</strong> as CSV or TSV, with columns such as <code>particle, frame, x, y</code>.
Tables from trackpy and TrackMate open as they are.</li>
<li><strong>An array</strong> as .npy, shaped (frames, particles, dimensions).</li>
<li><strong>A simulation</strong>: {_SIMULATIONS}.</li></ul>
<p>A file may be packed with gzip, and have up to {LARGEST_UPLOAD_MB} MB. Only you see it, and it is
deleted when you leave. The example is made up: beads with D = {example.D} µm²/s, hidden by noise
and a drift.</p></article>"""


def _example_file() -> bytes:
    return example.example_tracks().encode()


def _control_for(option: str) -> str:
    labels = {"remove_drift": _REMOVE_DRIFT, "topology": _TOPOLOGY}
    return f"“{labels.get(option) or _ENTRIES[option][0]}” in the settings"


class DataPage:
    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit, self._uploads = visit, Uploads()
        self._view: View | None = None
        self._shown: Outcome | None = None
        self._header: list[str] = []
        self._columns: dict[str, str] = {}

        self._results = ResultCards(self._redraw)
        self._status, self._messages = Readout(look="growing"), Mistakes(_WELCOME)
        self._understood = Readout()
        self._channel = Switch("Channel", lambda name: self._redraw())
        self._axis = Switch("Axis", lambda axis: self._redraw())
        self._entries = {name: Entry(*words, self._analyse) for name, words in _ENTRIES.items()}
        self._remove_drift = Checkbox(_REMOVE_DRIFT, self._analyse)
        self._roles = Group(look="stack")
        topology = Upload(_TOPOLOGY, partial(self._receive, "topology"), self._messages.tell)
        self._share = ShareMenu(visit, lambda: self._view, link=False)
        sources = row(
            Upload(
                "Upload a trajectory",
                partial(self._receive, "trajectory"),
                self._messages.tell,
                look="primary",
            ),
            Button("Try an example", self._example),
            download(visit, "Download the example", _EXAMPLE, lambda: _example_file),
        )
        self._plots = grid(*self._results.cards.values(), columns=2, rows=2)
        self._plots.visible = self._results.answers.visible = False
        bar = row(self._status, self._channel, self._axis)
        self.page = visit.page(
            "Data",
            main=[
                Group(
                    sources, self._results.answers, bar, self._messages, self._plots, look="stage"
                )
            ],
            sidebar=[
                Readout(
                    '<h2>About the file</h2><p class="quiet">Only what it does not say itself.</p>'
                ),
                *(each for name, each in self._entries.items() if name != "box"),
                self._remove_drift,
                Fold("Columns, box and topology", self._roles, self._entries["box"], topology),
                self._share,
                self._understood,
            ],
        )
        visit.animate(self._draw, self._uploads.close)

    def _offer_columns(self) -> None:
        def choose(role: str, name: str) -> None:
            self._columns[role] = "" if name == _NONE else name
            if name == _AUTOMATIC:
                del self._columns[role]
            self._analyse()

        options = [_AUTOMATIC, _NONE, *dict.fromkeys(filter(None, self._header[:200]))]
        self._roles.parts = []
        for role in ROLES if self._header else ():
            self._roles.parts.append(
                select := Select(f"{role} column", partial(choose, role), options)
            )
            select.value = self._columns.get(role, _AUTOMATIC) or _NONE

    def _example(self) -> None:
        self._receive("trajectory", _EXAMPLE, _example_file())

    def _receive(self, role: str, name: str, content: bytes) -> None:
        if role == "trajectory":
            # What was true of the last file is only a guess about this one.
            if role in self._uploads.files:
                self._uploads.files.pop("topology", None)
                for each in self._entries.values():
                    each.value = ""
            self._columns.clear()
            self._offer_columns()
        self._uploads.store(role, name, content)
        self._analyse()

    def _analyse(self, changed: object = None) -> None:
        if "trajectory" not in self._uploads.files:
            return
        self._view = None
        self._results.clear()
        self._share.refresh(None)
        typed = {name: each.value.strip() or None for name, each in self._entries.items()}
        self._uploads.analyse(self._columns, **typed, remove_drift=self._remove_drift.value)
        self._visit.hurry()

    def _redraw(self) -> None:
        self._shown = None
        self._visit.hurry()

    def _draw(self, ready: bool) -> bool:
        outcome = self._uploads.outcome
        if not ready or "trajectory" not in self._uploads.files:
            return False
        if outcome is None:
            self._status.html = status_line("", "Reading.", "", self._uploads.progress)
            self._messages.html = ""
            return True
        if outcome is self._shown:
            return False
        self._shown, found = outcome, outcome.found
        if outcome.notes.header != self._header:
            self._header = outcome.notes.header
            self._offer_columns()
        self._plots.visible = self._results.answers.visible = not isinstance(found, str)
        if isinstance(found, str):
            self._status.html = status_line("bad", "No result.")
            self._messages.tell(worded(found, _control_for))
            self._channel.visible = self._axis.visible = False
            self._list("Understood so far", outcome.notes.understood)
        else:
            self._show(found)
        return True

    def _list(self, caption: str, understood: Mapping[str, Value]) -> None:
        rows = ((name, number(value)) for name, value in understood.items())
        self._understood.html = facts(caption, rows)

    def _show(self, found: Analysis | Result) -> None:
        result = found if isinstance(found, Result) else found.result
        self._channel.show(self._channel.value, list(result.channels))
        self._axis.show(self._axis.value, ["all", *result.tracer.axes])
        name = self._channel.value
        axis = None if self._axis.value == "all" else self._axis.value
        view = View(result, name, axis, found if isinstance(found, Analysis) else None)
        self._view = self._results.show(view, tiles_of_data(result))
        channel = self._view.channel
        verdict = ("good", "Converged.") if channel.converged else ("", "Not converged.")
        self._status.html = status_line(*verdict, channel.message)
        self._messages.html = notices(
            worded(each, _control_for) for each in result.warnings if each not in result.provisional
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
        self._list("What was understood", understood)
        self._share.refresh(self._view)
