"""What a check looks at, and what it returns."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from ...analysis.assembly import Analysis, Caveat
from ...errors import Notice
from ...kernels.jit import Array
from ...readers.info import SourceInfo
from ...readers.options import AnalysisOptions
from ...readers.trajectory import Tracks
from ...results.channel import Channel
from ..recording import Recording


@dataclass(frozen=True)
class CheckContext:
    """The data as they were read and correlated."""

    options: AnalysisOptions
    info: SourceInfo
    recording: Recording
    analysis: Analysis  # as yet without any caveats
    axes: str  # the names of those that move
    raw: Tracks  # a sample
    sample: Tracks  # the same, with any drift removed as asked
    others: Tracks | None  # a sample of the atoms outside the selection
    centre_is_held: bool


@dataclass(frozen=True)
class CheckResult:
    """What a check has found."""

    notice: Notice | None = None
    caveat: Caveat | None = None  # changes the verdict of the channels
    marked: Mapping[str, Array] = field(default_factory=dict)  # rows of the sample, by their fault
    alike: bool = True  # whether the particles are separate and of one kind, as a Haven ratio needs
    sure_charges: bool = True  # whether they are right and complete, as Nernst–Einstein needs


def withholding(
    reason: str,
    *,
    bias: float = float("inf"),
    channels: Collection[str] = (),
    axes_too: bool = True,
) -> Caveat:
    """Takes "converged" from the `channels`, or from all, unless their error covers the `bias`."""

    def caveat(channel: Channel, axis: str | None) -> Channel:
        spared = (channels and channel.name not in channels) or (axis and not axes_too)
        if spared or channel.D.relative_error >= bias:
            return channel
        # Unlike parts look like noise, but more data would not help.
        if channel.status not in ("converged", "noisy"):
            return channel
        message = f"{reason}; see the warning."
        return replace(channel, converged=False, status="doubtful data", message=message)

    return caveat


IN_DOUBT = withholding("The data are in doubt")


def serious_notices(data: CheckContext) -> CheckResult | None:
    return CheckResult(caveat=IN_DOUBT) if data.info.in_doubt else None
