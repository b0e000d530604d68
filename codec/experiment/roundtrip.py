"""Encodes to a file, decodes that file, checks that both agree, and measures the result."""

import hashlib
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import TypeVar

from viewlab.decoder import DecodedPicture, decode
from viewlab.encoder import Encoder
from viewlab.errors import CheckError, StreamError
from viewlab.experiment.layer_files import LayerFiles
from viewlab.experiment.measurement import (
    BASE_LAYER,
    EncodeResult,
    PictureResult,
    psnr_by_name,
    summarize,
    summarize_layers,
)
from viewlab.experiment.prerender import prerendered
from viewlab.files import PathArgument, atomic_output
from viewlab.metrics.psnr import psnr
from viewlab.settings import Settings
from viewlab.video.sequence import Sequence

Item = TypeVar("Item")


@dataclass(frozen=True)
class Fingerprint:
    """Identifies a picture's samples and the bytes that code it."""

    layer: str
    index: int
    samples_md5: str
    bytes_md5: str

    @property
    def name(self) -> str:
        return f"{self.layer} picture {self.index}"


@dataclass(frozen=True)
class Encoding:
    """What the encoder says of the stream that it wrote, with pictures in coding order."""

    fingerprints: tuple[Fingerprint, ...]
    tool_usage: dict[str, float]
    seconds: float


@dataclass(frozen=True)
class Decoding:
    """What the decoder rebuilt from a stream, with pictures in output order."""

    pictures: tuple[PictureResult, ...]
    seconds: float


class _Stopwatch:
    """Counts the CPU time of a producer, leaving out that of the loop that consumes it."""

    seconds = 0.0

    def time(self, items: Iterable[Item]) -> Iterator[Item]:
        start = time.process_time()
        for item in items:
            self.seconds += time.process_time() - start
            yield item
            start = time.process_time()
        self.seconds += time.process_time() - start


def encode_and_measure(
    sequence: Sequence,
    settings: Settings,
    stream: Path,
    *,
    threads: int = 1,
    recon: PathArgument | None = None,
) -> tuple[EncodeResult, Encoding]:
    """Every figure comes from the file. After a mismatch the file stays, as the evidence."""
    with ExitStack() as stack:
        source = stack.enter_context(prerendered(sequence))
        encoder = Encoder(source, settings, threads=threads)
        on_picture = None
        if recon is not None:
            files = stack.enter_context(LayerFiles(recon, [stream, *sequence.input_paths]))
            files.open(BASE_LAYER, encoder.format)
            on_picture = files.write
        encoding = write_stream(encoder, stream)
        try:
            decoding = measure_stream(stream, source, on_picture)
        except StreamError as error:
            raise CheckError(f"the decoder refuses what the encoder wrote: {error}") from error
        decoded = {(picture.layer, picture.index): picture.md5 for picture in decoding.pictures}
        if mismatch := first_mismatch(encoding.fingerprints, decoded):
            raise CheckError(f"{stream}: encoder and decoder disagree, first on {mismatch}")
    result = EncodeResult(
        frames=sequence.frame_count,
        bit_depth=encoder.format.bit_depth,
        total=summarize(decoding.pictures, duration_of(sequence)),
        layers=summarize_layers(decoding.pictures, duration_of(sequence)),
        encode_seconds=encoding.seconds,
        decode_seconds=decoding.seconds,
        tool_usage=encoding.tool_usage,
        pictures=decoding.pictures,
    )
    return result, encoding


def duration_of(sequence: Sequence) -> Fraction:
    return sequence.frame_count / sequence.format.fps


def write_stream(encoder: Encoder, stream: Path) -> Encoding:
    fingerprints = []
    tool_samples: Counter[str] = Counter()
    luma_samples = 0
    stopwatch = _Stopwatch()
    with atomic_output(stream) as file:
        for picture in stopwatch.time(encoder.pictures()):
            file.write(picture.data)
            frame = picture.reconstruction
            bytes_md5 = hashlib.md5(picture.data, usedforsecurity=False).hexdigest()
            fingerprints.append(
                Fingerprint(picture.layer, picture.index, frame.digest(), bytes_md5)
            )
            tool_samples.update(picture.tool_samples)
            luma_samples += frame.width * frame.height
    usage = {tool: samples / luma_samples for tool, samples in tool_samples.items()}
    return Encoding(tuple(fingerprints), usage, stopwatch.seconds)


def measure_stream(
    stream: Path, sequence: Sequence, on_picture: Callable[[DecodedPicture], None] | None = None
) -> Decoding:
    """Decode a file and compare each picture with its source."""
    sources = {BASE_LAYER: sequence.frames()}
    pictures = []
    stopwatch = _Stopwatch()
    for picture in stopwatch.time(decode(stream)):
        frame = picture.frame
        source = next(sources[picture.layer], None)
        if source is None or (source.width, source.height) != (frame.width, frame.height):
            raise CheckError(
                f"{stream}: {picture.layer} picture {picture.index} has no counterpart "
                f"in {sequence.name}"
            )
        pictures.append(
            PictureResult(
                layer=picture.layer,
                index=picture.index,
                slice_type=picture.slice_type,
                qp=picture.qp,
                bits=picture.bits,
                quality=psnr_by_name(psnr(source.at_bit_depth(frame.bit_depth), frame)),
                md5=frame.digest(),
            )
        )
        if on_picture:
            on_picture(picture)
    return Decoding(tuple(pictures), stopwatch.seconds)


def first_mismatch(
    expected: Iterable[Fingerprint], decoded: dict[tuple[str, int], str]
) -> str | None:
    """Name the first picture that is wrong, missing or extra.

    Errors spread through prediction, so the first in coding order is the one to look into.
    """
    unclaimed = dict(decoded)
    for picture in expected:
        if unclaimed.pop((picture.layer, picture.index), None) != picture.samples_md5:
            return picture.name
    return next((f"{layer} picture {index}" for layer, index in unclaimed), None)
