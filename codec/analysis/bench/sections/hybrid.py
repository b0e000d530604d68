"""Pictures a second of conditional replenishment, against FFmpeg's decoding of the left view."""

from collections import deque
from collections.abc import Callable, Iterable

from viewlab.analysis.bench.findings import CLIP, Column, Findings, FindingsRow
from viewlab.analysis.bench.runner import Runner
from viewlab.codecs.fixed_rate import decode_8_bit, encode_at_rate
from viewlab.settings.hybrid import HybridSettings
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import Settings
from viewlab.studies.hybrid.broadcast import stream_paths
from viewlab.studies.hybrid.receiver import SideDecoder
from viewlab.studies.hybrid.side_encoder import Views, encode_side
from viewlab.studies.hybrid.side_stream import Description
from viewlab.studies.hybrid.sources import store_sources
from viewlab.support.scratch import scratch_folder
from viewlab.support.stopwatch import Stopwatch
from viewlab.video.hints import parse_size
from viewlab.video.sequence import Sequence

_PAPER_SIZE = 1920, 1080
_FRAMES = 17
_ROUNDS = 2
_MODES: dict[str, dict[str, object]] = {
    "temporal": {},
    "temporal, detail": {"detail": True},
    "joint, detail": {"cleanup": "joint", "detail": True},
}
_COLUMNS = (
    Column("modes", "Clean-up"),
    CLIP,
    Column("encoder_fps", "Encoder, pictures/s", "{:.1f}"),
    Column("receiver_fps", "Receiver, pictures/s", "{:.1f}"),
    Column("encoder_ratio", "Encoder over left view's decoding", "{:.0f}x"),
    Column("receiver_ratio", "Receiver over left view's decoding", "{:.1f}x"),
)


def measure(runner: Runner) -> Findings:
    clip = runner.workload.large_views(min(_FRAMES, runner.workload.clips[0].frame_count))
    format, count = clip.format, clip.frame_count
    settings = _paper_settings(format.width, format.height)
    instants, peer_seconds = _decoded_views(clip, settings)
    rows: list[FindingsRow] = []
    for name, changes in _MODES.items():
        own = settings.hybrid.model_copy(update=changes)
        encoding, receiving = _seconds(instants, Description.of(format, count, own), own)
        rows.append(
            {
                "modes": name,
                CLIP.key: clip.name,
                "encoder_fps": count / encoding,
                "receiver_fps": count / receiving,
                "encoder_ratio": encoding / peer_seconds,
                "receiver_ratio": receiving / peer_seconds,
            }
        )
    title = f"Hybrid 3DTV at {format.width}x{format.height}, without the base codecs, by CPU time"
    return Findings(title, _COLUMNS, rows)


def _paper_settings(width: int, height: int) -> Settings:
    """The paper's settings. A quick run's small pictures keep its rates, but not its sizes."""
    small = parse_size(HybridSettings().right_size) if (width, height) == _PAPER_SIZE else (16, 16)
    return resolve_settings("hybrid-3dtv", Overlay({"hybrid.right_size": small}, "the benchmark"))


def _decoded_views(clip: Sequence, settings: Settings) -> tuple[list[Views], float]:
    """The decoded views of each instant, and the time that decoding the left view takes."""
    hybrid = settings.hybrid
    with scratch_folder() as folder:
        sources = store_sources(clip, hybrid, folder)
        left, right, _ = stream_paths(folder, hybrid)
        encode_at_rate(sources.left, hybrid.left_codec, hybrid.left_kbps, settings, left)
        encode_at_rate(sources.small_right, hybrid.right_codec, hybrid.right_kbps, settings, right)
        lefts, rights = (
            decode_8_bit(left, hybrid.left_codec),
            decode_8_bit(right, hybrid.right_codec),
        )
        instants = list(map(Views, lefts, rights, sources.right.frames()))
        return instants, _least_seconds(lambda: decode_8_bit(left, hybrid.left_codec))


def _seconds(
    instants: list[Views], description: Description, settings: HybridSettings
) -> tuple[float, float]:
    stopwatch = Stopwatch()
    packets = list(stopwatch.time(encode_side(instants, description, settings)))

    def receive() -> Iterable[object]:
        decoder = SideDecoder(packets)
        return (decoder.receive(index, *views[:2]) for index, views in enumerate(instants))

    return stopwatch.seconds, _least_seconds(receive)


def _least_seconds(produce: Callable[[], Iterable[object]]) -> float:
    stopwatches = [Stopwatch() for _ in range(_ROUNDS)]
    for stopwatch in stopwatches:
        deque(stopwatch.time(produce()), maxlen=0)
    return min(stopwatch.seconds for stopwatch in stopwatches)
