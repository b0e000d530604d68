"""BD-rate and time under JVET's random access, each preset against a peer of its class."""

from viewlab.analysis.bench.contenders import JVET_MATCHES, YARDSTICK, Contender, JvetPeer
from viewlab.analysis.bench.findings import CLIP, Column, Findings, FindingsRow, with_mean
from viewlab.analysis.bench.peers import BenchPoint, stored_points
from viewlab.analysis.bench.runner import Runner
from viewlab.analysis.bench.sections.compression import (
    BD_RATE_COLUMNS,
    compare_points,
    curve_encodes,
    curve_points,
    run_with_yardstick,
)
from viewlab.video.sequence import Sequence

_TITLE = "jvet-random-access: BD-rate against a peer, and time over the peer's"
_COLUMNS = (
    Column("preset", "Preset"),
    Column("against", "Against"),
    CLIP,
    *BD_RATE_COLUMNS,
    Column("seconds", "CPU s", "{:.1f}"),
    Column("time_ratio", "Time", "{:.2f}x"),
)


def measure(runner: Runner) -> Findings:
    stored_clips = runner.workload.long_clips()
    clips = stored_clips or runner.workload.clips
    contenders: list[Contender] = [ours for ours, _ in JVET_MATCHES]
    scale = None
    if JvetPeer.program():
        runner.run(curve_encodes([*contenders, *(peer for _, peer in JVET_MATCHES)], clips))
        notes = ["The peer's time is that of this run."]
    elif stored_clips:
        scale = run_with_yardstick(runner, curve_encodes(contenders, clips), clips)
        notes = [
            f"{YARDSTICK.name} took {scale:.2f} times its stored time, and the peer's is scaled "
            f"by that. Set {JvetPeer.variable} to time the peer itself."
        ]
    else:
        note = (
            f"This needs the peer's clips in VIEWLAB_DATA, or its program in {JvetPeer.variable}."
        )
        return Findings(_TITLE, _COLUMNS, [], notes=[note])

    rows: list[FindingsRow] = []
    for ours, peer in JVET_MATCHES:
        setting = "+".join([ours.preset, *ours.tools])
        by_clip: list[FindingsRow] = []
        for clip in clips:
            theirs, own = _peer_points(runner, peer, clip, scale), curve_points(runner, ours, clip)
            figures, refusals = compare_points(theirs, own)
            del figures["speed"]
            ratio = sum(of.seconds for of in own) / sum(of.seconds for of in theirs)
            labels = {"preset": setting, "against": peer.name, CLIP.key: clip.name}
            by_clip.append({**labels, **figures, "time_ratio": ratio})
            notes += [f"{setting} on {clip.name}, {refusal}" for refusal in refusals]
        rows += with_mean(by_clip)
    return Findings(_TITLE, _COLUMNS, rows, {"time_scale": scale}, notes)


def _peer_points(
    runner: Runner, peer: JvetPeer, clip: Sequence, scale: float | None
) -> list[BenchPoint]:
    """The stored figures where there are any, with scaled times or else those of this run."""
    stored = list(stored_points(peer.name, clip).values())
    if scale is not None:
        return [BenchPoint(point.result, scale * point.seconds) for point in stored]
    live = curve_points(runner, peer, clip)
    pairs = zip(stored or live, live, strict=True)
    return [BenchPoint(figures.result, timed.seconds) for figures, timed in pairs]
