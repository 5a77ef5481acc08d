"""The pages lose nothing and show nothing stale. They run here without threads or a server."""

import html
import json
import re
import threading

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp.pages.sweep import page as sweep_page
from memexp.widgets import state
from memexp_engine.models.lattice_files import examples
from memexp_engine.runs.live import Goal, Hub, Setup, Subscription, hub
from memexp_engine.runs.live.footprint import footprint

from ..readers.conftest import as_table
from ..runs.test_run import wait_until
from .viewer import Viewer

FILE = """title = "Mine"
[parameters]
w = { value = 1, bounds = [0.5, 4] }  # the rate
n = 1
[lattice]
type = "square"
size = 6
[species]
%s = { count = "n" }
[[hops]]
frequency = "%s * w"
"""


def answers(viewer):
    return dict(re.findall(r'class="value" data-name="([^"]*)">([^<]*)', viewer.html))


def editor(viewer):
    return viewer.parts[viewer.of_kind("editor")]["text"]


def link_of(text):
    return mx.lattice_model(text).link_name()


def test_a_page_runs_on_its_hosts_thread_alone():
    before = set(threading.enumerate())
    viewer = Viewer("?model=lattice-gas&size=8&precision=0.05").until("Converged to")
    assert "±" in answers(viewer)["D_T"]
    assert set(threading.enumerate()) <= before


def test_a_pin_shows_its_own_numbers_again_after_a_restart():
    viewer = Viewer("?model=lattice-gas&size=8&precision=0.05").until("Converged to")
    viewer.act(">Pin<")
    later = Viewer("?model=lattice-gas&coverage=0.9", viewer.leave())
    later.act("Go back to this run", re.search(r'data-action="(open [^"]*)', later.html)[1])
    assert answers(later.until(lambda: "±" in answers(later)["D_T"])) == answers(viewer)
    assert "A saved run" in later.html


def test_the_points_of_a_file_are_not_taken_for_those_of_its_edited_namesake():
    def swept(factor, kept):
        link = f"sweep?model={link_of(FILE % ('A', factor))}&w=1,2&precision=0.05"
        viewer = Viewer(link, kept).until("Done.")
        viewer.act("Keep and share")
        points = json.loads(viewer.download("JSON"))["points"]
        return [each["tracer"]["D_dmf"]["value"] for each in points], viewer.leave()

    first, kept = swept(1, {})
    assert [*first, *swept(3, kept)[0]] == pytest.approx([1, 2, 3, 6], rel=0.02)


@pytest.mark.slow
def test_a_cancelled_sweep_stays_as_it_is_on_reload_and_behind_its_link():
    viewer = Viewer("sweep?model=lattice-gas&size=8&coverage=0.2,0.6&precision=0.0001")
    viewer.until(lambda: viewer.html.count("<tr>") == 3 and " *<" not in viewer.html)
    viewer.act(">Cancel<")
    table = re.search("<table.*</table>", viewer.until("Cancelled.").html)[0]
    for kept in viewer.leave(), {}:
        assert table in Viewer(viewer.link, kept).until("Stopped where its link did").html


def test_an_exception_in_drawing_shows_and_dims_the_page(monkeypatch, caplog):
    monkeypatch.setattr(sweep_page, "plot_item", lambda *arguments: 1 / 0)
    viewer = Viewer("sweep?model=lattice-gas&size=8&coverage=0.2,0.6&precision=0.1")
    viewer.until("could not be shown, through a fault in memexp: ZeroDivisionError")
    assert "stale" in viewer.parts["main"]["look"]
    assert "A page failed" in caplog.text


def test_a_users_names_stay_text():
    text = FILE.replace("Mine", "<i>") % ("A", 1)
    tracks = as_table(walks.free().positions(99, 4, 2, 0))
    tracks["species"] = np.where(tracks.particle % 2, 'A"><b>', "B")
    viewer = Viewer("data")
    viewer.upload("Upload a trajectory", ("<i>.csv", tracks.to_csv(index=False).encode()))
    assert "A&#34;&gt;&lt;b&gt;" in viewer.until("±").html
    assert not re.search("<b>|<i>", viewer.html)
    for page in "", "build", "sweep":
        viewer = Viewer(f"{page}?model={link_of(text)}").until("±")
        assert not re.search("<b>|<i>", viewer.html)
        assert "<i>" in editor(viewer) if page == "build" else "&lt;i&gt;" in viewer.html


def test_builds_text_outlasts_an_example_a_wrong_file_the_menu_and_a_link():
    viewer, mine = Viewer("build"), FILE % ("A", 3)
    viewer.write(mine)
    viewer.act("<span>w</span>", "2")
    assert viewer.download("Download").decode() == mine.replace("value = 1", "value = 2.0")
    viewer.upload("Open a file", ("photo.png", b"\x89PNG\0"))
    assert ("is no lattice file" in viewer.html, editor(viewer)) == (True, mine)
    viewer.act('aria-label="Example"', examples()["fcc-vacancy"].split('"')[1])
    assert editor(viewer) == examples()["fcc-vacancy"]
    viewer.act("Back to my last text")
    assert (editor(viewer), "w=2" in viewer.link) == (mine, True)

    viewer.write(f"{mine}unfinished")
    viewer = Viewer("build", viewer.leave())
    assert editor(viewer) == f"{mine}unfinished"
    assert "w=2" in viewer.link
    viewer = Viewer("build?model=llzo", viewer.leave())
    assert editor(viewer) == examples()["llzo"]
    viewer.act("Back to my last text")
    assert editor(viewer) == f"{mine}unfinished"


def test_a_long_file_travels_after_the_hash_of_its_links():
    noise = (f"# {np.random.default_rng(line).bytes(60).hex()}\n" for line in range(300))
    viewer, long = Viewer("build"), FILE % ("A", 3) + "".join(noise)
    viewer.write(long)
    assert viewer.link.index("#") < 50
    assert editor(Viewer(viewer.link)) == long
    Viewer(html.unescape(re.search(r'href="(sweep[^"]*)', viewer.html)[1])).until("Mine: Tracer D")
    assert "cut off" in Viewer(viewer.link.partition("#")[0]).html


def table(seed, scale=1):
    return as_table(scale * walks.free().positions(600, 30, 2, seed)).to_csv(index=False).encode()


def test_an_upload_hides_the_old_result_keeps_the_settings_and_can_be_undone():
    viewer = Viewer("data")
    viewer.upload("Upload a trajectory", ("first.csv", table(0)))
    viewer.act("Time of one frame", "0.5")
    first = answers(viewer.until("Converged."))
    viewer.upload("Upload a trajectory", ("second.csv", table(1, 2)), end=False)
    assert ("Uploading." in viewer.html, "Converged" in viewer.html) == (True, False)
    viewer.act("Length of one unit", "10")
    viewer.act("Upload a trajectory", "end")
    second = answers(viewer.until("Converged."))
    assert float(second["D_T"].split()[0]) == pytest.approx(0.5 * 20**2 / 0.5, rel=0.05)

    again = Viewer("data", viewer.leave())  # as after a lost connection
    assert answers(again.until("Converged.")) == second
    again.act(">Undo<")
    again.until("first.csv").act("Length of one unit", "")
    assert answers(again.until("Converged.")) == first


def test_a_remedy_acts_though_its_advice_has_just_gone():
    viewer = Viewer("data")
    viewer.act("Try an example")
    advice = viewer.until(">Remove the drift</button>").find(">Remove the drift</button>")
    action = re.search(r'data-action="([^"]*)">Remove the drift', viewer.html)[1]
    viewer.act("Time of one frame", "0.04")
    viewer._say("action", part=advice, text=action)
    viewer.until(lambda: "Converged" in viewer.html and "removed" in viewer.html)
    assert "Remove the drift</button>" not in viewer.html


def test_a_slow_build_leaves_the_host_free_and_dims_the_old_numbers(monkeypatch):
    viewer = Viewer("?model=lattice-gas&size=8", threads=1).until("±")
    released, build = threading.Event(), state.Setup.of
    monkeypatch.setattr(state.Setup, "of", lambda *a, **b: released.wait(60) and build(*a, **b))
    viewer.act("<span>Coverage", "0.2")
    viewer.act("<span>Impurities", "0.1")
    assert "stale" in viewer.parts["main"]["look"]
    released.set()
    viewer.until(lambda: "coverage=0.2" in viewer.link and "impurities=0.1" in viewer.link)
    assert "stale" not in viewer.parts["main"]["look"]
    viewer.leave()


def test_idle_runs_are_kept_within_a_budget_of_bytes(monkeypatch):
    shared, sizes = Hub(2), []
    for seed in range(5):
        setup = Setup.of("lattice-gas", {"size": 64, "coverage": 0.001}, seed=seed)
        viewer = Subscription(shared, setup, Goal())
        wait_until(lambda viewer=viewer: viewer.phase == "sampling")
        viewer.pause()
        sizes.append(footprint(viewer.run))
        monkeypatch.setattr(hub, "IDLE_BYTES", budget := 2.5 * sizes[0])
    assert min(sizes) > 16 * 64**2
    assert max(sizes) <= footprint(shared._runs) <= budget < sum(sizes)
