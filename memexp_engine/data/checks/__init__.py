"""Checks of a user's data. Each returns a CheckResult, or None if it finds nothing."""

from . import clock, composition, motion, surroundings, tracks
from .context import CheckContext, serious_notices
from .options import idle_options

CHECKS = (
    serious_notices,
    clock.overridden_clock,
    clock.step_as_frame,
    tracks.wrapped,
    tracks.long_gaps,
    composition.unlike_replicas,
    composition.mixed_species,
    composition.atoms_of_molecules,
    motion.held_centre,
    motion.constant_axes,
    motion.steady_drift,
    motion.wandering,
    surroundings.recoiling_host,
    surroundings.uncharged_species,
    surroundings.unbalanced_charges,
    motion.rotation,
    motion.unlike_axes,
    tracks.long_steps,
    tracks.stuck,
)

__all__ = ["CHECKS", "CheckContext", "idle_options"]
