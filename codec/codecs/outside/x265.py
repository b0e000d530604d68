"""x265 through PyAV, on one thread, with as much of the condition's structure as it can take."""

from collections.abc import Iterable, Iterator

import av

from viewlab.codecs.common.planning.gop_structure import intra_period
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError
from viewlab.video.ffmpeg import captured_log
from viewlab.video.ffmpeg_codecs import encode_frames
from viewlab.video.frame import Frame, VideoFormat

# With picture hashes, decoding also checks that encoder and decoder agree.
_FIXED = {"pools": "none", "frame-threads": 1, "info": 0, "hash": 1, "log-level": "error"}
# From x265 4.4 on, the slow presets filter the source. viewlab's conditions do not.
_NO_PREFILTER = {"mcstf": 0}
_COMPLAINTS = ("Unknown option", "Invalid value")


def x265_stream(
    frames: Iterable[Frame], format: VideoFormat, settings: Settings
) -> Iterator[bytes]:
    encoder = settings.encoder
    parameters = _FIXED | _NO_PREFILTER | _structure(settings, format) | _rate(settings)
    parameters |= encoder.params
    options = {
        "preset": encoder.preset,
        "x265-params": ":".join(f"{name}={value}" for name, value in parameters.items()),
        **({"tune": encoder.tune} if encoder.tune else {}),
    }
    pieces = encode_frames("libx265", options, format, frames)
    yield _first_piece(pieces)
    yield from pieces


def _first_piece(pieces: Iterator[bytes]) -> bytes:
    """The stream's first piece. A parameter that x265 rejects shows only in FFmpeg's log."""
    with captured_log(av.logging.WARNING) as log:
        piece = next(pieces)
    for _, _, message in log:
        if message.startswith(_COMPLAINTS):
            raise InputError(f"encoder.params: x265 says: {message.strip()}")
    return piece


def _structure(settings: Settings, format: VideoFormat) -> dict[str, object]:
    period = intra_period(settings, format.fps)
    structure: dict[str, object] = {"keyint": period or -1, "scenecut": 0}
    structure["open-gop"] = int(settings.refresh == "cra")
    return structure if settings.gop.is_reordered else structure | {"bframes": 0}


def _rate(settings: Settings) -> dict[str, object]:
    if settings.kbps is None:
        return {"qp": settings.qp}
    return {"bitrate": max(round(settings.kbps), 1)}
