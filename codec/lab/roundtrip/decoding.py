"""Decodes a stream, whichever encoder wrote it, and measures each picture against its source."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from viewlab.codecs.common.codec import Codec
from viewlab.codecs.common.pictures import DecodedPicture, OutputPicture
from viewlab.lab.roundtrip.picture_judge import PictureJudge
from viewlab.results.figures import PictureResult
from viewlab.studies.common.coding import Meter, Preparation
from viewlab.support.errors import CheckError
from viewlab.support.stopwatch import Stopwatch
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence, source_clips


@dataclass(frozen=True)
class Decoding:
    """What the decoder rebuilt from a stream, with pictures in output order."""

    pictures: tuple[PictureResult, ...]
    seconds: float
    bit_depth: int  # of the base layer


def measure_stream(
    stream: Path, codec: Codec, source: Preparation, meters: Collection[Meter] = ()
) -> Decoding:
    """Decode a file and compare each picture with its layer's original, after any post-filter."""
    originals = {layer: clip.frames() for layer, clip in source_clips(source.original).items()}
    pictures, bit_depth = [], 0
    stopwatch, judge = Stopwatch(), PictureJudge(codec.settings)
    for picture in codec.decode(stream, source.coded, stopwatch):
        frame = picture.frame
        original = next(originals.get(picture.layer, iter(())), None)
        if original is None or (original.width, original.height) != (frame.width, frame.height):
            raise CheckError(
                f"{stream}: {picture.layer} picture {picture.index} has no counterpart "
                f"in {source.original.name}{_difference(picture, original)}"
            )
        bit_depth = bit_depth or frame.bit_depth
        original = original.at_bit_depth(frame.bit_depth)
        shown = replace(picture, frame=judge.shown(picture))
        quality = judge.quality(picture.layer, original, shown.frame)
        for meter in meters:
            quality |= meter.add_decoded(shown, original)
        pictures.append(_picture_result(picture, quality))
    return Decoding(tuple(pictures), stopwatch.seconds + judge.filter_seconds, bit_depth)


def _difference(picture: OutputPicture, original: Frame | None) -> str:
    if original is None:
        return f", of which the run takes {picture.index}; see `frames`" if picture.index else ""
    sizes = [f"{frame.width}x{frame.height}" for frame in (picture.frame, original)]
    return f": it is {sizes[0]}, not {sizes[1]}"


def _picture_result(picture: OutputPicture, quality: dict[str, float]) -> PictureResult:
    layer, index, md5 = picture.layer, picture.index, picture.frame.digest()
    if not isinstance(picture, DecodedPicture):
        return PictureResult(layer, index, None, None, None, quality, md5)
    coded = picture.slice_type, picture.qp, picture.bits
    data_bits = int(picture.ctu_bits.sum())
    return PictureResult(layer, index, *coded, quality, md5, slice_data_bits=data_bits)


def duration_of(sequence: Sequence) -> Fraction:
    return sequence.frame_count / sequence.format.fps
