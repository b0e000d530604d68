"""The time to compensate one large picture, against the time that a peer takes to code it."""

import time
import timeit

from viewlab.analysis.bench.contenders import PEER
from viewlab.analysis.bench.findings import CLIP, Column, Findings, FindingsRow
from viewlab.analysis.bench.runner import Runner
from viewlab.analysis.bench.workload import SINGLE_QP
from viewlab.settings.intensity import IntensitySettings
from viewlab.studies.intensity.compensation import compensate_frame
from viewlab.video.sequence import Sequence

_ROUNDS = 3
_SETTINGS = IntensitySettings(method="hierarchical")
_COLUMNS = (
    CLIP,
    Column("seconds", "viewlab, CPU s", "{:.3f}"),
    Column(f"{PEER.program}_seconds", f"{PEER.program} {PEER.preset}, CPU s", "{:.3f}"),
    Column("time_ratio", f"Time over {PEER.program}'s", "{:.2f}x"),
)


def measure(runner: Runner) -> Findings:
    clip = runner.workload.large_views()
    base, other = (next(view.texture.frames()) for view in clip.views[:2])
    timer = timeit.Timer(lambda: compensate_frame(base, other, _SETTINGS), timer=time.process_time)
    ours = min(timer.repeat(_ROUNDS, number=1))
    picture = Sequence.from_frames([other], clip.format.fps)
    theirs = min(PEER.timed_stream(picture, SINGLE_QP)[1] for _ in range(_ROUNDS))
    figures: FindingsRow = {
        "seconds": ours,
        f"{PEER.program}_seconds": theirs,
        "time_ratio": ours / theirs,
    }
    title = f"Intensity compensation: {_SETTINGS.method}, one {other.width}x{other.height} picture"
    return Findings(title, _COLUMNS, [{CLIP.key: clip.name, **figures}])
