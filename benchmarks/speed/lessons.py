"""How soon each lesson's steps show their effect: python -m benchmarks.speed.lessons [LESSON ...]

Each step is restarted in Chromium, with a warm cache. It has shown its effect when the coefficient
in view is no longer provisional, and every number that it states and the page shows is within 10%.
"""

import sys
import time

from playwright.sync_api import Page, sync_playwright

from memexp.pages.learn.lessons import LessonStep, read_lessons
from memexp.resources import LESSONS
from tests.browser.driver import Server, Tab, launch_chromium, value_of

_TOLERANCE, _PATIENCE = 0.1, 60
_BARS = {"D_dmf": "DMF", "D_leading": "leading term", "D_green_kubo": "Green–Kubo"}
_WHOLE_TEXTS = "all => all.map((each) => each.title || each.textContent)"
_VERDICTS = {"ballistic": "ballistic", "confined": "no diffusion"}


def place_of(quantity: str, step: LessonStep) -> str | None:
    """The selector of a claim's number, if the step's page has one."""
    bars = f"tbody[data-kind={step.state.channel.name}]"
    if quantity in ("D_T", "D_cm", "D_C", "exponent"):
        return f"[data-name={quantity}]"
    if "dmf" in step.plots and quantity == "ratio":
        return f"{bars} [data-name=ratio]"
    if "dmf" in step.plots and quantity in _BARS:
        return f"{bars} tr:has(th:text-is('{_BARS[quantity]}')) td:last-child"
    return None


def agrees(texts: list[str], claim: str) -> bool:
    return bool(texts) and abs(value_of(texts[0]) / float(claim) - 1) < _TOLERANCE


def shows_its_effect(page: Page, step: LessonStep) -> bool:
    main = "D_cm" if step.state.channel.name == "collective" else "D_T"
    texts = page.locator(f".answer:not(.provisional) [data-name={main}]").all_text_contents()
    if "status" in step.claims:
        return texts == [_VERDICTS[step.claims["status"]]]
    places = {place_of(quantity, step): claim for quantity, claim in step.claims.items()}
    return any("±" in text for text in texts) and all(
        agrees(page.locator(place).evaluate_all(_WHOLE_TEXTS), claim)
        for place, claim in places.items()
        if place
    )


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
                if step.predict:
                    tab.press("Skip")
                times.append(seconds_to_effect(tab, step))
                tab.page.keyboard.press("ArrowRight")  # to its explanation,
                tab.page.keyboard.press("ArrowRight")  # and on
            print(f"{name}: {', '.join(f'{each:.1f}' for each in times)} s", flush=True)
            tab.page.close()


if __name__ == "__main__":
    main()
