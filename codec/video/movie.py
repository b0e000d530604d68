"""Compressed video files, decoded by FFmpeg through PyAV and read from its own planes."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import av
from av.container import InputContainer

from viewlab.errors import InputError, named_errors
from viewlab.files import file_errors
from viewlab.video.clip import note
from viewlab.video.conversion import Layout, Samples
from viewlab.video.ffmpeg import SIZE_LIMIT, ffmpeg_errors, unpack
from viewlab.video.ffmpeg_vvc import is_misdecoded, without_vector_code
from viewlab.video.frame import MAX_LUMA_SAMPLES, check_size
from viewlab.video.movie_tags import (
    CODECS_WITH_GRAIN_HINTS,
    appearance_of,
    container_remarks,
    is_tagged_spherical,
    orientation_of,
    picture_remarks,
    video_tracks,
)
from viewlab.video.orientation import UPRIGHT, Orientation
from viewlab.video.picture_rate import picture_rate
from viewlab.video.source import Source
from viewlab.video.stored import StoredClip

_LENGTH_SIZE_BYTE = 21
_FIRST_NON_SLICE_TYPE = 32
_ALL_VIEWS = {"view_ids": "-1"}
# Nothing that a playlist names is to be fetched from a network, and a %d in a name is no pattern.
_OPTIONS = {"protocol_whitelist": "file", "pattern_type": "none"}
# The files that these name would be unknown to the job cache, and could be overwritten as outputs.
_PLAYLISTS = ("concat", "hls", "dash", "imf")
_MATROSKA_HEADER, _MATROSKA_SEGMENT = b"\x1a\x45\xdf\xa3", b"\x18\x53\x80\x67"


class MovieClip(StoredClip):
    def __init__(
        self,
        source: Source,
        layout: Layout,
        fps: Fraction | None,
        frame_count: int,
        view: int,
        orientation: Orientation,
    ) -> None:
        super().__init__(source, layout, fps, frame_count)
        self._view, self._orientation = view, orientation

    def _read_planes(self, indices: range) -> Iterator[Sequence[Samples]]:
        appearances = {self._layout.appearance}
        with _opened(self._source) as (container, track):
            pictures = islice(self._decode(container, track), indices.start, None, indices.step)
            for index in indices:
                if (picture := next(pictures, None)) is None:
                    raise InputError(
                        f"{self.origin}: frame {index} of its {self.frame_count} cannot be decoded"
                    )
                if picture.is_corrupt:
                    raise InputError(f"{self.origin}: frame {index} is damaged")
                with named_errors(f"{self.origin}: frame {index}"):
                    layout, planes = self._orientation.shown(*unpack(picture))
                self._check_layout(layout, f"{self.origin}: frame {index}")
                if (appearance := appearance_of(picture, track)) not in appearances:
                    appearances.add(appearance)
                    now = "; ".join(appearance.remarks()) or "ordinary video"
                    note(self.origin, f"changes within the clip, and is then: {now}")
                yield planes

    def _decode(self, container: InputContainer, track: av.VideoStream) -> Iterator[av.VideoFrame]:
        if self._view > 0:
            track.codec_context.options.update(_ALL_VIEWS)
            return islice(container.decode(track), 1, None, 2)
        if is_misdecoded(track.codec_context.name, self._layout.bit_depth):
            return without_vector_code(container.decode(track), self.origin)
        return container.decode(track)


def open_movie(source: Source) -> list[MovieClip]:
    """One clip, or two for a stereo MV-HEVC file."""
    if _is_cut_matroska(source):
        raise InputError(f"{source.origin}: is cut short")
    with _opened(source) as (container, track):
        if (first := next(container.decode(track), None)) is None:
            raise InputError(f"{source.origin}: holds no picture that can be decoded")
        orientation = orientation_of(first)
        with named_errors(source.origin):
            layout, _ = (orientation or UPRIGHT).shown(*unpack(first))
        layout = replace(layout, appearance=appearance_of(first, track))
        remarks = [*_tag_remarks(first, source), *container_remarks(container, track)]
        # For a bare stream FFmpeg makes up 25 fps, so only the stream's own word counts.
        is_bare = av.format.Flags.no_timestamps in av.format.Flags(container.format.flags)
        stated = track.codec_context.framerate if is_bare else track.guessed_rate
        tick = None if is_bare else track.time_base
    stamps, packet_count = _time_stamps(source, by_decoding=is_bare)
    if (lost := packet_count - len(stamps)) > 0:
        remarks.append(f"{lost} of its {packet_count} coded pictures give no frame")
    rate = picture_rate(stamps, tick, stated)
    if rate.remark and not source.hints.fps:
        remarks.append(rate.remark)
    views, layers = _count_views(source)
    if layers > views:
        read = "only the base view" if views == 1 else "only two views"
        remarks.append(f"of its {layers} layers FFmpeg gives {read}; try `viewlab decode`")
    clips = [
        MovieClip(source, layout, rate.fps, len(stamps), view, orientation or UPRIGHT)
        for view in range(views)
    ]
    clips[0].remarks += remarks
    return clips


def _tag_remarks(first: av.VideoFrame, source: Source) -> Iterator[str]:
    if (orientation := orientation_of(first)) is None:
        yield "is tagged as turned by an odd angle, which is not applied"
    elif orientation != UPRIGHT:
        yield f"{orientation}, as it is tagged"
    if is_tagged_spherical(first) and getattr(source.hints, "projection", "flat") == "flat":
        yield "is tagged as 360-degree video, which counts only with 'projection: erp' or its like"
    yield from picture_remarks(first)


@contextmanager
def _opened(source: Source) -> Iterator[tuple[InputContainer, av.VideoStream]]:
    with (
        ffmpeg_errors(f"{source.origin}: cannot be read as video"),
        _container(source) as container,
    ):
        track = _track(container, source.origin)
        decoder = track.codec_context
        decoder.options = {"flags": "+bitexact", **SIZE_LIMIT}
        if decoder.name in CODECS_WITH_GRAIN_HINTS:
            decoder.options["export_side_data"] = "film_grain"  # in place of adding it
        if decoder.width:
            _check_size(decoder, source.origin)
        try:
            yield container, track
        except av.FFmpegError:
            _check_size(decoder, source.origin)
            raise


def _container(source: Source) -> InputContainer:
    """The limit is needed here already, as FFmpeg decodes some pictures to probe a file."""
    return av.open(
        f"file:{source.location}",
        options=SIZE_LIMIT,
        container_options=_OPTIONS,
        metadata_errors="replace",
    )


def _track(container: InputContainer, origin: str) -> av.VideoStream:
    if container.format.name in _PLAYLISTS:
        raise InputError(f"{origin}: is a playlist; give the video file itself")
    if not container.streams.video:
        raise InputError(f"{origin}: holds no video")
    if (track := video_tracks(container)[0]).codec_context is None:
        raise InputError(f"{origin}: FFmpeg has no decoder for its video")
    return track


def _check_size(decoder: av.VideoCodecContext, origin: str) -> None:
    """Most decoders forget a size that they have refused."""
    if not decoder.width:
        raise InputError(
            f"{origin}: cannot be read as video: it is damaged, or its pictures are outside the "
            f"limit of {MAX_LUMA_SAMPLES} samples"
        )
    with named_errors(origin):
        check_size(decoder.width, decoder.height)


def _is_cut_matroska(source: Source) -> bool:
    """FFmpeg ends such a file without a word, though its segment states a length (RFC 8794)."""
    with file_errors(source.origin), source.location.open("rb") as file:
        start, length = file.read(256), source.location.stat().st_size
    header, _, segment = start.partition(_MATROSKA_SEGMENT)
    if not header.startswith(_MATROSKA_HEADER) or not segment:
        return False
    field_bytes = 9 - segment[0].bit_length()
    unknown = (1 << 7 * field_bytes) - 1
    size = int.from_bytes(segment[:field_bytes]) & unknown
    return size != unknown and len(start) - len(segment) + field_bytes + size > length


def _time_stamps(source: Source, *, by_decoding: bool) -> tuple[list[int | None], int]:
    """One for each picture, and the number of packets that should each give one.

    Reading the packets is quick, but right only if each of them does.
    """
    times: list[int | None] = []
    starts_with_key = False
    with _opened(source) as (container, track):
        for packet in container.demux(track):
            if packet.is_corrupt:
                raise InputError(f"{source.origin}: is cut short or damaged at frame {len(times)}")
            if packet.size and not packet.is_discard:
                starts_with_key = starts_with_key if times else packet.is_keyframe
                times.append(packet.pts)
    known = [time for time in times if time is not None]
    if not by_decoding and starts_with_key and known == times and known[0] == min(known):
        return times, len(times)
    with _opened(source) as (container, track):
        return [picture.pts for picture in container.decode(track)], len(times)


def _count_views(source: Source) -> tuple[int, int]:
    """The views that FFmpeg decodes, and the layers that the first access unit holds."""
    with _opened(source) as (container, track):
        decoder = track.codec_context
        if decoder.name != "hevc":
            return 1, 1
        decoder.options.update(_ALL_VIEWS)
        # A plain copy, because the decoder drops a packet that an edit list hides.
        data = bytes(next(container.demux(track)))
        layers = len(_layer_ids(data, decoder.extradata or b""))
        try:
            pictures = decoder.decode(av.Packet(data)) + decoder.decode(None)
        except av.FFmpegError:
            return 1, max(layers, 2)
        return 2 if len(pictures) == 2 else 1, layers


def _layer_ids(access_unit: bytes, configuration: bytes) -> set[int]:
    """Those of its slices. An hvcC record says that lengths stand in place of start codes."""
    starts = [match.end() for match in re.finditer(b"\0\0\1", access_unit)]
    if configuration[:1] == b"\1" and len(configuration) > _LENGTH_SIZE_BYTE:
        size, starts, end = (configuration[_LENGTH_SIZE_BYTE] & 3) + 1, [], 0
        while (start := end + size) < len(access_unit):
            starts.append(start)
            end = start + int.from_bytes(access_unit[end:start])
    headers = (int.from_bytes(access_unit[start : start + 2]) for start in starts)
    return {header >> 3 & 63 for header in headers if header >> 9 < _FIRST_NON_SLICE_TYPE}
