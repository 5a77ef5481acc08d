"""The points of a sweep, which the browser keeps over a reload or a restart."""

from collections.abc import Mapping

from memexp_engine import Result
from memexp_engine.runs.live import LiveSweep, Plan

from ...widgets.kept import kept_results
from ...widgets.session import Session

_POINT = "point "


def _names(plan: Plan, digest: str) -> tuple[str, str]:
    """For a point that has met this goal, and for one that was stopped short of it."""
    return f"{_POINT}{digest} {plan.goal}", f"{_POINT}{digest} stopped"


def usable(plan: Plan, kept: Mapping[str, str]) -> dict[str, Result]:
    """Those of `kept` that were made by this very model, with these values and for this goal."""
    kinds = slice(2 if plan.samples else 1)  # a plan with samples knows where each point stopped
    names = {name for each in plan.setups.values() for name in _names(plan, each.digest)[kinds]}
    return kept_results({name: kept[name] for name in names & kept.keys()})


class KeptPoints:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._samples: dict[str, int] = {}  # of each point in the browser

    def begin(self, done: Mapping[str, Result]) -> None:
        """The browser forgets all points but these."""
        for name in (self._samples.keys() | self._session.kept.keys()) - done.keys():
            if name.startswith(_POINT):
                self._session.keep(name, None)
                self._session.kept.pop(name, None)
        self._samples = {name: each.samples for name, each in done.items()}

    def add(self, live: LiveSweep) -> None:
        """Its finished points, and once it has stopped the others too."""
        for point in live.sweep.points:
            place = live.sweep.place(point)
            done, stopped = _names(live.plan, live.plan.setups[place].digest)
            finished = live.finished.get(place) is point
            if (finished or not live.running) and point.samples not in (
                self._samples.get(done),
                self._samples.get(stopped),
            ):
                self._session.keep(name := done if finished else stopped, point.to_json())
                self._samples[name] = point.samples
