"""Decodes a stream, whichever encoder wrote it, and measures each picture against its source."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from viewlab.codecs.hevc.decoder.output import DecodedPicture
from viewlab.codecs.hevc.decoder.pipeline import decode
from viewlab.lab.roundtrip.picture_judge import PictureJudge
from viewlab.results.figures import (
    PictureResult,
)
from viewlab.settings import Settings
from viewlab.studies.sphere.meter import SphereMeter
from viewlab.support.errors import CheckError
from viewlab.support.stopwatch import Stopwatch
from viewlab.video.frame import Frame
from viewlab.video.layer_names import source_clips
from viewlab.video.sequence import Sequence

DecodingObserver = Callable[[DecodedPicture, Frame], None]  # a picture and its source


@dataclass(frozen=True)
class Decoding:
    """What the decoder rebuilt from a stream, with pictures in output order."""

    pictures: tuple[PictureResult, ...]
    seconds: float


def measure_stream(
    stream: Path,
    sequence: Sequence,
    observers: Collection[DecodingObserver] = (),
    sphere: SphereMeter | None = None,
    settings: Settings | None = None,
) -> Decoding:
    """Decode a file and compare each picture with its layer's source, after any post-filter."""
    sources = {layer: clip.frames() for layer, clip in source_clips(sequence).items()}
    pictures = []
    stopwatch, judge = Stopwatch(), PictureJudge(settings)
    for picture in stopwatch.time(decode(stream)):
        frame = picture.frame
        source = next(sources.get(picture.layer, iter(())), None)
        if source is None or (source.width, source.height) != (frame.width, frame.height):
            raise CheckError(
                f"{stream}: {picture.layer} picture {picture.index} has no counterpart "
                f"in {sequence.name}"
            )
        source = source.at_bit_depth(frame.bit_depth)
        picture = replace(picture, frame=judge.shown(picture.layer, frame))
        on_sphere = sphere.measure(picture, source) if sphere else {}
        pictures.append(
            PictureResult(
                layer=picture.layer,
                index=picture.index,
                slice_type=picture.slice_type,
                qp=picture.qp,
                bits=picture.bits,
                quality=judge.quality(picture.layer, source, picture.frame) | on_sphere,
                md5=frame.digest(),
                slice_data_bits=int(picture.ctu_bits.sum()),
            )
        )
        for observe in observers:
            observe(picture, source)
    return Decoding(tuple(pictures), stopwatch.seconds + judge.filter_seconds)


def duration_of(sequence: Sequence) -> Fraction:
    return sequence.frame_count / sequence.format.fps
