"""Turns the correlator's sums into a Channel: curves, estimates and a verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...kernels.jit import Array
from ...results.channel import Channel, Curves, Ending, Identity
from ...results.values import Estimate
from ..correlation.correlator import Tally
from .endings import FURTHER_BINS
from .expansion import EDGES, Expansion, bin_times, expand, with_drift_correlation
from .exponent import Memory
from .partial_sums import PartialSums
from .plateau import Plateau, find_plateau
from .regression import msd_regressions
from .routes import route_costs
from .spectrum import KnownLimit, spectrum
from .verdict import MESSAGES, judge

_LESS_NOISY = 0.8  # the ratio of errors below which drift correlation is preferred
_AGEING = 5.0  # errors by which the halves of a run must differ


@dataclass(frozen=True)
class Motion:
    """The sums of one channel, and what gives them meaning."""

    identity: Identity
    tally: Tally
    tau0: float
    drift: Tally | None = None  # of the drift integral δA, in reversible hop dynamics
    dmf: Mapping[str | None, Estimate] = field(default_factory=dict)  # by axis; None for all
    slowest_waves: Array | None = None  # their rates of decay by axis, in a periodic box
    hopping: bool = False  # whether the dynamics are known to be reversible hops
    diagonals: Tally | None = None  # along x + y and so on, where the tensor is wanted
    drift_diagonals: Tally | None = None


class Component:
    """A motion along one axis, or along all of them."""

    def __init__(self, motion: Motion, axis: str | None = None) -> None:
        self._motion, self._axis, self._dmf = motion, axis, motion.dmf.get(axis)
        every_axis = range(motion.tally.sums.shape[3])
        self._axes = [motion.identity.directions.index(axis)] if axis else list(every_axis)
        self._to_D = 1 / (2 * len(self._axes) * motion.tau0)
        self._plain = expand(motion.tally, self._axes, motion.identity.prefactor)

    @cached_property
    def _best(self) -> Expansion:
        """Drift correlation if its partial sums are less noisy at the middle lags."""
        motion, plain = self._motion, self._plain
        if motion.drift is None:
            return plain
        integral = expand(motion.drift, self._axes, motion.identity.prefactor)
        drift, middle = with_drift_correlation(plain, integral), slice(len(plain.lags) // 3, None)
        gains = drift.S.error[middle] < _LESS_NOISY * plain.S.error[middle]
        return drift if gains.mean() > 0.5 else plain

    @property
    def longest_tail(self) -> float:
        """The decay time of the box's slowest wave, in intervals. Axes count by their rates."""
        waves = self._motion.slowest_waves
        rate = 0 if waves is None else (waves[self._axes] if self._axis else waves).mean()
        return float(1 / rate) if rate > 0 else np.inf

    def partial_sums(self) -> PartialSums:
        best = self._best
        series, least_errors = best.S.weighted(best.binning), best.binning @ best.gaussian_error
        return PartialSums(best.edges, series, least_errors)

    def memory(self) -> Memory:
        return Memory(self._best, self._motion.tau0)

    def regressions(self) -> list[Estimate]:
        return msd_regressions(self._plain, self._to_D)

    def costs(self, channel: Channel, spent: float) -> dict[str, float | None]:
        assert channel.cutoff
        limit, cutoff = channel.D.value / self._to_D, channel.cutoff / self._motion.tau0
        noise = channel.D.error / self._to_D
        return route_costs(self._plain, self._best, limit, noise, cutoff, spent)

    @property
    def limit(self) -> Estimate:
        """The coefficient alone, for a cross term that may be zero and needs no verdict."""
        if not self._best.S.shares.any():
            return self._estimate(self._best.S.value[-1], 0)
        plateau = find_plateau(self.partial_sums(), self.longest_tail)
        return self._estimate(plateau.limit, plateau.error)

    @cached_property
    def channel(self) -> Channel:
        best, plain = self._best, self._plain
        leading = self._estimate(plain.C.value[0], plain.C.error[0])
        still = Channel(
            **vars(self._motion.identity),
            D=leading,
            D_msd=leading,
            D_dmf=self._dmf or leading,
            D_leading=leading,
            D_over_dmf=None,
            exponent=None,
            converged=False,
            status="frozen",
            message=MESSAGES["frozen"],
            cutoff=None,
            power_law=None,
            estimator="displacements" if best is plain else "drift correlation",
            generalised_dmf=self._dmf is None,
            curves=self._curves(best),
            plain_curves=None if best is plain else self._curves(plain),
        )
        if not leading.value:
            return still

        sums = self.partial_sums()
        plateau = find_plateau(sums, self.longest_tail)
        values = self._motion.tally.counts[:, 0, :, 0].sum() * len(self._axes)
        status, message = judge(sums, plateau, values)
        if status == "converged" and self._is_ageing(plateau):
            status, message = "not stationary", MESSAGES["not stationary"]
        cutoff = min(plateau.onset + 2, len(sums.values) - 1)
        D, law = self._estimate(plateau.limit, plateau.error), self.memory().power_law()
        settled = KnownLimit(sums, plateau, sums.edges[cutoff]) if status == "converged" else None
        return replace(
            still,
            curves=self._with_spectrum(still.curves, settled),
            D=D,
            D_msd=self._msd_slope(sums, plateau, cutoff),
            # The two rise and fall together, so adding their errors is on the safe side.
            D_over_dmf=D / still.D_dmf if still.D_dmf.value else None,
            exponent=law.exponent if law else None,
            converged=status == "converged",
            status=status,
            message=message,
            cutoff=float(sums.edges[cutoff] * self._motion.tau0),
            power_law=law,
            longest_lag=float(sums.edges[-1] * self._motion.tau0),
            ending=self._ending(plateau, cutoff),
        )

    def _with_spectrum(self, curves: Curves, settled: KnownLimit | None) -> Curves:
        mean_field = self._dmf.value / self._to_D if self._dmf else None
        omega, value, error = spectrum(self._best, settled, self._motion.hopping, mean_field)
        return replace(
            curves,
            omega=omega / self._motion.tau0,
            D_omega=value * self._to_D,
            D_omega_error=error * self._to_D,
        )

    def _ending(self, plateau: Plateau, cutoff: int) -> Ending | None:
        if not plateau.weights:
            return None
        first = plateau.fit_start
        S = plateau.fit[: max(cutoff - first, 0) + FURTHER_BINS]
        t = bin_times(EDGES[first : first + len(S) + 1]).mean(axis=0) * self._motion.tau0
        ranked = sorted(plateau.weights.items(), key=lambda each: -each[1])
        return Ending({kind: round(share, 2) for kind, share in ranked if round(share, 2)}, t, S)

    def _estimate(self, partial_sum: float, error: float) -> Estimate:
        return Estimate(float(partial_sum * self._to_D), float(error * self._to_D))

    def _curves(self, expansion: Expansion) -> Curves:
        tau0 = float(self._motion.tau0)
        return Curves(
            t=expansion.lags * tau0,
            width=expansion.widths * tau0,
            C=expansion.C.value,
            C_error=expansion.C.error,
            S=expansion.S.value,
            S_error=expansion.S.error,
            msd_t=expansion.msd_lags * tau0,
            msd=expansion.msd.value,
            msd_error=expansion.msd.error,
            S_to_D=self._to_D,
        )

    def _msd_slope(self, sums: PartialSums, plateau: Plateau, cutoff: int) -> Estimate | None:
        """The slope of the directly measured MSD over the octave after the cut-off."""
        lags, msd = self._plain.msd_lags, self._plain.msd
        if len(lags) < 3:
            return None
        early = min(int(np.searchsorted(lags, sums.edges[cutoff])), len(lags) - 3)
        slope = (msd[early + 2] - msd[early]) * (1 / (lags[early + 2] - lags[early]))
        # A slope does not extrapolate, so what remains of the tail belongs in its error.
        error = np.hypot(slope.error, plateau.remainders[cutoff : cutoff + 2].mean())
        return self._estimate(float(slope.value), error)

    def _is_ageing(self, plateau: Plateau) -> bool:
        """Whether the leading term differs between the halves of the run, enough to matter."""
        shares = self._plain.C.shares[..., 0]
        half = len(shares) // 2
        change = shares[-half:].sum() - shares[:half].sum()
        # Neighbouring batches share a trend, so their differences measure the noise alone.
        between_batches = np.diff(shares.sum(axis=1)).var() * half
        by_stream = shares[-half:].sum(axis=0) - shares[:half].sum(axis=0)
        noise = np.sqrt(max(between_batches, by_stream.var() * len(by_stream)))
        matters = abs(change) / self._plain.C.value[0] > plateau.error / plateau.limit
        return bool(abs(change) > _AGEING * noise and matters)
