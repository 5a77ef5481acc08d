"""Sub-steps for particles of unit mass, on arrays shaped (axes, particles)."""

from .jit import Array, borrowing


@borrowing
def take_displacements(positions: Array, marks: Array, moved: Array) -> None:
    """Write the way from `marks` to `positions` into `moved`, and move the marks up."""
    for axis in range(len(positions)):
        for particle in range(positions.shape[1]):
            moved[axis, particle] = positions[axis, particle] - marks[axis, particle]
            marks[axis, particle] = positions[axis, particle]
