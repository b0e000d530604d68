"""The pictures that a hybrid broadcast starts from: 8-bit, in colour, and at their two sizes."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from viewlab.settings.hybrid import HybridSettings
from viewlab.studies.hybrid.scaling import scale_frame
from viewlab.support.errors import InputError, named_errors
from viewlab.video.clip import Clip, note
from viewlab.video.frame import Frame, VideoFormat, chroma_shape
from viewlab.video.hints import Hints, parse_size
from viewlab.video.readers import open_textures
from viewlab.video.sequence import Sequence
from viewlab.video.writers import open_writer

_GREY = 128


class Sources(NamedTuple):
    left: Clip
    right: Clip
    small_right: Clip


def hybrid_formats(sequence: Sequence, settings: HybridSettings) -> tuple[VideoFormat, VideoFormat]:
    """The large and the small format. Raises InputError if the sequence does not suit."""
    with named_errors(sequence.origin):
        if len(sequence.views) < 2:
            raise InputError("has one view, and hybrid 3DTV needs two")
        own = sequence.format
        width, height = parse_size(settings.left_size or (own.width, own.height))
        large = VideoFormat(width, height, own.fps)
        small = VideoFormat(*parse_size(settings.right_size), own.fps)
        if width % 2 or height % 2:
            raise InputError(f"{width}x{height} has an odd side; set hybrid.left_size")
        if small.width > width or small.height > height:
            raise InputError(
                f"hybrid.right_size is {settings.right_size}, "
                f"which is larger than the left view, {width}x{height}"
            )
    return large, small


def store_sources(sequence: Sequence, settings: HybridSettings, folder: Path) -> Sources:
    """Stores the sources as files in `folder`, since each is read several times."""
    large, small = hybrid_formats(sequence, settings)
    if sequence.format.bit_depth > 8:
        note(sequence.origin, f"{sequence.format.bit_depth} bits are rounded to 8 for hybrid 3DTV")

    def stored(name: str, frames: Iterable[Frame], format: VideoFormat) -> Clip:
        with open_writer(folder / name, format) as writer:
            for frame in frames:
                writer.write(_in_format(frame, format))
        (clip,) = open_textures(folder / name, Hints())
        clip.origin = sequence.origin
        return clip

    left = stored("left.y4m", sequence.views[0].texture.frames(), large)
    right = stored("right.y4m", sequence.views[1].texture.frames(), large)
    return Sources(left, right, stored("small.y4m", right.frames(), small))


def _in_format(frame: Frame, format: VideoFormat) -> Frame:
    frame = frame.at_bit_depth(8)
    if not frame.has_chroma:
        grey = np.full(chroma_shape(frame.height, frame.width), _GREY, np.uint8)
        frame = replace(frame, planes=(*frame.planes, grey, grey))
    if (frame.width, frame.height) == (format.width, format.height):
        return frame
    return scale_frame(frame, format.width, format.height)
