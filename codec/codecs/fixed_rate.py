"""Streams of one view at a target rate, as broadcasters send them: by FFmpeg, or by viewlab."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.common.planning.qp_cascade import OperatingPoint
from viewlab.codecs.common.rate_control import warn_out_of_reach
from viewlab.codecs.registry import OWN_CODECS
from viewlab.codecs.streams import decode
from viewlab.settings.schema import Settings
from viewlab.support.errors import named_errors
from viewlab.support.files import atomic_output
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence
from viewlab.video.view import View

# A side stream stores a codec as its place here, so new ones go at the end.
FIXED_RATE_SUFFIXES = {"mpeg2": ".m2v", "h264": ".h264", "hevc": ".hevc"}

# PyAV is imported where it is used, since every encode loads this module with the studies.

_CLOSE, _TOLERANCE = 0.03, 0.10
_MAX_PASSES = 7
_DECODERS = {"mpeg2": "mpeg2video", "h264": "h264"}
# A broadcast GOP. `strict` admits frame rates that MPEG-2 has no code for.
_MPEG2 = {"g": "15", "bf": "2", "dct": "int", "strict": "experimental"}
_MPEG2_LAMBDA_PER_QUANTISER = 118
_X264 = {"g": "30", "tune": "psnr", "x264-params": "cpu-independent=1"}


class _Outside(NamedTuple):
    """An encoder with one knob: octaves of its quantiser, each of which about halves the rate."""

    encode: Callable[[Clip, float], Iterator[bytes]]
    lowest: float
    first: float
    highest: float


def _mpeg2(clip: Clip, octaves: float) -> Iterator[bytes]:
    from viewlab.video.ffmpeg_codecs import encode_frames

    point = OperatingPoint(Fraction(round(256 * 2**octaves), 256))
    lagrangian = str(int(point.qp * _MPEG2_LAMBDA_PER_QUANTISER))
    options = {**_MPEG2, "lmin": lagrangian, "lmax": lagrangian}

    def quantiser_at(index: int) -> int:
        return int(point.qp) + point.rounds_up(index)

    return encode_frames("mpeg2video", options, clip.format, clip.frames(), quantiser_at)


def _h264(clip: Clip, octaves: float) -> Iterator[bytes]:
    from viewlab.video.ffmpeg_codecs import encode_frames

    options = {**_X264, "crf": f"{6 * octaves:.2f}"}
    return encode_frames("libx264", options, clip.format, clip.frames())


_ENCODERS = {
    "mpeg2": _Outside(_mpeg2, 0, 1.5, math.log2(31)),
    "h264": _Outside(_h264, 1 / 6, 22 / 6, 51 / 6),
}


def serves_broadcast(settings: Settings) -> bool:
    """Whether the settings are for an encoder of viewlab's that a broadcast may choose."""
    encoders = [OWN_CODECS[codec] for codec in FIXED_RATE_SUFFIXES if codec in OWN_CODECS]
    return OWN_CODECS.get(settings.encoder.codec) in encoders


def encode_at_rate(clip: Clip, codec: str, kbps: float, settings: Settings, path: Path) -> float:
    """Writes a stream near the target, and returns its rate without any picture hashes."""
    seconds = float(clip.frame_count / clip.format.fps)
    if codec in OWN_CODECS:
        return _encode_own(clip, codec, kbps, settings, path) / seconds / 1000
    reached = kbps * _encode_outside(clip, _ENCODERS[codec], 1000 * kbps * seconds, path)
    if abs(reached / kbps - 1) > _TOLERANCE:
        warn_out_of_reach(clip.origin, kbps, reached, path.name)
    return reached


def decode_8_bit(path: Path, codec: str) -> Iterator[Frame]:
    if codec in OWN_CODECS:
        frames: Iterator[Frame] = (picture.frame for picture in decode(path))
    else:
        from viewlab.video.ffmpeg_codecs import decode_frames

        frames = decode_frames(_DECODERS[codec], path)
    return (frame.at_bit_depth(8) for frame in frames)


def _encode_own(clip: Clip, codec: str, kbps: float, settings: Settings, path: Path) -> int:
    bits: list[int] = []
    encoder = OWN_CODECS[codec](settings.model_copy(update={"kbps": kbps}))
    source = EncoderInput(Sequence(path.stem, (View(clip),)))
    encoder.encode(source, path, observe=lambda record: bits.append(record.bits))
    return sum(bits)


def _encode_outside(clip: Clip, encoder: _Outside, target_bits: float, path: Path) -> float:
    """Finds FFmpeg's quantiser by trial, since its rate control is far off on short clips.

    Returns the bits over the target.
    """
    trial = path.with_suffix(".trial")
    excesses: dict[float, float] = {}
    place = encoder.first
    while len(excesses) < _MAX_PASSES and place not in excesses:
        with atomic_output(trial) as file, named_errors(clip.origin):
            file.writelines(encoder.encode(clip, place))
        excesses[place] = excess = math.log2(8 * trial.stat().st_size / target_bits)
        if excess == min(excesses.values(), key=abs):
            trial.replace(path)
        if abs(2**excess - 1) <= _CLOSE:
            break
        place = min(max(_next_place(excesses, place), encoder.lowest), encoder.highest)
    trial.unlink(missing_ok=True)
    return 2 ** min(excesses.values(), key=abs)


def _next_place(excesses: dict[float, float], last: float) -> float:
    finer = max((place for place, excess in excesses.items() if excess > 0), default=None)
    coarser = min((place for place, excess in excesses.items() if excess < 0), default=None)
    if finer is None or coarser is None:
        return last + excesses[last] * len(excesses)
    return finer + (coarser - finer) * excesses[finer] / (excesses[finer] - excesses[coarser])
