"""How soon each lesson's steps show their effect: python -m benchmarks.speed.lessons [LESSON ...]

Each step with a run is restarted in Chromium, with a warm cache. It has shown its effect when every
number that it states is within 10%, and is no longer provisional.
"""

import sys
import time

from playwright.sync_api import Page, sync_playwright

from memexp.pages.learn.lessons import read_lessons
from memexp.pages.learn.steps import LessonStep
from memexp.resources import LESSONS
from tests.browser.driver import Server, Tab, launch_chromium, value_of

_TOLERANCE, _PATIENCE = 0.1, 60
_VERDICTS = {"ballistic": "ballistic", "confined": "no diffusion"}


def agrees(texts: list[str], claim: str) -> bool:
    return bool(texts) and abs(value_of(texts[0]) / float(claim) - 1) < _TOLERANCE


def shows_its_effect(page: Page, step: LessonStep) -> bool:
    def shown(quantity: str) -> list[str]:
        return page.locator(
            f'.answer:not(.provisional) [data-name="{quantity}"]'
        ).all_text_contents()

    if "status" in step.claims:
        return shown("D_T") == [_VERDICTS.get(step.claims["status"])]
    return all(agrees(shown(quantity), claim) for quantity, claim in step.claims.items())


def seconds_to_effect(tab: Tab, step: LessonStep) -> float:
    started = time.perf_counter()
    tab.press("Restart")
    tab.page.wait_for_timeout(300)  # until the old run's numbers have gone
    while not shows_its_effect(tab.page, step) and time.perf_counter() < started + _PATIENCE:
        tab.page.wait_for_timeout(200)
    return time.perf_counter() - started


def main() -> None:
    lessons = read_lessons(LESSONS)
    with sync_playwright() as playwright, Server() as server:
        browser = launch_chromium(playwright)
        for name in sys.argv[1:] or lessons:
            tab, times = Tab(browser, f"{server.url}learn?lesson={name}"), []
            for step in lessons[name].steps:
                tab.page.get_by_role("heading", name=step.question).wait_for()
                if step.predict or step.choices:
                    tab.page.get_by_role("button", name="Skip", exact=True).click()
                if step.state:
                    times.append(seconds_to_effect(tab, step))
                tab.page.keyboard.press("ArrowRight")  # to its explanation,
                tab.page.keyboard.press("ArrowRight")  # and on
            print(f"{name}: {', '.join(f'{each:.1f}' for each in times)} s", flush=True)
            tab.page.close()


if __name__ == "__main__":
    main()
