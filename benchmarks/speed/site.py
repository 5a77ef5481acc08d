"""A published site against its targets: python -m benchmarks.speed.site FOLDER [pages|sampling]

FOLDER is from `memexp publish FOLDER`. The browser's CPU seconds, over all its processes, depend
less on a busy machine than the times do.
"""

import gzip
import os
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, sync_playwright

from memexp_engine.runs.rehearsal import all_models, quick_state
from tests.browser.driver import ENDLESS, Tab, launch_chromium
from tests.site import experiments
from tests.site.host import BrowserPython, StaticHost

from .timing import report

_ROUNDS = 3
found: dict[tuple[str, str], list[float]] = defaultdict(list)


def processes(browser: Browser) -> list[dict[str, Any]]:
    return browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]


def cpu_seconds(browser: Browser) -> float:
    return sum(each["cpuTime"] for each in processes(browser))


@contextmanager
def timed(what: str, browser: Browser) -> Iterator[None]:
    cpu, started = cpu_seconds(browser), time.perf_counter()
    yield
    found[what, "s"].append(time.perf_counter() - started)
    found[what, "CPU s"].append(cpu_seconds(browser) - cpu)


def megabytes_of_the_tab(browser: Browser) -> float:
    """Its proportional share of resident memory, on Linux."""
    own = (each["id"] for each in processes(browser) if each["type"] == "renderer")
    texts = (Path(f"/proc/{each}/smaps_rollup").read_text() for each in own)
    return max(int(each.partition("Pss:")[2].split()[0]) for each in texts) / 1000


def download(browser: Browser, host: StaticHost) -> None:
    """Without the service worker, which fetches the rest once the page runs."""
    host.asked.clear()
    tab = Tab(browser, f"{host.url}?model=ow110", service_workers="block")
    tab.wait_for_curve()
    tab.page.close()
    paths = {host.folder.parent / each[1:].partition("?")[0] for each in host.asked}
    sizes = (len(gzip.compress(each.read_bytes(), 6)) for each in paths if each.is_file())
    found["Download before the first curve, with gzip", "MB"].append(sum(sizes) / 1e6)


def pages(browser: Browser, host: StaticHost) -> None:
    with timed("First curve of a first visit", browser):
        tab = Tab(browser, f"{host.url}?model=ow110&{ENDLESS}")
        tab.wait_for_curve()
    painted = "performance.getEntriesByName('first-contentful-paint')[0].startTime / 1000"
    found["The frame and its progress bar", "s"].append(tab.page.evaluate(painted))
    tab.page.wait_for_function("navigator.serviceWorker.controller")
    with timed("First curve of a later visit", browser):
        tab.page.reload()
        tab.wait_for_curve()

    tab.wait_for_film("reel", "value > 2")
    before, started = int(tab.film("painted")), time.perf_counter()
    time.sleep(5)
    frames = int(tab.film("painted")) - before
    found["Film", "frames a second"].append(frames / (time.perf_counter() - started))
    for temperature in "900", "600":
        leading = tab.wait_for_curve()[0]
        with timed("A new value to its first curve", browser):
            tab.type("Temperature", temperature)
            tab.wait_for_curve(f"Math.abs(values[0] / {leading} - 1) > 0.3")
    if sys.platform == "linux":
        found["A tab's memory", "MB"].append(megabytes_of_the_tab(browser))
    with timed("First curve of another page", browser):
        tab.page.goto(f"{host.url}build")
        tab.wait_for_curve()
    tab.page.close()


def cost(sample: Callable[..., object], clock: Callable[[], float], state: object) -> float:
    sample(state, 8)  # it equilibrates, and lets the browser optimise the kernels
    started = clock()
    sample(state, 40)
    return clock() - started


def sampling(browser: Browser, host: StaticHost) -> None:
    python = BrowserPython(browser, host)
    for model in all_models():
        state = experiments.state_of(quick_state(model))
        there = lambda *given: python(experiments.sample, *given), lambda: cpu_seconds(browser)
        here = experiments.sample, time.process_time
        ratios = [cost(*there, state) / cost(*here, state) for _ in range(_ROUNDS)]
        report(f"Sampling {model.key}, against one native thread", ratios, "times the CPU")


def main(folder: str, *parts: str) -> None:
    with sync_playwright() as playwright, StaticHost(Path(folder).resolve()) as host:
        browser = launch_chromium(playwright)
        if "pages" in (parts := parts or ("pages", "sampling")):
            download(browser, host)
            for _ in range(_ROUNDS):
                pages(browser, host)
            for (what, unit), values in found.items():
                report(what, values, unit)
        if "sampling" in parts:
            sampling(browser, host)
    if hasattr(os, "getloadavg"):
        print(f"The machine's load was {os.getloadavg()[1]:.1f}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
