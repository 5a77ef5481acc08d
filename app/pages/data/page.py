"""The Data page: a user's own trajectory, with the same plots and the same honest D."""

from collections.abc import Callable, Mapping

from memexp_engine import Result, Sweep
from memexp_engine.data import Examination, example, formats
from memexp_engine.figures import profile, sweep, tracks
from memexp_engine.figures.description import Axis, Figure
from memexp_engine.figures.sweep_view import ARRHENIUS, SweepView
from memexp_engine.figures.view import View
from memexp_engine.parameters import Value
from memexp_engine.runs.live import Analysis, Hub

from ...markup import facts, status_line
from ...widgets.answers import observed, tiles_of_data
from ...widgets.card_grid import CardGrid
from ...widgets.cards import Card
from ...widgets.controls import Button, Switch
from ...widgets.files import LARGEST_UPLOAD_MB, Upload, download
from ...widgets.parts import Group, Readout, row
from ...widgets.result_cards import ResultCards
from ...widgets.share import ShareMenu
from ...widgets.visit import Visit
from ...wording import FREE_DIFFUSION, channel_options, fitted, number
from .advice import Advice
from .columns import Columns
from .settings import TOPOLOGY, Settings
from .uploads import Outcome, Uploads

_EXAMPLE = "example-tracks.csv"
_SIMULATIONS = ", ".join(each.title for each in formats() if each.simulation)
_WELCOME = f"""<article class="lesson"><h2>Bring your own trajectory</h2>
<p>You get D with an error bar, and a verdict on whether it has converged.</p><ul>
<li><strong>Tracks</strong> as CSV or Excel, with columns such as
<code>particle, frame, x, y</code>. Files from trackpy, TrackMate, Tracker, DeepLabCut, MTrackJ,
Imaris, Icy and Mosaic open as they are.</li>
<li><strong>An array</strong> as .npy, shaped (frames, particles, dimensions).</li>
<li><strong>A simulation</strong>: {_SIMULATIONS}.</li></ul>
<p>Several files are pooled as replicas. Together they may have up to {LARGEST_UPLOAD_MB} MB, and
each may be packed with gzip. Only you see them, and they are deleted when you leave. The example
is made up: beads with D = {example.D} µm²/s, hidden by noise and a drift.</p></article>"""
_PLAIN = "sums", "memory", "msd", "dmf"
_WITH_TRACKS = "sums", "memory", "space", "msd", "dmf", "time"


def _example_file() -> bytes:
    return example.example_tracks().encode()


class DataPage:
    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit, self._uploads = visit, Uploads()
        self._view: View | SweepView | None = None
        self._shown: Outcome | None = None

        self._results = ResultCards(self._redraw)
        self._tracks = {"space": Card(tracks.IN_SPACE), "time": Card(tracks.IN_TIME)}
        self._profiles = {name: Card(profile.BLANK) for name in ("steps", "track_D")}
        self._arrhenius = Card(Figure(x=Axis(), y=Axis(log=True)))
        self._per_track = download(visit, "Each track's D", "tracks-D.csv", self._table)
        self._status, self._advice = Readout(look="growing"), Advice(_WELCOME, self._remedy)
        self._understood = Readout()
        self._channel = Switch("Channel", lambda name: self._redraw())
        self._axis = Switch("Axis", lambda axis: self._redraw())
        self._columns = Columns(self._analyse)
        self._point = Button("Point at the columns", self._turn_columns)
        self._topology = Upload(TOPOLOGY, self._receive_topology, self._advice.refuse)
        self._settings = Settings(self._analyse, self._point, self._topology)
        self._share = ShareMenu(visit, lambda: self._view, link=False)
        self._more = Upload("Add a replica", self._add, self._advice.refuse, further=self._add)
        sources = row(
            Upload(
                "Upload a trajectory",
                self._receive,
                self._advice.refuse,
                further=self._add,
                look="primary",
            ),
            self._more,
            Button("Try an example", lambda: self._receive(_EXAMPLE, _example_file())),
            download(visit, "Download the example", _EXAMPLE, lambda: _example_file),
            self._per_track,
        )
        self._plots = CardGrid(
            self._results.cards | self._tracks | self._profiles | {"fit": self._arrhenius}
        )
        for part in self._plots, self._results.answers, self._point, self._more, self._per_track:
            part.visible = False
        bar = row(self._status, self._channel, self._axis)
        stage = sources, self._results.answers, bar, self._advice, self._columns, self._plots
        about = '<h2>About the file</h2><p class="quiet">Only what it does not say itself.</p>'
        self.page = visit.page(
            "Data",
            main=[Group(*stage, look="stage")],
            sidebar=[Readout(about), *self._settings.parts, self._share, self._understood],
        )
        visit.animate(self._draw, self._uploads.close)

    def _table(self) -> Callable[[], bytes]:
        outcome = self._uploads.outcome
        assert outcome
        examination = outcome.examination
        assert examination
        return lambda: examination.per_track_csv().encode("utf-8-sig")

    def _receive(self, name: str, content: bytes) -> None:
        # What was true of the last file is only a guess about this one.
        if self._uploads.trajectories:
            self._uploads.discard()
            self._settings.clear()
        self._columns.chosen, self._columns.visible = {}, False
        self._add(name, content)

    def _add(self, name: str, content: bytes) -> None:
        if self._uploads.size + len(content) > LARGEST_UPLOAD_MB * 2**20:
            self._advice.refuse(
                f"{name} was not taken: the files would have over {LARGEST_UPLOAD_MB} MB together."
            )
            return
        self._uploads.trajectories.append(self._uploads.store(name, content))
        self._more.visible = True
        self._analyse()

    def _receive_topology(self, name: str, content: bytes) -> None:
        self._uploads.set_topology(self._uploads.store(name, content))
        self._analyse()

    def _turn_columns(self) -> None:
        self._columns.visible = not self._columns.visible

    def _remedy(self, option: str, value: str | bool | None) -> None:
        if option == "columns":
            self._columns.visible = True
        elif option == "topology" and value:
            self._settings.reveal("box")
        elif option == "topology":
            self._uploads.set_topology(None)
            self._analyse()
        else:
            self._settings.set(option, value)

    def _analyse(self) -> None:
        if not self._uploads.trajectories:
            return
        self._view, self._per_track.visible = None, False
        self._results.clear()
        for card in (*self._tracks.values(), *self._profiles.values(), self._arrhenius):
            card.clear()
        self._share.refresh(None)
        self._uploads.analyse(columns=dict(self._columns.chosen), **self._settings.options)
        self._visit.hurry()

    def _redraw(self) -> None:
        self._shown = None
        self._visit.hurry()

    def _draw(self, ready: bool) -> bool:
        outcome = self._uploads.outcome
        if not ready or not self._uploads.trajectories:
            return False
        if outcome is None:
            self._status.html = status_line("", "Reading.", "", self._uploads.progress)
            self._advice.warn([])
            return True
        if outcome is self._shown:
            return False
        self._shown, found = outcome, outcome.found
        self._columns.show(outcome.info)
        self._point.visible = bool(outcome.info.header)
        self._plots.visible = self._results.answers.visible = not isinstance(found, str)
        has_tracks = bool(outcome.examination and outcome.examination.sample)
        if not isinstance(found, Sweep):
            self._settings.offer(outcome.info, len(self._uploads.trajectories), has_tracks)
        self._per_track.visible = has_tracks
        if isinstance(found, Sweep):
            self._show_fit(found)
        elif isinstance(found, str):
            self._status.html = status_line("bad", "No result.")
            self._advice.refuse(found, *outcome.alternatives)
            self._columns.visible |= getattr(found, "option", "") == "columns"
            self._channel.visible = self._axis.visible = False
            self._list("Understood so far", outcome.info.description)
        else:
            self._show(found, outcome.examination)
        return True

    def _list(self, caption: str, understood: Mapping[str, Value]) -> None:
        rows = ((name, number(value)) for name, value in understood.items())
        self._understood.html = facts(caption, rows)

    def _show_fit(self, found: Sweep) -> None:
        self._view = SweepView(found, "D_T", style=ARRHENIUS)
        self._plots.show(["fit"], columns=1, rows=1)
        self._arrhenius.show(sweep.figure(self._view))
        self._results.answers.html = facts("The Arrhenius fit", fitted(found))
        verdict = ("good", "Converged.") if found.fit_converged else ("", "Not converged.")
        detail = "The fit needs a converged D at each temperature, and a straight line." * (
            not found.fit_converged
        )
        self._status.html = status_line(*verdict, detail)
        self._advice.warn(
            list(
                dict.fromkeys(
                    each
                    for point in found.points
                    for each in point.warnings
                    if each not in point.provisional
                )
            )
        )
        self._channel.visible = self._axis.visible = False
        self._understood.html = facts(
            "D_T",
            (
                (f"{each.parameters['temperature']:g} K", str(each.read("D_T")))
                for each in found.points
            ),
        )
        self._share.refresh(self._view)

    def _show(self, found: Analysis | Result, examination: Examination | None) -> None:
        sample = examination.sample if examination else None
        result = found if isinstance(found, Result) else found.result
        # A mean over species says little, so a mixture opens on its first.
        first = result.mixture[0].name if result.mixture else None
        same = list(self._channel.options.values()) == list(result.channels)
        self._channel.show(self._channel.value if same else first, channel_options(result.channels))
        self._axis.show(self._axis.value, ["all", *result.main.axes])
        axis = None if self._axis.value == "all" else self._axis.value
        analysis = found if isinstance(found, Analysis) else None
        plots, seen = tracks.distributions(result), sample is not None
        names = [*(_WITH_TRACKS if seen else _PLAIN[: 4 if result.tracer else 2]), *plots]
        self._plots.show(names, columns=3 if seen else 2, rows=2)
        for name, words in plots.items():
            self._profiles[name].show(profile.figure(result.profiles[name], words))
        view = View(result, self._channel.value, axis, analysis)
        self._view = self._results.show(view, tiles_of_data(result))
        for card, figure in zip(
            self._tracks.values(), tracks.figures(sample, result, axis), strict=True
        ):
            card.show(figure)
        if view.channel.assumes_free_diffusion:
            self._status.html = status_line("good", "Short tracks.", FREE_DIFFUSION)
        else:
            verdict = ("good", "Converged.") if view.channel.converged else ("", "Not converged.")
            self._status.html = status_line(*verdict, view.channel.message)
        self._advice.warn([each for each in result.warnings if each not in result.provisional])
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
        self._understood.html = observed(result) + self._understood.html
        self._share.refresh(self._view)
