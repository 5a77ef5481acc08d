"""Who gets in, directly and through nginx. CI also runs this with Tornado below 6.6."""

import os
import re
import shutil
import socket
import struct
import subprocess
import urllib.request
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.parse import urlencode

import pytest
from tornado.httpclient import HTTPClientError

from memexp.cli import main
from memexp.hosts.server.access import allowed_hosts

from ..browser.driver import ROOT, Server, document_at, install_from_debian
from ..runs.test_run import wait_until

NGINX = """daemon off; pid pid; error_log stderr; events {{}}
http {{
    access_log off;
    client_body_temp_path tmp; proxy_temp_path tmp;
    fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
    server {{ listen 127.0.0.1:{port}; {location} }}
}}"""


def opens(url, host, origin=None):
    """Whether the page comes whole to a browser that reaches `url` under the name `host`."""
    try:
        return "roots" in document_at(url + "data", origin or f"http://{host}", {"Host": host})
    except HTTPClientError as refusal:
        assert refusal.code == 403
        return False


def test_names_are_taken_as_people_write_them(monkeypatch):
    monkeypatch.setenv("BOKEH_ALLOW_WS_ORIGIN", "box,box2:81")
    given = ["https://Lab.test/x", "a.test:8080", "*.b.test", "fe80::1", "[::2]:80"]
    assert allowed_hosts("127.0.0.1", given)[4:] == [
        *("lab.test:*", "a.test:8080", "*.b.test:*", "[fe80::1]:*", "[::2]:80"),
        *("box:*", "box2:81"),
    ]


@pytest.mark.parametrize("name", ["two words", "name:port", "", "ftp://name"])
def test_what_is_no_name_is_refused_in_one_line(name, capsys):
    assert main(["--allow-host", name, "--no-browser", "--port", "0"]) == 2
    assert "is no host name" in capsys.readouterr().err


@pytest.mark.slow
def test_only_allowed_names_open_the_page():
    with Server("--allow-host", "https://lab.test", "--allow-host", "one.test:81") as server:
        url, port = server.url, server.port
        assert opens(url, f"localhost:{port}")
        assert opens(url, f"lab.test:{port}")
        assert opens(url, "lab.test", "https://lab.test")
        assert opens(url, "one.test", "http://one.test:81")
        assert not opens(url, "one.test", "http://one.test:82")
        assert not opens(url, f"other.test:{port}")
        assert not opens(url, f"lab.test.other.test:{port}")
        assert not opens(url, f"localhost:{port}", "http://other.test")
        assert not opens(url, f"localhost:{port}", "null")

        stranger = {"Host": "other.test"}
        with pytest.raises(HTTPError) as refusal:
            urllib.request.urlopen(urllib.request.Request(url, headers=stranger))
        assert b"--allow-host other.test" in refusal.value.read()
        probe = urllib.request.Request(url + "health", headers=stranger)
        assert urllib.request.urlopen(probe).read() == b"ok"
        assert not server.tracebacks


@pytest.mark.slow
def test_a_caller_that_hangs_up_leaves_no_traceback():
    with Server() as server:
        request = f"GET /favicon.ico HTTP/1.1\r\nHost: localhost:{server.port}\r\n\r\n".encode()
        for pipelined in [1, 2, 3] * 40:
            with socket.create_connection(("127.0.0.1", server.port)) as caller:
                caller.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                caller.sendall(request * pipelined)
        assert opens(server.url, f"localhost:{server.port}")
        assert not server.tracebacks


@contextmanager
def behind_nginx(server, folder):
    """With the manual's own block, on a port other than 80."""
    path = f"{os.environ['PATH']}{os.pathsep}/usr/sbin"
    if not shutil.which("nginx", path=path):
        install_from_debian("nginx-light")
    if not (nginx := shutil.which("nginx", path=path)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx could not be installed.")
    manual = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    location = re.search("```nginx\n(.*?)```", manual, re.DOTALL)[1]
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    text = NGINX.format(port=port, location=location.replace("5006", str(server.port)))
    (folder / "nginx.conf").write_text(text)
    with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf"]) as process:
        try:
            wait_until(lambda: (folder / "pid").exists(), 30)
            yield port
        finally:
            process.terminate()


@pytest.mark.slow
def test_the_manuals_nginx_block(tmp_path):
    options = "--prefix", "lab", "--allow-host", "lab.test"
    with Server(*options) as server, behind_nginx(server, tmp_path) as port:
        assert opens(f"http://127.0.0.1:{port}/lab/", f"lab.test:{port}")
        assert not opens(f"http://127.0.0.1:{port}/lab/", f"other.test:{port}")
        assert not server.tracebacks


@pytest.mark.slow
def test_with_a_password_and_a_prefix_every_way_leads_to_the_page(monkeypatch, tmp_path):
    monkeypatch.setenv("MEMEXP_PASSWORD", "walk")
    with Server("--prefix", "lab") as server, behind_nginx(server, tmp_path) as proxy:
        root = f"http://127.0.0.1:{server.port}"
        for path in "/health", "/lab/health":
            assert urllib.request.urlopen(root + path).read() == b"ok"
        for site, asked, reached in (
            (root, "/lab?model=steps", "/lab/?model=steps"),
            (root, "/", "/lab/"),
            (root, "/lab/login", "/lab/"),
            (f"http://127.0.0.1:{proxy}", "/lab/data/", "/lab/data"),
        ):
            browser = urllib.request.build_opener(urllib.request.HTTPCookieProcessor)
            page = browser.open(site + asked)
            for password in "run", "crawl", "walk":
                assert page.url.startswith(f"{site}/lab/login?")
                form = urlencode({"username": "guest", "password": password}).encode()
                page = browser.open(f"{site}/lab/login", form)
                assert (b"Invalid" in page.read()[:2000]) == (password != "walk")
            assert page.url == site + reached
        assert not server.tracebacks
