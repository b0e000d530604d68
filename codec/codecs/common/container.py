"""Takes NAL units out of MP4 and other containers with FFmpeg's demuxers (ISO/IEC 14496-15)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from io import BufferedReader

import av
from av.container import InputContainer

from viewlab.codecs.common.annexb import ContainerFacts, StreamUnit, split_byte_stream
from viewlab.codecs.common.decoder import Decoder
from viewlab.support.errors import StreamError
from viewlab.video.appearance import TURNED
from viewlab.video.ffmpeg import SIZE_LIMIT, as_fraction, open_input
from viewlab.video.movie_tags import (
    appearance_of,
    container_remarks,
    orientation_of,
    picture_remarks,
)
from viewlab.video.orientation import UPRIGHT
from viewlab.video.picture_rate import picture_rate

# A playlist may name other inputs, and none of them is to be opened. An edit list would make the
# demuxer drop or repeat coded pictures.
_OPTIONS = {"protocol_whitelist": "none", "ignore_editlist": "1"}
_FIRST_BOXES = (b"ftyp", b"moov", b"mdat", b"wide")
_START_CODES = (b"\0\0\1", b"\0\0\0\1")
_START_CODE_BYTES = 4


def open_container(file: BufferedReader, decoders: Sequence[Decoder]) -> InputContainer | None:
    """Opens a container. None means a decoder's bare stream, or nothing that FFmpeg knows."""
    file.seek(0)
    is_movie = file.peek()[4:8] in _FIRST_BOXES
    has_start_code = file.peek().startswith(_START_CODES)
    try:
        container = _opened(file, _OPTIONS)
    except (av.FFmpegError, OSError) as error:
        if is_movie:
            raise _unreadable(error) from error
        return None
    # FFmpeg falls back on the suffix, and takes .bit, as the conformance streams have, for speech.
    is_misnamed = has_start_code and not is_movie and not container.streams.video
    if is_misnamed or any(container.format.name == decoder.name for decoder in decoders):
        container.close()
        return None
    return container


def _opened(file: BufferedReader, options: dict[str, str]) -> InputContainer:
    file.seek(0)
    return open_input(file, options)


def demux(
    container: InputContainer, decoders: Sequence[Decoder], facts: ContainerFacts | None
) -> tuple[Decoder, Iterator[StreamUnit]]:
    """The first track that one of the decoders reads: that decoder, and the track's units."""
    decoder, track = _decodable_track(container, decoders)

    def units() -> Iterator[StreamUnit]:
        offset = 0
        try:
            for data in _track_units(container, track, decoder):
                size = _START_CODE_BYTES + len(data)
                yield StreamUnit(data, offset, size, facts)
                offset += size
        except av.FFmpegError as error:
            raise _unreadable(error) from error

    return decoder, units()


def container_facts(file: BufferedReader, decoders: Sequence[Decoder]) -> ContainerFacts | None:
    """The rate and remarks of a file read as a player would, or None if that fails."""
    options = _OPTIONS | {"ignore_editlist": "0"}
    with (
        suppress(av.FFmpegError, OSError, StreamError),
        _opened(file, options) as container,
    ):
        _, track = _decodable_track(container, decoders)
        remarks, stamps = list(container_remarks(container, track)), []
        for number, packet in enumerate(each for each in container.demux(track) if each.size):
            if number == 0:
                remarks += _tag_remarks(track, bytes(packet))
            if not packet.is_discard:
                stamps.append(packet.pts)
        if track.frames not in (0, len(stamps)) and container.format.name.startswith("mov"):
            shown = f"{len(stamps)} of its {track.frames} pictures"
            remarks.append(f"its edit list, which shows {shown}, is not applied")
        rate = picture_rate(stamps, as_fraction(track.time_base), as_fraction(track.guessed_rate))
        remarks += filter(None, [rate.remark])
        return ContainerFacts(rate.fps, rate.remark is not None, tuple(remarks))
    return None


def _tag_remarks(track: av.VideoStream, first_sample: bytes) -> Iterator[str]:
    """Remarks on a track's tags, which PyAV shows only on a picture that FFmpeg decodes."""
    decoder = track.codec_context
    decoder.options = {"export_side_data": "film_grain", **SIZE_LIMIT}
    with suppress(av.FFmpegError):
        for picture in (decoder.decode(av.Packet(first_sample)) + decoder.decode(None))[:1]:
            if orientation_of(picture) != UPRIGHT:
                yield TURNED
            yield from appearance_of(picture, track).remarks()
            yield from picture_remarks(picture)


def _unreadable(error: av.FFmpegError | OSError) -> StreamError:
    return StreamError(f"its container cannot be read: {error.strerror}")


def _decodable_track(
    container: InputContainer, decoders: Sequence[Decoder]
) -> tuple[Decoder, av.VideoStream]:
    by_name, codecs = {decoder.name: decoder for decoder in decoders}, []
    for track in container.streams.video:
        codec = track.codec_context.codec.canonical_name if track.codec_context else "unknown"
        if codec in by_name:
            return by_name[codec], track
        codecs.append(codec)
    wanted = " or ".join(decoder.title for decoder in decoders)
    raise StreamError(f"its video is {codecs[0]}, not {wanted}" if codecs else "it holds no video")


def _track_units(
    container: InputContainer, track: av.VideoStream, decoder: Decoder
) -> Iterator[bytes]:
    length_size, units = _configuration(track.codec_context.extradata or b"", decoder)
    samples = 0
    for packet in container.demux(track):
        if not packet.size:
            continue
        if packet.has_sidedata("new_extradata"):
            length_size, units = _configuration(
                bytes(packet.get_sidedata("new_extradata")), decoder
            )
        yield from units
        yield from _sample_units(bytes(packet), length_size)
        samples, units = samples + 1, []
    if samples < track.frames:
        raise StreamError(f"it is cut short after {samples} of its {track.frames} samples")


def _configuration(record: bytes, decoder: Decoder) -> tuple[int, list[bytes]]:
    """The size of a unit's length field, or 0 for start codes, and the parameter sets."""
    if not record or record.startswith(_START_CODES):
        return 0, list(_sample_units(record, 0))
    return decoder.configuration(record)


def _sample_units(sample: bytes, length_size: int) -> Iterator[bytes]:
    if not length_size:
        yield from (unit.data for unit in split_byte_stream([sample]))
        return
    end = 0
    while end < len(sample):
        start = end + length_size
        end = start + int.from_bytes(sample[end:start])
        if end > len(sample):
            raise StreamError("a sample is cut short in a NAL unit")
        if data := sample[start:end].rstrip(b"\0"):
            yield data
