"""Our values beside the exact, independent and published ones. One module a group of models."""

import math
from dataclasses import dataclass
from typing import Literal

from memexp_engine import Estimate
from memexp_engine.analysis.assembly import Analysis
from memexp_engine.runs.pool import Pool
from memexp_engine.runs.run import Run
from memexp_engine.runs.setup import Goal, Setup
from memexp_engine.runs.simulate import complete


@dataclass(frozen=True)
class Row:
    model: str
    state: str
    quantity: str
    ours: Estimate | None
    reference: float
    reference_error: float
    source: Literal["exact", "independent", "published", "LAMMPS", "theory"]
    note: str = ""  # "provisional", or the choice of ours that the value depends on

    def markdown(self) -> str:
        reference = Estimate(self.reference, self.reference_error)
        verdict = "no value"
        if self.ours:
            error = math.hypot(self.ours.error, self.reference_error)
            gap = abs(self.ours.value - self.reference) / max(
                error, 1e-6 * abs(self.reference), 1e-300
            )
            verdict = f"{gap:.1f} σ" if gap < 3 else f"**differs, {gap:.0f} σ**"
        cells = [f"`{self.model}`", self.state, self.quantity, str(self.ours or "—")]
        cells += [str(reference), self.source, verdict, self.note]
        return f"| {' | '.join(cells)} |"


def analysed(model: str, samples: int, preset: str | None = None, **values: float) -> Analysis:
    """Like `simulate`, but with the sums that a fit over a given window needs."""
    run = Run(Setup.of(model, values, preset=preset, seed=1), Goal(samples=samples), Pool())
    complete(run)
    return run.snapshot.analysis
