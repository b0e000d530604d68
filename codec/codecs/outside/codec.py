"""x265 and any other program, behind the interface of a codec."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path

from viewlab.codecs.common.codec import Codec, EncoderInput, Encoding, check_even_size, coded_format
from viewlab.codecs.common.decoder import Decoder
from viewlab.codecs.common.pictures import OutputPicture
from viewlab.codecs.common.planning.gop_structure import intra_period
from viewlab.codecs.outside.program_files import files_behind
from viewlab.codecs.outside.programs import run_program
from viewlab.codecs.outside.stream_size import counted_bits
from viewlab.codecs.outside.x265 import x265_stream
from viewlab.settings.encoder import placeholders_in
from viewlab.settings.named_code import program_files
from viewlab.settings.schema import Settings
from viewlab.support.errors import CheckError, InputError, named_errors
from viewlab.support.files import atomic_output, copy_output
from viewlab.support.scratch import scratch_folder
from viewlab.support.stopwatch import Stopwatch
from viewlab.video.conversion import SampleLayout
from viewlab.video.ffmpeg_codecs import decode_frames
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.layer_names import BASE_LAYER
from viewlab.video.sequence import open_sequence
from viewlab.video.writers import open_writer

_INPUTS = {"input": "input.yuv", "input_y4m": "input.y4m"}
_SUFFIXES = {"hevc": ".hevc", "vvc": ".vvc", "h264": ".h264", "mpeg2video": ".m2v", "other": ".bin"}


class OutsideCodec(Codec):
    """Codes the base view alone. Without a `decoder`, `encoder.decode` or FFmpeg decodes it."""

    def __init__(self, settings: Settings, decoder: Decoder | None) -> None:
        super().__init__(settings)
        self.decoder = decoder

    @property
    def suffix(self) -> str:
        return _SUFFIXES[self.settings.encoder.codec]

    def layers(self, source: EncoderInput) -> dict[str, VideoFormat]:
        with named_errors(source.sequence.origin):
            if not source.sequence.format.has_chroma:
                raise InputError(f"encoder.kind={self.settings.encoder.kind} needs 4:2:0")
            check_even_size(source.sequence.format)
        return {BASE_LAYER: self._format(source)}

    def decode(
        self, stream: Path, source: EncoderInput, stopwatch: Stopwatch
    ) -> Iterator[OutputPicture]:
        if self.decoder:
            return super().decode(stream, source, stopwatch)
        if self.settings.encoder.decode:
            frames = self._decoded_by_program(stream, source, stopwatch)
        else:
            frames = stopwatch.time(decode_frames(self.settings.encoder.codec, stream))
        return (OutputPicture(layer=BASE_LAYER, index=i, frame=of) for i, of in enumerate(frames))

    def file_bits(self, stream: Path) -> int:
        return counted_bits(stream, self.settings.encoder.codec)

    def _format(self, source: EncoderInput) -> VideoFormat:
        return coded_format(source.sequence.format, self.settings)

    def _frames(self, source: EncoderInput) -> Iterator[Frame]:
        bit_depth = self._format(source).bit_depth
        return (frame.at_bit_depth(bit_depth) for frame in source.sequence.frames())

    def _decoded_by_program(
        self, stream: Path, source: EncoderInput, stopwatch: Stopwatch
    ) -> Iterator[Frame]:
        """The frames that `encoder.decode` gives, in a folder that holds only the stream."""
        encoder, format = self.settings.encoder, self._format(source)
        size, count = (format.width, format.height), source.sequence.frame_count
        with scratch_folder() as folder:
            copy, decoded = folder / f"stream{self.suffix}", folder / "decoded.yuv"
            copy_output(stream, copy)
            values = _shared_values(copy, format, count) | {"decoded": decoded}
            stopwatch.seconds += run_program(encoder.decode, values, decoded, encoder.time_limit)
            expected = count * SampleLayout(*size, format.bit_depth, "4:2:0").frame_bytes
            if (found := decoded.stat().st_size) != expected:
                raise CheckError(
                    f"{encoder.decode[0]}: wrote {found} bytes, "
                    f"but {count} pictures of {format} take {expected}"
                )
            sequence = open_sequence(decoded, size=size, fps=format.fps, bit_depth=format.bit_depth)
            yield from sequence.frames()


class X265Codec(OutsideCodec):
    def encode(self, source: EncoderInput, stream: Path, **_: object) -> Encoding:
        stopwatch = Stopwatch()
        parts = x265_stream(self._frames(source), self._format(source), self.settings)
        with atomic_output(stream) as file:
            file.writelines(stopwatch.time(parts))
        return Encoding(stopwatch.seconds - source.preparation_seconds())


class ProgramCodec(OutsideCodec):
    def files_behind(self) -> list[Path]:
        return files_behind(program_files(self.settings))

    def encode(self, source: EncoderInput, stream: Path, **_: object) -> Encoding:
        encoder, format = self.settings.encoder, self._format(source)
        with scratch_folder() as folder:
            inputs = {
                name: _stored(self._frames(source), format, folder / _INPUTS[name])
                for name in placeholders_in(encoder.command) & _INPUTS.keys()
            }
            written = folder / f"stream{self.suffix}"
            values = _shared_values(written, format, source.sequence.frame_count) | inputs
            values |= _coding_values(self.settings, format)
            seconds = run_program(encoder.command, values, written, encoder.time_limit)
            copy_output(written, stream)
        return Encoding(seconds)


def _stored(frames: Iterable[Frame], format: VideoFormat, path: Path) -> Path:
    with open_writer(path, format) as writer:
        for frame in frames:
            writer.write(frame)
    return path


def _shared_values(stream: Path, format: VideoFormat, count: int) -> dict[str, object]:
    return {
        "stream": stream,
        "width": format.width,
        "height": format.height,
        "fps": _decimal(format.fps),
        "fps_fraction": f"{format.fps.numerator}/{format.fps.denominator}",
        "frames": count,
        "bit_depth": format.bit_depth,
    }


def _coding_values(settings: Settings, format: VideoFormat) -> dict[str, object]:
    kbps = settings.kbps or 0
    return {
        "intra_period": intra_period(settings, format.fps) or -1,
        "qp": settings.qp,
        "kbps": _decimal(kbps),
        "bps": round(1000 * kbps),
    }


def _decimal(number: Fraction | float) -> str:
    return f"{float(number):.6f}".rstrip("0").removesuffix(".")
