"""The Spread page: a coverage step or a line, its profiles, and D_C(θ) from them."""

from collections.abc import Mapping
from typing import NamedTuple

from memexp_engine import InputError, Model, Spreading
from memexp_engine.figures.numbers import column
from memexp_engine.parameters import Parameter
from memexp_engine.runs.live import LiveSpreading
from memexp_engine.typed import plain

from ..exports.spreading import FORMATS, recipes, samples_text
from ..markup import facts
from ..widgets.card_grid import grid
from ..widgets.controls import Button, Select, TextField
from ..widgets.fields import Field, fields_for
from ..widgets.links import with_most_of
from ..widgets.parts import Group, Readout, row
from ..widgets.session import Session
from ..widgets.share import ShareMenu
from ..widgets.spreading_cards import SpreadingCards
from ..widgets.status import building
from ..widgets.worker import Worker

_DEFAULTS = {"model": "lattice-gas", "start": "full", "seed": "1"}


class _Request(NamedTuple):
    query: dict[str, str]
    live: LiveSpreading


def _request(query: Mapping[str, str]) -> _Request:
    query = _DEFAULTS | dict(query)
    LiveSpreading.parse_window(query.get("window"))
    return _Request(query, LiveSpreading({k: each for k, each in query.items() if k != "window"}))


def _linked(link: Mapping[str, str]) -> tuple[_Request, list[str]]:
    """A link from Build also has the values that only set a file's coverage or its box."""
    query = dict(link)
    if query and query.get("start") != "line":  # links have always meant this by naming no model
        query = {"model": "ow110"} | query
    model = query.pop("model", _DEFAULTS["model"])
    try:
        for name in LiveSpreading.ignored_parameters(model):
            query.pop(name, None)
        return with_most_of(query, lambda values: _request({"model": model, **values}))
    except InputError as error:  # the model itself
        request, problems = with_most_of(query, _request)
        return request, [f"{error} Here is the lattice gas instead.", *problems]


class SpreadPage:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._query: dict[str, str] = {}  # of what is on the screen
        self._wanted: dict[str, str] = {}  # the same, with any change that is being set up
        self._fields: dict[str, Field] = {}
        self._declared: dict[str, Parameter] = {}
        self._numbers, self._parameters = Readout(), Group(look="stack")
        self._cards = SpreadingCards(session, self._show_result)
        self._worker = Worker(session, self._refuse)
        self._model = Select("Model", lambda name: self._change({"model": name}))
        hint = "start:stop, in the model's unit of time. Blank takes the later half"
        self._window = TextField("Time window", hint, self._set_window)
        self._finish = Button("Stop", self._cards.wind_down)
        self._share = ShareMenu(
            session, lambda: self._cards.result, formats=FORMATS, repeat=recipes
        )
        session.show([building()])
        self._worker.ask(
            lambda _: (LiveSpreading.models(), *_linked(session.query)), self._open, dims=False
        )

    def _open(self, found: tuple[Mapping[str, type[Model]], _Request, list[str]]) -> None:
        (models, request, problems), cards = found, self._cards
        self._titles = {model.title: key for key, model in models.items()}
        plots = grid(cards.film, *cards.cards.values(), columns=2, rows=2)
        head = Group(cards.answers, cards.status, look="row headed")
        self._session.show(
            main=[Group(cards.problems, head, plots, look="stage")],
            sidebar=[
                self._model,
                self._parameters,
                self._window,
                row(self._finish, Button("Restart", lambda: self._restart({}))),
                self._share,
                self._numbers,
            ],
        )
        self._begin(request)
        cards.problems.tell(*problems)

    def _set(self, name: str, value: object) -> None:
        self._restart({name: str(value)})

    def _restart(self, changes: Mapping[str, str]) -> None:
        kept = {key: text for key, text in self._wanted.items() if key != "samples"}
        self._change({**kept, **changes})

    def _set_window(self, text: str) -> None:
        """A new window alone keeps the bands."""
        assert self._cards.live
        unit = self._cards.live.bands.substrate.model.units.time
        text = ":".join(plain(end.strip(), unit) for end in text.split(":"))

        def look() -> None:
            self._cards.look_at(LiveSpreading.parse_window(text))
            self._query["window"] = self._wanted["window"] = text

        self._cards.problems.attempt(look)
        self._show_controls()

    def _change(self, query: dict[str, str]) -> None:
        self._wanted = query
        self._worker.ask(lambda _: _request(query), self._begin)

    def _refuse(self, error: InputError) -> None:
        self._wanted = dict(self._query)
        self._cards.problems.tell(str(error))
        self._show_controls()

    def _begin(self, request: _Request) -> None:
        self._query, self._wanted = dict(request.query), dict(request.query)
        self._cards.problems.tell()
        self._cards.watch(request.live)
        self._cards.look_at(LiveSpreading.parse_window(self._query.get("window")))
        self._show_controls()

    def _show_controls(self) -> None:
        assert self._cards.live
        substrate, name = self._cards.live.bands.substrate, self._query["model"]
        if substrate.declared != self._declared:
            self._declared, self._fields = (
                substrate.declared,
                fields_for(substrate.declared, self._set),
            )
            self._parameters.parts = list(self._fields.values())
        for parameter, field in self._fields.items():
            field.show({"start": substrate.start, **substrate.values}[parameter])
        if name not in self._titles.values():  # it stays in the menu, so that it is not lost
            self._titles[f"Your own: {substrate.model.title}"] = name
        self._model.show(name, self._titles)
        self._window.label = f"Time window ({substrate.model.units.time})"
        self._window.value = self._query.get("window", "")
        self._show_link()

    def _show_link(self) -> None:
        self._session.set_address({name: text for name, text in self._query.items() if text})

    def _show_result(self, result: Spreading | None, ended: bool) -> None:
        self._finish.disabled, self._numbers.html = ended, ""
        self._share.refresh(result)
        if result is None:
            return
        found = result.D_C.rows()
        rows = zip((f"θ = {x}" for x, _ in found), column([D for _, D in found]), strict=True)
        self._numbers.html = facts(f"Effective D_C in this window ({result.units.diffusion})", rows)
        if ended:
            self._query["samples"] = samples_text(result)
            self._show_link()
