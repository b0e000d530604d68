"""Encodes to a file, decodes that file, checks that both agree, and measures the result."""

from collections.abc import Callable, Collection, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from pathlib import Path

from viewlab.decoder import DecodedPicture, decode
from viewlab.encoder import Encoder
from viewlab.errors import CheckError, InputError, StreamError
from viewlab.files import PathArgument, atomic_output
from viewlab.metrics.stopwatch import Stopwatch
from viewlab.roundtrip.coding_source import CodingSource
from viewlab.roundtrip.layer_files import LayerFiles, layer_path
from viewlab.roundtrip.layer_names import source_clips
from viewlab.roundtrip.measurement import (
    EncodeResult,
    PictureResult,
    summarize,
    summarize_layers,
)
from viewlab.roundtrip.meters import (
    CompensationMeter,
    DisparityMeter,
    PredictionMeter,
    SynthesisMeter,
    ToolMeter,
)
from viewlab.roundtrip.picture_detail import DetailMeter, PictureKey
from viewlab.roundtrip.picture_judge import PictureJudge
from viewlab.roundtrip.picture_records import PictureRecord, load_records, recorded
from viewlab.roundtrip.prerender import prerendered
from viewlab.roundtrip.sphere_meter import SphereMeter
from viewlab.settings import Settings
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence

EncodingObserver = Callable[[PictureRecord], None]
DecodingObserver = Callable[[DecodedPicture, Frame], None]  # a picture and its source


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
    seconds: float


@dataclass(frozen=True)
class Decoding:
    """What the decoder rebuilt from a stream, with pictures in output order."""

    pictures: tuple[PictureResult, ...]
    seconds: float


def encoder_for(source: CodingSource, settings: Settings, threads: int = 1) -> Encoder:
    return Encoder(source.sequence, settings, threads=threads, side_padding=source.side_padding)


def encode_and_measure(
    sequence: Sequence,
    settings: Settings,
    stream: Path,
    *,
    threads: int = 1,
    recon: PathArgument | None = None,
    detailed_picture: PictureKey | None = None,
    pieces: Collection[Path] = (),
) -> tuple[EncodeResult, Encoding]:
    """Every figure comes from the file. After a mismatch the file stays, as the evidence.

    If there are `pieces`, they hold the coded pictures.
    """
    layers = [
        layer.name for layer in encoder_for(CodingSource(sequence, settings), settings).layers
    ]
    with ExitStack() as stack:
        coding = CodingSource(stack.enter_context(prerendered(sequence, layers)), settings)
        source, encoder = coding.original, encoder_for(coding, settings, threads)
        sphere = SphereMeter(coding.sphere) if coding.sphere else None
        tools, prediction, disparity = ToolMeter(), PredictionMeter(), DisparityMeter(source)
        synthesis = SynthesisMeter(source, layers)
        compensation = CompensationMeter(coding.compensated)
        detail = DetailMeter(detailed_picture)
        observers: list[DecodingObserver] = [synthesis.add, detail.add]
        if coding.is_compensated:
            observers.append(compensation.add)
        if recon is not None:
            files = stack.enter_context(LayerFiles(recon, [stream, *sequence.input_paths]))
            _open_layers(files, encoder, recon, stream)
            observers.append(lambda picture, _: files.write(picture))
        joined = chain.from_iterable(map(load_records, pieces))
        records = joined if pieces else recorded(encoder.pictures())
        encoding = write_stream(records, stream, [tools.add, prediction.add, disparity.add])
        encode_seconds = encoding.seconds - coding.conversion_seconds
        decoding = _verify(stream, source, encoding, observers, sphere, settings)
    pictures = tuple(map(compensation.complete, decoding.pictures))
    if len(layers) > 1:
        pictures = tuple(map(prediction.complete, pictures))
    total = summarize(pictures, duration_of(sequence))
    result = EncodeResult(
        frames=sequence.frame_count,
        bit_depth=encoder.format.bit_depth,
        total=replace(total, quality=total.quality | synthesis.quality()),
        layers=summarize_layers(pictures, duration_of(sequence)),
        encode_seconds=encode_seconds,
        decode_seconds=decoding.seconds,
        tool_usage=tools.usage(),
        pictures=pictures,
        disparity=disparity.statistics(),
        coding_format=str(coding.sphere.layout) if coding.sphere else None,
        boundary=sphere.boundary(duration_of(sequence)) if sphere else None,
        detail=detail.detail(stream),
    )
    return result, encoding


def _open_layers(files: LayerFiles, encoder: Encoder, recon: PathArgument, stream: Path) -> None:
    for layer in encoder.layers:
        if layer_path(recon, layer.name).resolve() == stream.resolve():
            raise InputError(f"{recon}: the stream and the reconstruction need different paths")
        files.open(layer.name, layer.format)


def _verify(
    stream: Path,
    source: Sequence,
    encoding: Encoding,
    observers: list[DecodingObserver],
    sphere: SphereMeter | None,
    settings: Settings,
) -> Decoding:
    try:
        decoding = measure_stream(stream, source, observers, sphere, settings)
    except StreamError as error:
        raise CheckError(f"the decoder refuses what the encoder wrote: {error}") from error
    decoded = {(picture.layer, picture.index): picture.md5 for picture in decoding.pictures}
    if mismatch := first_mismatch(encoding.fingerprints, decoded):
        raise CheckError(f"{stream}: encoder and decoder disagree, first on {mismatch}")
    return decoding


def duration_of(sequence: Sequence) -> Fraction:
    return sequence.frame_count / sequence.format.fps


def write_stream(
    records: Iterable[PictureRecord], stream: Path, observers: Collection[EncodingObserver] = ()
) -> Encoding:
    fingerprints, seconds = [], 0.0
    with atomic_output(stream) as file:
        for record in records:
            file.write(record.data)
            seconds += record.seconds
            fingerprints.append(
                Fingerprint(record.layer, record.index, record.samples_md5, record.bytes_md5)
            )
            for observe in observers:
                observe(record)
    return Encoding(tuple(fingerprints), seconds)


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
            )
        )
        for observe in observers:
            observe(picture, source)
    return Decoding(tuple(pictures), stopwatch.seconds + judge.filter_seconds)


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
