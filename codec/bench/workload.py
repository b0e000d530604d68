"""What the benchmark codes: the clips that HM was measured on, or else built-in scenes."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from viewlab.bench.peers import stored_points
from viewlab.errors import InputError
from viewlab.experiment.prerender import prerendered
from viewlab.video.sequence import Sequence, open_sequence

QPS = (22, 27, 32, 37)
SINGLE_QP = 32  # for the sections that need no curve
INTRA_FRAMES = 3

_REAL_CLIPS = ("basketball", "foreman", "mobile")
_SCENES = ("courtyard", "meadow")
_FRAMES = 17
_QUICK_SCENE = "courtyard-small"
_QUICK_FRAMES = 5


@dataclass(frozen=True)
class Workload:
    """`large_size` is the picture size at which memory is measured."""

    clips: tuple[Sequence, ...]
    has_stored_points: bool
    large_size: tuple[int, int] = (1920, 1080)
    seconds_per_kernel: float = 0.02


@contextmanager
def open_workload(*, quick: bool = False) -> Iterator[Workload]:
    """A quick workload only shows that the benchmark works; its times mean little."""
    if quick:
        with prerendered(open_sequence(_QUICK_SCENE).first(_QUICK_FRAMES)) as clip:
            yield Workload(
                (clip,), has_stored_points=False, large_size=(64, 64), seconds_per_kernel=1e-4
            )
    elif real_clips := _real_clips():
        yield Workload(real_clips, has_stored_points=True)
    else:
        with ExitStack() as stack:
            scenes = [open_sequence(name).first(_FRAMES) for name in _SCENES]
            clips = tuple(stack.enter_context(prerendered(scene)) for scene in scenes)
            yield Workload(clips, has_stored_points=False)


def _real_clips() -> tuple[Sequence, ...]:
    """All of them or none, since a mean over fewer would compare with nothing."""
    try:
        clips = tuple(open_sequence(name).first(_FRAMES) for name in _REAL_CLIPS)
    except InputError:
        return ()
    return clips if all(stored_points("hm-random-access", clip) for clip in clips) else ()
