"""Encodes to a file with any codec, decodes that file, checks that both agree, and measures it."""

from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from viewlab.codecs.common.codec import Codec, Encoding
from viewlab.codecs.common.own_codec import join_pieces
from viewlab.codecs.common.picture_records import Fingerprint, PictureRecord, first_mismatch
from viewlab.codecs.common.pictures import OutputPicture
from viewlab.codecs.layer_files import LayerFiles
from viewlab.codecs.registry import codec_for
from viewlab.codecs.streams import inspect
from viewlab.lab.roundtrip.decoding import Decoding, duration_of, measure_stream
from viewlab.lab.roundtrip.picture_detail import DetailMeter, PictureKey
from viewlab.lab.roundtrip.preparation import coded_layers, prepare
from viewlab.lab.roundtrip.prerender import prerendered
from viewlab.lab.roundtrip.training_files import array_writer, decision_writer
from viewlab.results.figures import EncodeResult, lossless_warning, summarize, summarize_layers
from viewlab.settings.named_code import loop_filter_files
from viewlab.settings.schema import Settings
from viewlab.studies.common.coding import Meter, Preparation
from viewlab.support.errors import CheckError, StreamError
from viewlab.support.pipes import PathArgument
from viewlab.video.appearance import Appearance
from viewlab.video.clip import note
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.sequence import Sequence


@dataclass(frozen=True)
class JobOutput:
    """A job's figures, and the `fingerprints` of viewlab's own pictures in coding order."""

    result: EncodeResult
    fingerprints: tuple[Fingerprint, ...] = ()


def round_trip(
    sequence: Sequence,
    settings: Settings,
    stream: Path,
    *,
    threads: int = 1,
    recon: PathArgument | None = None,
    detailed_picture: PictureKey | None = None,
    pieces: Collection[Path] = (),
    earlier: EncodeResult | None = None,
    is_written: bool = False,
    decisions: PathArgument | None = None,
    arrays: Path | None = None,
) -> JobOutput:
    """Codes and measures the file `stream`. After a failed check it stays, as the evidence.

    Nothing is coded if there are `pieces`, which hold the coded pictures, or the figures of an
    `earlier` run that has written `stream`, or if that `is_written` by others. `decisions` and
    `arrays` name files of training data to write.
    """
    if settings.bit_depth is None and (own := sequence.format.bit_depth) not in (8, 10):
        note(sequence.origin, f"its {own}-bit samples are scaled to 10 bits for coding")
    codec = codec_for(settings)
    layers = coded_layers(sequence, codec)
    inspected = partial(inspect, stream, python=loop_filter_files(settings))
    with ExitStack() as stack:
        rendered = stack.enter_context(prerendered(sequence, layers))
        source = prepare(rendered, codec, records_decisions=decisions is not None)
        meters = [new(layers) for new in source.meters]
        meters.append(DetailMeter(detailed_picture, inspected, source.close_up))
        if decisions is not None:
            meters.append(stack.enter_context(decision_writer(decisions, settings.encoder.codec)))
        if recon is not None:
            files = stack.enter_context(LayerFiles(recon, sequence.input_paths))
            appearance = Appearance(projection=source.coded.projection)
            meters.append(_Reconstruction(files, layers, appearance))

        def observe(record: PictureRecord) -> None:
            for meter in meters:
                meter.add_coded(record)

        if earlier or is_written:
            encoding = Encoding(earlier.encode_seconds if earlier else 0)
        elif pieces:
            encoding = join_pieces(pieces, stream, observe)
        else:
            encoding = codec.encode(source.coded, stream, threads=threads, observe=observe)
        decoding = _verified(stream, codec, source, meters, encoding, earlier)
    if arrays:
        with array_writer(arrays) as write:
            for picture in inspected(samples=True):
                write(picture)
    result = _figures(sequence, encoding, decoding, codec.file_bits(stream, layers))
    for meter in meters:
        result = meter.recall(result, earlier) if earlier else meter.complete(result)
    for layer in result.layers:
        if warning := lossless_warning([of.quality for of in result.pictures if of.layer == layer]):
            note(sequence.origin, f"in {layer}, {warning}")
    return JobOutput(result, encoding.fingerprints)


class _Reconstruction(Meter):
    """Writes the decoded pictures, in the formats in which they were coded."""

    def __init__(
        self, files: LayerFiles, layers: Mapping[str, VideoFormat], appearance: Appearance
    ) -> None:
        self._files, self._layers = files, layers
        for layer, format in layers.items():
            files.open(layer, format, appearance)

    def add_decoded(self, picture: OutputPicture, original: Frame) -> Mapping[str, float]:
        frame = picture.frame.at_bit_depth(self._layers[picture.layer].bit_depth)
        self._files.write(replace(picture, frame=frame))
        return {}


def _verified(
    stream: Path,
    codec: Codec,
    source: Preparation,
    meters: list[Meter],
    encoding: Encoding,
    earlier: EncodeResult | None,
) -> Decoding:
    try:
        decoding = measure_stream(stream, codec, source, meters)
    except StreamError as error:
        raise CheckError(f"the decoder refuses what the encoder wrote: {error}") from error
    if earlier:
        now, then = ([(of.md5, of.bits) for of in run.pictures] for run in (decoding, earlier))
        if now != then:
            raise CheckError(f"{stream}: its pictures or their bits are not the earlier run's")
    elif encoding.fingerprints:
        decoded = {(picture.layer, picture.index): picture.md5 for picture in decoding.pictures}
        if mismatch := first_mismatch(encoding.fingerprints, decoded):
            raise CheckError(f"{stream}: encoder and decoder disagree, first on {mismatch}")
    else:
        _check_counts(stream, decoding, codec.layers(source.coded), source.original.frame_count)
    return decoding


def _check_counts(stream: Path, decoding: Decoding, layers: Collection[str], wanted: int) -> None:
    counts = Counter(picture.layer for picture in decoding.pictures)
    for layer in counts.keys() - set(layers):
        raise CheckError(f"{stream}: holds {layer}, which multiview.views and .depth do not choose")
    for layer in layers:
        if counts[layer] != wanted:
            within = f" of {layer}" * (len(layers) > 1)
            raise CheckError(f"{stream}: holds {counts[layer]} pictures{within}, not {wanted}")


def _figures(
    sequence: Sequence, encoding: Encoding, decoding: Decoding, file_bits: Mapping[str, int]
) -> EncodeResult:
    duration = duration_of(sequence)
    total = summarize(decoding.pictures, duration)
    layers = summarize_layers(decoding.pictures, duration)
    for layer, bits in file_bits.items():
        layers[layer] = replace(layers[layer], kbps=float(bits / duration / 1000))
    if file_bits:
        total = replace(total, kbps=float(sum(file_bits.values()) / duration / 1000))
    return EncodeResult(
        frames=sequence.frame_count,
        bit_depth=decoding.bit_depth,
        total=total,
        layers=layers,
        encode_seconds=encoding.seconds,
        decode_seconds=decoding.seconds,
        tool_usage={},
        pictures=decoding.pictures,
    )
