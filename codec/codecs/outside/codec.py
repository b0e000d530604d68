"""x265, any other program, and encodes that were made beforehand, behind a codec's interface."""

from collections.abc import Collection, Iterator
from pathlib import Path

from viewlab.codecs.common.codec import Codec, EncoderInput, Encoding, check_even_size
from viewlab.codecs.common.decoder import Decoder
from viewlab.codecs.common.layer_choice import chosen_layers, layer_format
from viewlab.codecs.common.pictures import OutputPicture
from viewlab.codecs.outside.decoded_files import decoded_paths, read_decoded
from viewlab.codecs.outside.placeholders import (
    check_layer_placeholders,
    coding_values,
    format_values,
    written_inputs,
)
from viewlab.codecs.outside.program_files import files_behind
from viewlab.codecs.outside.programs import run_program
from viewlab.codecs.outside.stream_size import bits_by_layer_id, counted_bits
from viewlab.codecs.outside.x265 import x265_stream
from viewlab.settings.named_code import program_files
from viewlab.settings.schema import Settings
from viewlab.support.errors import CheckError, InputError, named_errors
from viewlab.support.files import atomic_output, copy_output
from viewlab.support.scratch import scratch_folder
from viewlab.support.stopwatch import Stopwatch
from viewlab.video.ffmpeg_codecs import decode_frames
from viewlab.video.frame import VideoFormat
from viewlab.video.layer_names import BASE_LAYER

_SUFFIXES = {"hevc": ".hevc", "vvc": ".vvc", "h264": ".h264", "mpeg2video": ".m2v", "other": ".bin"}


class OutsideCodec(Codec):
    """Without a `decoder`, `encoder.decode` or FFmpeg decodes its streams."""

    def __init__(self, settings: Settings, decoder: Decoder | None) -> None:
        super().__init__(settings)
        self.decoder = decoder
        self._standard = settings.encoder.codec.removeprefix("3d-")

    @property
    def suffix(self) -> str:
        return _SUFFIXES[self._standard]

    def layers(self, source: EncoderInput) -> dict[str, VideoFormat]:
        sequence, settings = source.sequence, self.settings
        chosen = chosen_layers(sequence, settings)
        with named_errors(sequence.origin):
            if not sequence.format.has_chroma:
                raise InputError(f"encoder.kind={settings.encoder.kind} needs 4:2:0")
            check_even_size(sequence.format)
            check_layer_placeholders(settings.encoder, chosen, sequence)
        return {
            of.name: layer_format(of.clip.format, settings, is_depth=of.is_depth) for of in chosen
        }

    def decode(
        self, stream: Path, source: EncoderInput, stopwatch: Stopwatch
    ) -> Iterator[OutputPicture]:
        if self.decoder:
            return super().decode(stream, source, stopwatch)
        if self.settings.encoder.decode:
            return self._decoded_by_program(stream, source, stopwatch)
        frames = stopwatch.time(decode_frames(self._standard, stream))
        return (OutputPicture(layer=BASE_LAYER, index=i, frame=of) for i, of in enumerate(frames))

    def files_behind(self) -> list[Path]:
        return files_behind(program_files(self.settings))

    def file_bits(self, stream: Path, layers: Collection[str]) -> dict[str, int]:
        if self.decoder and (len(layers) > 1 or self.settings.encoder.is_stored):
            return {}  # a stored stream may lie in a container
        if len(layers) == 1:
            return {BASE_LAYER: counted_bits(stream, self._standard)}
        bits = list(bits_by_layer_id(stream, self._standard).values())
        if len(bits) != len(layers):
            raise CheckError(f"{stream}: holds {len(bits)} layers, not {len(layers)}")
        return dict(zip(layers, bits, strict=True))

    def _decoded_by_program(
        self, stream: Path, source: EncoderInput, stopwatch: Stopwatch
    ) -> Iterator[OutputPicture]:
        """The pictures that `encoder.decode` gives, in a folder that holds only the stream."""
        encoder, layers = self.settings.encoder, self.layers(source)
        count = source.sequence.frame_count
        with scratch_folder() as folder:
            copy_output(stream, copy := folder / f"stream{self.suffix}")
            paths = decoded_paths(folder, layers)
            values = format_values(copy, layers[BASE_LAYER], count) | paths
            first = paths[BASE_LAYER]
            stopwatch.seconds += run_program(encoder.decode, values, first, encoder.time_limit)
            yield from read_decoded(encoder.decode[0], paths, layers, count)


class X265Codec(OutsideCodec):
    def encode(self, source: EncoderInput, stream: Path, **_: object) -> Encoding:
        stopwatch, format = Stopwatch(), self.layers(source)[BASE_LAYER]
        frames = (frame.at_bit_depth(format.bit_depth) for frame in source.sequence.frames())
        with atomic_output(stream) as file:
            file.writelines(stopwatch.time(x265_stream(frames, format, self.settings)))
        return Encoding(stopwatch.seconds - source.preparation_seconds())


class ProgramCodec(OutsideCodec):
    def encode(self, source: EncoderInput, stream: Path, **_: object) -> Encoding:
        encoder, layers, sequence = self.settings.encoder, self.layers(source), source.sequence
        with scratch_folder() as folder:
            written = folder / f"stream{self.suffix}"
            values = format_values(written, layers[BASE_LAYER], sequence.frame_count)
            values |= coding_values(self.settings, sequence)
            values |= written_inputs(folder, self.settings, sequence, layers)
            seconds = run_program(encoder.command, values, written, encoder.time_limit)
            copy_output(written, stream)
        return Encoding(seconds)


class StoredCodec(OutsideCodec):
    """An encoder that has run elsewhere, and whose streams can only be decoded."""

    def encode(self, source: EncoderInput, stream: Path, **_: object) -> Encoding:
        kind = self.settings.encoder.kind
        raise InputError(f"encoder.kind={kind} codes nothing; it is for a variant of an experiment")


OUTSIDE_CODECS: dict[str, type[OutsideCodec]] = {
    "x265": X265Codec,
    "command": ProgramCodec,
    "streams": StoredCodec,
    "logs": StoredCodec,
}
