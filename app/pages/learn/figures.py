"""The Learn page's other half: a paper's figures, sharpening as they are recomputed."""

import time
from collections.abc import Mapping

from markupsafe import Markup

from memexp_engine.figures import gallery
from memexp_engine.figures.description import Figure
from memexp_engine.figures.gallery import FigureResult, GalleryFigure
from memexp_engine.figures.html import joined, tag
from memexp_engine.runs.live import LiveGallery

from ...markup import chips, comparisons, notices, status_line, typeset
from ...widgets.cards import Card, heading
from ...widgets.controls import Button
from ...widgets.parts import Group, Readout, row
from ...widgets.session import Session
from ...wording import address, duration

_REDRAW_SECONDS = 1.0
_DRAWN_AT_ONCE = 0.05  # seconds, after which the other viewers get their turn


def shelf(galleries: Mapping[str, LiveGallery], current: str = "") -> Markup:
    """Links to the galleries."""
    links = (
        tag(
            "a",
            "",
            each.gallery.title,
            href=address("learn", {"figures": name}),
            aria_current=name == current and "true",
        )
        for name, each in galleries.items()
    )
    back = (
        tag("a", "", "← Lessons", href="learn") if current else tag("span", "quiet", "Figures of")
    )
    return chips(back, links, look="shelf")


def links(plate: GalleryFigure) -> dict[str, str]:
    """To the page on which each of its states runs live, by name."""
    entry, found = plate.entry, {}
    for name, setup in plate.setups.items():
        query: dict[str, object] = {"model": setup.model.link_name(), **setup.model.values}
        query |= {"axis": entry.axis} if entry.axis else {}
        if plan := plate.plan:
            query = {**plan.blank.axes, **query, **plan.blank.axes}  # in their own order
            query |= {"tau0": plan.blank.tau0} if plan.blank.tau0 else {}
            style = "Arrhenius" if entry.plot == "arrhenius" else "curves"
            return {"": address("sweep", query | {"quantity": entry.quantity, "style": style})}
        view = next(key for key, each in setup.channels.items() if each.symbol == entry.quantity)
        found[name] = address("./", query | {"tau0": setup.tau0, "view": view})
    return found


class _FigureCard(Group):
    def __init__(self, plate: GalleryFigure) -> None:
        self.shown: FigureResult | None = None
        self._heading, self._words = Readout(), Readout(look="beside-plots")
        self._plots = [Card(Figure()) for _ in range(1 + bool(plate.entry.inset))]
        self._links = chips(
            tag("a", "", f"Open live: {name}" if name else "Open live", href=link)
            for name, link in links(plate).items()
        )
        super().__init__(self._heading, Group(*self._plots, self._words), look="plate")

    def show(self, outcome: FigureResult) -> None:
        self.shown, figure = outcome, gallery.figure(outcome)
        self._heading.html = tag("h2", "", typeset(figure.title))
        for card, plot in zip(self._plots, (figure, figure.inset or Figure()), strict=False):
            card.show(plot)
            card.words.html = heading(plot, titled=False)
            card.chart.visible = bool(plot.x.limits and plot.y.limits)  # a chart keeps its scales
        numbers = comparisons(outcome.comparisons), notices(outcome.shortcomings)
        self._words.html = joined(
            [tag("p", "", typeset(figure.explanation)), *numbers, self._links]
        )


class FiguresPage:
    def __init__(self, session: Session, galleries: Mapping[str, LiveGallery], name: str) -> None:
        self._live = live = galleries[name]
        self._cards = [_FigureCard(each) for each in live.gallery.plates]
        self._status, self._due = Readout(look="growing"), 0.0
        self._more = Button("Ten minutes more", live.extend)
        source = Readout(tag("p", "quiet", live.gallery.source))
        top = Readout(shelf(galleries, name)), source, row(self._status, self._more)
        session.show([*top, *self._cards])
        self._draw(True)
        live.watch()
        session.animate(self._draw)
        session.on_close(live.leave)

    def _draw(self, ready: bool) -> bool:
        if not ready or (began := time.monotonic()) < self._due:
            return False
        self._live.carry_on()  # it may have been winding down as this viewer came
        self._show_status()
        for card, outcome in zip(self._cards, self._live.work.outcomes, strict=True):
            if card.shown is not outcome:
                card.show(outcome)
            if time.monotonic() > began + _DRAWN_AT_ONCE:
                return True
        self._due = began + _REDRAW_SECONDS
        return True

    def _show_status(self) -> None:
        live, work = self._live, self._live.work
        final = sum(not each.shortcomings for each in work.outcomes)
        count = f"{final} of {len(work.outcomes)} figures have converged."
        self._more.visible = live.done
        if live.error:
            self._status.html = status_line("bad", "Failed.", live.error)
        elif live.done:
            self._status.html = status_line("good", "Done.", count)
        else:
            left = duration(max(live.allowance - work.seconds, 1))
            detail = f"{count} Time goes to the largest errors, for {left} more."
            share = work.seconds / live.allowance
            self._status.html = status_line("", "Recomputing.", detail, share)
