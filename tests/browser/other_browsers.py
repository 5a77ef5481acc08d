"""Firefox and WebKit under Selenium. Playwright drives only its own builds of them."""

import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

from .driver import install_from_debian

NAMES = "firefox", "webkit"
_GECKODRIVER = Path.home() / ".cache" / "memexp-geckodriver"  # Debian has none


def _program(*names, package):
    """The first of these on the PATH, after installing their package if there is none."""
    if not any(map(shutil.which, names)):
        install_from_debian(package, "--no-install-recommends")
    return next(filter(None, map(shutil.which, names)), None) or _give_up(names[0])


def _give_up(name):
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    give_up(f"{name} could not be installed. Put it on the PATH.")


def _geckodriver():
    def find():
        return shutil.which("geckodriver") or shutil.which("geckodriver", path=_GECKODRIVER / "bin")

    if not find() and shutil.which("micromamba"):
        create = "micromamba", "create", "-qy", "-c", "conda-forge", "-p", _GECKODRIVER
        subprocess.call([*create, "geckodriver"])
    return find() or _give_up("geckodriver")


def _firefox(stack):
    options = webdriver.FirefoxOptions()
    options.binary_location = _program("firefox-esr", "firefox", package="firefox-esr")
    options.add_argument("-headless")
    return webdriver.Firefox(options, webdriver.FirefoxService(_geckodriver()))


def _webkit(stack):
    """It has no headless mode, so it gets a display of its own."""
    driver = _program("WebKitWebDriver", package="webkit2gtk-driver")
    command = _program("Xvfb", package="xvfb"), "-displayfd", "1", "-screen", "0", "1600x1200x24"
    display = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
    stack.callback(display.terminate)
    environment = {**os.environ, "DISPLAY": f":{display.stdout.readline().strip()}"}
    environment["WEBKIT_DISABLE_COMPOSITING_MODE"] = "1"  # slow without a graphics card
    service = webdriver.WebKitGTKService(driver, env=environment)
    return webdriver.WebKitGTK(webdriver.WebKitGTKOptions(), service)


@contextmanager
def launched(name):
    """One of `NAMES` as a Selenium driver. It installs what is missing, or ends the test."""
    with ExitStack() as stack:
        browser = stack.enter_context({"firefox": _firefox, "webkit": _webkit}[name](stack))
        browser.set_window_size(1440, 1000)
        yield browser


def wait_for(browser, expression, seconds=120):
    """The value of some JavaScript, as soon as it is truthy."""
    waiting = WebDriverWait(browser, seconds, poll_frequency=0.1)
    return waiting.until(lambda _: browser.execute_script(f"return {expression}"), expression)
