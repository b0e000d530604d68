"""Compressed video files, decoded by FFmpeg through PyAV and read from its own planes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import islice

import av
from av.container import InputContainer

from viewlab.errors import InputError, named_errors
from viewlab.files import file_errors
from viewlab.video.clip import note
from viewlab.video.conversion import Layout, Samples
from viewlab.video.ffmpeg import SIZE_LIMIT, ffmpeg_errors, unpack
from viewlab.video.frame import MAX_LUMA_SAMPLES, check_size
from viewlab.video.source import Source
from viewlab.video.stored import StoredClip

_ALL_VIEWS = {"view_ids": "-1"}
# Nothing that a playlist names is to be fetched from a network, and a %d in a name is no pattern.
_OPTIONS = {"protocol_whitelist": "file", "pattern_type": "none"}
# The files that these name would be unknown to the job cache, and could be overwritten as outputs.
_PLAYLISTS = ("concat", "hls", "dash", "imf")
_MATROSKA_HEADER, _MATROSKA_SEGMENT = b"\x1a\x45\xdf\xa3", b"\x18\x53\x80\x67"


class MovieClip(StoredClip):
    def __init__(
        self, source: Source, layout: Layout, fps: Fraction | None, frame_count: int, view: int
    ) -> None:
        super().__init__(source, layout, fps, frame_count)
        self._view = view

    def _read_planes(self, indices: range) -> Iterator[Sequence[Samples]]:
        with _opened(self._source) as container:
            pictures = islice(self._decode(container), indices.start, None, indices.step)
            for index in indices:
                if (picture := next(pictures, None)) is None:
                    raise InputError(
                        f"{self.origin}: frame {index} of its {self.frame_count} cannot be decoded"
                    )
                if picture.is_corrupt:
                    raise InputError(f"{self.origin}: frame {index} is damaged")
                with named_errors(f"{self.origin}: frame {index}"):
                    layout, planes = unpack(picture)
                self._check_layout(layout, f"{self.origin}: frame {index}")
                yield planes

    def _decode(self, container: InputContainer) -> Iterator[av.VideoFrame]:
        if self._view == 0:
            return container.decode(video=0)
        container.streams.video[0].codec_context.options.update(_ALL_VIEWS)
        return islice(container.decode(video=0), 1, None, 2)


def open_movie(source: Source) -> list[MovieClip]:
    """One clip, or two for a stereo MV-HEVC file."""
    if _is_cut_matroska(source):
        raise InputError(f"{source.origin}: is cut short")
    with _opened(source) as container:
        if (first := next(container.decode(video=0), None)) is None:
            raise InputError(f"{source.origin}: holds no picture that can be decoded")
        with named_errors(source.origin):
            layout, _ = unpack(first)
        stream = container.streams.video[0]
        # For a bare stream FFmpeg makes up 25 fps, so only the stream's own word counts.
        is_bare = av.format.Flags.no_timestamps in av.format.Flags(container.format.flags)
        fps = stream.codec_context.framerate if is_bare else stream.guessed_rate
    frame_count = _count_frames(source, by_decoding=is_bare)
    views = range(_count_views(source))
    return [MovieClip(source, layout, fps or None, frame_count, view) for view in views]


@contextmanager
def _opened(source: Source) -> Iterator[InputContainer]:
    with (
        ffmpeg_errors(f"{source.origin}: cannot be read as video"),
        _container(source) as container,
    ):
        decoder = _decoder(container, source.origin)
        decoder.options = {"flags": "+bitexact", **SIZE_LIMIT}
        if decoder.width:
            _check_size(decoder, source.origin)
        try:
            yield container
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


def _decoder(container: InputContainer, origin: str) -> av.VideoCodecContext:
    if container.format.name in _PLAYLISTS:
        raise InputError(f"{origin}: is a playlist; give the video file itself")
    if not container.streams.video:
        raise InputError(f"{origin}: holds no video")
    if (decoder := container.streams.video[0].codec_context) is None:
        raise InputError(f"{origin}: FFmpeg has no decoder for its video")
    return decoder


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


def _count_frames(source: Source, *, by_decoding: bool) -> int:
    """Counting packets is quick, but right only if each of them gives one picture."""
    if not by_decoding:
        times: list[int | None] = []
        starts_with_key = False
        with _opened(source) as container:
            for packet in container.demux(video=0):
                if packet.is_corrupt:
                    raise InputError(
                        f"{source.origin}: is cut short or damaged at frame {len(times)}"
                    )
                if packet.size and not packet.is_discard:
                    starts_with_key = starts_with_key if times else packet.is_keyframe
                    times.append(packet.pts)
        known = [time for time in times if time is not None]
        if starts_with_key and known == times and known[0] == min(known):
            return len(times)
    with _opened(source) as container:
        return sum(1 for _ in container.decode(video=0))


def _count_views(source: Source) -> int:
    with _opened(source) as container:
        decoder = container.streams.video[0].codec_context
        if decoder.name != "hevc":
            return 1
        decoder.options.update(_ALL_VIEWS)
        # A plain copy, because the decoder drops a packet that an edit list hides.
        access_unit = av.Packet(bytes(next(container.demux(video=0))))
        try:
            return 2 if len(decoder.decode(access_unit) + decoder.decode(None)) == 2 else 1
        except av.FFmpegError:
            note(source.origin, "FFmpeg cannot decode all its layers; reading the base view")
            return 1
