"""Raw planar YUV, whose format comes from the user or from the file's name."""

from dataclasses import replace

import numpy as np

from viewlab.support.errors import InputError, named_errors
from viewlab.support.files import file_errors
from viewlab.support.validation import validate
from viewlab.video.clip import note
from viewlab.video.conversion import SampleLayout
from viewlab.video.hints import Hints
from viewlab.video.name_tags import NameTags, other_pixel_format
from viewlab.video.source import Source
from viewlab.video.stored import PlanarClip

RAW_SUFFIXES = (".yuv", ".raw")

_PROBE_BYTES = 1 << 16


def open_raw(source: Source, texture_frames: int | None = None) -> PlanarClip:
    """Opens a raw file. With `texture_frames`, a depth file's length tells 4:0:0 from 4:2:0."""
    if pixel_format := other_pixel_format(source.path.stem):
        raise InputError(
            f"{source.origin}: its name says {pixel_format}, but raw video must be planar YUV "
            "with the low byte first; convert it to Y4M, or correct the name"
        )
    tags = NameTags.parse(source.path.stem)
    stated = {
        "size": source.hints.size or tags.size,
        "fps": source.hints.fps or tags.fps,
        "bit_depth": source.hints.bit_depth or tags.bit_depth,
    }
    hints = validate(Hints, stated, source.origin)
    if hints.size is None:
        raise InputError(
            f"{source.origin}: the picture size of raw video is unknown; give --size, "
            "'size' in a descriptor, or a name such as clip_416x240_50fps_10bit.yuv"
        )
    with file_errors(source.origin), source.location.open("rb") as file:
        start = file.read(_PROBE_BYTES)
        length = source.location.stat().st_size
    if hints.bit_depth is None and _looks_like_two_byte_samples(start):
        raise InputError(
            f"{source.origin}: its samples seem to take two bytes each; "
            "give --bit-depth, or put the depth in the name, as in clip_10bit.yuv"
        )
    with named_errors(source.origin):
        layout = SampleLayout(*hints.size, hints.bit_depth or 8, tags.sampling or "4:2:0")
    luma_only = replace(layout, sampling="4:0:0")
    if tags.sampling is None and texture_frames == length / luma_only.frame_bytes:
        note(source.origin, "read as 4:0:0, which gives as many frames as the texture has")
        layout = luma_only
    if length % layout.frame_bytes:
        raise InputError(
            f"{source.origin}: {length} bytes is no whole number of {layout} frames of "
            f"{layout.frame_bytes} bytes; check the size and the bit depth"
        )
    return PlanarClip(source, layout, hints.fps, range(0, length, layout.frame_bytes))


def _looks_like_two_byte_samples(data: bytes) -> bool:
    """Whether every second byte is below 4, as at 10 bits and hardly ever at 8."""
    samples = np.frombuffer(data, "<u2", len(data) // 2)
    return bool((samples < 1 << 10).all() and 2 * np.sum(samples & 0xFF >= 4) > samples.size)
