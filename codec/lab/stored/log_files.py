"""Reads the figures of one encode from the logs of HM, HTM, VTM or VVenC."""

from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from viewlab.metrics.encoder_logs import (
    LoggedEncode,
    Summary,
    decoding_seconds,
    is_encoder_log,
    read_encodes,
)
from viewlab.metrics.log_points import LOGGED_RATE
from viewlab.results.figures import EncodeResult, LayerResult, combine
from viewlab.support.errors import parse_errors
from viewlab.support.files import regular_input
from viewlab.support.plain_text import read_text
from viewlab.video.hints import parse_fps, parse_size
from viewlab.video.layer_names import TEXTURE, layer_name, layers_in

# By the title of a summary's column, the name of its figure. 360Lib adds those on the sphere.
_FIGURES = {
    f"{plane.upper()}-{title}": f"{prefix}psnr_{plane}"
    for title, prefix in {"PSNR": "", "WSPSNR": "codec_ws_", "E2EWSPSNR": "e2e_ws_"}.items()
    for plane in "yuv"
}


@dataclass(frozen=True)
class LoggedFigures:
    """What an encoder's log says of an encode. `place` tells it from the others in that file."""

    place: str
    result: EncodeResult
    size: tuple[int, int] | None
    fps: Fraction | None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class LogFile:
    """A log of an encoder, of a decoder, or of both. A time that it lacks is 0."""

    figures: LoggedFigures | None
    decode_seconds: float


def read_log(path: Path, qp: int | None) -> LogFile:
    """Reads a log. Of several encodes in it, that of `qp` counts."""
    with regular_input(path), parse_errors(path):
        text = read_text(path)
        if "Total Frames" not in text and (seconds := decoding_seconds(text)) is not None:
            return LogFile(None, seconds)
        if not is_encoder_log(text):
            raise ValueError("is no log of HM, HTM, VTM or VVenC")
        encode = _chosen(read_encodes(text), qp)
        return LogFile(_figures(encode, path, qp), encode.decode_seconds or 0)


def _chosen(encodes: list[LoggedEncode], qp: int | None) -> LoggedEncode:
    if len(encodes) == 1:
        return encodes[0]
    if len(own := [encode for encode in encodes if qp is not None and encode.qp == qp]) != 1:
        which = "" if qp is None else f", and {len(own)} of them say QP {qp}"
        raise ValueError(f"holds {len(encodes)} encodes{which}; keep one to a file")
    return own[0]


def _figures(encode: LoggedEncode, path: Path, qp: int | None) -> LoggedFigures:
    textures, layers = encode.textures(), {}
    counts: Counter[bool] = Counter()
    for summary in encode.summaries.values():
        is_depth = summary not in textures
        layers[layer_name(counts[is_depth], is_depth)] = _layer(summary, is_depth=is_depth)
        counts[is_depth] += 1
    quality = combine([layers[name] for name in layers_in(TEXTURE, layers)]).quality
    result = EncodeResult(
        frames=textures[0].frames,
        bit_depth=encode.bit_depth or 0,
        total=replace(combine(list(layers.values())), quality=quality),
        layers=layers,
        encode_seconds=encode.encode_seconds or 0,
        decode_seconds=0,
        tool_usage={},
        pictures=(),
        lacks_start_codes=encode.lacks_start_codes,
    )
    notes = encode.lossless_warnings()
    if None not in (qp, encode.qp) and encode.qp != qp:
        notes.append(f"{path.name} stands for QP {qp}, but says QP {encode.qp:g}")
    size, rate = encode.format.get("picture size"), encode.format.get("frame rate")
    return LoggedFigures(
        f"{path.resolve()}:{encode.line}",
        result,
        parse_size(size) if size else None,
        parse_fps(rate) if rate else None,
        notes,
    )


def _layer(summary: Summary, *, is_depth: bool) -> LayerResult:
    titles = ["Y-PSNR", *(of for of in _FIGURES if of in summary.figures and not is_depth)]
    quality = {_FIGURES[title]: summary.figure(title) for title in titles}
    if (kbps := summary.figure(LOGGED_RATE)) <= 0 or not summary.frames:
        raise ValueError(f"line {summary.line}: sums up no bits")
    return LayerResult(kbps, quality)
