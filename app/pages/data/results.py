"""What the Data page shows of an analysis: its answers, its verdict, its plots and its warnings."""

from collections.abc import Callable, Mapping

from memexp_engine import Result, Sweep
from memexp_engine.data import Examination
from memexp_engine.figures import profile, sweep, tracks
from memexp_engine.figures.description import Axis, Figure
from memexp_engine.figures.numbers import power_for, written, written_time
from memexp_engine.figures.sweep_view import ARRHENIUS, SweepView
from memexp_engine.figures.view import View
from memexp_engine.parameters import Value
from memexp_engine.results.windows import parse_windows, windows_text

from ...headlines import tiles_of_data, tiles_of_fit
from ...markup import facts, status_line
from ...widgets.answers import answers, observed
from ...widgets.card_grid import CardGrid
from ...widgets.cards import Card
from ...widgets.controls import Switch
from ...widgets.parts import Readout, row
from ...widgets.result_cards import ResultCards
from ...wording import FREE_DIFFUSION, channel_options, fitted, number
from .advice import Advice
from .workspace import Workspace

_PLAIN = "sums", "memory", "msd", "dmf"
_WITH_TRACKS = "sums", "memory", "space", "msd", "dmf", "time"


class DataResults:
    """`choose` gets changes to the workspace that need no new analysis."""

    def __init__(self, advice: Advice, choose: Callable[..., None]) -> None:
        self.view: View | SweepView | None = None
        self._advice = advice
        self._cards = ResultCards(choose, lambda windows: choose(windows=windows_text(windows)))
        self._tracks = {"space": Card(tracks.IN_SPACE), "time": Card(tracks.IN_TIME)}
        self._profiles = {name: Card(profile.BLANK) for name in ("steps", "track_D")}
        self._arrhenius = Card(Figure(x=Axis(), y=Axis(log=True)))
        self._channel = Switch("Channel", lambda name: choose(channel=name))
        self._axis = Switch("Axis", lambda axis: choose(axis=axis))
        self.answers, self.status = self._cards.answers, Readout(look="growing")
        self.bar, self.understood = row(self.status, self._channel, self._axis), Readout()
        self.plots = CardGrid(
            self._cards.cards
            | self._tracks
            | self._profiles
            | {"fit": self._arrhenius, "own": self._cards.choice}
        )
        self.clear()

    def clear(self) -> None:
        self.view, self.status.html, self.understood.html = None, "", ""
        self._cards.clear()
        self._cards.choice.begin({})
        self._advice.warn([])
        for card in (*self._tracks.values(), *self._profiles.values(), self._arrhenius):
            card.clear()
        for part in self.answers, self.plots, self._channel, self._axis:
            part.visible = False

    def list(self, caption: str, understood: Mapping[str, Value]) -> None:
        rows = ((name, number(value)) for name, value in understood.items())
        self.understood.html = facts(caption, rows)

    def show(self, found: Examination | Result | Sweep, workspace: Workspace) -> None:
        self.answers.visible = self.plots.visible = True
        subject = found.found if isinstance(found, Examination) else found
        if isinstance(subject, Sweep):
            self._show_fit(subject)
        elif isinstance(subject, Result):
            self._show(View(subject), None, workspace)
        else:
            analysis = subject.fitted_in(parse_windows(workspace.windows))
            assert isinstance(found, Examination)
            self._show(View(analysis.result, analysis=analysis), found, workspace)

    def _show_fit(self, found: Sweep) -> None:
        quantity = "conductivity" if "conductivity" in found.quantities else "D_T"
        self.view = SweepView(found, quantity, style=ARRHENIUS)
        self.plots.show(["fit"], columns=1, rows=1)
        self._arrhenius.show(sweep.figure(self.view))
        self.answers.html = answers(tiles_of_fit(found))
        verdict = ("good", "Converged.") if found.fit_converged else ("", "Not converged.")
        self.status.html = status_line(*verdict, " ".join(found.warnings))
        warnings = (each for point in found.points for each in _remarks(point))
        self._advice.warn([*dict.fromkeys(warnings)])
        power = power_for(filter(None, (each.read(quantity).estimate for each in found.points)))
        rows = (
            (
                f"{each.parameters['temperature']:g} K, {each.parameters.get('file', '')}",
                written(each.read(quantity), power),
            )
            for each in found.points
        )
        self.understood.html = facts(str(found.points[0].label(quantity)), rows) + facts(
            "The Arrhenius fit", fitted(found, written)
        )

    def _show(self, whole: View, examination: Examination | None, workspace: Workspace) -> None:
        result, sample = whole.result, examination and examination.sample
        # A mean over species says little, so a mixture opens on its first.
        first = result.mixture[0].name if result.mixture else None
        chosen = workspace.channel if workspace.channel in result.channels else first
        self._channel.show(chosen, channel_options(result.channels))
        directions = result.channels[self._channel.value].directions
        self._axis.show(workspace.axis, ["all", *directions * (len(directions) > 1)])
        axis = None if self._axis.value == "all" else self._axis.value

        plots = tracks.distributions(result)
        names = _WITH_TRACKS if sample else _PLAIN[: 4 if result.tracer else 2]
        self.plots.show([*names, "own", *plots], columns=3 if sample else 2, rows=2)
        for name, words in plots.items():
            self._profiles[name].show(profile.figure(result.profiles[name], words))
        view = View(result, self._channel.value, axis, whole.analysis)
        self.view = self._cards.show(view, tiles_of_data(result, view.name))
        drawn = tracks.figures(sample or None, result, axis)
        for card, figure in zip(self._tracks.values(), drawn, strict=True):
            card.show(figure)

        if view.channel.assumes_free_diffusion:
            self.status.html = status_line("", "Short tracks, with no plateau.", FREE_DIFFUSION)
        else:
            verdict = ("good", "Converged.") if view.channel.converged else ("", "Not converged.")
            self.status.html = status_line(*verdict, view.channel.message)
        self._advice.warn(_remarks(result))
        per_frame = result.units.time == "frame"
        step = written_time(result.tau0, result.units.time, digits=6)
        more = {
            "particles": result.particles,
            "time step": "not known: D is per frame" if per_frame else step,
            "length unit": result.units.length,
        }
        self.list("What was understood", {**result.parameters, **more})  # type: ignore[dict-item]
        self.understood.html = observed(result) + self.understood.html


def _remarks(result: Result) -> tuple[str, ...]:
    return tuple(each for each in result.warnings if each not in result.provisional)
