"""A gallery's file, checked before anything runs. docs/galleries.md describes its keys."""

import shlex
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from ...errors import InputError, quoted
from ...models.contract import Model
from ...parameters import parse_settings, split_axes, unknown
from ...text import decoded
from ..own_models import load_model
from ..setup import Goal, Setup
from ..sweeps.plan import Plan

LARGEST_FILE, MOST_STATES = 100_000, 200
OF_A_RUN = "correlation", "memory", "sums", "msd"
OF_A_SWEEP = "curves", "semilog", "log-log", "arrhenius"
OF_A_CHANNEL = "exponent", "msd_exponent", "first_term", "terms", "over_dmf"

_Positive = Annotated[float, msgspec.Meta(gt=0, lt=1e30)]
Window = tuple[_Positive, _Positive]


class _Strict(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Claim(_Strict, frozen=True):
    """A number of ours, to stand beside what the source says."""

    quantity: str
    published: str = ""
    at: str = ""  # the name of a run, or name=value for a point of a sweep
    window: Window | None = None
    within: Annotated[float, msgspec.Meta(gt=0, lt=1)] = 0.01


class FigureEntry(_Strict, frozen=True):
    name: Annotated[str, msgspec.Meta(pattern=r"^\w[\w.-]{0,39}\Z")]  # that of its files, too
    caption: str
    run: str | dict[str, str]
    plot: str
    title: str = ""
    inset: str = ""
    quantity: str = "D_T"
    over: str = ""
    axis: Literal["x", "y", "z"] | None = None
    msd_axes: tuple[Literal["x", "y", "z"], ...] = ()
    marks: dict[str, _Positive] = {}
    precision: Annotated[float, msgspec.Meta(ge=1e-5, le=0.5)] = 0.03
    compare: tuple[Claim, ...] = ()


class _Document(_Strict, frozen=True):
    title: str
    figure: Annotated[list[FigureEntry], msgspec.Meta(min_length=1)]
    source: str = ""


@dataclass(frozen=True)
class GalleryFigure:
    """One figure, and the states that it needs by name. A sweep's are named by their place."""

    entry: FigureEntry
    setups: Mapping[str, Setup]
    plan: Plan | None = None

    @property
    def title(self) -> str:
        return self.entry.title or f"Fig. {self.entry.name}"

    def name_of(self, at: str) -> str:
        """That of the state which a claim is about."""
        if self.plan and at:
            model = next(iter(self.setups.values())).model
            given = parse_settings(at.split())
            at = _place({name: model.parse(name, given.get(name)) for name in self.plan.blank.axes})
        if at not in self.setups and (at or len(self.setups) > 1):
            raise unknown("at", at, self.setups)
        return at or next(iter(self.setups))


@dataclass(frozen=True)
class Gallery:
    title: str
    source: str
    plates: tuple[GalleryFigure, ...]


def read_gallery(path: Path) -> Gallery:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
        if len(content) > LARGEST_FILE:
            raise InputError(f"A gallery has at most {LARGEST_FILE:,} bytes.")
        document = msgspec.convert(tomllib.loads(decoded(content)), _Document)
        return Gallery(document.title, document.source, _plates(document.figure, path.parent))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name}: {' '.join(str(error).split()).rstrip('.')}.") from None


def _plates(entries: list[FigureEntry], folder: Path) -> tuple[GalleryFigure, ...]:
    plates: dict[str, GalleryFigure] = {}
    for entry in entries:
        try:
            if entry.name.casefold() in plates:
                raise InputError("Another figure has the same name.")
            plates[entry.name.casefold()] = plate = _plate(entry, folder)
            _check(plate)
        except ValueError as error:
            raise InputError(f"Figure {entry.name}: {error}") from None
        if sum(len(each.setups) for each in plates.values()) > MOST_STATES:
            raise InputError(f"A gallery has at most {MOST_STATES} states: split it.")
    return tuple(plates.values())


def _plate(entry: FigureEntry, folder: Path) -> GalleryFigure:
    runs, setups = entry.run if isinstance(entry.run, dict) else {"": entry.run}, {}
    for name, command in runs.items():
        model, settings = _parsed(command, folder)
        preset, tau0 = settings.pop("preset", None), settings.pop("tau0", None)
        axes, values = split_axes(settings)
        if not axes:
            setups[name] = Setup.of(model, values, preset=preset, tau0=tau0, seed=0)
            continue
        if len(runs) > 1:
            raise InputError("A sweep needs a figure to itself.")
        plan = Plan.of(model, axes, values, Goal(), preset=preset, tau0=tau0, seed=0)
        if plan.blank.failures:
            raise InputError(plan.blank.failures[0].message)
        places = {
            _place(dict(zip(axes, at, strict=True))): each for at, each in plan.setups.items()
        }
        return GalleryFigure(entry, places, plan)
    if not setups:
        raise InputError("Its run is empty: name a model.")
    return GalleryFigure(entry, setups)


def _parsed(command: str, folder: Path) -> tuple[type[Model], dict[str, str]]:
    model, *settings = shlex.split(command) or [""]
    is_file = model.lower().partition(":")[0].endswith((".toml", ".py"))
    return load_model(str(folder / model) if is_file else model), parse_settings(settings)


def _place(values: Mapping[str, object]) -> str:
    return " ".join(
        f"{name}={value:.10g}" if isinstance(value, float) else f"{name}={value}"
        for name, value in values.items()
    )


def _check(plate: GalleryFigure) -> None:
    entry, plan = plate.entry, plate.plan
    for setup in plate.setups.values():
        model, symbols = setup.model, [each.symbol for each in setup.channels.values()]
        numbers = [*symbols, *model.observables, *("D_C", "xi") * (not model.no_collective)]
        allowed = {
            "plot": OF_A_SWEEP if plan else [*OF_A_RUN, *model.plots],
            "inset": [] if plan else [*OF_A_RUN, *model.plots],
            "quantity": numbers if plan else symbols,
            "over": list(model.observables) if plan else [],
        }
        for key, options in allowed.items():
            if (value := getattr(entry, key)) and not options:
                raise InputError(f"{key} is for {'single runs' if plan else 'sweeps'} only.")
            if (value or key in ("plot", "quantity")) and value not in options:
                raise unknown(key, value, options)
        for axis in {*entry.msd_axes, entry.axis or "x"} - set("xyz"[: model.dimensions]):
            raise InputError(f"{model.key} has no axis {axis}.")
        claimed = [*numbers, *OF_A_CHANNEL, *["power"] * bool(plan)]
        for claim in entry.compare:
            if claim.quantity not in claimed:
                raise unknown("quantity to compare", claim.quantity, claimed)
    if plan:
        name, places = next(iter(plan.blank.axes.items()))
        if isinstance(places[0], str):
            raise InputError(f"{quoted(name)} is no number, so sweep it second.")
        if entry.plot in ("log-log", "arrhenius") and min(map(float, places)) <= 0:
            raise InputError(f"The plot {entry.plot} needs values of {name} above zero.")
    for claim in entry.compare:
        if claim.quantity != "power":
            plate.name_of(claim.at)
        elif plan and len(plan.blank.axes) > 1:
            raise InputError("power is for a sweep of one parameter.")
        if claim.quantity in ("msd_exponent", "power") and not claim.window:
            raise InputError(f"{claim.quantity} needs a window.")
        if claim.window and claim.window[0] >= claim.window[1]:
            raise InputError("A window goes from its smaller number to its larger.")
