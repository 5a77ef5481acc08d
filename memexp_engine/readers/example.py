"""An example track table with a known answer."""

import numpy as np

D = 0.5
"""In µm²/s."""


def example_tracks() -> str:
    """Simulated beads at 25 frames a second, with localisation noise, gaps and a slow drift."""
    rng, lines = np.random.default_rng(0), ["particle,frame,time (s),x (µm),y (µm)"]
    for particle in range(120):
        frames = rng.integers(0, 300) + np.arange(rng.integers(40, 300))
        path = rng.normal(scale=np.sqrt(2 * D / 25), size=(len(frames), 2)).cumsum(axis=0)
        path += (
            rng.uniform(0, 100, 2)
            + rng.normal(scale=0.15, size=path.shape)
            + np.outer(frames, [0.02, 0])
        )
        seen = rng.random(len(frames)) > 0.03
        lines += [
            f"{particle},{frame},{frame / 25:.2f},{x:.3f},{y:.3f}"
            for frame, (x, y) in zip(frames[seen], path[seen], strict=True)
        ]
    return "\n".join(lines) + "\n"
