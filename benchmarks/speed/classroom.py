"""A class, a lecture hall and a day's churn.

python -m benchmarks.speed.classroom [class_|hall|churn]

The viewers speak the page's protocol but draw nothing, as so many browsers would not fit on the
server's own cores. They fetch the page, send receipts, ask for the film, and type into a field.
Linux only, for it reads /proc.
"""

import asyncio
import json
import random
import re
import sys
import time
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from tests.browser.driver import Server

CHANGES, TABS = 200, 100
_AHEAD = 1.6  # seconds of film that a browser keeps in hand


def models_in(node: Any) -> Iterator[dict]:
    if isinstance(node, dict) and "attributes" in node and "id" in node:
        yield node
    for child in (
        node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    ):
        yield from models_in(child)


def _length(footage: str) -> float:
    reel = json.loads(footage)
    return (reel["count"] - 1) / reel["rate"]


class Viewer:
    def __init__(self) -> None:
        self.frames: list[float] = []  # when new curves came
        self.reels: list[float] = []
        self._listening: Any = None
        self._film_until = 0.0
        self._address, self._answered = "", asyncio.Event()

    async def open(self, url: str) -> "Viewer":
        page = (
            await AsyncHTTPClient(max_clients=100).fetch(url, request_timeout=180)
        ).body.decode()
        token = re.findall(r'"token":\s*"([^"]+)"', page)[0]
        socket_url = url.split("?")[0].replace("http", "ws") + "ws"
        self._socket = await websocket_connect(
            HTTPRequest(socket_url, request_timeout=180), subprotocols=["bokeh", token]
        )
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        while "doc" not in (content := await self._receive()):
            pass
        models = [(each["id"], each["attributes"]) for each in models_in(content["doc"]["roots"])]
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready}
        self._send("PATCH-DOC", {"events": [event]})
        self._greet(models)
        self._listening = asyncio.create_task(self._listen())
        async with asyncio.timeout(180):
            while not self.frames:
                await asyncio.sleep(0.05)
        return self

    async def change(self, temperature: int) -> float:
        """Seconds until the page has taken the new value up."""
        started, self._address = time.monotonic(), f"temperature={temperature}&"
        self._answered.clear()
        self._type(str(temperature))
        await asyncio.wait_for(self._answered.wait(), 15)
        return time.monotonic() - started

    def close(self) -> None:
        self._listening.cancel()
        self._socket.close()

    def _greet(self, models: list[tuple[str, dict]]) -> None:
        # Panel gives the same name to the layout around it.
        self._line = [id_ for id_, has in models if has.get("name") == "connection"][-1]
        self._say(kind="hello")

    def _type(self, text: str) -> None:
        self._say(kind="action", part=self._field, text=text)

    async def _listen(self) -> None:
        while True:
            for event in (await self._receive()).get("events", ()):
                self._hear(event)

    def _hear(self, event: dict) -> None:
        if event["kind"] != "MessageSent":
            return
        message = json.loads(event["msg_data"])
        self._say(kind="drawn", number=message["number"])
        if any('ends": [' in fields.get("chart", "") for fields in message["parts"].values()):
            self.frames.append(time.monotonic())
        for name, fields in message["parts"].items():
            if "<span>Temperature T" in fields.get("html", ""):
                self._field = name
            if fields.get("footage"):
                self.reels.append(time.monotonic())
                self._film_until = max(self._film_until, time.monotonic()) + _length(
                    fields["footage"]
                )
                wait = self._film_until - _AHEAD - time.monotonic()
                asyncio.get_running_loop().call_later(
                    wait, partial(self._say, kind="wish", part=name, text="more")
                )
        if any(self._address in each.get("address", "") for each in message["commands"]):
            self._answered.set()

    def _say(self, **message: object) -> None:
        self._set(self._line, "tags", [random.random(), json.dumps(message)])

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
        if self._listening is not None and self._listening.done():
            return
        for part in {"msgid": str(random.getrandbits(40)), "msgtype": kind}, {}, content:
            self._socket.write_message(json.dumps(part))


def usage(server: Server) -> str:
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    threads, now, peak = (
        int(re.findall(rf"{name}:\s+(\d+)", status)[0]) for name in ("Threads", "VmRSS", "VmHWM")
    )
    return f"{threads} threads, {now >> 10} MB, at most {peak >> 10} MB"


async def arrive(server: Server, count: int, own: int) -> tuple[list[Viewer], float]:
    """All at once, the first few in states of their `own`. Returns when the last has a frame."""
    (await Viewer().open(server.url + "?seed=2")).close()  # the teacher has tried it
    started = time.monotonic()
    links = (
        f"{server.url}?precision=0.0001" + f"&temperature={600 + at}" * (at < own)
        for at in range(count)
    )
    viewers = await asyncio.gather(*(Viewer().open(link) for link in links))
    return viewers, time.monotonic() - started


async def class_() -> None:
    with Server() as server:
        viewers, wait = await arrive(server, 30, 15)
        print(f"30 viewers arrive at once, and the last is in after {wait:.1f} s")
        for viewer in viewers:
            viewer.close()


async def hall() -> None:
    with Server() as server:
        viewers, wait = await arrive(server, 100, 20)
        print(f"100 viewers arrive at once, and the last is in after {wait:.1f} s")
        await asyncio.sleep(5)
        started, delays = time.monotonic(), []
        for change in range(40):
            delays.append(await viewers[change % 20].change(800 + change))
            await asyncio.sleep(1)
        ended = time.monotonic()

        def gaps(records: Iterable[list[float]]) -> np.ndarray:
            within = (sorted(at for at in each if at > started) for each in records)
            return np.concatenate([np.diff([started, *each, ended]) for each in within])

        for what, times in (
            ("Between frames of any kind", gaps(each.frames + each.reels for each in viewers)),
            ("Between curves, in the shared state", gaps(each.frames for each in viewers[20:])),
            ("Between curves, in a state of one's own", gaps(each.frames for each in viewers[:20])),
            ("A control answers", delays),
        ):
            median, most, worst = np.quantile(times, [0.5, 0.95, 1])
            print(f"{what}: median {median:.2f} s, 95% within {most:.2f} s, at most {worst:.2f} s")
        print(usage(server))
        for viewer in viewers:
            viewer.close()


async def churn() -> None:
    with Server() as server:
        for tab in range(TABS):
            viewer = await Viewer().open(server.url)
            for change in range(CHANGES // TABS):
                await viewer.change(800 + 2 * tab + change)
                await asyncio.sleep(0.15)
            viewer.close()
            if tab % 50 == 49:
                await asyncio.sleep(2)
                print(f"After {tab + 1} tabs: {usage(server)}", flush=True)


if __name__ == "__main__":
    for study in [globals()[name] for name in sys.argv[1:]] or [class_, hall, churn]:
        asyncio.run(study())
