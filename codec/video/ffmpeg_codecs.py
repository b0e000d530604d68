"""FFmpeg's encoders and decoders through PyAV, on one thread and with its bit-exact flags."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import chain
from pathlib import Path

import av
import numpy as np

from viewlab.support.errors import InputError
from viewlab.support.files import file_errors
from viewlab.video.ffmpeg import SIZE_LIMIT, ffmpeg_errors, unpack
from viewlab.video.ffmpeg_vvc import is_misdecoded, without_vector_code
from viewlab.video.frame import Frame, VideoFormat

_EXACT = {"flags": "+bitexact", "idct": "simple", "threads": "1"}
_HASH_CHECK = {"err_detect": "crccheck+explode"}
_CHUNK_BYTES = 1 << 18


def encode_frames(
    codec: str,
    options: Mapping[str, str],
    format: VideoFormat,
    frames: Iterable[Frame],
    quantiser_at: Callable[[int], int] | None = None,
) -> Iterator[bytes]:
    """The pieces of an elementary stream. FFmpeg's own encoders obey `quantiser_at`."""
    if codec not in av.codecs_available:
        raise InputError(f"this build of PyAV lacks the {codec} encoder")
    depth = "" if format.bit_depth == 8 else f"{format.bit_depth}le"
    with ffmpeg_errors(f"{codec} cannot code {format}"):
        encoder = av.CodecContext.create(codec, "w")
        assert isinstance(encoder, av.VideoCodecContext)
        encoder.width, encoder.height = format.width, format.height
        encoder.pix_fmt = pixels = ("yuv420p" if format.has_chroma else "gray") + depth
        encoder.framerate, encoder.time_base = format.fps, 1 / format.fps
        encoder.options = {**_EXACT, **options}
        if quantiser_at:
            # Tables are built on opening, and only from qmin up. Below it, every level would be 0.
            encoder.qmin = 1
            encoder.open()
        for index, frame in enumerate(frames):
            picture = _to_ffmpeg(frame, pixels)
            picture.pts = index
            if quantiser_at:
                encoder.qmin = encoder.qmax = quantiser_at(index)
            yield from map(bytes, encoder.encode(picture))
        yield from map(bytes, encoder.encode(None))


def decode_frames(codec: str, path: Path) -> Iterator[Frame]:
    """The 4:2:0 pictures of an elementary stream. Those of VVC are held against their hashes."""
    pictures = _decoded(codec, path)
    if codec == "vvc":
        first = next(_decoded(codec, path, checks_hashes=False), None)
        if first and is_misdecoded(codec, first.format.components[0].bits):
            pictures = without_vector_code(pictures, str(path))
    for picture in pictures:
        layout, planes = unpack(picture)
        if picture.is_corrupt or layout.sampling != "4:2:0":
            raise InputError(f"{path}: holds a picture that is damaged, or not 4:2:0")
        yield Frame(tuple(map(np.ascontiguousarray, planes)), layout.bit_depth)


def _decoded(codec: str, path: Path, *, checks_hashes: bool = True) -> Iterator[av.VideoFrame]:
    with file_errors(path), path.open("rb") as file, ffmpeg_errors(f"{path}: cannot be decoded"):
        decoder = av.CodecContext.create(codec, "r")
        assert isinstance(decoder, av.VideoCodecContext)
        checks = _HASH_CHECK if checks_hashes and codec == "vvc" else {}
        decoder.options = {**_EXACT, **SIZE_LIMIT, **checks}
        chunks = chain(iter(partial(file.read, _CHUNK_BYTES), b""), [None])
        for packet in chain(chain.from_iterable(map(decoder.parse, chunks)), [None]):
            yield from decoder.decode(packet)


def _to_ffmpeg(frame: Frame, pixels: str) -> av.VideoFrame:
    picture = av.VideoFrame(frame.width, frame.height, pixels)
    for own, samples in zip(picture.planes, frame.planes, strict=True):
        rows = np.frombuffer(memoryview(own), samples.dtype).reshape(len(samples), -1)
        rows[:, : samples.shape[1]] = samples
    return picture
