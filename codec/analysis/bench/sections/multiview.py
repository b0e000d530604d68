"""The multiview anchor and its tools under the JCT-3V conditions, beside HTM's stored points."""

from dataclasses import dataclass
from statistics import fmean

from viewlab.analysis.bench.contenders import JCT3V, Viewlab
from viewlab.analysis.bench.findings import CLIP, Column, Findings, FindingsRow, with_mean
from viewlab.analysis.bench.peers import BenchPoint, stored_multiview_points
from viewlab.analysis.bench.runner import Encode, Runner
from viewlab.analysis.bench.sections.compression import run_with_yardstick
from viewlab.analysis.bench.workload import MULTIVIEW_QPS
from viewlab.metrics.bdrate import bd_rate
from viewlab.metrics.curves import Curve
from viewlab.results.figures import combine
from viewlab.video.layer_names import BASE_LAYER, TEXTURE, layers_in
from viewlab.video.sequence import Sequence


@dataclass(frozen=True)
class _Setup:
    """A set of tools, and the run of HTM that matches it."""

    name: str
    ours: Viewlab
    peer: str


_TEXTURE_TOOLS = ("ddv", "inter_view_motion", "residual_prediction", "illumination")
_DEPTH_TOOLS = ("depth_refinement", "synthesis_prediction", "motion_inheritance")
_ANCHOR = _Setup("none", Viewlab(condition=JCT3V, drops_depth=True), "htm-mv")
_SETUPS = (
    _ANCHOR,
    _Setup(
        "texture",
        Viewlab(condition=JCT3V, tools=_TEXTURE_TOOLS, drops_depth=True),
        "htm-3d-texture",
    ),
    _Setup("all", Viewlab(condition=JCT3V, tools=_TEXTURE_TOOLS + _DEPTH_TOOLS), "htm-3d"),
)
_COLUMNS = (
    Column("tools", "Tools"),
    CLIP,
    Column("peer", "Peer"),
    Column("bd_rate_texture", "Texture", "{:+.2f}%"),
    Column("bd_rate_dependent", "Dependent views", "{:+.2f}%"),
    Column("peer_bd_rate_dependent", "The peer's", "{:+.2f}%"),
    Column("seconds", "CPU s", "{:.2f}"),
    Column("speed", "Speed", "{:.1f}x"),
)
_LEGEND = (
    "Texture is against the peer. Dependent views are against the same encoder without tools. "
    f"Speed is over {_ANCHOR.peer}'s."
)


def measure(runner: Runner) -> Findings:
    clips = runner.workload.multiview_clips
    encodes = [
        Encode(setup.ours, clip, qp) for clip in clips for qp in MULTIVIEW_QPS for setup in _SETUPS
    ]
    if runner.workload.has_stored_points and stored_multiview_points(_ANCHOR.peer, clips[0]):
        scale = run_with_yardstick(runner, encodes)
        note = f"HTM's time is scaled by {scale:.2f}, as HM's is."
    else:
        runner.run(encodes)
        scale = None
        note = "HTM's points and times need the clips it and HM were run on, in VIEWLAB_DATA."
    rows: list[FindingsRow] = []
    for setup in _SETUPS:
        rows += with_mean([_row(runner, setup, clip, scale) for clip in clips])
    title = f"{JCT3V}, reference: BD-rate and speed beside HTM"
    return Findings(title, _COLUMNS, rows, {"time_scale": scale}, [_LEGEND, note])


def _row(runner: Runner, setup: _Setup, clip: Sequence, time_scale: float | None) -> FindingsRow:
    ours, our_anchor = (
        [runner.point(Encode(of.ours, clip, qp)) for qp in MULTIVIEW_QPS] for of in (setup, _ANCHOR)
    )
    seconds = sum(point.seconds for point in ours)
    row: FindingsRow = dict.fromkeys(column.key for column in _COLUMNS)
    row |= {"tools": setup.name, CLIP.key: clip.name, "peer": setup.peer, "seconds": seconds}
    row["bd_rate_dependent"] = _dependent_bd_rate(our_anchor, ours)
    theirs, their_anchor = (stored_multiview_points(of.peer, clip) for of in (setup, _ANCHOR))
    if theirs:
        row["bd_rate_texture"] = group_bd_rate(theirs, ours, TEXTURE)
        row["peer_bd_rate_dependent"] = _dependent_bd_rate(their_anchor, theirs)
    if time_scale:
        row["speed"] = time_scale * sum(point.seconds for point in their_anchor) / seconds
    return row


def _dependent_bd_rate(anchor: list[BenchPoint], test: list[BenchPoint]) -> float:
    """The mean of the dependent views' own BD-rates."""
    views = [layer for layer in layers_in(TEXTURE, anchor[0].layers) if layer != BASE_LAYER]
    return fmean(group_bd_rate(anchor, test, view) for view in views)


def group_bd_rate(anchor: list[BenchPoint], test: list[BenchPoint], group: str) -> float:
    return bd_rate(_curve(anchor, group), _curve(test, group)).bd_rate


def _curve(points: list[BenchPoint], group: str) -> Curve:
    sums = [combine([of.layers[name] for name in layers_in(group, of.layers)]) for of in points]
    return Curve([of.kbps for of in sums], [of.quality["psnr_y"] for of in sums])
