"""The same jobs through every interface: python -m benchmarks.speed.interfaces [SITE]

It prints a table of the seconds from asking to the finished answer, each from one trial with a warm
cache. Python and the notebook have memexp imported, and the page has its server running. A command
includes its start. SITE is a folder from `memexp publish`, and each of its times is a first visit.
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pandas as pd
from playwright.sync_api import Browser, sync_playwright

import memexp
from tests.browser.driver import Server, Tab, launch_chromium
from tests.site.host import StaticHost

from . import timing

_INTERFACES = "Python", "Command", "Page", "Notebook", "Site"
_FINISHED = """() => /Done|[sS]topped|[cC]onverged\\./.test(
    document.querySelector('.status')?.textContent)"""
Job = tuple[str, dict[str, Callable[[], object]]]


class Pages:
    def __init__(self, browser: Browser, server: str, site: str | None) -> None:
        self._browser, self._hosts = browser, {"Page": server, "Site": site}

    def at(self, route: str, query: dict[str, object], hosts: int = 2) -> dict[str, Callable]:
        address = f"{route}?{urlencode(query)}"
        served = [*self._hosts.items()][:hosts]
        return {name: partial(self._visit, url + address) for name, url in served if url}

    def given(self, path: Path) -> dict[str, Callable]:
        return {"Page": partial(self._visit, f"{self._hosts['Page']}data", path)}

    def _visit(self, url: str, upload: Path | None = None) -> None:
        page = Tab(self._browser, url).page
        if upload:
            with page.expect_file_chooser() as chooser:
                page.get_by_text("Drop your files").click()
            chooser.value.set_files(upload)
        page.wait_for_function(_FINISHED, polling=50)
        page.close()


def in_a_notebook(model: str, samples: int, **values: object) -> None:
    widget = memexp.live(model, samples=samples, **values)
    while widget.result.samples < samples:
        time.sleep(0.02)
    widget.close()


def command(name: str, model: str, samples: int, seed: int, **values: object) -> Callable:
    settings = (f"{key}={value}" for key, value in values.items())
    return partial(timing.memexp, name, model, *settings, f"--samples={samples}", f"--seed={seed}")


def jobs(pages: Pages, folder: Path) -> Iterator[Job]:
    for title, model, values in (
        ("`ow110`, 4,096 samples", "ow110", {"temperature": 640, "samples": 4096}),
        ("`ow110`, 131,072 samples", "ow110", {"temperature": 640, "samples": 131_072}),
        ("`zirconia`, 1,024 samples", "zirconia", {"y": 0.2, "samples": 1024}),
        ("`zirconia`, 16,384 samples", "zirconia", {"y": 0.2, "samples": 16_384}),
    ):
        values = {**values, "seed": 5}
        own = {
            "Python": partial(memexp.simulate, model, **values),
            "Command": command("run", model, **values),
            "Notebook": partial(in_a_notebook, model, **values),
        }
        yield title, own | pages.at("", {"model": model, **values})
    for points in 3, 30:
        axes, goal = {"coverage": f"0.1:0.9:{points}"}, {"samples": 2048, "seed": 5}
        values = axes | goal
        own = {
            "Python": partial(memexp.sweep, "lattice-gas", axes, **goal),
            "Command": command("sweep", "lattice-gas", **values),
        }
        title = f"A sweep of {points} points"
        yield title, own | pages.at("sweep", {"model": "lattice-gas", **values}, 1)
    for bands in 4, 32:
        values = {"samples": bands, "seed": 5}
        own = {
            "Python": partial(memexp.spread, "lattice-gas", **values),
            "Command": command("spread", "lattice-gas", **values),
        }
        yield (
            f"Spreading {bands} bands",
            own | pages.at("spread", {"model": "lattice-gas", **values}),
        )
    for tracks in 10, 1000:
        steps = np.random.default_rng(tracks).normal(size=(tracks, 1000, 2)).cumsum(axis=1)
        index = pd.MultiIndex.from_product(
            [range(tracks), range(1000)], names=["particle", "frame"]
        )
        pd.DataFrame(steps.reshape(-1, 2).round(4), index, ["x", "y"]).to_csv(
            path := folder / f"{tracks}.csv"
        )
        own = {
            "Python": partial(memexp.analyze, path),
            "Command": partial(timing.memexp, "analyze", str(path)),
        }
        yield f"A table of {1000 * tracks:,} rows", own | pages.given(path)


def seconds(work: Callable[[], object] | None) -> str:
    if work is None:
        return "—"
    started = time.perf_counter()
    work()
    return f"{time.perf_counter() - started:.1f}"


if __name__ == "__main__":
    with ExitStack() as stack:
        browser = launch_chromium(stack.enter_context(sync_playwright()))
        site = sys.argv[1:] and stack.enter_context(StaticHost(Path(sys.argv[1]).resolve())).url
        pages = Pages(browser, stack.enter_context(Server()).url, site or None)
        print(f"| Job | {' | '.join(_INTERFACES)} |\n{'|---' * (len(_INTERFACES) + 1)}|")
        for title, ways in jobs(pages, Path(stack.enter_context(tempfile.TemporaryDirectory()))):
            cells = " | ".join(seconds(ways.get(name)) for name in _INTERFACES)
            print(f"| {title} | {cells} |", flush=True)
