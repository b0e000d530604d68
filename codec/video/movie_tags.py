"""What FFmpeg tells of a movie's pictures beside their samples."""

import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import av
from av.container import InputContainer
from av.video.reformatter import ColorRange

from viewlab.video.appearance import FILM_GRAIN, PACKED_VIEWS, UNSPECIFIED, Appearance
from viewlab.video.ffmpeg import as_fraction, captured_log
from viewlab.video.hints import Arrangement, Packing
from viewlab.video.orientation import UPRIGHT, Orientation

# In these, film grain is a hint for the display, and no part of the decoded picture.
CODECS_WITH_GRAIN_HINTS = ("h264", "hevc", "vvc")

_FIELD_CODECS = ("hevc", "vvc")  # FFmpeg gives each of their fields as a picture
_PACKED_STEREO_TYPES = (1, 2, 4, 5, 6, 7)  # of AVStereo3DType; the others are whole views
_ARRANGEMENTS: dict[int, Arrangement] = {1: "side-by-side", 2: "top-and-bottom"}
_UNSPECIFIED_STEREO_TYPE = 8
_RIGHT_EYE_FIRST = 1  # AV_STEREO3D_FLAG_INVERT


def video_tracks(container: InputContainer) -> list[av.VideoStream]:
    """A container's video tracks, with any cover picture last."""
    cover = av.stream.Disposition.attached_pic
    return sorted(container.streams.video, key=lambda track: bool(track.disposition & cover))


def appearance_of(picture: av.VideoFrame, track: av.VideoStream) -> Appearance:
    codec, format = track.codec_context.codec.canonical_name, picture.format
    is_rgb = format.is_rgb or format.has_palette
    appearance = Appearance(
        is_full_range=picture.color_range == ColorRange.JPEG and not is_rgb,
        sample_aspect=as_fraction(track.sample_aspect_ratio) or Fraction(1),
        primaries=getattr(picture, "color_primaries", track.codec_context.color_primaries),
        transfer=getattr(picture, "color_trc", track.codec_context.color_trc),
        matrix=UNSPECIFIED if is_rgb or len(format.components) < 3 else picture.colorspace,
    )
    if picture.interlaced_frame:
        return replace(appearance, scan="fields" if codec in _FIELD_CODECS else "interlaced")
    return appearance


def orientation_of(picture: av.VideoFrame) -> Orientation | None:
    """How a picture is tagged to be turned, or None for another angle than a right one."""
    matrix = _side_data(picture, "DISPLAYMATRIX")
    return Orientation.of_matrix(struct.unpack("9i", matrix)) if matrix else UPRIGHT


def packing_of(picture: av.VideoFrame) -> Packing | None:
    """How a picture is tagged to hold two views, if they are its halves as it is shown."""
    kind, flags = _stereo_tag(picture)
    if kind not in _ARRANGEMENTS or orientation_of(picture) not in (None, UPRIGHT):
        return None
    return Packing(_ARRANGEMENTS[kind], "right" if flags & _RIGHT_EYE_FIRST else "left")


def picture_remarks(picture: av.VideoFrame, *, is_unpacked: bool = False) -> Iterator[str]:
    """These leave out a `packing_of` the picture, which its reader names or honours."""
    if _stereo_tag(picture)[0] in _PACKED_STEREO_TYPES and not (is_unpacked or packing_of(picture)):
        yield PACKED_VIEWS
    if _side_data(picture, "FILM_GRAIN_PARAMS"):
        yield FILM_GRAIN


def is_stereo_of_unknown_kind(picture: av.VideoFrame) -> bool:
    """FFmpeg says this of MV-HEVC, and of an MP4 file in which a `vexu` box follows `st3d`."""
    return _stereo_tag(picture)[0] == _UNSPECIFIED_STEREO_TYPE


def is_tagged_spherical(picture: av.VideoFrame) -> bool:
    return bool(_side_data(picture, "SPHERICAL"))


def container_remarks(container: InputContainer, track: av.VideoStream) -> Iterator[str]:
    cover = av.stream.Disposition.attached_pic
    if (count := sum(not of.disposition & cover for of in container.streams.video)) > 1:
        yield f"has {count} video tracks, of which only track {track.index} is read"
    # PyAV has no other way to a track's side data.
    with captured_log(av.logging.INFO):
        listing = container.dumps_format()  # type: ignore[attr-defined, unused-ignore]
    own = re.split(r"\n +Stream #\d+:", listing)[1:][track.index : track.index + 1]
    if re.search(r"(?i)\n +frame cropping: [\d/]*[1-9]", "".join(own)):
        yield "its container asks for cropping, which is not applied"


def _stereo_tag(picture: av.VideoFrame) -> tuple[int, ...]:
    """The type and the flags of FFmpeg's AVStereo3D."""
    return struct.unpack_from("2i", _side_data(picture, "STEREO3D") or bytes(8))


def _side_data(picture: av.VideoFrame, kind: str) -> bytes | None:
    # Each access to `side_data` lists all kinds, and PyAV fails on one that it does not know.
    try:
        data = picture.side_data.get(kind)
    except (KeyError, ValueError):
        return None
    return bytes(memoryview(data)) if data else None
