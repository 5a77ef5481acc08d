"""The Build page: a lattice file in an editor, beside its live run."""

from collections.abc import Callable, Mapping
from functools import partial

from memexp_engine import InputError, Result, lattice_model
from memexp_engine.figures.html import tag
from memexp_engine.models.lattice_files import Mistake, examples, file_for, with_values
from memexp_engine.runs.saved import from_json
from memexp_engine.text import decoded

from ...markup import chips
from ...widgets.card_grid import PLOTS, CardGrid
from ...widgets.controls import Button, Fold, Select
from ...widgets.files import Heading, Upload, download
from ...widgets.live_run import LiveRun, Refusals
from ...widgets.parts import Group, Mistakes, Readout, row
from ...widgets.planner import Planner
from ...widgets.run_controls import Controls
from ...widgets.session import Session
from ...widgets.share import ShareMenu
from ...widgets.state import State
from ...widgets.status import building
from ...widgets.worker import Progress, Worker
from ...wording import address
from .drafts import Draft, Drafts
from .editor import Editor
from .structure import CellCard

_FIRST, _OWN, _TEXT = "honeycomb", "Your own", "the text"
_PLOTS, _FOURTH_PLOTS = ("cell", "system", "sums"), ("memory", "msd", "dmf", "own")


def _edited(text: str, old: State) -> State:
    """The viewer's sliders stay where they are, unless the edit was to their own declaration."""
    model = lattice_model(text)
    if model is old.model:
        return old
    before, now = old.model.declared(), model.declared()
    kept = {
        name: value
        for name, value in old.chosen.items()
        if name in before and name in now and now[name].default == before[name].default
    }
    try:
        return old.with_model(model, values=kept)
    except InputError:
        return old.with_model(model)


def _linked(query: Mapping[str, str]) -> tuple[State, list[str]]:
    state, problems = State.from_query({"model": _FIRST, **query})
    if state.model.lattice_file:
        return state, problems
    return State().with_model(_FIRST), problems[:1] or ["That model is no lattice file."]


def _opened(name: str, content: bytes) -> str | Result:
    """The text that a file stands for, or the run that it holds."""
    if name.lower().endswith(".json"):
        saved = from_json(content, name)
        if not isinstance(saved, Result) or not saved.lattice_file:
            raise InputError(f"{name} is no run of a lattice file.")
        return saved
    if name.lower().endswith(".cif") or b"_cell_length_a" in content:
        return file_for(content, name)
    text = decoded(content[: 2**19])
    if "lattice" not in text or "\0" in text:
        raise InputError(f"{name} is no lattice file, CIF or saved run. Your text is unchanged.")
    return text


class BuildPage:
    """The run begins once its first model is built, which may take the compiler a while."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._live: LiveRun | None = None
        self._editor, self._mistakes = Editor(self._edit), Mistakes()
        self._opener = Worker(session, lambda error: self._mistakes.tell(str(error)))
        titles = {text.split('"')[1]: name for name, text in examples().items()}
        self._examples = Select("Example", self._choose, {**titles, _OWN: ""})
        self._back = Button("Back to my last text", self._take_back)
        self._structure, self._stage = CellCard(session), Group(building(), look="stage")
        self._sidebar, self._spread = Group(look="stack"), Readout()
        files = row(
            Upload("Open a file or a CIF", self._open, self._mistakes.tell),
            download(session, "Download", "lattice.toml", self._file),
            self._back,
        )
        self._back.visible = False
        verdict = Group(self._mistakes, self._structure.understood, look="verdict stack")
        desk = Group(self._examples, files, self._editor, verdict, look="desk stack")
        self._workshop = Group(desk, self._stage, look="workshop")
        session.on_arrival(self._arrive)

    def _arrive(self) -> None:
        """A reload and the menu return to the tab's draft. Any other link sets it aside."""
        self._drafts, query = Drafts(self._session), self._session.query
        draft = self._drafts.present
        if not draft or query not in ({}, draft.link):
            self._drafts.set_aside()
            draft = Draft("", query)
        self._session.show([self._workshop], [self._sidebar])
        self._load(draft)

    def _load(self, draft: Draft) -> None:
        """Its link's model, and then its text if that differs, as when it has a mistake."""
        self._editor.value = draft.text

        def work(progress: Progress) -> tuple[State, list[str]]:
            return _linked(draft.link)

        def done(found: tuple[State, list[str]]) -> None:
            state, problems = found
            self._editor.value = self._editor.value or state.model.lattice_file or ""
            if self._live:
                self._live.set_state(state)
            else:
                self._begin(state)
            self._edit(self._editor.value, problems)

        self._opener.ask(work, done, dims=bool(self._live))

    def _edit(self, text: str, problems: list[str] | None = None) -> None:
        self._keep()
        if self._live:
            self._live.apply(_TEXT, partial(_edited, text))
            self._live.problems.tell(*problems or ())

    def _replace(self, text: str) -> None:
        self._drafts.set_aside()
        self._editor.value = text
        self._keep()
        if self._live:
            self._live.apply(_TEXT, lambda old: old.with_model(lattice_model(text)))

    def _choose(self, name: str) -> None:
        if name:
            self._replace(examples()[name])

    def _take_back(self) -> None:
        if self._drafts.earlier:
            self._load(self._drafts.take_back())

    def _open(self, file: Heading, content: bytes) -> None:
        def done(found: str | Result) -> None:
            self._replace(found if isinstance(found, str) else str(found.lattice_file))
            if self._live and isinstance(found, Result):
                self._live.show_saved(found)

        if self._live:
            self._opener.ask(lambda _: _opened(file.name, content), done)
        else:
            self._mistakes.tell(f"{file.name} was not opened: wait until the first model is built.")

    def _file(self) -> Callable[[], bytes]:
        """With the sliders' values, unless the text has a mistake and so is not what runs."""
        text, values = self._editor.value, {}
        if self._live and text == (state := self._live.state).model.lattice_file:
            now, declared = state.setup.model.values, state.model.declared()
            values = {name: each for name, each in now.items() if each != declared[name].default}
        return lambda: (with_values(text, values) if values else text).encode(errors="replace")

    def _begin(self, state: State) -> None:
        self._live = live = LiveRun(self._session, state)
        self._controls = Controls(live, gallery=False)
        share = ShareMenu(self._session, lambda: live.view and live.view.whole)
        live.on_view, live.on_state, live.on_link = share.refresh, self._show, self._keep
        grid = CardGrid({**live.cards, "cell": self._structure.card})

        def show_plots(fourth: str) -> None:
            grid.show((*_PLOTS, fourth), columns=2, rows=2)
            live.redraw()

        plot = Select("Fourth plot", show_plots, {PLOTS[name]: name for name in _FOURTH_PLOTS})
        show_plots(plot.value)
        bar = row(live.status, *live.switches)
        planner = Planner(self._session, live)
        self._stage.parts = [
            row(live.summary),
            live.results.answers,
            live.problems,
            bar,
            planner,
            grid,
        ]
        details = Fold("Details", live.details)
        more = live.buttons, planner.button, plot, self._controls.more, share, self._spread, details
        self._sidebar.parts = [*self._controls.layout, *more]
        self._show({})

    def _show(self, refusals: Refusals) -> None:
        assert self._live
        state = self._live.state
        if error := refusals.get(_TEXT):
            self._editor.line = error.line if isinstance(error, Mistake) else 0
            self._mistakes.tell(f"{error} The last good model keeps running.")
            self._live.problems.tell(*(str(each) for each in refusals.values() if each != error))
        elif self._editor.value == state.model.lattice_file:
            self._editor.line = 0
            self._mistakes.tell()
        self._controls.show(state)
        self._examples.value = state.model.key if state.model.key in examples() else ""
        self._structure.show(model := state.setup.model)
        link = address("spread", {"model": model.link_name(), **model.values})
        spread = chips(tag("a", "", "Spread a band of it", href=link))
        self._spread.html = spread * (len(model.species) == 1 and not model.driven)
        self._keep()

    def _keep(self) -> None:
        link = self._live.link if self._live else self._session.query
        self._session.set_address(link)
        self._drafts.keep(Draft(self._editor.value, link))
        self._back.visible = bool(self._drafts.earlier)
