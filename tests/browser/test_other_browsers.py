"""Explore works in Firefox, and in WebKit as on an iPad."""

import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from .driver import ENDLESS, SOURCE, value_of
from .other_browsers import NAMES, launched, wait_for

pytestmark = pytest.mark.slow
ROWS = "[...document.querySelectorAll('.bars tr:has(.bar)')].map((row) => row.offsetHeight)"
FILM = "document.querySelector('.screen canvas')?.dataset"


@pytest.mark.parametrize("name", NAMES)
def test_explore_draws_plays_and_follows_a_change(server, name):
    with launched(name) as browser:
        browser.get(f"{server.url}?model=lattice-gas&coverage=0.2&{ENDLESS}")
        wait_for(browser, "document.querySelectorAll('.chart:not(.blank) .bk-Figure').length == 3")
        wait_for(browser, f"{FILM}?.hops > 0")
        heights = browser.execute_script(f"return {ROWS}")
        assert len(heights) == 8
        assert max(heights) - min(heights) <= 2
        main = browser.find_element(By.TAG_NAME, "main")
        assert main.get_property("scrollHeight") <= main.get_property("clientHeight")

        coverage = browser.find_element(By.CSS_SELECTOR, ".parameter .field input")
        coverage.send_keys(Keys.END, Keys.BACKSPACE, "9", Keys.ENTER)
        wait_for(browser, f"({SOURCE})('partial_sums').data.y[0] < 0.03")
        shown = wait_for(
            browser,
            "document.querySelector('.answer:not(.provisional) [data-name=D_T]')?.innerText",
        )
        assert value_of(shown) == pytest.approx(0.0127, rel=0.1)
        assert not browser.find_elements(By.CSS_SELECTOR, ".mistake")
