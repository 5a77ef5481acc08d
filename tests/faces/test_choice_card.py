import json

import memexp_engine as mx
from memexp_engine.figures.numbers import written

from ..analysis.test_tensor import TILTED, walk
from .viewer import Viewer

MENU = 'aria-label="Plot"'


def charts(viewer):
    found = (viewer.parts[name].get("chart") for name in viewer._shown())
    return {(each := json.loads(text))["title"]: each for text in found if text}


def drawn(viewer, title):
    def has_points():
        return any(each["columns"]["x"] for each in charts(viewer).get(title, {}).get("layers", ()))

    return charts(viewer.until(has_points))[title]


def test_one_card_holds_a_models_own_plots_and_the_spectrum():
    viewer = Viewer("?model=brownian&samples=4096&details=1").until(MENU)
    assert "Spectrum" not in charts(viewer)
    viewer.act(MENU, "Spectrum")
    assert drawn(viewer, "Spectrum")["x"]["log"]
    assert "Tensor" not in viewer.html
    viewer.leave()


def test_a_lattice_file_adds_its_tensor_and_its_equilibrium():
    result = mx.simulate(mx.lattice_model(TILTED), samples=2048, seed=1)
    viewer = Viewer("build?samples=256").until("Keep and share")
    viewer.upload("Open a file or a CIF", ("run.json", result.to_json().encode()))
    viewer.act("Fourth plot", "Spectrum and others")
    viewer.until(">Tensor<").act(MENU, "Tensor")
    viewer.until("A saved run")
    assert not drawn(viewer, "Tensor")["x"]["log"]
    assert str(result.tracer.tensor.principal[0].D) in viewer.html
    viewer.act(MENU, "Equilibrium")
    viewer.until("<h2>Equilibrium")
    shown = viewer.parts[viewer.find("<h2>Equilibrium")]["html"]
    assert written(result.observables.chemical_potential) in shown
    assert "Occupancy of A" in shown
    assert not charts(viewer).keys() & {"Tensor", "Spectrum"}
    viewer.leave()


def test_a_live_run_has_its_tensor_too():
    viewer = Viewer(f"?model={mx.lattice_model(TILTED).link_name()}&samples=2048&axis=x&details=1")
    viewer.until(">Tensor<").act(MENU, "Tensor")
    assert len(drawn(viewer, "Tensor")["layers"]) == 3
    viewer.leave()


def test_the_data_page_has_the_same_card():
    lines = (
        f"{particle},{frame},{x},{y},{z}"
        for frame, row in enumerate(walk(1, [2, 1, 0.5], frames=200))
        for particle, (x, y, z) in enumerate(row)
    )
    viewer = Viewer("data").until('type="file"')
    table = "\n".join(["particle,frame,x,y,z", *lines]).encode()
    viewer.upload('type="file"', ("tracks.csv", table))
    drawn(viewer, "Spectrum")
    viewer.act(MENU, "Tensor")
    assert len(drawn(viewer, "Tensor")["layers"]) == 6
    viewer.leave()
