"""Has an outside encoder write a file, and measures what a decoder rebuilds from that file."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import zip_longest
from pathlib import Path

from viewlab.codecs.layer_files import layer_path
from viewlab.codecs.outside.coding import decode_outside, encode_outside
from viewlab.codecs.outside.stream_size import counted_bits
from viewlab.lab.roundtrip.coding_source import CodingSource, encoder_for
from viewlab.lab.roundtrip.decoding import Decoding, duration_of, measure_stream
from viewlab.lab.roundtrip.picture_detail import DetailMeter, PictureKey
from viewlab.lab.roundtrip.picture_judge import PictureJudge
from viewlab.lab.roundtrip.prerender import prerendered
from viewlab.results.figures import EncodeResult, LayerResult, PictureResult, mean_quality
from viewlab.settings import Settings
from viewlab.studies.sphere.meter import SphereMeter
from viewlab.support.errors import CheckError, StreamError
from viewlab.support.files import refuse_overwriting
from viewlab.support.pipes import PathArgument
from viewlab.support.stopwatch import Stopwatch
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.layer_names import BASE_LAYER
from viewlab.video.sequence import Sequence
from viewlab.video.writers import open_writer


def encode_outside_and_measure(
    sequence: Sequence,
    settings: Settings,
    stream: Path,
    *,
    recon: PathArgument | None = None,
    detailed_picture: PictureKey | None = None,
) -> EncodeResult:
    """A stream that cannot be measured stays, as the evidence."""
    with ExitStack() as stack:
        coding = CodingSource(stack.enter_context(prerendered(sequence)), settings)
        format = encoder_for(coding, settings).format
        sphere = SphereMeter(coding.sphere) if coding.sphere else None
        detail = DetailMeter(detailed_picture)
        keep = _recon_writer(stack, recon, format, sequence)
        seconds = encode_outside(coding.sequence.views[0].texture, format, settings, stream)
        if settings.encoder.kind == "x265":
            seconds -= coding.conversion_seconds
        if settings.encoder.uses_own_decoder:
            decoding = _decoded_here(stream, coding.original, settings, detail, sphere, keep)
        else:
            decoding = _decoded_outside(stream, coding.original, format, settings, keep)
        if len(decoding.pictures) != sequence.frame_count:
            raise CheckError(
                f"{stream}: holds {len(decoding.pictures)} pictures, not {sequence.frame_count}"
            )
    duration = duration_of(sequence)
    total = LayerResult(
        float(counted_bits(stream, settings.encoder.codec) / duration / 1000),
        mean_quality([picture.quality for picture in decoding.pictures]),
    )
    return EncodeResult(
        frames=sequence.frame_count,
        bit_depth=format.bit_depth,
        total=total,
        layers={BASE_LAYER: total},
        encode_seconds=seconds,
        decode_seconds=decoding.seconds,
        tool_usage={},
        pictures=decoding.pictures,
        coding_format=str(coding.sphere.layout) if coding.sphere else None,
        boundary=sphere.boundary(duration) if sphere else None,
        detail=detail.detail(stream),
    )


def _recon_writer(
    stack: ExitStack,
    recon: PathArgument | None,
    format: VideoFormat,
    sequence: Sequence,
) -> Callable[[Frame], None]:
    if recon is None:
        return lambda _: None
    path = layer_path(recon, BASE_LAYER)
    refuse_overwriting(path, sequence.input_paths)
    writer = stack.enter_context(open_writer(path, format))
    return lambda frame: writer.write(frame.at_bit_depth(format.bit_depth))


def _decoded_here(
    stream: Path,
    source: Sequence,
    settings: Settings,
    detail: DetailMeter,
    sphere: SphereMeter | None,
    keep: Callable[[Frame], None],
) -> Decoding:
    try:
        return measure_stream(
            stream, source, [detail.add, lambda picture, _: keep(picture.frame)], sphere, settings
        )
    except StreamError as error:
        raise CheckError(
            f"viewlab cannot decode what the outside encoder wrote: {error}"
        ) from error


def _decoded_outside(
    stream: Path,
    source: Sequence,
    format: VideoFormat,
    settings: Settings,
    keep: Callable[[Frame], None],
) -> Decoding:
    stopwatch, judge, pictures = Stopwatch(), PictureJudge(settings), []
    frames = decode_outside(stream, settings.encoder, format, source.frame_count, stopwatch)
    for index, (original, frame) in enumerate(_with_sources(frames, source, stream)):
        shown = judge.shown(BASE_LAYER, frame)
        quality = judge.quality(BASE_LAYER, original, shown)
        pictures.append(PictureResult(BASE_LAYER, index, None, None, None, quality, frame.digest()))
        keep(shown)
    return Decoding(tuple(pictures), stopwatch.seconds + judge.filter_seconds)


def _with_sources(
    frames: Iterator[Frame], source: Sequence, stream: Path
) -> Iterator[tuple[Frame, Frame]]:
    for index, (original, frame) in enumerate(zip_longest(source.frames(), frames)):
        if frame is None:
            return
        if original is None or (original.width, original.height) != (frame.width, frame.height):
            raise CheckError(f"{stream}: picture {index} has no counterpart in {source.name}")
        yield original.at_bit_depth(frame.bit_depth), frame
