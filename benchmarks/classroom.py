"""Thirty viewers, and a long day's churn: python -m benchmarks.classroom [lecture|churn]

The viewers speak Bokeh's websocket protocol but draw nothing, as thirty browsers would not fit on
the server's own cores. They fetch the page, send receipts for frames, and type into a field.
Linux only, for it reads /proc.
"""

import asyncio
import json
import random
import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from tests.browser.driver import Server

VIEWERS, CHANGES, TABS = 30, 200, 100


def models_in(node: Any) -> Iterator[dict]:
    if isinstance(node, dict) and "attributes" in node and "id" in node:
        yield node
    for child in (
        node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    ):
        yield from models_in(child)


class Viewer:
    def __init__(self) -> None:
        self.frames: list[float] = []
        self._address, self._answered = "", asyncio.Event()

    async def open(self, url: str) -> "Viewer":
        page = (
            await AsyncHTTPClient(max_clients=VIEWERS).fetch(url, request_timeout=120)
        ).body.decode()
        token = re.findall(r'"token":\s*"([^"]+)"', page)[0]
        socket_url = url.split("?")[0].replace("http", "ws") + "ws"
        self._socket = await websocket_connect(
            HTTPRequest(socket_url, request_timeout=120), subprotocols=["bokeh", token]
        )
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        while "doc" not in (content := await self._receive()):
            pass
        models = [(each["id"], each["attributes"]) for each in models_in(content["doc"]["roots"])]
        self._browser = next(
            has["data"]["id"] for _, has in models if has.get("class_name") == "Browser"
        )
        self._field = next(id_ for id_, has in models if has.get("label") == "Temperature T (K)")
        self._set(self._browser, "drawn", 0)
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        self._send(
            "PATCH-DOC",
            {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready}]},
        )
        self._listening = asyncio.create_task(self._listen())
        async with asyncio.timeout(90):
            while not self.frames:
                await asyncio.sleep(0.05)
        return self

    async def change(self, temperature: int) -> float:
        """Seconds until the page has taken the new value up."""
        started, self._address = time.monotonic(), f"temperature={temperature}&"
        self._answered.clear()
        self._set(self._field, "value", str(temperature))
        await asyncio.wait_for(self._answered.wait(), 15)
        return time.monotonic() - started

    def close(self) -> None:
        self._listening.cancel()
        self._socket.close()

    async def _listen(self) -> None:
        while True:
            for event in (await self._receive()).get("events", ()):
                if event.get("attr") == "frame":
                    self.frames.append(time.monotonic())
                    self._set(self._browser, "drawn", event["new"])
                elif event.get("attr") == "query" and self._address in event["new"]:
                    self._answered.set()

    async def _receive(self) -> dict:
        header, _, content = [json.loads(await self._socket.read_message()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._socket.read_message()
        return content

    def _set(self, model: str, name: str, value: object) -> None:
        self._send(
            "PATCH-DOC",
            {
                "events": [
                    {"kind": "ModelChanged", "model": {"id": model}, "attr": name, "new": value}
                ]
            },
        )

    def _send(self, kind: str, content: dict) -> None:
        for part in {"msgid": str(random.getrandbits(40)), "msgtype": kind}, {}, content:
            self._socket.write_message(json.dumps(part))


def usage(server: Server) -> str:
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    threads, memory = (
        int(re.findall(rf"{name}:\s+(\d+)", status)[0]) for name in ("Threads", "VmRSS")
    )
    return f"{threads} threads, {memory >> 10} MB"


async def lecture(server: Server) -> None:
    started = time.monotonic()
    own = (f"&temperature={600 + index}" * (index % 2) for index in range(VIEWERS))
    viewers = await asyncio.gather(
        *(Viewer().open(f"{server.url}?precision=0.0001{each}") for each in own)
    )
    print(
        f"{VIEWERS} viewers opened the page at once; "
        f"the last had it after {time.monotonic() - started:.0f} s"
    )
    await asyncio.sleep(8)
    started, delays = time.monotonic(), []
    for change in range(40):
        delays.append(await viewers[1::2][change % 15].change(700 + change))
        await asyncio.sleep(0.7)
    ended = time.monotonic()
    gaps = np.concatenate(
        [np.diff([started, *(at for at in each.frames if at > started), ended]) for each in viewers]
    )
    print(f"between frames: median {np.median(gaps):.2f} s, longest {gaps.max():.2f} s")
    print(
        f"a control answers: median {np.median(delays):.2f} s, "
        f"95% within {np.quantile(delays, 0.95):.2f} s"
    )
    for viewer in viewers:
        viewer.close()


async def churn(server: Server) -> None:
    for tab in range(TABS):
        viewer = await Viewer().open(server.url)
        for change in range(CHANGES // TABS):
            await viewer.change(800 + 2 * tab + change)
            await asyncio.sleep(0.15)
        viewer.close()
        if tab % 20 == 19 or tab == 0:
            await asyncio.sleep(2)
            print(f"after {tab + 1} tabs: {usage(server)}", flush=True)


if __name__ == "__main__":
    for study in [globals()[name] for name in sys.argv[1:]] or [lecture, churn]:
        with Server() as running:
            print(f"at the start: {usage(running)}")
            asyncio.run(study(running))
