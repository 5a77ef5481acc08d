"""The options of an analysis. Keywords, flags and the page's fields all follow from these."""

import inspect
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from ..errors import InputError, Notice
from ..parameters import unknown
from ..typed import with_unit
from ..units import METRES, SECONDS, symbol
from . import option_parsers as parse
from .roles import ROLES

EVERY_FRAME = slice(None, None, 1)
_PASCAL_SECONDS = {"Pas": 1.0, "mPas": 1e-3, "cP": 1e-3, "P": 0.1}
_SIMULATIONS, _REPAIRS, _ANSWERS = "Simulations", "Parts and repairs", "More answers"
_LAYOUT = "Columns, box and topology"

_FIT_WINDOW = (
    "Fit window",
    "Fit the power law between these times",
    "[CHANNEL=]T1:T2",
    parse.windows,
)


@dataclass(frozen=True)
class Option:
    """The declaration of one option."""

    label: str  # on the page
    help: str  # for --help, and as the page's hint
    placeholder: str | None = None  # of the flag's value; None makes a switch
    parser: parse.Parse = bool
    group: str = ""  # the page's fold, if any
    rival: str = ""  # the option that cannot be given with it
    unit: str = ""  # of a bare number; {time} and {length} are the labels, and {own} the file's
    flag: str = ""  # where that is not its name
    takes: Literal["one", "one each time", "several"] = "one"  # values after the flag

    @property
    def default(self) -> bool | None:
        return None if self.placeholder else False


def _option(*words: Any, **others: Any) -> Any:
    option = Option(*words, **others)
    return field(default=option.default, metadata={"option": option})


@dataclass(frozen=True)
class Options:
    """A set of options. Each field takes a value or its text, and holds the parsed value."""

    def __post_init__(self) -> None:
        for name, option in self.declared().items():
            try:
                object.__setattr__(self, name, option.parser(getattr(self, name)))
            except InputError as error:
                said = error.args[0]
                notice = said if isinstance(said, Notice) else Notice(said, option=name)
                raise InputError(notice) from None

    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {each.name: each.metadata["option"] for each in fields(cls)}

    @classmethod
    def keywords(cls) -> list[inspect.Parameter]:
        """The options as the parameters of a function."""
        return [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default)
            for name, option in cls.declared().items()
        ]

    @property
    def given(self) -> dict[str, Any]:
        """Those that differ from their defaults, as JSON values that parse back to the same."""
        unset: tuple[Any, ...] = None, False, (), {}, EVERY_FRAME
        return {name: _as_json(value) for name, value in vars(self).items() if value not in unset}


def _as_json(value: Any) -> Any:
    if isinstance(value, slice):
        ends = ("" if each is None else str(each) for each in (value.start, value.stop, value.step))
        return ":".join(ends).removesuffix(":1")
    if isinstance(value, tuple):
        return list(value)
    return dict(value) if isinstance(value, dict) else value


# fmt: off
@dataclass(frozen=True, kw_only=True)
class AnalysisOptions(Options):
    """What a user can say about a trajectory."""

    dt: float | None = _option(
        "Time of one frame", "Such as 40 ms or 1/25 s; by default the file's, or D is per frame",
        "T", parse.positive("The time of a frame"), rival="timestep", unit="{time}")
    timestep: float | None = _option(
        "Time of one MD step", "The time of one MD step, for files that count steps",
        "DT", parse.positive("The time of an MD step"), _SIMULATIONS, rival="dt", unit="{time}")
    scale: float | None = _option(
        "Length of one unit", "The length of one coordinate unit, such as 0.1 µm for a pixel",
        "LENGTH", parse.positive("The length of a unit"), unit="{length}")
    axes: str | None = _option(
        "Axes", "The axes to analyse, such as xy to leave z out", "xy", parse.axes, _REPAIRS)
    frames: slice = _option(
        "Frames", "The frames to analyse, counted from 0; 100: skips the first 100",
        "START:STOP[:STEP]", parse.frames, _REPAIRS)
    remove_drift: bool = _option(
        "Remove the drift", "Take out the common motion, and any rotation", rival="reference")
    select: str | None = _option(
        "Species", "A species such as Li, or an MDAnalysis selection",
        "TEXT", parse.text, _SIMULATIONS)
    reference: str | None = _option(
        "Held still", "The atoms whose centre of mass is held still",
        "TEXT", parse.text, _SIMULATIONS, rival="remove_drift")
    molecules: bool = _option(
        "Follow molecules", "Follow the molecules' centres of mass", group=_SIMULATIONS)
    topology: str | None = _option(
        "Upload a topology", "A file with atom names and molecules, or CP2K's cell file",
        "FILE", parse.text, _LAYOUT)
    box: tuple[float, ...] = _option(
        "Box", "The periodic box to unwrap in: one length, or one for each axis",
        "L[,L,L]", parse.sides, _LAYOUT, unit="{own}")
    columns: Mapping[str, str] = _option(
        "Columns", f"The column of a table for one of these roles: {', '.join(ROLES)}",
        "ROLE=NAME", parse.roles, _LAYOUT, flag="column", takes="one each time")
    max_step: float | None = _option(
        "Longest step", "Tracks are cut at steps longer than this, in the file's unit",
        "LENGTH", parse.positive("The longest step"), _REPAIRS, unit="{own}")
    drop_stuck: bool = _option(
        "Leave out stuck tracks", "Leave out tracks that barely move", group=_REPAIRS)
    exposure: float | None = _option(
        "Exposure", "The camera's exposure, such as 10 ms, for the localisation error",
        "T", parse.positive("The exposure"), _ANSWERS, unit="{time}")
    charge: Mapping[str, float] = _option(
        "Charges", "Charges such as Li=1 O=-2, which with the temperature give the conductivity",
        "SPECIES=Z", parse.charges, _ANSWERS, takes="several")
    temperature: tuple[float, ...] = _option(
        "Temperature", "In K, or as 20C; one for each file, with commas, gives an Arrhenius fit",
        "T[,T]", parse.temperatures, _ANSWERS, unit="K")
    extrapolate: float | None = _option(
        "Extrapolate to", "The temperature at which that fit gives D; by default 300 K",
        "T", lambda value: parse.kelvin(value) if value else None, _ANSWERS, unit="K")
    radius: float | None = _option(
        "Radius", "The beads' radius, in m or as 0.5um, which gives Boltzmann's constant",
        "R", parse.measure("radius", METRES), _ANSWERS, unit="m")
    viscosity: float | None = _option(
        "Viscosity", "The liquid's viscosity, in Pa·s or as 1mPas",
        "ETA", parse.measure("viscosity", _PASCAL_SECONDS), _ANSWERS, unit="Pa·s")
    length_unit: str | None = _option("Length unit", "A label, such as µm", "NAME", parse.text)
    time_unit: str | None = _option("Time unit", "A label, such as s", "NAME", parse.text)
    fit_window: Any = _option(*_FIT_WINDOW)

    def __post_init__(self) -> None:
        self._take_units(("dt", "timestep", "exposure"), "time_unit", SECONDS)
        self._take_units(("scale",), "length_unit", METRES)
        super().__post_init__()
        if self.dt and self.timestep:
            cause = "The time of a frame and that of an MD step are both given."
            raise InputError(Notice(cause, "Leave the first out.", "dt", [None]))
        if self.remove_drift and self.reference:
            cause = "A reference already takes out the common motion."
            raise InputError(Notice(cause, "Leave out the drift removal.", "remove_drift", [False]))
        if self.fit_window and len(set(self.temperature)) > 1:
            cause = "A fit window is for one temperature."
            raise InputError(Notice(cause, "Leave it out.", "fit_window", [None]))

    def _take_units(self, names: tuple[str, ...], label: str, units: Mapping[str, float]) -> None:
        """Amounts typed with a unit are converted to the `label`, which the first may also set."""
        for name in (each for each in names if isinstance(getattr(self, each), str)):
            typed = re.sub(r"\s*(/|per )\s*(px|pixel|frame|step)$", "", getattr(self, name))
            try:
                if own := with_unit(typed, self.declared()[name].label)[1]:
                    wanted = getattr(self, label) or {"ms": "s", "µs": "s"}.get(own, own)
                    if (unit := symbol(wanted)) not in units:
                        raise unknown("unit", wanted, units)
                    amount = parse.in_unit(typed, label.removesuffix("_unit"), units, unit)
                    object.__setattr__(self, name, amount)
                    object.__setattr__(self, label, wanted)
            except InputError as error:
                raise InputError(Notice(str(error), option=name)) from None

    def window(self, frames: int) -> range:
        """Those of so many frames that are asked for, before any are skipped."""
        return range(frames)[self.frames.start : self.frames.stop]
# fmt: on
