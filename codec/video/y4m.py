"""The YUV4MPEG2 format: a header line of tags, then a FRAME line before each picture."""

import os
import re
from fractions import Fraction
from typing import BinaryIO

from viewlab.errors import InputError
from viewlab.files import file_errors
from viewlab.video.clip import named_errors, note
from viewlab.video.conversion import Layout, Sampling
from viewlab.video.frame import VideoFormat
from viewlab.video.hints import SAMPLINGS, parse_fps
from viewlab.video.stored import PlanarClip, Source

SIGNATURE = b"YUV4MPEG2"
FRAME_LINE = b"FRAME\n"

_MAX_LINE_BYTES = 4096
_COLOUR_TAG = re.compile(r"(mono|411|420|422|444)(?:jpeg|mpeg2|paldv|p?(8|9|1[0-6]))?")


def header_line(format: VideoFormat) -> bytes:
    if format.bit_depth == 8:
        colour = "420jpeg" if format.has_chroma else "mono"
    else:
        colour = f"{'420p' if format.has_chroma else 'mono'}{format.bit_depth}"
    rate = f"{format.fps.numerator}:{format.fps.denominator}"
    return SIGNATURE + f" W{format.width} H{format.height} F{rate} Ip A1:1 C{colour}\n".encode()


def open_y4m(source: Source) -> PlanarClip:
    origin = source.origin
    with file_errors(origin), source.location.open("rb") as file, named_errors(origin):
        tags = _parse_tags(file.readline(_MAX_LINE_BYTES))
        layout = Layout(_side(tags, "W"), _side(tags, "H"), *_colour(tags))
        fps = _frame_rate(tags)
        offsets = _picture_offsets(file, layout)
    if tags.get("I") in ("t", "b", "m"):
        note(origin, "interlaced; each pair of fields is read as one picture")
    return PlanarClip(source, layout, fps, offsets)


def _parse_tags(line: bytes) -> dict[str, str]:
    if not line.startswith(SIGNATURE) or not line.endswith(b"\n"):
        raise InputError("does not begin with a YUV4MPEG2 header line")
    words = line[len(SIGNATURE) :].decode("ascii", "replace").split()
    # Before the C tag existed, the colour format was written as an extension.
    legacy = [word.replace("XYSCSS=", "C") for word in words if word.startswith("XYSCSS=")]
    return {word[0]: word[1:] for word in legacy + words}


def _side(tags: dict[str, str], letter: str) -> int:
    value = tags.get(letter, "")
    if not value.isdecimal() or int(value) == 0:
        raise InputError(f"the header's {letter} tag is missing or not a number above 0")
    return int(value)


def _colour(tags: dict[str, str]) -> tuple[int, Sampling]:
    match = _COLOUR_TAG.fullmatch(tags.get("C", "420").lower())
    if not match:
        raise InputError(f"the colour format {tags['C']!r} is not supported")
    return int(match[2] or 8), SAMPLINGS[match[1].replace("mono", "400")]


def _frame_rate(tags: dict[str, str]) -> Fraction | None:
    rate = tags.get("F", "0:0")
    try:
        return None if rate.startswith("0:") else parse_fps(rate)
    except ValueError as error:
        raise InputError(f"the header's F tag: {error}") from error


def _picture_offsets(file: BinaryIO, layout: Layout) -> list[int]:
    """FRAME lines may carry tags and so differ in length; each has to be read."""
    length = os.fstat(file.fileno()).st_size
    offsets: list[int] = []
    while line := file.readline(_MAX_LINE_BYTES):
        if not re.fullmatch(rb"FRAME( .*)?\r?\n", line):
            raise InputError(f"no FRAME line where frame {len(offsets)} of {layout} should begin")
        if file.tell() + layout.frame_bytes > length:
            raise InputError(f"cut short in frame {len(offsets)}")
        offsets.append(file.tell())
        file.seek(layout.frame_bytes, os.SEEK_CUR)
    return offsets
