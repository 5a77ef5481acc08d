"""What is left of one job when a viewer goes on to the next."""

import pytest

import memexp_engine as mx
from memexp.widgets.pin_chips import differences, told_apart

from ..readers.test_temperatures import IONS
from .test_sessions import link_of, table
from .viewer import Viewer

KEPT = "Kept from your former files"


def test_the_settings_of_former_files_are_listed_until_they_are_changed():
    viewer = Viewer("data")
    viewer.act("Time of one frame", "0.5")
    viewer.upload("Upload a trajectory", ("first.csv", table(0)))
    viewer.act("Length of one unit", "2")
    assert KEPT not in viewer.until("Converged.").html
    viewer.upload("Upload a trajectory", ("second.csv", table(1)))
    viewer.until(f"{KEPT}: Time of one frame = 0.5; Length of one unit = 2.")
    viewer = Viewer("data", viewer.leave()).until(KEPT)
    viewer.act("Length of one unit (", "3")
    viewer.until(f"{KEPT}: Time of one frame = 0.5.").act(">Clear the settings<")
    viewer.until(lambda: KEPT not in viewer.html).act("Time of one frame", "4")
    viewer.act(">Remove<")
    viewer.upload("Upload a trajectory", ("third.csv", table(2)))
    viewer.until(f"{KEPT}: Time of one frame = 4.")


def test_tracks_that_are_read_as_a_time_series_lead_back():
    viewer = Viewer("data")
    viewer.act("Kind of data", "Time series")
    viewer.upload("Upload a trajectory", ("tracks.csv", table(0)))
    viewer.until("choose “Trajectory”").act("Kind of data", "Trajectory")
    viewer.until("Converged.")


@pytest.mark.slow
def test_a_sweep_offers_the_axes_of_a_conductivity_and_names_none_for_a_mean():
    link = f"sweep?model={link_of(IONS)}&T=400,600&samples=512,512&axis=z&quantity="
    viewer = Viewer(link + "conductivity").until("<table")
    assert 'aria-label="Axis"' in viewer.html
    assert "along z" in viewer.html
    viewer = Viewer(link + "haven_ratio").until("<table")
    assert "along z" not in viewer.html
    done = mx.sweep(mx.lattice_model(IONS), {"T": [400, 600]}, samples=512, seed=1)
    with pytest.raises(mx.InputError, match="no value along one axis"):
        done.plot("haven_ratio", axis="z")


def test_pins_of_an_edited_file_are_labelled_by_the_edit_if_that_is_short():
    def labels(*texts):
        return differences(told_apart([({"model": "mine"}, text) for text in texts]))

    lower = IONS.replace("0.4", "0.3")
    assert labels(IONS, lower) == ["file=“barrier = 0.4”", "file=“barrier = 0.3”"]
    assert labels(IONS, IONS) == ["this state"] * 2
    for other in IONS + "disorder = 0.1", IONS.replace("size = 4", "size = 6"):
        assert labels(IONS, other, IONS) == ["file=1", "file=2", "file=1"]


def test_a_plan_has_the_pages_own_powers_of_ten():
    viewer = Viewer(f"build?model={link_of(IONS)}&precision=0.2").until("Plan a run")
    viewer.act("Plan a run")
    plan = viewer.parts[viewer.until("Copy to submit").find("Copy to submit")]["html"]
    assert (") × 10" in plan, ")e" in plan) == (True, False)
    viewer.leave()
