"""What a check looks at, and how it withholds a verdict."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from ...analysis.assembly import Analysis, Caveat
from ...readers.hints import Hints
from ...readers.notes import Notes
from ...readers.trajectory import Tracks
from ...results.channel import Channel
from ..recording import Recording


@dataclass
class Subject:
    hints: Hints
    notes: Notes
    recording: Recording
    analysis: Analysis  # as yet without any caveats
    raw: Tracks  # a sample
    sample: Tracks  # the same, with any drift removed as asked
    others: Tracks | None  # a sample of the atoms outside the selection
    centre_is_held: bool
    caveats: list[Caveat] = field(default_factory=list)
    alike: bool = True  # whether the particles are separate and of one kind, as a Haven ratio needs

    def withhold(
        self,
        reason: str,
        *,
        bias: float = float("inf"),
        channels: Collection[str] = (),
        axes_too: bool = True,
    ) -> None:
        """From the `channels`, or from all, unless their relative error covers the `bias`."""

        def caveat(channel: Channel, axis: str | None) -> Channel:
            spared = (channels and channel.name not in channels) or (axis and not axes_too)
            if spared or channel.D.relative_error >= bias:
                return channel
            # Unlike parts look like noise, but more data would not help.
            if channel.status not in ("converged", "noisy"):
                return channel
            message = f"{reason}; see the warning."
            return replace(channel, converged=False, status="doubtful data", message=message)

        self.caveats.append(caveat)


def readers_doubts(data: Subject) -> None:
    if data.notes.doubts:
        data.withhold("The data are in doubt")
