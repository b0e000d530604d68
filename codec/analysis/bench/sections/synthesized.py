"""The 3D codec beside HTM's stored points: the synthesized views, the texture, and the speed."""

from viewlab.analysis.bench.contenders import JCT3V_3D, YARDSTICK, Viewlab
from viewlab.analysis.bench.findings import CLIP, Column, Findings, FindingsRow, with_mean
from viewlab.analysis.bench.peers import SYNTHESIZED, stored_multiview_points, stored_points
from viewlab.analysis.bench.runner import Encode, Runner
from viewlab.analysis.bench.sections.compression import run_with_yardstick
from viewlab.analysis.bench.sections.multiview import group_bd_rate
from viewlab.analysis.bench.workload import MULTIVIEW_QPS
from viewlab.metrics.bdrate import bd_rate
from viewlab.metrics.curves import Curve
from viewlab.results.figures import SYNTHESIZED_PSNR, LayerResult
from viewlab.video.layer_names import TEXTURE
from viewlab.video.sequence import Sequence

_PEER = "htm-3d"
_CONTENDERS = tuple(Viewlab(preset, JCT3V_3D) for preset in ("reference", "fast"))
_COLUMNS = (
    Column("preset", "Preset"),
    CLIP,
    Column("bd_rate_synthesized", "Synthesized", "{:+.2f}%"),
    Column("bd_rate_texture", "Texture", "{:+.2f}%"),
    Column("seconds", "CPU s", "{:.2f}"),
    Column("speed", "Speed", "{:.1f}x"),
)


def measure(runner: Runner) -> Findings:
    real_clips, long_clips = runner.workload.depth_clips(), runner.workload.long_clips()
    clips = real_clips or runner.workload.multiview_clips[:1]
    encodes = [Encode(of, clip, qp) for clip in clips for qp in MULTIVIEW_QPS for of in _CONTENDERS]
    if real_clips and long_clips:
        scale = run_with_yardstick(runner, encodes, long_clips)
        note = f"HTM's time is scaled by {scale:.2f}, as {YARDSTICK.name}'s is."
    else:
        runner.run(encodes)
        scale = None
        note = "HTM's points and times need the clips they were measured with, in VIEWLAB_DATA."
    rows: list[FindingsRow] = []
    for ours in _CONTENDERS:
        rows += with_mean([_row(runner, ours, clip, scale) for clip in clips])
    title = f"{JCT3V_3D}: BD-rate and speed against {_PEER}"
    return Findings(title, _COLUMNS, rows, {"time_scale": scale}, [note])


def _row(runner: Runner, ours: Viewlab, clip: Sequence, time_scale: float | None) -> FindingsRow:
    points = [runner.point(Encode(ours, clip, qp)) for qp in MULTIVIEW_QPS]
    seconds = sum(point.seconds for point in points)
    row: FindingsRow = dict.fromkeys(column.key for column in _COLUMNS)
    row |= {"preset": ours.preset, CLIP.key: clip.name, "seconds": seconds}
    if theirs := stored_points(_PEER, clip, SYNTHESIZED).values():
        anchor = _curve([point.result for point in theirs], "psnr_y")
        test = _curve([point.result for point in points], SYNTHESIZED_PSNR)
        row["bd_rate_synthesized"] = bd_rate(anchor, test).bd_rate
        row["bd_rate_texture"] = group_bd_rate(
            stored_multiview_points(_PEER, clip), points, TEXTURE
        )
        if time_scale:
            row["speed"] = time_scale * sum(point.seconds for point in theirs) / seconds
    return row


def _curve(results: list[LayerResult], quality: str) -> Curve:
    return Curve([of.kbps for of in results], [of.quality[quality] for of in results])
