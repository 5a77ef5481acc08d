"""A host without threads or a browser, and a viewer who finds controls by their labels."""

import base64
import json
import time
from urllib.parse import parse_qsl

from memexp.hosts.routes import routes
from memexp.hosts.sessions import Sessions
from memexp.resources import LESSONS
from memexp_engine.runs.live import Hub


class Viewer:
    """`kept` stands for the browser's store, and may be handed on to the next one."""

    closed = False

    def __init__(self, link, kept=None, threads=0, lessons=LESSONS):
        self.kept = {} if kept is None else kept
        self.parts, self.downloads, self.address, self._commands = {}, [], "", []
        self.sessions = Sessions(Hub(threads))
        path, _, query = link.partition("?")
        query, _, fragment = query.partition("#")
        [route] = (each for each in routes(self.sessions.hub, lessons) if each.path == path)
        self._path, self._number = path, 0
        self.session = self.sessions.open(route.page, dict(parse_qsl(query)), self)
        for name, each in self.kept.items():
            self._say("kept", name=name, text=each if isinstance(each, str) else "")
        self._say("hello", fragment=fragment)

    @property
    def link(self):
        return self._path + self.address

    def send(self, text):
        update = json.loads(text)
        for name, fields in update["parts"].items():
            self.parts.setdefault(name, {}).update(fields)
        self._number = update["number"]
        for command in update["commands"]:
            match command:
                case {"kind": "address"}:
                    self.address = command["address"]
                case {"kind": "keep", "text": None}:
                    self.kept.pop(command["name"], None)
                case {"kind": "keep"}:
                    self.kept[command["name"]] = command["text"]
                case {"kind": "download"}:
                    self.downloads.append(base64.b64decode(command["content"]))
                case _:
                    self._commands.append(command)

    def _say(self, kind, **fields):
        self.session.receive(json.dumps({"kind": kind, **fields}))

    def _shown(self, *names):
        for name in names or ("main", "sidebar"):
            yield name
            if children := self.parts.get(name, {}).get("parts"):
                yield from self._shown(*children)

    @property
    def html(self):
        return "".join(self.parts.get(name, {}).get("html", "") for name in self._shown())

    def find(self, words):
        return next(name for name in self._shown() if words in self.parts[name].get("html", ""))

    def act(self, words, action="press"):
        """In the first part whose markup has these words."""
        self._say("action", part=self.find(words), text=action)

    def of_kind(self, kind):
        return next(name for name in self._shown() if self.parts[name]["kind"] == kind)

    def write(self, text):
        """Into the Build page's editor."""
        self._say("action", part=self.of_kind("editor"), text=text)

    def upload(self, label, *files, part=None, keys=None, end=True):
        """`files` are pairs of a name and its content."""
        part = part or self.find(label)
        for at, (name, content) in enumerate(files):
            key = keys[at] if keys else f"{len(self.kept)} {time.monotonic()}"
            self.kept[f"file {key}"] = name, content
            place = {"first": at == 0, "last": at + 1 == len(files)}
            heading = json.dumps({"name": name, "size": len(content), "key": key, **place})
            actions = f"begin {heading}", f"chunk {base64.b64encode(content).decode()}", "end"
            for action in actions[: 3 if end else 2]:
                self._say("action", part=part, text=action)

    def until(self, condition, seconds=120):
        """Work until the page has these words, or until a function gives True."""
        deadline = time.monotonic() + seconds
        while not (condition in self.html if isinstance(condition, str) else condition()):
            assert time.monotonic() < deadline, self.html
            while self._commands:
                resend = self._commands.pop(0)
                files = (self.kept[f"file {key}"] for key in resend["keys"])
                self.upload("", *files, part=resend["part"], keys=resend["keys"])
            self._say("drawn", number=self._number)
            self.sessions.tick()
            if self.sessions.hub.pool.size or not self.sessions.hub.pool.work():
                time.sleep(0.002)
        return self

    def download(self, label):
        count = len(self.downloads)
        self.act(f">{label}<")
        return self.until(lambda: len(self.downloads) > count).downloads[-1]

    def leave(self):
        self.sessions.end()
        return self.kept
