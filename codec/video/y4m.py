"""The YUV4MPEG2 format: a header line of tags, then a FRAME line before each picture."""

import os
import re
from fractions import Fraction
from typing import BinaryIO

from viewlab.support.errors import InputError, named_errors, parse_errors
from viewlab.support.files import file_errors
from viewlab.video.appearance import UNKNOWN_PROJECTION, UNUSUAL_SITING, Appearance
from viewlab.video.conversion import SAMPLINGS, SampleLayout
from viewlab.video.frame import VideoFormat
from viewlab.video.hints import parse_fps
from viewlab.video.source import Source
from viewlab.video.sphere.names import NamedProjection
from viewlab.video.stored import PlanarClip

SIGNATURE = b"YUV4MPEG2"
FRAME_LINE = b"FRAME\n"
MAX_LINE_BYTES = 4096

_PROJECTION_TAG = "XPROJECTION"
_COLOUR_TAG = re.compile(
    r"(mono|411|420|422|444)(?:jpeg|mpeg2|paldv|(?<=444)alpha|p?(8|9|1[0-6]))?"
)


def header_line(format: VideoFormat, appearance: Appearance) -> bytes:
    """The header of a Y4M file. It has no word for single fields, so their scan stays open."""
    if format.bit_depth == 8:
        colour = "420jpeg" if format.has_chroma else "mono"
    else:
        colour = f"{'420p' if format.has_chroma else 'mono'}{format.bit_depth}"
    rate = f"{format.fps.numerator}:{format.fps.denominator}"
    scan = "p" if appearance.scan == "progressive" else "?"
    aspect = f"{appearance.sample_aspect.numerator}:{appearance.sample_aspect.denominator}"
    tags = f" W{format.width} H{format.height} F{rate} I{scan} A{aspect} C{colour}"
    tags += " XCOLORRANGE=FULL" * appearance.is_full_range
    if appearance.projection:
        tags += f" {_PROJECTION_TAG}={appearance.projection}"
    return SIGNATURE + f"{tags}\n".encode()


def open_y4m(source: Source) -> PlanarClip:
    origin = source.origin
    with file_errors(origin), source.location.open("rb") as file, named_errors(origin):
        tags = _parse_tags(file.readline(MAX_LINE_BYTES))
        layout = _layout(tags)
        fps = _frame_rate(tags)
        offsets = _picture_offsets(file, layout)
    return PlanarClip(source, layout, fps, offsets)


def checked_start(file: BinaryIO) -> bytes:
    """Read the first line of any video. If it is a Y4M header, refuse a format past the limits."""
    line = file.readline(MAX_LINE_BYTES)
    if line.startswith(SIGNATURE):
        _layout(_parse_tags(line))
    return line


def _parse_tags(line: bytes) -> dict[str, str]:
    """A header's tags by their letter, and its extensions by their name, such as XYSCSS."""
    if not line.startswith(SIGNATURE):
        raise InputError("does not begin with a YUV4MPEG2 header line")
    if not line.endswith(b"\n"):
        raise InputError(f"its header line is cut short, or longer than {MAX_LINE_BYTES} bytes")
    words = line[len(SIGNATURE) :].decode("ascii", "replace").split()
    return dict(
        word.partition("=")[::2] if word[0] == "X" else (word[0], word[1:]) for word in words
    )


def _layout(tags: dict[str, str]) -> SampleLayout:
    # Before the C tag existed, the colour format was written as an extension.
    colour = tags.get("C", tags.get("XYSCSS", "420")).lower()
    if not (match := _COLOUR_TAG.fullmatch(colour)):
        raise InputError(f"the colour format {colour!r} is not supported")
    others = [UNUSUAL_SITING] * colour.endswith("paldv")
    projection = NamedProjection.parse(tags.get(_PROJECTION_TAG, ""))
    if _PROJECTION_TAG in tags and projection is None:
        others.append(UNKNOWN_PROJECTION)
    return SampleLayout(
        _side(tags, "W"),
        _side(tags, "H"),
        int(match[2] or 8),
        SAMPLINGS[match[1].replace("mono", "400")],
        has_alpha=colour.endswith("alpha"),
        appearance=Appearance(
            scan="interlaced" if tags.get("I") in ("t", "b", "m") else "progressive",
            is_full_range=tags.get("XCOLORRANGE") == "FULL" and not colour.startswith("mono"),
            sample_aspect=_sample_aspect(tags),
            others=tuple(others),
            projection=projection,
        ),
    )


def _sample_aspect(tags: dict[str, str]) -> Fraction:
    """The sample aspect ratio in the tags, in which 0:0 means that it is unknown."""
    match = re.fullmatch(r"([1-9]\d{0,9}):([1-9]\d{0,9})", tags.get("A", ""))
    return Fraction(int(match[1]), int(match[2])) if match else Fraction(1)


def _side(tags: dict[str, str], letter: str) -> int:
    value = tags.get(letter, "")
    if not value.isdecimal() or int(value) == 0:
        raise InputError(f"the header's {letter} tag is missing or not a number above 0")
    return int(value)


def _frame_rate(tags: dict[str, str]) -> Fraction | None:
    rate = tags.get("F", "0:0")
    with parse_errors("the header's F tag"):
        return None if rate.startswith("0:") else parse_fps(rate)


def _picture_offsets(file: BinaryIO, layout: SampleLayout) -> list[int]:
    """Where each picture starts. FRAME lines may carry tags, so each has to be read."""
    length = os.fstat(file.fileno()).st_size
    picture_bytes = layout.frame_bytes + layout.has_alpha * layout.width * layout.height
    offsets: list[int] = []
    while line := file.readline(MAX_LINE_BYTES):
        if not re.fullmatch(rb"FRAME( .*)?\r?\n", line):
            raise InputError(f"no FRAME line where frame {len(offsets)} of {layout} should begin")
        if file.tell() + picture_bytes > length:
            raise InputError(f"cut short in frame {len(offsets)}")
        offsets.append(file.tell())
        file.seek(picture_bytes, os.SEEK_CUR)
    return offsets
