"""The links and the lesson file of the first release."""

import html
import shutil
import urllib.request

import pytest

from ..contract.test_release import LINKS, SAVED
from ..runs.test_run import wait_until
from .driver import Server


@pytest.mark.slow
def test_routes_links_and_a_teachers_lesson_open(visit, tmp_path):
    shutil.copy(SAVED / "release-0.1-lesson.md", tmp_path)
    with Server("--lessons", str(tmp_path)) as server:
        assert urllib.request.urlopen(server.url + "health").read() == b"ok"
        for link, expected in LINKS.items():
            page = visit(link, url=server.url).page
            wait_until(lambda page=page, text=expected: text in html.unescape(page.content()), 90)
            assert page.locator(".notice.mistake").count() == 0, link
            page.close()
        assert not server.tracebacks
