"""Reels of the film: whole, at a pace that can be followed, and shared."""

import numpy as np
import pytest

from memexp_engine.runs.live import Film, Hub, Setup
from memexp_engine.runs.pool import Pool

from .test_run import wait_until


def reel_after(film, number):
    wait_until(lambda: film.error or film.after(number), 90)
    assert film.error is None
    return film.after(number)


def moving_reel(film):
    reel = reel_after(film, -1)
    while not reel.frame_time:
        reel = reel_after(film, reel.number)
    return reel


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("lattice-gas", {"coverage": 0.9}),
        ("lattice-gas", {"size": 10, "coverage": 0.01}),
        ("brownian", {}),
        ("fluid", {"particles": 108}),
    ],
)
def test_reels_join_up_and_move_little_from_frame_to_frame(model, values):
    film = Film(Setup.of(model, values, seed=1), Pool(1))
    first = moving_reel(film)
    second = reel_after(film, first.number)
    np.testing.assert_array_equal(second.frames[0], first.frames[-1])
    assert (len(second.frames) - 1) / second.rate == pytest.approx(2, abs=0.25)
    box, steps = np.array(second.picture.box), np.diff(second.frames, axis=0)
    distances = np.linalg.norm(steps - box * np.rint(steps / box), axis=2)
    assert 0.5 < second.rate * distances.mean() / second.picture.radius < 10  # radii a second


def test_a_large_system_shows_a_corner():
    reel = moving_reel(Film(Setup.of("lattice-gas", {"size": 128}, seed=1), Pool(1)))
    assert 2400 < len(reel.shown) < 2900
    assert (reel.frames <= reel.window).all(axis=2).any(axis=0).all()


def test_viewers_share_a_film_that_rests_while_nobody_asks():
    hub, setup = Hub(1), Setup.of("lattice-gas", {}, seed=1)
    run = hub.run_for(setup)
    film = hub.film_of(run)
    reel = moving_reel(film)
    assert hub.film_of(hub.run_for(setup)).after(reel.number - 1) is reel
    wait_until(lambda: not film.active, 10)
    assert run.snapshot is None
