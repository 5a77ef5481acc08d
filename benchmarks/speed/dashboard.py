"""How soon the page answers: python -m benchmarks.speed.dashboard [cold|warm]

`cold` starts from an empty numba cache, and takes a few minutes.
"""

import os
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

from playwright.sync_api import Browser, sync_playwright

from memexp_engine.models import MODELS
from tests.browser.driver import ENDLESS, Server, Tab, document_at, launch_chromium

from .timing import report

_PICTURE = "() => document.querySelector('.screen canvas')?.dataset.painted"
_SWEEP = "sweep?model=ow110&preset=fig4"
found: dict[str, list[float]] = defaultdict(list)


@contextmanager
def timed(what: str) -> Iterator[None]:
    started = time.perf_counter()
    yield
    found[what].append(time.perf_counter() - started)


def cold(browser: Browser) -> None:
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
        launched = time.perf_counter()
        with timed("First launch ever, to the first curve"):
            with timed("First launch ever, to the picture"):
                server = Server()
                tab = Tab(browser, server.url)
                tab.page.wait_for_function(_PICTURE, polling=50)
            tab.wait_for_curve()
        with server:
            time.sleep(launched + 60 - time.perf_counter())
            for model in list(MODELS.values())[1:]:
                leading = tab.wait_for_curve()[0]
                tab.page.locator("button.chosen").click()
                choice = tab.page.locator(".gallery").get_by_text(model.title, exact=True)
                with timed("First opening of another model"), timed(f"  {model.key}"):
                    choice.click()
                    tab.wait_for_curve(f"Math.abs(values[0] / {leading} - 1) > 0.05")
            tab.page.close()


def warm(browser: Browser) -> None:
    with timed("A later launch"):
        server = Server()
        tab = Tab(browser, f"{server.url}?{ENDLESS}")
        tab.wait_for_curve()
    with server:
        time.sleep(2)
        painted = int(tab.film("painted"))
        time.sleep(5)
        print(f"The film: {(int(tab.film('painted')) - painted) / 5:.0f} frames a second")
        for step in range(8):
            hot = step % 2 == 0
            tab.field("Temperature").fill(str(900 + step if hot else 600 + step))
            with timed("A parameter change"):
                tab.page.keyboard.press("Enter")
                tab.wait_for_curve("values[0] > 0.02" if hot else "values[0] < 0.02")
            time.sleep(0.5)
        tab.page.close()
        for address in "?seed=2", "learn?step=2":
            with timed("A new tab"):
                tab = Tab(browser, server.url + address)
                tab.wait_for_curve()
            tab.page.close()
        with timed("A new tab with a sweep"):
            tab = Tab(browser, server.url + _SWEEP)
            tab.page.locator("main .bk-Figure").wait_for()
        tab.page.close()
        for _ in range(3):
            with timed("Serving a page and its document"):
                document_at(server.url)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        for study in sys.argv[1:] or ("cold", "warm"):
            for _ in range(1 if study == "cold" else 3):
                globals()[study](chromium)
    for each in found.items():
        report(*each)
