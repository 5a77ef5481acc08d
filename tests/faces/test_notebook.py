"""`memexp.live`, with the browser's part played by the test."""

import json
import sys
import threading
import time

import numpy as np
import pytest

import memexp
from memexp.hosts.notebook.files import page_files
from memexp.hosts.notebook.host import HOST
from memexp_engine.models.lattice.files.model import examples

from .viewer import Viewer


class Swimmers(memexp.Walk):
    speed = memexp.Quantity(1.0, bounds=(0.1, 5), step=0.1, doc="Length of a step")

    def start(self, rng):
        return np.zeros(self.walkers)

    def step(self, state, rng):
        return self.speed * rng.normal(size=(self.walkers, 2))


class Cell(Viewer):
    """One view of a widget."""

    def __init__(self, widget):
        self.kept, self.parts, self._number, self.widget = {}, {}, 0, widget
        widget.comm.send = lambda data, buffers: self.send(data["content"]["text"])
        self.tell("shown")
        self._say("hello", fragment="")

    def tell(self, kind, **fields):
        content = {"kind": kind, "view": id(self), **fields}
        self.widget.comm.handle_msg(
            {"content": {"data": {"method": "custom", "content": content}}, "buffers": []}
        )

    def _say(self, kind, **fields):
        self.tell("said", text=json.dumps({"kind": kind, **fields}))

    def until(self, condition):
        def met():
            with HOST.lock:
                self._say("drawn", number=self._number)
                return condition in self.html if isinstance(condition, str) else condition()

        wait_for(met)
        return self


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def at_work():
    return [each for each in threading.enumerate() if each.name.startswith("memexp-")]


@pytest.fixture
def live():
    opened = []
    yield lambda *model, **values: opened.append(memexp.live(*model, **values)) or opened[-1]
    for widget in opened:
        widget.close()


def test_a_page_that_is_never_shown_has_the_numbers_of_simulate(live):
    expected = memexp.simulate("lattice-gas", coverage=0.3, samples=4096, seed=5)
    for page in (
        live("lattice-gas", coverage=0.3, samples=4096, seed=5),
        live(expected, samples=4096),
    ):
        wait_for(lambda page=page: page.result.samples == expected.samples)
        assert page.result.tracer.D == expected.tracer.D


def test_a_lattice_file_is_read(live, tmp_path):
    text = next(iter(examples().values()))
    (tmp_path / "own.toml").write_text(text, encoding="utf-8")
    assert memexp.load_model(tmp_path / "own.toml") is live(tmp_path / "own.toml")._run.state.model


def test_a_class_of_the_notebook_runs_and_its_pins_lead_back_to_it(live):
    cell = Cell(page := live(Swimmers, speed=2, precision=0.05)).until("Converged")
    assert page.result.parameters["speed"] == 2
    cell.act(">Pin<")
    cell.act("Go back to this run", f"open {next(iter(cell.kept))}")
    cell.until("A saved run.")


def test_two_pages_of_one_state_pause_apart_and_closed_ones_stop(live):
    before = set(at_work())
    first, second = (live(Swimmers, precision=1e-5) for _ in range(2))
    paused = first.result and Cell(first)
    paused.act(">Pause<")
    samples = first.result.samples
    wait_for(lambda: second.result.samples > samples)
    assert first.result.samples == samples
    first.close()
    second.close()
    wait_for(lambda: set(at_work()) <= before)
    assert second.result.samples > samples


def test_a_page_rests_while_it_is_not_shown_and_is_then_sent_whole(live):
    page = live(Swimmers, precision=1e-5)
    old = page.result and Cell(page).until(">Pause<")
    old.tell("gone")
    samples = page.result.samples
    assert not page._run.subscription.running
    Cell(page).until(">Pause<")
    old.tell("gone")  # which no longer counts
    wait_for(lambda: page.result.samples > samples)


def test_a_saved_notebook_holds_none_of_the_page(live):
    assert len(json.dumps(live(Swimmers).get_state())) < 6000 < len(str(page_files()))


def test_bad_input_and_a_missing_extra_get_one_line(monkeypatch):
    with pytest.raises(memexp.InputError, match="temperature"):
        memexp.live("ow110", temprature=700)
    monkeypatch.setitem(sys.modules, "anywidget", None)
    with pytest.raises(memexp.InputError, match=r"^[^\n]*pip install anywidget$"):
        memexp.live("ow110")
