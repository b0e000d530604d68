"""Encodes to a file, decodes that file, checks that both agree, and measures the result."""

from collections.abc import Callable, Collection, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from viewlab.codecs.common.picture_records import PictureRecord, load_records, recorded
from viewlab.codecs.layer_files import LayerFiles
from viewlab.lab.roundtrip.coding_source import CodingSource, coded_layers, encoder_for
from viewlab.lab.roundtrip.decoding import Decoding, DecodingObserver, duration_of, measure_stream
from viewlab.lab.roundtrip.meters import (
    CompensationMeter,
    DisparityMeter,
    PredictionMeter,
    SynthesisMeter,
    ToolMeter,
)
from viewlab.lab.roundtrip.picture_detail import DetailMeter, PictureKey
from viewlab.lab.roundtrip.prerender import prerendered
from viewlab.results.figures import (
    EncodeResult,
    summarize,
    summarize_layers,
)
from viewlab.settings import Settings
from viewlab.studies.sphere.meter import SphereMeter
from viewlab.support.errors import CheckError, StreamError
from viewlab.support.files import atomic_output
from viewlab.support.pipes import PathArgument
from viewlab.video.sequence import Sequence

EncodingObserver = Callable[[PictureRecord], None]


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
    layers = coded_layers(sequence, settings)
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
            files = stack.enter_context(LayerFiles(recon, sequence.input_paths))
            for layer in encoder.layers:
                files.open(layer.name, layer.format)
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
