"""Makes a run's points from logs, and adds the times of logs to those of stored streams."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from viewlab.lab.stored.log_files import LogFile, LoggedFigures
from viewlab.metrics.built_in import YUV_PSNR
from viewlab.metrics.psnr import yuv_psnr
from viewlab.results.figures import EncodeResult, LayerResult
from viewlab.results.model import Point, SequenceInfo
from viewlab.settings.plugins.tools import built_in_metrics
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError

# HM and VTM drop the decimals of 29.97, which is no reason for a doubt.
_FRAME_RATE_TOLERANCE = 0.05
# Logs have four decimals, and a decoder may give out another bit depth than was coded.
_PSNR_TOLERANCE = 0.05


def completed_by(sequence: SequenceInfo, log: LoggedFigures) -> SequenceInfo:
    """The sequence with a log's word for its size, rate and length, where unknown."""
    width, height = (sequence.width, sequence.height) if sequence.width else log.size or (0, 0)
    has_rate = sequence.frames and Fraction(sequence.fps)
    return replace(
        sequence,
        width=width,
        height=height,
        fps=sequence.fps if has_rate else str(log.fps or sequence.fps),
        frames=sequence.frames or log.result.frames,
    )


def logged_result(
    path: Path, log: LoggedFigures, sequence: SequenceInfo, settings: Settings
) -> tuple[EncodeResult, list[str]]:
    """A log's figures at the sequence's frame rate, and the doubts about them."""
    result, notes = log.result, list(log.notes)
    if result.frames != sequence.frames:
        raise InputError(
            f"{path}: sums up {result.frames} pictures, but the run compares {sequence.frames} "
            f"of {sequence.name}; see `frames`"
        )
    is_projected = any(name.startswith(("e2e_", "codec_")) for name in result.total.quality)
    if log.size not in (None, (sequence.width, sequence.height)) and not is_projected:
        assert log.size
        raise InputError(
            f"{path}: is of {log.size[0]}x{log.size[1]} pictures, "
            f"but {sequence.name} has {sequence.width}x{sequence.height}"
        )
    scale = float(Fraction(sequence.fps) / log.fps) if log.fps and Fraction(sequence.fps) else 1
    if abs(scale - 1) > _FRAME_RATE_TOLERANCE:
        notes.append(f"rates that were logged at {log.fps} fps are scaled to {sequence.fps}")
    wants_mean = YUV_PSNR in built_in_metrics(settings.metrics, settings.python.files)

    def adjusted(layer: LayerResult) -> LayerResult:
        quality = dict(layer.quality)
        if wants_mean and "psnr_v" in quality:
            quality[YUV_PSNR] = yuv_psnr(*(quality[f"psnr_{plane}"] for plane in "yuv"))
        return LayerResult(layer.kbps * scale, quality)

    layers = {name: adjusted(layer) for name, layer in result.layers.items()}
    bit_depth = result.bit_depth or sequence.bit_depth
    return replace(result, total=adjusted(result.total), layers=layers, bit_depth=bit_depth), notes


def with_logged_times(point: Point, logs: Sequence[tuple[Path, LogFile]]) -> Point:
    """The point with the times of these logs, and with a doubt if one is of another encode."""
    result, notes = point.result, list(point.notes)
    for path, log in logs:
        if log.figures:
            logged = log.figures.result
            result = replace(result, encode_seconds=logged.encode_seconds or result.encode_seconds)
            if abs(logged.psnr_y - result.psnr_y) > _PSNR_TOLERANCE:
                notes.append(f"{path.name} says {logged.psnr_y:.2f} dB, not {result.psnr_y:.2f}")
        result = replace(result, decode_seconds=log.decode_seconds or result.decode_seconds)
    return replace(point, result=result, notes=notes)
