"""The parts of a page, and what they make of a browser's messages."""

import base64
import json

from memexp.widgets import files
from memexp.widgets.controls import Select, TextField
from memexp.widgets.kept import kept_results
from memexp.widgets.parts import Group, Readout, SentParts

from ..contract.test_release import SAVED


def test_only_changes_are_sent_and_a_part_that_returns_is_sent_whole():
    first, second = Readout("one"), Readout("two")
    mirror = SentParts(group := Group(first, second))
    assert mirror.changes()[second.id] == {"kind": "markup", "html": "two"}
    assert mirror.changes() == {}
    first.html, second.visible = "", False
    assert mirror.changes() == {group.id: {"parts": [first.id]}, first.id: {"html": ""}}
    assert second.id not in mirror.parts
    second.visible = True
    assert mirror.changes()[second.id] == {"kind": "markup", "html": "two"}


def test_a_viewers_text_stays_text_and_a_choice_must_be_on_offer():
    heard, text = [], '"><script>'
    entry, select = TextField("Name", "", heard.append), Select("Column", heard.append, ["x", text])
    for control, action in (entry, text), (select, "y"), (select, text):
        control.hear(action)
        assert "<script>" not in control.markup()
    assert heard == [text, text]


def test_an_upload_in_chunks_an_empty_one_and_one_past_the_limit(monkeypatch):
    monkeypatch.setattr(files, "LARGEST_UPLOAD_MB", 1)
    heard = []
    upload = files.Upload(
        "Upload", lambda file, content: heard.append((file.name, content)), heard.append
    )
    for chunks in [b"12", b"34"], [], [bytes(2**20), b"5", b"6"]:
        encoded = (f"chunk {base64.b64encode(each).decode()}" for each in chunks)
        for action in 'begin {"name": "my file", "size": 4}', *encoded, "end":
            upload.hear(action)
    assert heard[:2] == [("my file", b"1234"), ("my file", b"")]
    assert ["was not taken" in each for each in heard[2:]] == [True]


def test_of_what_a_browser_has_kept_only_runs_are_taken():
    run, sweep = (
        (SAVED / f"format-1-{name}.json").read_text("utf-8") for name in ("run", "failures")
    )
    kept = {"run": run, "sweep": sweep, "cut": run[:999], "odd": json.dumps({"format": 99})}
    assert list(kept_results(kept)) == ["run"]
