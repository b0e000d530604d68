"""What the public functions share: taking a sequence as an argument, and writing one out."""

from collections.abc import Iterable

from viewlab.support.files import refuse_overwriting
from viewlab.support.pipes import PathArgument
from viewlab.video.appearance import Appearance
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.sequence import Sequence, open_sequence
from viewlab.video.writers import open_writer


def as_sequence(source: Sequence | PathArgument, frames: int | None = None) -> Sequence:
    sequence = source if isinstance(source, Sequence) else open_sequence(source)
    return sequence if frames is None else sequence.first(frames)


def write_video(
    output: PathArgument,
    format: VideoFormat,
    frames: Iterable[Frame],
    inputs: Iterable[PathArgument],
    appearance: Appearance | None = None,
) -> int:
    """Write the frames, unless `output` is one of the `inputs`, and return their number."""
    refuse_overwriting(output, inputs)
    count = 0
    with open_writer(output, format, appearance) as writer:
        for frame in frames:
            writer.write(frame)
            count += 1
    return count
