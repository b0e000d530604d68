"""Sends a stereo sequence as three streams, receives them again, and measures the result."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from viewlab.codecs.common.rate_control import warn_out_of_reach
from viewlab.codecs.fixed_rate import decode_8_bit, encode_at_rate, serves_broadcast
from viewlab.settings.hybrid import HybridSettings
from viewlab.settings.schema import Settings
from viewlab.studies.hybrid.measures import HybridMeter, HybridQuality
from viewlab.studies.hybrid.receiver import SIDE_STREAM, ReceivedPicture, Receiver, base_path
from viewlab.studies.hybrid.side_encoder import Views, encode_side
from viewlab.studies.hybrid.side_stream import Description
from viewlab.studies.hybrid.sources import Sources, hybrid_formats, store_sources
from viewlab.support.errors import CheckError, InputError
from viewlab.support.files import (
    all_or_nothing,
    atomic_output,
    make_folder,
    move_output,
    refuse_overwriting,
)
from viewlab.support.scratch import scratch_folder
from viewlab.support.stopwatch import Stopwatch, cpu_seconds
from viewlab.video.sequence import Sequence

SIDE_TOLERANCE = 0.05

Observer = Callable[[ReceivedPicture], None]


@dataclass(frozen=True)
class HybridResult(HybridQuality):
    """The three rates, and what the receiver rebuilt. Times are CPU seconds, with base codecs."""

    frames: int
    left_kbps: float
    right_kbps: float
    side_kbps: float
    encode_seconds: float
    decode_seconds: float


def stream_paths(folder: Path, settings: HybridSettings) -> tuple[Path, Path, Path]:
    left = base_path(folder, "left", settings.left_codec)
    return left, base_path(folder, "right", settings.right_codec), folder / SIDE_STREAM


def check_hybrid(sequence: Sequence, settings: Settings) -> None:
    """Raise InputError for an unfit sequence, and for settings that a broadcast would pass over."""
    hybrid_formats(sequence, settings.hybrid)
    unused = {
        "intensity.method": settings.intensity.method != "none",
        "intensity.offset": settings.intensity.offset,
        "sphere.projection": settings.sphere.projection,
        "sphere.size": settings.sphere.size,
        "tools.latitude_qp": settings.tools.is_on("latitude_qp"),
        "encoder.kind": settings.encoder.is_outside,
        f"encoder.codec={settings.encoder.codec}": not serves_broadcast(settings),
        "metrics": settings.metrics,
        **{f"python.{name}": value for name, value in settings.python},
    }
    for key, is_set in unused.items():
        if is_set:
            raise InputError(f"{key} does not apply to hybrid 3DTV")


def broadcast(
    sequence: Sequence,
    settings: Settings,
    folder: Path,
    observe: Observer | None = None,
) -> HybridResult:
    """Sends and receives a sequence. The streams reach `folder` only if both sides agree."""
    check_hybrid(sequence, settings)
    outputs = stream_paths(folder, settings.hybrid)
    for output in outputs:
        refuse_overwriting(output, sequence.input_paths)
    with scratch_folder() as scratch:
        sources = store_sources(sequence, settings.hybrid, scratch)
        start = cpu_seconds()
        left_kbps, right_kbps, side_kbps = _send(sources, settings, scratch)
        encode_seconds = cpu_seconds() - start
        quality, decode_seconds = _receive(sources, scratch, observe)
        _deliver(scratch, outputs, folder)
    return HybridResult(
        **vars(quality),
        frames=sequence.frame_count,
        left_kbps=left_kbps,
        right_kbps=right_kbps,
        side_kbps=side_kbps,
        encode_seconds=encode_seconds,
        decode_seconds=decode_seconds,
    )


def _send(sources: Sources, settings: Settings, folder: Path) -> tuple[float, float, float]:
    hybrid, format, count = settings.hybrid, sources.left.format, sources.left.frame_count
    left, right, side = stream_paths(folder, hybrid)
    left_kbps = encode_at_rate(sources.left, hybrid.left_codec, hybrid.left_kbps, settings, left)
    right_kbps = encode_at_rate(
        sources.small_right, hybrid.right_codec, hybrid.right_kbps, settings, right
    )
    codecs = hybrid.left_codec, hybrid.right_codec
    description = Description.of(format, count, hybrid)
    instants = map(Views, *map(decode_8_bit, (left, right), codecs), sources.right.frames())
    with atomic_output(side) as file:
        file.writelines(packet.to_bytes() for packet in encode_side(instants, description, hybrid))
    side_kbps = float(8 * side.stat().st_size * format.fps / count / 1000)
    if abs(side_kbps / hybrid.side_kbps - 1) > SIDE_TOLERANCE:
        warn_out_of_reach(sources.left.origin, hybrid.side_kbps, side_kbps, SIDE_STREAM)
    return left_kbps, right_kbps, side_kbps


def _receive(
    sources: Sources, folder: Path, observe: Observer | None
) -> tuple[HybridQuality, float]:
    meter = HybridMeter(sources.left.format.width, sources.left.format.height)
    stopwatch = Stopwatch()
    pictures = stopwatch.time(Receiver(folder).pictures())
    for picture, left, right in zip(
        pictures, sources.left.frames(), sources.right.frames(), strict=True
    ):
        if picture.field is None:
            raise CheckError(f"{sources.left.origin}: the receiver refuses the side stream")
        meter.add(picture, left, right)
        if observe:
            observe(picture)
    return meter.quality(), stopwatch.seconds


def _deliver(scratch: Path, outputs: Iterable[Path], folder: Path) -> None:
    with all_or_nothing():
        make_folder(folder)
        for output in outputs:
            move_output(scratch / output.name, output)
