"""The finished points of a sweep, which the browser keeps over a reload or a restart."""

from collections.abc import Mapping

from memexp_engine import Result
from memexp_engine.runs.live import LiveSweep, Plan

from ...widgets.kept import kept_results
from ...widgets.visit import Visit


class KeptPoints:
    def __init__(self, visit: Visit) -> None:
        self._visit, self._goal = visit, ""
        self._samples: dict[str, int | None] = {}  # of each point in the browser, once it is sent

    def resume(self, plan: Plan, kept: Mapping[str, str]) -> list[Result]:
        """Those of `kept` that belong to this very sweep. The browser forgets all others."""
        self._goal = f"{plan.goal} "
        names = {self._goal + str(place) for place in plan.setups} & kept.keys()
        for name in (self._samples.keys() | kept.keys()) - names:
            self._visit.keep(name, None)
        self._samples = dict.fromkeys(names)
        return list(kept_results({name: kept[name] for name in names}).values())

    def add(self, live: LiveSweep) -> None:
        for place, result in live.finished.items():
            if self._samples.get(name := self._goal + str(place)) != result.samples:
                self._visit.keep(name, result.to_json())
                self._samples[name] = result.samples
