"""The Data page: a user's own trajectory or time series, with the same plots and errors."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import msgspec

from memexp_engine import InputError, Result, Sweep
from memexp_engine.data import (
    AnalysisOptions,
    DataError,
    Examination,
    FluxOptions,
    SourceInfo,
    example,
    formats,
)
from memexp_engine.figures.html import tag

from ...markup import status_line
from ...widgets.controls import Button, Switch
from ...widgets.files import LARGEST_UPLOAD_MB, Heading, Upload, download
from ...widgets.messages import Resend
from ...widgets.parts import Group, Mistakes, Readout, row
from ...widgets.session import Session
from ...widgets.share import ShareMenu
from ...widgets.worker import Worker
from .advice import Advice
from .columns import Columns
from .file_list import FileList
from .results import DataResults
from .settings import Settings
from .uploads import Uploads, analysed
from .workspace import File, Setting, Workspace

_EXAMPLE, _KEPT, _FILE = File("example", "example-tracks.csv"), "workspaces", "file "
_KINDS = {
    "Tracks": "as CSV or Excel, with columns such as particle, frame, x, y. Files from the usual "
    "trackers, such as trackpy, TrackMate and DeepLabCut, open as they are, and so does an .npy "
    "array shaped (frames, particles, dimensions).",
    "A simulation": f"as {', '.join(each.title for each in formats() if each.simulation)}.",
    "A time series": "of a stress, a heat flux or a current, for a viscosity or a conductivity.",
    "Several files": "are pooled as replicas. With a temperature for each, they give an "
    "activation energy.",
}
_AS_A_SERIES = "It was read as a time series. If it holds positions, choose “Trajectory” instead."
_WELCOME = tag(
    "article",
    "lesson",
    tag("h2", "", "Bring your own trajectory"),
    tag("p", "", "You get D with an error bar, and a verdict on whether it has converged."),
    tag("ul", "", (tag("li", "", tag("strong", "", a), f" {b}") for a, b in _KINDS.items())),
    tag(
        "p",
        "",
        f"Together the files may have up to {LARGEST_UPLOAD_MB} MB, and each may be packed with "
        "gzip. Only you see them, and the server deletes them when you leave. The example is made "
        f"up: beads with D = {example.D} µm²/s, hidden by noise and a drift.",
    ),
)


def _example_file() -> bytes:
    return example.example_tracks().encode()


class DataPage:
    """All that it shows follows from one `Workspace`. The former one is kept for an undo."""

    def __init__(self, session: Session) -> None:
        self._session, self._uploads = session, Uploads()
        self._now = self._former = Workspace()
        self._found: Examination | Result | Sweep | None = None
        self._arriving: list[File] = []  # of several that were chosen together
        self._asked_for: set[str] = set()  # the keys of files that the browser is sending again
        self._uploading, self._info = False, SourceInfo()
        self._worker = Worker(session, self._refuse)

        self._advice, self._mistakes = Advice(self._remedy), Mistakes()
        self._results = results = DataResults(self._advice, self._choose)
        self._files, self._inheritance = FileList(self._replace_file), Readout()
        self._columns = Columns(self._set)
        self._point = Button("Point at the columns", self._turn_columns)
        self._main = self._upload("Upload a trajectory or a series", self._now_only, "primary")
        self._more = self._upload(
            "Add a file", lambda new: self._now.but(files=(*self._now.files, *new), windows="")
        )
        label = AnalysisOptions.declared()["topology"].label
        topology = self._upload(label, lambda new: self._now.but(topology=new[0], windows=""))
        self._settings = {
            False: Settings(AnalysisOptions, self._put, self._point, topology),
            True: Settings(FluxOptions, self._put, self._point),
        }
        kinds = {"Trajectory": False, "Time series": True}
        self._kind = Switch(
            "Kind of data", lambda it: self._set(self._now.but(series=it, windows="")), kinds
        )
        self._clear = Button(
            "Clear the settings",
            lambda: self._set(self._now.but(settings={}, windows=""), undo=True),
        )
        self._undo = Button("Undo", lambda: self._set(self._former, undo=True))
        self._per_track = download(session, "Each track's D", "tracks-D.csv", self._table)
        self._share = ShareMenu(session, lambda: results.view, link=False)
        self._welcome = Group(
            self._upload("Drop your files here, or click to choose them", self._now_only, "drop"),
            Readout(_WELCOME),
            look="welcome",
        )
        sources = row(
            self._main,
            self._more,
            Button("Try an example", lambda: self._set(Workspace((_EXAMPLE,)), undo=True)),
            download(session, "Download the example", _EXAMPLE.name, lambda: _example_file),
            self._per_track,
            self._undo,
        )
        files = self._mistakes, self._files, self._inheritance
        stage = sources, *files, results.answers, results.bar, self._advice
        about = tag("h2", "", "About the file") + tag(
            "p", "quiet", "Only what it does not say itself."
        )
        self._parts = (
            [Group(*stage, self._columns, results.plots, self._welcome, look="stage")],
            [
                Readout(about),
                self._kind,
                *self._settings.values(),
                self._clear,
                self._share,
                results.understood,
            ],
        )
        session.on_arrival(self._arrive)
        session.animate(self._draw)
        session.on_close(self._uploads.close)

    def _arrive(self) -> None:
        kept, now = self._session.kept, Workspace()
        with suppress(msgspec.DecodeError):
            both = tuple[Workspace, Workspace]
            now, self._former = msgspec.json.decode(kept.get(_KEPT, ""), type=both)
        self._session.show(*self._parts)
        self._set(now)

    def _set(self, workspace: Workspace, *, undo: bool = False) -> None:
        """Show this one, and analyse it as soon as its files are here."""
        if undo and workspace != self._now:
            self._former = self._now
        if (workspace.files[:1], workspace.series) != (self._now.files[:1], self._now.series):
            self._columns.forget()
        self._now, self._found = workspace, None
        self._keep()
        self._worker.cancel()
        self._results.clear()
        self._mistakes.tell()
        self._show_controls()

        uploads, files = self._uploads, workspace.all_files
        uploads.keep_only({each.key for each in (*files, *self._arriving)})
        if _EXAMPLE.key in {each.key for each in files} - uploads.paths.keys():
            uploads.store(_EXAMPLE.key, _EXAMPLE.name, _example_file())
        if missing := [each.key for each in files if each.key not in uploads.paths]:
            if not self._asked_for.issuperset(missing):
                self._asked_for = set(missing)
                self._session.command(Resend(self._main.id, missing))
        elif workspace.files and not self._uploading:
            work = partial(analysed, workspace, dict(uploads.paths))
            self._worker.ask(work, self._show, dims=False)
        self._session.hurry()

    def _keep(self) -> None:
        """The browser forgets the files that neither workspace has."""
        session, both = self._session, (self._now, self._former)
        session.keep(_KEPT, msgspec.json.encode(both).decode())
        files = (*self._now.all_files, *self._former.all_files, *self._arriving)
        for name in session.kept.keys() - {_KEPT, *(_FILE + each.key for each in files)}:
            session.keep(name, None)
            del session.kept[name]

    def _show_controls(self) -> None:
        now, found = self._now, self._found
        for series, settings in self._settings.items():
            settings.visible = series == now.series
            settings.show(now, self._info)
        self._kind.value = self._advice.series = now.series
        self._files.show(now, found.sources if isinstance(found, Examination) else ())
        self._inheritance.html = now.inheritance and tag("div", "notice", now.inheritance)
        self._inheritance.visible = bool(now.inheritance)
        self._welcome.visible, self._more.visible = not now.all_files, bool(now.files)
        self._clear.visible = bool(now.settings)
        self._undo.visible = self._former not in (now, Workspace())
        self._columns.follow(now)
        self._per_track.visible = isinstance(found, Examination) and found.sample is not None
        self._point.visible = bool(self._columns.parts)
        self._share.refresh(self._results.view)

    def _put(self, name: str, value: Setting) -> None:
        self._set(self._now.with_setting(name, value))

    def _remedy(self, option: str, value: Setting) -> None:
        if option == "columns" and value is True:
            self._columns.visible = True
        elif option == "topology" and value:
            self._settings[False].reveal("box")
        elif option == "topology":
            self._set(self._now.but(topology=None), undo=True)
        else:
            self._put(option, value)

    def _choose(self, **changes: Any) -> None:
        self._now = self._now.but(**changes)
        self._keep()
        if self._found:
            self._show(self._found)

    def _turn_columns(self) -> None:
        self._columns.visible = not self._columns.visible

    def _replace_file(self, old: File, new: File | None) -> None:
        now = self._now
        files = tuple(filter(None, (new if each == old else each for each in now.files)))
        topology = None if now.topology == old else now.topology
        now = now if files else now.with_files()
        self._set(now.but(files=files, topology=topology, windows=""), undo=new is None)

    def _now_only(self, files: list[File]) -> Workspace:
        return self._now.with_files(*files)

    def _upload(
        self, label: str, taken: Callable[[list[File]], Workspace], look: str = ""
    ) -> Upload:
        receive = partial(self._receive, taken)
        return Upload(label, receive, self._not_taken, progress=self._follow, kept=True, look=look)

    def _follow(self, file: Heading, share: float) -> None:
        """The old result goes as soon as a new file begins to come."""
        if not self._uploading:
            self._uploading = True
            self._set(self._now)
        if file.first:
            self._arriving = []
        self._results.status.html = status_line("", "Uploading.", file.name, share)

    def _receive(
        self, taken: Callable[[list[File]], Workspace], file: Heading, content: bytes
    ) -> None:
        self._session.kept[_FILE + file.key] = ""
        self._uploads.store(file.key, file.name, content)
        again = file.key in self._asked_for
        self._asked_for.discard(file.key)
        self._arriving += [] if again else [File(file.key, file.name)]
        if not file.last:
            return
        arrived, self._arriving, self._uploading = self._arriving, [], False
        workspace = taken(arrived) if arrived else self._now
        paths = (self._uploads.paths.get(each.key) for each in workspace.all_files)
        if sum(path.stat().st_size for path in paths if path) > LARGEST_UPLOAD_MB * 2**20:
            self._not_taken(
                f"{file.name} was not taken: together the files pass {LARGEST_UPLOAD_MB} MB."
            )
        else:
            self._set(workspace, undo=True)

    def _not_taken(self, why: str) -> None:
        lost, now = self._asked_for, self._now
        self._arriving, self._uploading, self._asked_for = [], False, set()
        topology = None if now.topology and now.topology.key in lost else now.topology
        self._set(
            now.but(
                files=tuple(each for each in now.files if each.key not in lost), topology=topology
            )
        )
        self._mistakes.tell(why)

    def _draw(self, ready: bool) -> bool:
        if ready and self._worker.busy:
            self._results.status.html = status_line("", "Reading.", "", self._worker.progress)
        return ready and self._worker.busy

    def _show(self, found: Examination | Result | Sweep) -> None:
        self._found = found
        self._results.show(found, self._now)
        self._describe(found.info if isinstance(found, Examination) else SourceInfo())

    def _refuse(self, error: InputError) -> None:
        refusal = error if isinstance(error, DataError) else DataError(error.args[0])
        info, message = refusal.info or SourceInfo(), refusal.args[0]
        self._results.status.html = status_line("bad", "No result.")
        self._results.list("Understood so far", info.description)
        option = getattr(message, "option", "")
        no_flux = self._now.series and option in ("", "kind", "columns")
        self._advice.refuse(message, *refusal.alternatives, *[_AS_A_SERIES] * no_flux)
        self._columns.visible |= option == "columns"
        self._describe(info)

    def _describe(self, info: SourceInfo) -> None:
        self._columns.show(info, self._now)
        self._settings[False].offer(info, len(self._now.files))
        self._info = info
        self._show_controls()

    def _table(self) -> Callable[[], bytes]:
        found = self._found
        assert isinstance(found, Examination)
        return lambda: found.per_track_csv().encode("utf-8-sig")
