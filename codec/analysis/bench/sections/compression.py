"""BD-rate and speed against HM's stored points, or against the yardstick where there are none."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from viewlab.analysis.bench.contenders import (
    ALL_INTRA,
    LOW_DELAY,
    PEER,
    YARDSTICK,
    Contender,
    Viewlab,
)
from viewlab.analysis.bench.findings import CLIP, Column, Findings, FindingsRow, with_mean
from viewlab.analysis.bench.peers import BenchPoint, stored_points
from viewlab.analysis.bench.runner import Encode, Runner
from viewlab.analysis.bench.workload import INTRA_FRAMES, QPS
from viewlab.metrics.bdrate import bd_rate
from viewlab.metrics.curves import Curve
from viewlab.support.errors import InputError
from viewlab.video.sequence import Sequence

_PLANES = "yuv"
BD_RATE_COLUMNS = tuple(Column(f"bd_rate_{plane}", plane.upper(), "{:+.2f}%") for plane in _PLANES)
_COLUMNS = (
    Column("encoder", "Encoder"),
    CLIP,
    *BD_RATE_COLUMNS,
    Column("seconds", "CPU s", "{:.2f}"),
    Column("speed", "Speed", "{:.1f}x"),
)


@dataclass(frozen=True)
class _Anchor:
    name: str
    points: dict[str, list[BenchPoint]]  # by clip
    note: str
    time_scale: float | None = None


def random_access(runner: Runner) -> Findings:
    return _compare(runner, Viewlab(), PEER, YARDSTICK)


def low_delay(runner: Runner) -> Findings:
    return _compare(runner, Viewlab(condition=LOW_DELAY))


def all_intra(runner: Runner) -> Findings:
    return _compare(runner, Viewlab(condition=ALL_INTRA))


def fast(runner: Runner) -> Findings:
    return _compare(runner, Viewlab("fast"), PEER)


def encoder_tools(runner: Runner) -> Findings:
    return _compare(runner, Viewlab(tools=("temporal_filter", "adaptive_qp")))


def _compare(runner: Runner, ours: Viewlab, *rivals: Contender) -> Findings:
    clips = list(runner.workload.clips)
    if ours.condition == ALL_INTRA:
        clips = [clip.first(INTRA_FRAMES) for clip in clips]
    contenders = [ours, *rivals]
    run_beside = _run_beside_hm if runner.workload.has_stored_points else _run_beside_yardstick
    anchor = run_beside(runner, contenders, clips, ours.condition)

    rows: list[FindingsRow] = []
    notes = [anchor.note]
    for contender in contenders:
        by_clip: list[FindingsRow] = []
        for clip in clips:
            points = curve_points(runner, contender, clip)
            figures, refusals = compare_points(anchor.points[clip.name], points)
            by_clip.append({"encoder": contender.name, CLIP.key: clip.name, **figures})
            notes += [f"{contender.name} on {clip.name}, {refusal}" for refusal in refusals]
        rows += with_mean(by_clip)
    setting = ", ".join([ours.condition, ours.preset, *ours.tools])
    title = f"{setting}: BD-rate and speed against {anchor.name}"
    facts: FindingsRow = {"anchor": anchor.name, "time_scale": anchor.time_scale}
    return Findings(title, _COLUMNS, rows, facts, notes)


def run_with_yardstick(
    runner: Runner, encodes: list[Encode], clips: Iterable[Sequence] = ()
) -> float:
    """Runs the encodes, and returns the factor that brings stored times to this machine.

    The yardstick runs on `clips`, if the times were stored with others than the usual ones.
    """
    yardsticks = curve_encodes([YARDSTICK], clips or runner.workload.clips)
    runner.run(encodes + yardsticks)
    stored = (stored_points(YARDSTICK.name, encode.clip)[encode.qp] for encode in yardsticks)
    return _seconds(map(runner.point, yardsticks)) / _seconds(stored)


def _run_beside_hm(
    runner: Runner, contenders: list[Contender], clips: list[Sequence], condition: str
) -> _Anchor:
    """Runs the contenders, and scales HM's stored times to this machine."""
    scale = run_with_yardstick(runner, curve_encodes(contenders, clips))
    name = f"hm-{condition}"
    points = {
        clip.name: [
            BenchPoint(point.result, scale * point.seconds)
            for point in stored_points(name, clip).values()
        ]
        for clip in clips
    }
    note = f"{YARDSTICK.name} took {scale:.2f} times its stored time, and HM's is scaled by that."
    return _Anchor(name, points, note, scale)


def _run_beside_yardstick(
    runner: Runner, contenders: list[Contender], clips: list[Sequence], condition: str
) -> _Anchor:
    anchor = replace(YARDSTICK, condition=condition)
    runner.run(curve_encodes([*contenders, anchor], clips))
    points = {clip.name: curve_points(runner, anchor, clip) for clip in clips}
    return _Anchor(
        anchor.name, points, "HM's points need the clips it was run on, in VIEWLAB_DATA."
    )


def compare_points(
    anchor: list[BenchPoint], test: list[BenchPoint]
) -> tuple[FindingsRow, list[str]]:
    """Each plane's BD-rate and the speed, and the reason for any BD-rate that is missing."""
    figures: FindingsRow = {}
    refusals = []
    for plane in _PLANES:
        try:
            result = bd_rate(_plane_curve(anchor, plane), _plane_curve(test, plane))
            figures[f"bd_rate_{plane}"] = result.bd_rate
        except InputError as error:
            figures[f"bd_rate_{plane}"] = None
            refusals.append(f"{plane.upper()}: {error}")
    seconds = _seconds(test)
    return figures | {"seconds": seconds, "speed": _seconds(anchor) / seconds}, refusals


def curve_encodes(contenders: list[Contender], clips: Iterable[Sequence]) -> list[Encode]:
    return [Encode(contender, clip, qp) for clip in clips for qp in QPS for contender in contenders]


def curve_points(runner: Runner, contender: Contender, clip: Sequence) -> list[BenchPoint]:
    return [runner.point(Encode(contender, clip, qp)) for qp in QPS]


def _plane_curve(points: list[BenchPoint], plane: str) -> Curve:
    results = [point.result for point in points]
    return Curve([of.kbps for of in results], [of.quality[f"psnr_{plane}"] for of in results])


def _seconds(points: Iterable[BenchPoint]) -> float:
    return sum(point.seconds for point in points)
