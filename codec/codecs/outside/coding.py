"""Has an outside encoder write a stream, and an outside decoder read one."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path

from viewlab.codecs.common.planning.gop_structure import intra_period
from viewlab.codecs.outside.programs import run_program
from viewlab.codecs.outside.x265 import x265_stream
from viewlab.settings import Settings
from viewlab.settings.encoder import EncoderSettings, placeholders_in
from viewlab.support.errors import CheckError
from viewlab.support.files import atomic_output, copy_output
from viewlab.support.scratch import scratch_folder
from viewlab.support.stopwatch import Stopwatch
from viewlab.video.clip import Clip
from viewlab.video.conversion import Layout
from viewlab.video.ffmpeg_codecs import decode_frames
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.sequence import open_sequence
from viewlab.video.writers import open_writer

_INPUTS = {"input": "input.yuv", "input_y4m": "input.y4m"}


def encode_outside(clip: Clip, format: VideoFormat, settings: Settings, stream: Path) -> float:
    """Code the clip in `format`, and return the CPU seconds that it took."""
    encoder = settings.encoder
    if encoder.kind == "x265":
        stopwatch = Stopwatch()
        with atomic_output(stream) as file:
            file.writelines(stopwatch.time(x265_stream(_frames(clip, format), format, settings)))
        return stopwatch.seconds
    with scratch_folder() as folder:
        inputs = {
            name: _stored(_frames(clip, format), format, folder / _INPUTS[name])
            for name in placeholders_in(encoder.command) & _INPUTS.keys()
        }
        written = folder / f"stream{encoder.suffix}"
        values = _shared_values(written, format, clip.frame_count) | inputs
        values |= _coding_values(settings, format)
        seconds = run_program(encoder.command, values, written, encoder.time_limit)
        copy_output(written, stream)
    return seconds


def decode_outside(
    stream: Path, encoder: EncoderSettings, format: VideoFormat, count: int, stopwatch: Stopwatch
) -> Iterator[Frame]:
    """A program gets a folder of its own, which holds nothing but the stream."""
    if not encoder.decode:
        yield from stopwatch.time(decode_frames(encoder.codec, stream))
        return
    with scratch_folder() as folder:
        copy, decoded = folder / f"stream{encoder.suffix}", folder / "decoded.yuv"
        copy_output(stream, copy)
        values = _shared_values(copy, format, count) | {"decoded": decoded}
        stopwatch.seconds += run_program(encoder.decode, values, decoded, encoder.time_limit)
        size = format.width, format.height
        expected = count * Layout(*size, format.bit_depth, "4:2:0").frame_bytes
        if (found := decoded.stat().st_size) != expected:
            raise CheckError(
                f"{encoder.decode[0]}: wrote {found} bytes, "
                f"but {count} pictures of {format} take {expected}"
            )
        sequence = open_sequence(decoded, size=size, fps=format.fps, bit_depth=format.bit_depth)
        yield from sequence.frames()


def _frames(clip: Clip, format: VideoFormat) -> Iterator[Frame]:
    return (frame.at_bit_depth(format.bit_depth) for frame in clip.frames())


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
