"""Opens a movie with FFmpeg within viewlab's limits, and counts its pictures and views."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import av
from av.container import InputContainer

from viewlab.support.errors import InputError, named_errors
from viewlab.support.files import file_errors
from viewlab.video.ffmpeg import SIZE_LIMIT, ffmpeg_errors, open_input
from viewlab.video.frame import MAX_LUMA_SAMPLES, check_size
from viewlab.video.movie_tags import (
    CODECS_WITH_GRAIN_HINTS,
    video_tracks,
)
from viewlab.video.source import Source

DECODE_FIRST = "if it has research tools, use `viewlab decode` first"

_LENGTH_SIZE_BYTE = 21
_FIRST_NON_SLICE_TYPE = 32
_LAYER_ID_BITS = 63 << 3  # of a NAL unit's header (H.265, 7.3.1.2)
ALL_VIEWS = {"view_ids": "-1"}
# Nothing that a playlist names is to be fetched from a network, and a %d in a name is no pattern.
_OPTIONS = {"protocol_whitelist": "file", "pattern_type": "none"}
# The files that these name would be unknown to the job cache, and could be overwritten as outputs.
_PLAYLISTS = ("concat", "hls", "dash", "imf")
_MATROSKA_HEADER, _MATROSKA_SEGMENT = b"\x1a\x45\xdf\xa3", b"\x18\x53\x80\x67"


@contextmanager
def opened_movie(source: Source) -> Iterator[tuple[InputContainer, av.VideoStream]]:
    with (
        ffmpeg_errors(f"{source.origin}: cannot be read as video"),
        open_input(f"file:{source.location}", _OPTIONS) as container,
    ):
        track = _track(container, source.origin)
        decoder = track.codec_context
        decoder.options = {"flags": "+bitexact", **SIZE_LIMIT}
        if decoder.name in CODECS_WITH_GRAIN_HINTS:
            decoder.options["export_side_data"] = "film_grain"  # in place of adding it
        # viewlab's streams with research tools claim no profile, and FFmpeg would misread them.
        if is_doubtful := claims_no_profile(track):
            decoder.options["err_detect"] = "crccheck+explode"
        if decoder.width:
            _check_size(decoder, source.origin)
        try:
            yield container, track
        except av.FFmpegError as error:
            _check_size(decoder, source.origin)
            if is_doubtful:
                raise InputError(
                    f"{source.origin}: claims no profile, and FFmpeg cannot rebuild its pictures; "
                    + DECODE_FIRST
                ) from error
            raise


def claims_no_profile(track: av.VideoStream) -> bool:
    return track.codec_context.name in ("hevc", "vvc") and track.codec_context.profile is None


def base_view_pictures(container: InputContainer, track: av.VideoStream) -> Iterator[av.VideoFrame]:
    """A track's pictures, for which HEVC's higher layers get the id that every decoder skips.

    FFmpeg 9.1 would take a lone depth layer for alpha, and fail on it.
    """
    decoder = track.codec_context
    for packet in container.demux(track):
        if decoder.name == "hevc" and packet.size:
            _hide_higher_layers(packet, decoder.extradata or b"")
        yield from track.decode(packet)


def _hide_higher_layers(packet: "av.Packet[av.VideoStream]", configuration: bytes) -> None:
    headers = _unit_headers(sample := bytes(packet), configuration)
    if higher := [(start, header) for start, header in headers if header & _LAYER_ID_BITS]:
        data = bytearray(sample)
        for start, header in higher:
            data[start : start + 2] = (header | _LAYER_ID_BITS).to_bytes(2)
        packet.update(bytes(data))


def _track(container: InputContainer, origin: str) -> av.VideoStream:
    if container.format.name in _PLAYLISTS:
        raise InputError(f"{origin}: is a playlist; give the video file itself")
    if not container.streams.video:
        raise InputError(f"{origin}: holds no video")
    if (track := video_tracks(container)[0]).codec_context is None:
        raise InputError(f"{origin}: FFmpeg has no decoder for its video")
    return track


def _check_size(decoder: av.VideoCodecContext, origin: str) -> None:
    """Refuses a picture size past the limit. Most decoders forget one that they refused."""
    if not decoder.width:
        raise InputError(
            f"{origin}: cannot be read as video: it is damaged, or its pictures are outside the "
            f"limit of {MAX_LUMA_SAMPLES} samples"
        )
    with named_errors(origin):
        check_size(decoder.width, decoder.height)


def is_cut_matroska(source: Source) -> bool:
    """Whether a Matroska file ends before its segment (RFC 8794), which FFmpeg passes over."""
    with file_errors(source.origin), source.location.open("rb") as file:
        start, length = file.read(256), source.location.stat().st_size
    header, _, segment = start.partition(_MATROSKA_SEGMENT)
    if not header.startswith(_MATROSKA_HEADER) or not segment:
        return False
    field_bytes = 9 - segment[0].bit_length()
    unknown = (1 << 7 * field_bytes) - 1
    size = int.from_bytes(segment[:field_bytes]) & unknown
    return size != unknown and len(start) - len(segment) + field_bytes + size > length


def time_stamps(source: Source, *, by_decoding: bool) -> tuple[list[int | None], int]:
    """The time stamp of each picture, and the number of packets that should each give one.

    Reading the packets is quick, but right only if each of them does.
    """
    times: list[int | None] = []
    starts_with_key = False
    with opened_movie(source) as (container, track):
        for packet in container.demux(track):
            if packet.is_corrupt:
                raise InputError(f"{source.origin}: is cut short or damaged at frame {len(times)}")
            if packet.size and not packet.is_discard:
                starts_with_key = starts_with_key if times else packet.is_keyframe
                times.append(packet.pts)
    known = [time for time in times if time is not None]
    if not by_decoding and starts_with_key and known == times and known[0] == min(known):
        return times, len(times)
    with opened_movie(source) as (container, track):
        return [picture.pts for picture in base_view_pictures(container, track)], len(times)


def count_views(source: Source) -> tuple[int, int]:
    """The views that FFmpeg decodes, and the layers that the first access unit holds."""
    with opened_movie(source) as (container, track):
        decoder = track.codec_context
        if decoder.name != "hevc":
            return 1, 1
        decoder.options.update(ALL_VIEWS)
        # A plain copy, because the decoder drops a packet that an edit list hides.
        data = bytes(next(container.demux(track)))
        layers = len(_layer_ids(data, decoder.extradata or b""))
        try:
            pictures = decoder.decode(av.Packet(data)) + decoder.decode(None)
        except av.FFmpegError:
            return 1, max(layers, 2)
        return 2 if len(pictures) == 2 else 1, layers


def _layer_ids(access_unit: bytes, configuration: bytes) -> set[int]:
    """The layer ids of the slices."""
    headers = (header for _, header in _unit_headers(access_unit, configuration))
    return {header >> 3 & 63 for header in headers if header >> 9 < _FIRST_NON_SLICE_TYPE}


def _unit_headers(access_unit: bytes, configuration: bytes) -> list[tuple[int, int]]:
    """Each NAL unit's offset and header. With an hvcC record, lengths replace the start codes."""
    if configuration[:1] == b"\1" and len(configuration) > _LENGTH_SIZE_BYTE:
        size, starts, end = (configuration[_LENGTH_SIZE_BYTE] & 3) + 1, [], 0
        while (start := end + size) < len(access_unit):
            starts.append(start)
            end = start + int.from_bytes(access_unit[end:start])
        if end != len(access_unit):  # then these are no lengths, and no header can be trusted
            return []
    else:
        starts = [match.end() for match in re.finditer(b"\0\0\1", access_unit)]
    whole = (start for start in starts if start + 2 <= len(access_unit))
    return [(start, int.from_bytes(access_unit[start : start + 2])) for start in whole]
