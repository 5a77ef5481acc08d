"""A real server and a real Chromium. The benchmarks use them too."""

import asyncio
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

ROOT = Path(__file__).parents[2]
ENDLESS = "precision=0.00001"
"""For a link whose run must keep moving: a quick model meets the usual target in a second."""
_NAMES = "chromium", "chromium-browser", "google-chrome", "google-chrome-stable"
# Each plot has a document of its own. In the first release, they are all in the page's.
SOURCE = """(name) => (window.Bokeh?.documents ?? []).flatMap((each) => each.roots())
    .flatMap((plot) => plot.renderers ?? []).find((each) => each.data_source.name == name)
    ?.data_source ?? window.Bokeh?.documents[0]?.get_model_by_name(name)"""
_COLUMN = f"([source, column]) => Array.from(({SOURCE})(source)?.data[column] ?? [])"


def value_of(text):
    """The number that a page has written, without its error. NaN if there is none."""
    plain = text.translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789"))
    found = re.match(r"\(?(-?[\d.]+)(?:.* × 10(-?\d+))?", plain)
    return float(f"{found[1]}e{found[2] or 0}" if found else "nan")


def find_chromium(playwright):
    own = playwright.chromium.executable_path
    found = (os.environ.get("MEMEXP_CHROMIUM"), *map(shutil.which, _NAMES), own)
    return next((path for path in found if path and Path(path).exists()), None)


def install_from_debian(package, *options):
    if shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.call(["apt-get", "update", "-qq"])
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        subprocess.call(["apt-get", "install", "-y", "-qq", *options, package], env=quiet)


def launch_chromium(playwright):
    """Installs Chromium if there is none. Returns None if that fails."""
    if not find_chromium(playwright):
        install_from_debian("chromium")
    if not find_chromium(playwright):
        subprocess.call([sys.executable, "-m", "playwright", "install", "chromium"])
    path = find_chromium(playwright)
    flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    return path and playwright.chromium.launch(executable_path=path, args=flags)


class Server:
    """`memexp` in a process of its own. `prelude` is Python to run there first."""

    def __init__(self, *arguments, port=0, prelude=""):
        script = f"{prelude}\nimport sys, memexp.cli\nsys.exit(memexp.cli.main())"
        command = [sys.executable, "-c", script, "--no-browser", "--port", str(port), *arguments]
        self.process = subprocess.Popen(
            command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        self.tracebacks = 0
        threading.Thread(target=self._relay_errors, daemon=True).start()
        self.url = next(word for word in self.process.stdout.readline().split() if "://" in word)
        self.port = urlsplit(self.url).port

    def _relay_errors(self):
        with self.process.stderr as lines:
            for line in lines:
                self.tracebacks += line.startswith("Traceback")
                print(line, end="", file=sys.stderr)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stop()

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        try:
            return self.process.wait(30)
        finally:
            self.process.kill()
            self.process.stdout.close()


def document_at(url, origin=None, headers=None):
    """The page's models, as a browser at `origin` gets them through the websocket."""

    async def pull():
        page = await AsyncHTTPClient().fetch(url, headers=headers, request_timeout=120)
        token = re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]
        address = url.split("?")[0].rstrip("/").replace("http", "ws", 1) + "/ws"
        sent = {"Origin": origin or "://".join(urlsplit(url)[:2]), **(headers or {})}
        request = HTTPRequest(address, headers=sent, request_timeout=120)
        socket = await websocket_connect(request, subprotocols=["bokeh", token])
        await socket.read_message()  # the greeting
        for part in {"msgid": "1", "msgtype": "PULL-DOC-REQ"}, {}, {}:
            await socket.write_message(json.dumps(part))
        while (text := await socket.read_message())[:7] != '{"doc":':
            pass
        socket.close()
        return json.loads(text)["doc"]

    with ThreadPoolExecutor(1) as thread:  # Playwright may hold this thread's event loop
        return thread.submit(asyncio.run, pull()).result()


class Tab:
    """A page that remembers its console errors and its requests to other hosts."""

    def __init__(self, browser, url, width=1440, height=900, **options):
        self.page = browser.new_page(viewport={"width": width, "height": height}, **options)
        self.page.set_default_timeout(120_000)  # a first run compiles
        self.faults = []
        self._own = "data:", "blob:", "://".join(urlsplit(url)[:2])
        self.page.on(
            "console", lambda message: message.type == "error" and self.faults.append(message.text)
        )
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on(
            "request",
            lambda request: request.url.startswith(self._own) or self.faults.append(request.url),
        )
        self.page.goto(url)

    def column(self, source, column):
        return self.page.evaluate(_COLUMN, [source, column])

    def wait_for(self, source, column, condition="values.length > 0"):
        check = f"(names) => {{ const values = ({_COLUMN})(names); return {condition} }}"
        self.page.wait_for_function(check, arg=[source, column], polling=25)
        return self.column(source, column)

    def wait_for_curve(self, condition="values.length > 0"):
        return self.wait_for("partial_sums", "y", condition)

    def wait_for_change(self, source="partial_sums", column="y"):
        old = self.wait_for(source, column)
        return self.wait_for(
            source, column, f"values.length > 0 && String(values) != String({old})"
        )

    def tab_to(self, target):
        """Reach an element by the Tab key alone."""
        target.wait_for(state="attached")
        for _ in range(80):
            if target.evaluate("element => element.matches(':focus-within')"):
                return self.page.keyboard
            self.page.keyboard.press("Tab")
        raise AssertionError(f"The Tab key does not reach {target}")

    def field(self, label):
        exact = self.page.get_by_role("textbox", name=label, exact=True)
        return (exact if exact.count() else self.page.get_by_role("textbox", name=label)).first

    def type(self, label, text):
        self.field(label).fill(text)
        self.field(label).press("Enter")

    def write(self, text):
        """Into the Build page's editor."""
        self.page.locator(".card", has_text="The cell").wait_for()
        self.page.get_by_label("Lattice file").press("ControlOrMeta+a")
        self.page.keyboard.insert_text(text)

    def written(self, condition="text"):
        """The editor's text, once it meets the condition. The page holds only the lines in view."""
        text = "document.querySelector('.editor .ace_editor')?.env.editor.getValue()"
        check = f"() => {{ const text = {text}; return text && ({condition}) && text }}"
        return self.page.wait_for_function(check, polling=25).json_value()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).select_option(label=option)

    def choose_model(self, title):
        self.page.locator("button.chosen").click()
        self.page.locator(".gallery strong").get_by_text(title, exact=True).click()

    @property
    def canvas(self):
        return self.page.locator(".screen canvas")

    def film(self, fact):
        """What the film's worker last reported: painted, tagged, particles, reel, spot, hops."""
        return self.wait_for_film(fact, "true")

    def wait_for_film(self, fact, condition):
        value = f"document.querySelector('.screen canvas')?.dataset.{fact}"
        check = f"() => {{ const value = {value}; return value && ({condition}) && value }}"
        return self.page.wait_for_function(check, polling=25).json_value()

    def press(self, label):
        self.page.get_by_role("button", name=label).first.click()
