import os

import pytest
from playwright.sync_api import expect, sync_playwright

from .driver import Server, Tab, launch_chromium

expect.set_options(timeout=90_000)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        if not chromium:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("Chromium could not be installed. Set MEMEXP_CHROMIUM to its path.")
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server():
    with Server() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens tabs, and fails on an error in one or in the server, or a call to another host."""
    tabs, tracebacks = [], server.tracebacks

    def open_tab(address="", url=server.url, **options):
        tabs.append(Tab(browser, url + address, **options))
        return tabs[-1]

    yield open_tab
    faults = [fault for tab in tabs for fault in tab.faults]
    faults += ["A traceback in the server"] * (server.tracebacks - tracebacks)
    for tab in tabs:
        tab.page.close()
    assert not faults
