"""Takes HEVC out of MP4, MOV and other containers with FFmpeg's demuxers (ISO/IEC 14496-15)."""

from collections.abc import Iterator
from io import BufferedReader

import av
from av.container import InputContainer

from viewlab.errors import StreamError
from viewlab.syntax.annexb import StreamUnit, split_byte_stream
from viewlab.syntax.coder import Reader

# A playlist may name other inputs, and none of them is to be opened. An edit list would make the
# demuxer drop or repeat coded pictures.
_OPTIONS = {"protocol_whitelist": "none", "ignore_editlist": "1"}
_FIRST_BOXES = (b"ftyp", b"moov", b"mdat", b"wide")
_START_CODE_BYTES = 4
_RECORD_HEADER_BITS = 174  # of the configuration record, before lengthSizeMinusOne


def open_container(file: BufferedReader) -> InputContainer | None:
    """None if the file is bare HEVC, or nothing that FFmpeg knows."""
    is_movie = file.peek()[4:8] in _FIRST_BOXES
    try:
        container = av.open(file, "r", container_options=_OPTIONS, metadata_errors="replace")
    except (av.FFmpegError, OSError) as error:
        if is_movie:
            raise _unreadable(error) from error
        return None
    if container.format.name == "hevc":
        container.close()
        return None
    return container


def demux(container: InputContainer) -> Iterator[StreamUnit]:
    """The units of the first HEVC track."""
    track = _hevc_track(container)
    fps, offset = track.guessed_rate or None, 0
    try:
        for data in _track_units(container, track):
            size = _START_CODE_BYTES + len(data)
            yield StreamUnit(data, offset, size, fps)
            offset += size
    except av.FFmpegError as error:
        raise _unreadable(error) from error


def _unreadable(error: av.FFmpegError | OSError) -> StreamError:
    return StreamError(f"its container cannot be read: {error.strerror}")


def _hevc_track(container: InputContainer) -> av.VideoStream:
    tracks = container.streams.video
    codecs = [
        track.codec_context.codec.canonical_name if track.codec_context else "unknown"
        for track in tracks
    ]
    if "hevc" not in codecs:
        raise StreamError(f"its video is {codecs[0]}, not HEVC" if codecs else "it holds no video")
    return tracks[codecs.index("hevc")]


def _track_units(container: InputContainer, track: av.VideoStream) -> Iterator[bytes]:
    length_size, units = _configuration(track.codec_context.extradata or b"")
    samples = 0
    for packet in container.demux(track):
        if not packet.size:
            continue
        if packet.has_sidedata("new_extradata"):
            length_size, units = _configuration(bytes(packet.get_sidedata("new_extradata")))
        yield from units
        yield from _sample_units(bytes(packet), length_size)
        samples, units = samples + 1, []
    if samples < track.frames:
        raise StreamError(f"it is cut short after {samples} of its {track.frames} samples")


def _configuration(record: bytes) -> tuple[int, list[bytes]]:
    """The size of a unit's length field, or 0 for start codes, and the parameter sets.

    The demuxer has already added the second layer's sets, from `lhvC`, to those of `hvcC`.
    """
    if not record or record.startswith((b"\0\0\1", b"\0\0\0\1")):
        return 0, list(_sample_units(record, 0))
    reader = Reader(record)
    reader.u("the hvcC box", 0, _RECORD_HEADER_BITS)
    length_size, units = reader.u("lengthSizeMinusOne", 0, 2) + 1, []
    for _ in range(reader.u("numOfArrays", 0, 8)):
        reader.u("NAL_unit_type", 0, 8)
        for _ in range(reader.u("numNalus", 0, 16)):
            units.append(reader.byte_string("nalUnit", b"", reader.u("nalUnitLength", 0, 16)))
    return length_size, units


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
