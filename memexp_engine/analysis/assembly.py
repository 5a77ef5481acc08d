"""The one way from a source's sums to a Result, for runs and files alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..kernels.jit import Array
from ..results.channel import OWN_DIRECTIONS, Channel
from ..results.result import Facts, Reading, Readings, Result
from ..results.tensor import Tensor
from ..results.values import Estimate, Observable
from ..results.windows import Windows, check_windows, window_name
from ..units import Units
from .derived.customary import in_customary_unit
from .derived.drag import drag_ratio
from .derived.electrolyte import electrolyte
from .derived.haven import haven_ratio, noise_correlation
from .estimators.motion import Component, Motion
from .estimators.tensor import tensor
from .mixture import Mixture

Caveat = Callable[[Channel, str | None], Channel]
"""Changes the verdict on a channel, whole or along one axis, by what only its source knows."""
_WITHOUT_PLATEAU = "noisy", "long memory", "anomalous", "confined"  # a wide scatter mimics each
_WRONG_STATE = "rare events", "doubtful data"  # of a model; its averages are then as unsure as D


@dataclass(eq=False)
class Analysis:
    """A source fills in the fields. Each channel is estimated when it is first asked for."""

    facts: Facts
    motions: Mapping[str, Motion]
    caveats: Sequence[Caveat] = ()
    remarks: Sequence[str] = ()  # warnings to follow those about provisional numbers
    mixture: Mixture = field(default_factory=lambda: Mixture({}))
    haven: bool = False  # whether D_T / D_cm is to be among the observables
    charges: Mapping[str, float] = field(default_factory=dict)  # by species, times √(e²/VkT)
    customary: Units | None = None  # in which D is to stand as well
    force: Array | None = None  # in kT for each length, if Einstein's velocity is to be given
    drag: bool = False  # whether the drag ratio is, where two species move by vacancies
    _components: dict[tuple[str, str | None], Component] = field(default_factory=dict)
    _tensors: dict[str, Tensor] = field(default_factory=dict, init=False)

    @cached_property
    def result(self) -> Result:
        return self.along("xyz")

    @cached_property
    def without_axes(self) -> Result:
        return self.along("")

    def along(self, axes: str) -> Result:
        """The result with only some of its axes, which saves a live page most of the work."""
        facts, channels = self.facts, {name: self.with_axes(name, axes) for name in self.motions}
        tracer, collective = channels.get("tracer"), channels.get("collective")
        transport = {name: each for name, each in channels.items() if each.is_flux}
        species, derived = self.mixture.species(channels), {}
        if facts.model and tracer and tracer.status in _WRONG_STATE:
            facts = replace(
                facts, xi_converged=False, provisional_observables=(*facts.observables,)
            )
        if self.haven and tracer and collective and collective.converged and tracer.converged:
            sums = (self.component(name).partial_sums().series for name in ("tracer", "collective"))
            ratio = haven_ratio(tracer.D, collective.D, facts.particles, noise_correlation(*sums))
            derived["haven_ratio"] = Observable("Haven ratio"), Reading(ratio)
        if self.charges and "conductivity" in transport:
            derived |= electrolyte(self.charges, species, transport["conductivity"])
        if self.force is not None:
            derived["einstein_velocity"] = self._einstein(self.force)
        if self.drag and len(species) == 2:
            derived |= self._drag(channels)
        if self.customary and tracer:
            derived |= in_customary_unit(tracer, species, facts.units, self.customary)
        facts = facts.with_readings(derived)
        coefficients = {name: each.D for name, each in transport.items()}
        result = Result(
            **vars(replace(facts, observables={**facts.observables, **coefficients})),
            tracer=tracer,
            collective=collective,
            D_C=facts.xi * collective.D if facts.xi and collective else None,
            transport=transport,
            species=species,
            onsager=self.mixture.onsager(channels),
        )
        warnings = dict.fromkeys((*facts.warnings, *result.provisional, *self.remarks))
        return replace(result, warnings=tuple(warnings))

    def _einstein(self, force: Array) -> tuple[Observable, Reading]:
        """qE·D_cm/kT, with the run's own D_cm along the field."""
        units, size = self.facts.units, float(np.linalg.norm(force)) or 1
        along = {axis: each for axis, each in zip("xyz", force.tolist(), strict=False) if each}
        channel = self.with_axes("collective", "xyz" if len(along) > 1 else "".join(along))
        parts = [(each**2, channel.axes[axis].D) for axis, each in along.items()]
        converged = all(channel.axes[axis].converged for axis in along)
        if channel.tensor:
            entries = channel.tensor.entries.items()
            parts += [(2 * along.get(ab[0], 0) * along.get(ab[1], 0), D) for ab, D in entries]
        value = sum(share * each.value for share, each in parts) / size
        # The entries of a tensor share their noise, so their errors are simply added.
        error = sum(abs(share) * each.error for share, each in parts) / size
        words = Observable("Einstein's qE·D_cm/kT", f"{units.length}/{units.time}")
        return words, Reading(Estimate(value, error), converged)

    def _drag(self, channels: Mapping[str, Channel]) -> Readings:
        """Of the rarer species."""
        counts, pairs = self.mixture.counts, self.mixture.pairs
        solute = min(reversed([*counts]), key=counts.__getitem__)
        names = pairs[solute, solute], next(name for (a, b), name in pairs.items() if a != b)
        row = self.mixture.onsager(channels)[solute]
        own, cross = row.pop(solute), row.popitem()[1]
        if not own.D.value > 0:
            return {}
        one, other = (self.component(name).partial_sums().series for name in names)
        # The two are extrapolated apart, so only a part of their errors is shared.
        ratio = drag_ratio(own.D, cross.D, 0.8 * noise_correlation(one, other * -1.0))
        return {
            "drag": (Observable(f"Drag of {solute} by vacancies"), Reading(ratio, cross.converged))
        }

    def fitted_in(self, windows: Windows) -> "Analysis":
        """The same analysis, with these windows for its power laws and automatic ones elsewhere."""
        if windows == self.facts.fit_windows:
            return self
        check_windows(windows, {a: each.identity.directions for a, each in self.motions.items()})
        return replace(self, facts=replace(self.facts, fit_windows=windows))

    def component(self, name: str, axis: str | None = None) -> Component:
        if (name, axis) not in self._components:
            self._components[name, axis] = Component(self.motions[name], axis)
        return self._components[name, axis]

    def channel(self, name: str, axis: str | None = None) -> Channel:
        axis = axis if len(self.motions[name].identity.directions) > 1 else None
        channel = self.component(name, axis).channel
        if window := self.facts.fit_windows.get(window_name(name, axis)):
            law = self.component(name, axis).memory().power_law(window)
            channel = replace(channel, power_law=law, exponent=law.exponent if law else None)
        return self._judged(channel, axis)

    def _judged(self, channel: Channel, axis: str | None = None) -> Channel:
        for caveat in self.caveats:
            channel = caveat(channel, axis)
        return channel

    def with_axes(self, name: str, axes: str) -> Channel:
        """With all its axes it has its tensor, too."""
        whole, motion = self.channel(name), self.motions[name]
        along = {axis: self.channel(name, axis) for axis in whole.directions if axis in axes}
        explained = {
            axis: replace(each, status="noisy", message=OWN_DIRECTIONS)
            for axis, each in along.items()
            if self.facts.model
            and each.status in _WITHOUT_PLATEAU
            and _replicas_differ(whole, each)
        }
        if not (motion.diagonals and len(along) == len(whole.directions) > 1):
            return replace(whole, axes=along | explained)
        if name not in self._tensors:
            self._tensors[name] = tensor(motion, along, self._judged)
        return replace(whole, axes=along | explained, tensor=self._tensors[name])


def _replicas_differ(whole: Channel, along: Channel) -> bool:
    """Whether what one replica lacks along this axis, it has along another.

    The error of the mean over d axes is otherwise at least 1/d of that along any one.
    """
    return along.D_leading.error > 2 * len(whole.directions) * whole.D_leading.error
