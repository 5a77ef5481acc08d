"""The site runs in Firefox and in WebKit."""

import pytest

from ..browser.driver import ENDLESS, SOURCE
from ..browser.other_browsers import NAMES, launched, wait_for

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", NAMES)
def test_explore_gives_the_right_curve_and_plays_its_film(host, name):
    with launched(name) as browser:
        browser.get(f"{host.url}?model=lattice-gas&coverage=0.2&{ENDLESS}")
        leading = wait_for(browser, f"({SOURCE})('partial_sums')?.data.y[0]")
        assert leading == pytest.approx(0.19, rel=0.05)
        wait_for(browser, "document.querySelector('.screen canvas')?.dataset.hops > 0")
        wait_for(browser, "navigator.serviceWorker.controller?.state")
