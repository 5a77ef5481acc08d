"""Checks of a user's data. Each returns its warning or None, and may withhold "converged"."""

from . import clock, make_up, motion, tracks
from .subject import Subject, readers_doubts

CHECKS = (
    readers_doubts,
    clock.overridden_clock,
    clock.step_as_frame,
    tracks.wrapped,
    tracks.long_gaps,
    make_up.unlike_replicas,
    make_up.mixed_species,
    make_up.atoms_of_molecules,
    motion.held_centre,
    motion.constant_axes,
    motion.steady_drift,
    motion.wandering,
    motion.rotation,
    motion.unlike_axes,
    tracks.long_steps,
    tracks.stuck,
)

__all__ = ["CHECKS", "Subject"]
