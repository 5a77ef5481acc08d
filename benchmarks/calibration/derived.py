"""Whether the errors of the further answers hold.

python -m benchmarks.calibration.derived [XDATCAR]

Each line gives the share of files whose ±1.96 errors cover the truth, the stated error over the
true scatter, and the bias. Given kinisi's Li₆PS₅Cl XDATCAR, it also compares with kinisi.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import memexp_engine as mx

from . import walks

Row = tuple[str, mx.Estimate | None, float]  # a name, what was found, and the truth
KB, CHARGE = 1.380649e-23, 1.602176634e-19


def filmed(
    frames: int, tracks: int, seed: int, noise: float = 0.5, missed: float = 0, exposed: int = 1
) -> np.ndarray:
    """D = 0.5. The shutter is open for `exposed` of each frame's 16 parts."""
    rng = np.random.default_rng(seed)
    parts = 16 if exposed > 1 else 1
    path = rng.normal(0, parts**-0.5, (frames * parts, tracks, 2)).cumsum(axis=0)
    seen = path.reshape(frames, parts, tracks, 2)[:, :exposed].mean(axis=1)
    seen += rng.normal(0, noise, seen.shape) + rng.uniform(0, 500, (tracks, 2))
    seen[rng.random((frames, tracks)) < missed] = np.nan
    # Tracks come one after another, so that the film is long enough however short they are.
    film = np.full((max(frames, 12), tracks, 2), np.nan)
    for first, which in (0, np.s_[::2]), (len(film) - frames, np.s_[1::2]):
        film[first : first + frames, which] = seen[:, which]
    return film


def of_tracks(frames: int, tracks: int, seed: int, **camera: float) -> Iterator[Row]:
    result = mx.analyze(
        filmed(frames, tracks, seed, **camera), exposure=camera.get("exposed", 0) / 16 or None
    )
    yield "D_free", result.tracer.D_free, 0.5
    yield "localisation error", result.observables.localisation_error, camera.get("noise", 0.5)
    yield "α", result.observables.alpha, 1


def of_fractional(seed: int) -> Iterator[Row]:
    path = walks.fractional(0.3).positions(100, 100, 2, seed)
    result = mx.analyze(path + np.random.default_rng(seed + 1).normal(0, 0.7, path.shape))
    yield "α", result.observables.alpha, 0.6
    yield "D_free, which should be refused", result.tracer.D_free, 0


def salt(frames: int, seed: int) -> list:
    """Ten cations with D = 0.5 Å²/ps, and ten anions that follow half of each one's steps."""
    import ase

    cations, own = np.split(walks.free().positions(frames, 20, 3, seed), 2, axis=1)
    images = np.hstack([cations, 0.5 * cations + own])
    return [ase.Atoms("Na10Cl10", each, cell=[30, 30, 30], pbc=True) for each in images]


PER_CHARGE_D = CHARGE**2 * 1e-8 / (27e-27 * KB * 1000)  # S/m for a unit charge with 1 Å²/ps


def of_salt(seed: int) -> Iterator[Row]:
    result = mx.analyze(
        salt(4000, seed), 1, time_unit="ps", charge={"Na": 1, "Cl": -1}, temperature=1000
    )
    yield "conductivity", result.transport.conductivity.D, PER_CHARGE_D * 10 * 0.5 * 1.25
    yield "Nernst–Einstein", result.observables.nernst_einstein, PER_CHARGE_D * 10 * 0.5 * 2.25
    yield "transference number", result.observables.transference_Na, 0.5 / 1.25
    yield "Onsager cross term", result.onsager.Na.Cl.D, 10 * 0.25 / 20


def of_temperatures(seed: int) -> Iterator[Row]:
    def D(kelvin: float) -> float:
        return np.exp(-0.3 * CHARGE / (KB * kelvin))

    kelvins = [600, 800, 1000, 1200]
    runs = [
        walks.caged(3).positions(2000, 30, 3, 4 * seed + at) * np.sqrt(2 * D(each))
        for at, each in enumerate(kelvins)
    ]
    fit = mx.analyze(runs, temperature=kelvins).fit
    yield "activation energy", fit["activation_energy"], 0.3
    yield "D at 300 K", fit["D_extrapolated"], D(300)


def of_flux(seed: int) -> Iterator[Row]:
    import stacie

    heat, mass = (
        np.diff(walks.persistent(time).positions(20_001, 1, 3, 2 * seed + at)[:, 0], axis=0)
        for at, time in enumerate((8, 15))
    )
    given, truth = {"units": "lj", "volume": 1, "temperature": 1, "dt": 1}, walks.persistent(8).D
    yield "viscosity", mx.flux(heat, kind="stress", **given).main.D, truth
    mixed = np.hstack([heat + 3 * mass, mass])
    yield "heat, projected", mx.flux(mixed, kind="heat", **given).main.D, truth
    found = stacie.estimate_acint(stacie.compute_spectrum(heat.T), stacie.LorentzModel())
    yield "viscosity by STACIE", mx.Estimate(found.acint, found.acint_std), truth


CASES: dict[str, tuple[Callable[[int], Iterator[Row]], int]] = {
    "1 track of 50": (partial(of_tracks, 50, 1), 600),
    "1 track of 300": (partial(of_tracks, 300, 1), 400),
    "1 track of 300, a fifth missed": (partial(of_tracks, 300, 1, missed=0.2), 400),
    "10 tracks of 30, blurred": (partial(of_tracks, 30, 10, exposed=12), 400),
    "200 tracks of 10, noise of 1.5 steps": (partial(of_tracks, 10, 200, noise=1.5), 400),
    "2,000 tracks of 8, a fifth missed": (partial(of_tracks, 8, 2000, missed=0.2), 300),
    "100,000 tracks of 4": (partial(of_tracks, 4, 100_000), 120),
    "fractional, α = 0.6, with noise": (of_fractional, 200),
    "a salt": (of_salt, 400),
    "four temperatures": (of_temperatures, 60),
    "a flux of 20,000 rows": (of_flux, 60),
}


def _rows(name: str, seed: int) -> list[Row]:
    return list(CASES[name][0](seed))


def against_kinisi(path: str) -> None:
    import scipp
    from ase.io import read
    from kinisi.analyze import DiffusionAnalyzer

    ours = mx.analyze(path, 0.1, select="Li", time_unit="ps").read("D_T_cm2_s")
    step, skip = scipp.scalar(2.0, unit="fs"), scipp.scalar(50, unit="dimensionless")
    theirs = DiffusionAnalyzer.from_ase(
        read(path, ":", "vasp-xdatcar"), "Li", step, skip, progress=False
    )
    theirs.diffusion(scipp.scalar(3000.0, unit="fs"), progress=False)
    samples = theirs.D.values
    print(f"D_T in cm²/s: memexp {ours}, kinisi {mx.Estimate(samples.mean(), samples.std())}")


if __name__ == "__main__":
    for path in sys.argv[1:]:
        against_kinisi(path)
    with ProcessPoolExecutor() as pool:
        for name, (_, files) in CASES.items():
            found = defaultdict(list)
            for rows in pool.map(partial(_rows, name), range(files), chunksize=10):
                for quantity, estimate, truth in rows:
                    found[quantity] += (
                        [(estimate.value - truth, estimate.error, truth)] if estimate else []
                    )
            print(name, flush=True)
            for quantity, rows in found.items():
                print(f"  {quantity}: given in {len(rows)} of {files}", end="")
                if len(rows) > 10:
                    miss, error, truth = np.transpose(rows)
                    ratio, covered = (
                        np.sqrt(np.mean(error**2) / np.mean(miss**2)),
                        np.mean(np.abs(miss) < 1.96 * error),
                    )
                    print(f", covers {covered:.0%}, ratio {ratio:.2f}", end="")
                    print(f", bias {np.mean(miss / truth):+.1%}", end="")
                print()
