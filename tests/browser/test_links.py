"""The links, lessons and galleries of earlier releases."""

import html
import shutil
import urllib.request

import pytest

from ..contract import test_release, test_release_0_2
from ..runs.test_run import wait_until
from .driver import Server


@pytest.mark.slow
def test_routes_links_and_a_teachers_lesson_open(visit, tmp_path):
    shutil.copytree(test_release.SAVED, tmp_path, dirs_exist_ok=True)
    with Server("--lessons", str(tmp_path)) as server:
        assert urllib.request.urlopen(server.url + "health").read() == b"ok"
        for link, expected in (test_release.LINKS | test_release_0_2.LINKS).items():
            tab = visit(link, url=server.url)
            page = tab.page
            shown = tab.written if link.startswith("build") else page.content
            wait_until(lambda shown=shown, text=expected: text in html.unescape(shown()), 90)
            assert page.locator(".notice.mistake").count() == 0, link
            page.close()
        assert not server.tracebacks
