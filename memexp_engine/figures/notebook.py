"""How results show themselves in a notebook: the numbers, the curves behind them, the warnings."""

from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from markupsafe import Markup

from ..results.result import Reading, Result
from ..results.spreading import Spreading
from ..results.storage import as_html
from ..results.sweep import Sweep
from ..results.values import Estimate
from . import memory, partial_sums
from .description import Figure
from .html import joined, tag
from .numbers import written
from .spreading import diffusivity
from .sweep import captioned
from .sweep_view import chosen_view
from .view import View


@as_html.register
def _result(result: Result) -> str:
    channels = [
        (c.symbol, result.read(c.name), c.D_msd, c.D_dmf, c.exponent, c.status)
        for c in result.channels.values()
    ]
    names = [*(("xi", "D_C") if result.xi else ()), *result.observables]
    names += ["D_free"] * bool(result.main.D_free)
    rows = [
        (result.label(name), result.read(name)) for name in names if name not in result.transport
    ]
    figures = [
        replace(figure, title=f"{channel.label}: {figure.title.lower()}")
        for channel in filter(None, (result.main, result.collective))
        for figure in (each.figure(View(result, channel.name)) for each in (partial_sums, memory))
    ]
    return joined(
        [
            _title(result.model or "trajectory", result.parameters),
            tag(
                "p", "", f"{result.samples:,} samples. In {result.main.unit}, ± one standard error."
            ),
            _table(("", "expansion", "MSD slope", "DMF", "exponent x", "status"), channels),
            _table(("also measured", ""), rows) if rows else "",
            _image(figures, "The partial sums, and the memory"),
            _warnings(result.warnings),
        ]
    )


@as_html.register
def _sweep(sweep: Sweep) -> str:
    names = sweep.quantities
    rows = [(*sweep.place(point), *map(point.read, names)) for point in sweep.points]
    failures = (f"{_settings(each.parameters)}: {each.message}" for each in sweep.failures)
    title = _title(f"Sweep of {sweep.model}", sweep.parameters)
    if not sweep.points:
        return title + _warnings(failures)
    view = chosen_view(sweep)
    heading = [str(each) for each in (*view.axis_labels, *map(sweep.points[0].label, names))]
    picture = _image([captioned(view)], view.label)
    return title + picture + _table(heading, rows) + _warnings([*sweep.warnings, *failures])


@as_html.register
def _spreading(spreading: Spreading) -> str:
    return joined(
        [
            _title(f"Spreading of {spreading.model}", spreading.parameters),
            _table(("coverage", "D_C"), spreading.D_C.rows()),
            _image([diffusivity(spreading)], "The collective D against the coverage"),
            _warnings(spreading.warnings),
        ]
    )


def _settings(parameters: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in parameters.items())


def _title(name: str, parameters: Mapping[str, object]) -> Markup:
    return tag("p", "", tag("strong", "", name), f": {_settings(parameters)}")


def _table(heading: Sequence[str], rows: Iterable[Iterable[object]]) -> Markup:
    def line(name: str, cells: Iterable[object]) -> Markup:
        return tag("tr", "", (tag(name, "", _cell(cell)) for cell in cells))

    head = tag("thead", "", line("th", heading))
    body = tag("tbody", "", (line("td", row) for row in rows))
    return tag("table", "", head, body, style="white-space: nowrap")


def _cell(content: object) -> object:
    if isinstance(content, Estimate | Reading):
        return written(content)
    return "—" if content is None else content


def _image(figures: Sequence[Figure], description: str) -> Markup:
    from .drawing import image

    source, width = b64encode(image(figures, "png")).decode(), 480 if len(figures) == 1 else 720
    return tag("img", alt=description, width=width, src=f"data:image/png;base64,{source}")


def _warnings(sentences: Iterable[str]) -> Markup:
    return joined(tag("p", "", f"⚠ {sentence}") for sentence in sentences)
