"""What every use of FFmpeg needs: a limit on picture size, its errors, and its pictures' planes."""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from io import BufferedReader
from typing import Any

import av
import numpy as np
from av.container import InputContainer

from viewlab.support.errors import InputError
from viewlab.video.conversion import SAMPLINGS, SampleLayout, Samples
from viewlab.video.frame import MAX_LUMA_SAMPLES, MAX_SIDE, stored_type

# So that FFmpeg allocates no picture past the limit. It counts up to 64 samples of padding a row.
SIZE_LIMIT = {"max_pixels": str(MAX_LUMA_SAMPLES + 64 * MAX_SIDE)}
# PyAV 18 fails on a tag that is not UTF-8 unless it gets this argument, which later ones refuse.
_LENIENT_TAGS: dict[str, Any] = (
    {"metadata_errors": "replace"} if av.__version__.startswith("18.") else {}
)
_LOG_LOCK = threading.Lock()
_PLANAR_FORMAT = re.compile(r"(?:yuv[aj]?(411|420|422|444)p|(gbra?p)|gray)(?:(9|1[0-6])le)?")


@contextmanager
def ffmpeg_errors(message: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:  # PyAV's own is an FFmpegError too
        raise
    except av.FFmpegError as error:
        raise InputError(f"{message}: {error.strerror}") from error


@contextmanager
def captured_log(level: int) -> Iterator[list[tuple[int, str, str]]]:
    """FFmpeg's messages within the block, each with its level and its source."""
    with _LOG_LOCK, av.logging.Capture() as log:
        usual, skips = av.logging.get_level(), av.logging.get_skip_repeated()
        av.logging.set_level(level)
        av.logging.set_skip_repeated(False)
        try:
            yield log
        finally:
            av.logging.set_level(usual)
            av.logging.set_skip_repeated(skips)


def open_input(file: str | BufferedReader, options: dict[str, str]) -> InputContainer:
    """Opens a container under the size limit, since FFmpeg decodes pictures to probe a file.

    The demuxer is not known beforehand, so it may have no use for some of the `options`.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The demuxer did not use")
        container: InputContainer = av.open(
            file, "r", options=SIZE_LIMIT, container_options=options, **_LENIENT_TAGS
        )
    return container


def as_fraction(ratio: "av.AVRational | Fraction | None") -> Fraction | None:
    """One of FFmpeg's ratios, or None if it is unset. Its type depends on PyAV's version."""
    return Fraction(ratio.numerator, ratio.denominator) if ratio else None


def unpack(picture: av.VideoFrame) -> tuple[SampleLayout, list[Samples]]:
    if not (match := _PLANAR_FORMAT.fullmatch(picture.format.name)):
        return unpack(picture.reformat(format=_planar_twin(picture.format)))
    sampling = "RGB" if match[2] else SAMPLINGS[match[1] or "400"]
    layout = SampleLayout(
        picture.width,
        picture.height,
        int(match[3] or 8),
        sampling,
        has_alpha=len(picture.planes) == 4,
    )
    dtype = stored_type(layout.bit_depth)
    planes: list[Samples] = [
        np.frombuffer(bytearray(plane), dtype).reshape(rows, -1)[:, :columns]
        for plane, (rows, columns) in zip(picture.planes, layout.plane_shapes, strict=False)
    ]
    if sampling == "RGB":
        green, blue, red = planes
        planes = [red, green, blue]
    return layout, planes


def _planar_twin(format: av.VideoFormat) -> str:
    """The planar format that holds the same samples as a packed or interleaved one."""
    bits = format.components[0].bits
    depth = "" if bits <= 8 else f"{bits if bits in (10, 12) else 16}le"
    if format.is_rgb or format.has_palette:
        return f"{'gbrap' if len(format.components) == 4 else 'gbrp'}{depth}"
    if len(format.components) < 3:
        return f"gray{depth}"
    if format.chroma_width(2) == 2 or format.chroma_width(4) == 1:
        return f"yuv444p{depth}"
    return f"yuv{420 if format.chroma_height(2) == 1 else 422}p{depth}"
