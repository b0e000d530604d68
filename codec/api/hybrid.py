"""Hybrid 3DTV: the sender and the receiver."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import chain
from pathlib import Path

from viewlab.api.sequences import as_sequence, write_video
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.studies.hybrid.broadcast import HybridResult, broadcast
from viewlab.studies.hybrid.receiver import Receiver
from viewlab.support.files import all_or_nothing, make_folder
from viewlab.support.pipes import PathArgument
from viewlab.video.frame import VideoFormat
from viewlab.video.sequence import Sequence, open_sequence


def hybrid_encode(
    sequence: Sequence | PathArgument,
    folder: PathArgument,
    *,
    frames: int | None = None,
    settings: Mapping[str, object] | None = None,
) -> HybridResult:
    """Write the left, right and side streams into `folder`, and measure what a receiver gets.

    `settings` takes nested or dotted keys, such as `{"hybrid.cleanup": "joint"}`.
    Raises InputError for unusable input, and CheckError if sender and receiver disagree.
    """
    resolved = resolve_settings("hybrid-3dtv", Overlay(settings or {}, "settings"))
    source = as_sequence(sequence, frames)
    with all_or_nothing():
        make_folder(Path(folder))  # to learn of a bad path before the work
        return broadcast(source, resolved, Path(folder))


def hybrid_decode(folder: PathArgument, output: PathArgument) -> int:
    """Write the enhanced right view to a .y4m or .yuv file, and return the number of pictures.

    Where the side stream is damaged, the view is only enlarged, and a warning is logged.
    """
    receiver = Receiver(Path(folder))
    frames = (picture.frame for picture in receiver.pictures())
    first = next(frames)
    format = VideoFormat(first.width, first.height, _fps(receiver))
    streams = [receiver.left, receiver.right, receiver.side]
    return write_video(output, format, chain([first], frames), streams)


def _fps(receiver: Receiver) -> Fraction:
    if receiver.description:
        return receiver.description.fps
    return open_sequence(receiver.right).format.fps
