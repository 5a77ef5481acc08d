"""How soon the page answers, with a warm cache: python -m benchmarks.dashboard"""

import statistics
import time

from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, Tab, launch_chromium

_DRAWN = "[...Bokeh.documents[0].all_models].find(model => 'drawn' in model).drawn"


def main() -> None:
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        started = time.perf_counter()
        with Server() as server:
            tab = Tab(browser, server.url)
            tab.wait_for_curve()
            print(f"launch to first curve: {time.perf_counter() - started:.1f} s")

            time.sleep(1)
            first = tab.page.evaluate(_DRAWN)
            time.sleep(6)
            print(f"frames a second: {(tab.page.evaluate(_DRAWN) - first) / 6:.1f}")

            delays = []
            for step in range(8):
                hot = step % 2 == 0
                tab.field("Temperature").fill(str(900 + step if hot else 600 + step))
                started = time.perf_counter()
                tab.page.keyboard.press("Enter")
                tab.wait_for_curve("values[0] > 0.02" if hot else "values[0] < 0.02")
                delays.append(time.perf_counter() - started)
                time.sleep(0.5)
            print(
                f"change to new curve: median {statistics.median(delays):.2f} s, "
                f"worst {max(delays):.2f} s"
            )

            started = time.perf_counter()
            server.stop()
            print(f"Ctrl-C to exit: {time.perf_counter() - started:.2f} s")


if __name__ == "__main__":
    main()
