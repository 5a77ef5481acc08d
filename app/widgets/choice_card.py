"""One card for the plots that a viewer picks from a menu."""

from collections.abc import Callable, Mapping

from memexp_engine import Plot, Result
from memexp_engine.figures import profile, spectrum, tensor
from memexp_engine.figures.description import Figure
from memexp_engine.figures.view import View

from .answers import observed
from .cards import Card, Chart, Drawing, heading
from .controls import Select

_EQUILIBRIUM = Figure(
    "Equilibrium",
    "The chemical potential, the energy, and how full each kind of site is. A sweep of the "
    "coverage turns the chemical potential into an isotherm, or into a battery's voltage curve.",
)
_BLANKS = {"spectrum": spectrum.BLANK, "tensor": tensor.BLANK, "equilibrium": _EQUILIBRIUM}


class ChoiceCard(Card):
    """A model's own plots, the spectrum, the tensor and the equilibrium, where a result has them.

    `drawing` makes a figure by its name.
    """

    def __init__(
        self, changed: Callable[[], None], drawing: Callable[[str, View], Drawing]
    ) -> None:
        self._changed, self._drawing = changed, drawing
        self._own: Mapping[str, Plot] = {}
        self._chosen = ""  # it outlasts a run that lacks its plot
        self._menu = Select("Plot", self._choose)
        super().__init__(spectrum.BLANK, below=[self._menu])
        # A chart keeps the kind of axes that it was built with.
        self._logarithmic, self._linear = self.chart, Chart()
        self.parts.insert(self.parts.index(self.chart), self._linear)
        self.begin({})

    def begin(self, own: Mapping[str, Plot]) -> None:
        """For another run. A model that is the same keeps its menu until there are numbers."""
        if own != self._own or not self._menu.options:
            self._own = own
            self._offer(["spectrum"])
        self._begin_plot()

    def _begin_plot(self) -> None:
        name = self._menu.value
        blank = _BLANKS.get(name) or profile.figure(None, self._own[name.removeprefix("own ")])
        self.chart = self._logarithmic if blank.x.log else self._linear
        for each in self._logarithmic, self._linear:
            each.visible = each is self.chart and name != "equilibrium"
        self.words.look = "filling scrolling" * (name == "equilibrium")
        self.clear(blank)

    def show_view(self, view: View) -> None:
        result, state = view.result, _of_equilibrium(view.result)
        self._offer(["spectrum", *["tensor"] * view.has_tensor, *["equilibrium"] * bool(state)])
        name = self._menu.value
        if name == "equilibrium":
            self.words.html = heading(_EQUILIBRIUM) + observed(result, state, "")
        elif name in _BLANKS:
            self.show(self._drawing(name, view))
        else:
            name = name.removeprefix("own ")
            self.show(profile.figure(result.profiles.get(name), self._own[name]))

    def _offer(self, names: list[str]) -> None:
        options = {plot.title: f"own {name}" for name, plot in self._own.items()}
        options |= {_BLANKS[name].title: name for name in names}
        before = self._menu.value
        self._menu.show(self._chosen, options)
        self._menu.visible = len(options) > 1
        if self._menu.value != before:
            self._begin_plot()

    def _choose(self, name: str) -> None:
        self._chosen = name
        self._begin_plot()
        self._changed()


def _of_equilibrium(result: Result) -> list[str]:
    return [
        name
        for name, estimate in result.observables.items()
        if estimate
        and result.lattice_file
        and (name == "energy" or name.startswith(("chemical_potential", "occupancy_")))
    ]
