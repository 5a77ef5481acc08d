"""A gallery as files: an SVG and a CSV for each figure, and one page with all of them."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from memexp_engine import __version__
from memexp_engine.figures import gallery
from memexp_engine.figures.description import Figure
from memexp_engine.figures.gallery import FigureResult, Gallery
from memexp_engine.figures.html import tag
from memexp_engine.results.outputs import Kind, inert, kind_of, write

from ..markup import comparisons, notices, typeset
from .report import embedded, standalone

_PAGE = "index.html"


def files_of(source: Gallery, folder: Path) -> list[tuple[Path, Kind]]:
    """Those that `save` would replace, if any. Pictures beside a page of ours are ours too."""
    kinds: dict[str, Kind] = {"csv": "table"}
    if kind_of(folder / _PAGE) != "gallery":
        kinds["svg"] = "figure"
    files: list[tuple[Path, Kind]] = [(folder / _PAGE, "gallery")]
    for plate in source.plates:
        files += [
            (folder / f"figure-{plate.entry.name}.{end}", kind) for end, kind in kinds.items()
        ]
    return files if folder.is_dir() else []


def save(source: Gallery, outcomes: Sequence[FigureResult], folder: Path) -> Path:
    """Returns the page, which needs none of the other files."""
    from memexp_engine.figures.drawing import image

    sections = []
    for outcome in outcomes:
        entry, figure = outcome.plate.entry, gallery.figure(outcome)
        write(
            folder / f"figure-{entry.name}.svg",
            picture := image([figure], "svg", gallery.states(outcome)),
        )
        write(folder / f"figure-{entry.name}.csv", _table(figure))
        runs = entry.run.values() if isinstance(entry.run, dict) else [entry.run]
        parts = [
            tag("h2", "", typeset(figure.title)),
            embedded(picture, entry.caption),
            tag("p", "", typeset(entry.caption)),
            comparisons(outcome.comparisons),
            notices(outcome.shortcomings),
            tag("pre", "", "\n".join(runs)),
        ]
        sections.append(tag("section", "", parts))
    about = f"{source.source} Recomputed by memexp {__version__}; errors are one standard error."
    write(page := folder / _PAGE, standalone(source.title, tag("p", "", about), sections))
    return page


def _table(figure: Figure) -> str:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(["x_axis", "y_axis", "series", "x", "y", "error"])
    for plot in filter(None, (figure, figure.inset)):
        for layer in plot.layers:
            words = [inert(each) for each in (plot.x.label, plot.y.label, layer.name)]
            columns = (each.tolist() for each in (layer.x, layer.y, layer.error))
            writer.writerows([*words, *point] for point in zip(*columns, strict=True))
    return text.getvalue()
