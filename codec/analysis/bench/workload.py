"""What the benchmark codes: the clips that HM was measured on, or else built-in scenes."""

import csv
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from viewlab.analysis.bench.contenders import CONFORMANCE_CODEC, YARDSTICK
from viewlab.analysis.bench.peers import SYNTHESIZED, stored_multiview_points, stored_points
from viewlab.lab.roundtrip.prerender import prerendered
from viewlab.support.errors import InputError
from viewlab.video.lookup import data_folders
from viewlab.video.sequence import Sequence, open_sequence

QPS = (22, 27, 32, 37)
MULTIVIEW_QPS = (25, 30, 35, 40)
SINGLE_QP = 32  # for the sections that need no curve
INTRA_FRAMES = 3

_REAL_CLIPS = ("basketball", "foreman", "mobile")
_SCENES = ("courtyard", "meadow")
_REAL_MULTIVIEW_CLIPS = ("ballroom", "square", "street", "art_cards")
_MULTIVIEW_SCENE = "courtyard-3view"
_REAL_DEPTH_CLIPS = ("kendo_small", "poznan_street_small", "dancer_small")
_REAL_LONG_CLIPS = ("basketball", "party", "cactus")
_LONG_FRAMES = 33
_REAL_LARGE_PAIR = "square-hd"
_FRAMES = 17
_QUICK_SCENE = "courtyard-small"
_QUICK_FRAMES = 5
_QUICK_MULTIVIEW_SIZE = (96, 64)


class ConformanceStream(NamedTuple):
    path: Path
    pictures: int


def conformance_streams(size: tuple[int, int]) -> list[ConformanceStream]:
    """Those of one size that the first table in VIEWLAB_DATA lists."""
    for folder in data_folders():
        if (table := folder / CONFORMANCE_CODEC / "expected.csv").is_file():
            return [
                ConformanceStream(table.parent / row["file"], int(row["frames"]))
                for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines())
                if row["size"] == f"{size[0]}x{size[1]}"
            ]
    return []


@dataclass(frozen=True)
class Workload:
    """The benchmark's clips. Memory and compensation are measured at `large_size`."""

    clips: tuple[Sequence, ...]
    multiview_clips: tuple[Sequence, ...]
    has_stored_points: bool
    large_size: tuple[int, int] = (1920, 1080)
    largest_size: tuple[int, int] = (3840, 2160)  # for the decoder's memory
    panorama_size: tuple[int, int] = (8192, 4096)  # for the memory of 360-degree video
    seconds_per_kernel: float = 0.02

    def depth_clips(self) -> tuple[Sequence, ...]:
        """JCT-3V's sequences, shrunk, on which HTM's synthesized views were measured."""
        return self._further(
            _REAL_DEPTH_CLIPS, lambda clip: stored_points("htm-3d", clip, SYNTHESIZED), _FRAMES
        )

    def long_clips(self) -> tuple[Sequence, ...]:
        """The clips on which the yardstick was timed together with HTM on those."""
        return self._further(
            _REAL_LONG_CLIPS, lambda clip: stored_points(YARDSTICK.name, clip), _LONG_FRAMES
        )

    def _further(
        self, names: tuple[str, ...], points_of: Callable[[Sequence], object], frames: int
    ) -> tuple[Sequence, ...]:
        return _real_clips(names, points_of, frames) if self.has_stored_points else ()

    def large_views(self, count: int = 1) -> Sequence:
        """Two or more views at `large_size`, at 30 pictures a second."""
        with suppress(InputError):
            pair = open_sequence(_REAL_LARGE_PAIR)
            if (pair.format.width, pair.format.height) == self.large_size:
                return pair.first(count)
        return open_sequence(_MULTIVIEW_SCENE, size=self.large_size).first(count)


@contextmanager
def open_workload(*, quick: bool = False) -> Iterator[Workload]:
    """Opens the benchmark's clips. A quick workload's times mean little."""
    if quick:
        views = open_sequence(_MULTIVIEW_SCENE, size=_QUICK_MULTIVIEW_SIZE).first(_QUICK_FRAMES)
        with prerendered(open_sequence(_QUICK_SCENE).first(_QUICK_FRAMES)) as clip:
            yield Workload(
                (clip,),
                (views,),
                has_stored_points=False,
                large_size=(64, 64),
                largest_size=(64, 64),
                panorama_size=(144, 72),
                seconds_per_kernel=1e-4,
            )
        return
    multiview_clips = _real_clips(
        _REAL_MULTIVIEW_CLIPS, lambda clip: stored_multiview_points("htm-mv", clip)
    ) or (open_sequence(_MULTIVIEW_SCENE).first(_FRAMES),)
    if real_clips := _real_clips(_REAL_CLIPS, lambda clip: stored_points("hm-random-access", clip)):
        yield Workload(real_clips, multiview_clips, has_stored_points=True)
    else:
        with ExitStack() as stack:
            scenes = [open_sequence(name).first(_FRAMES) for name in _SCENES]
            clips = tuple(stack.enter_context(prerendered(scene)) for scene in scenes)
            yield Workload(clips, multiview_clips, has_stored_points=False)


def _real_clips(
    names: tuple[str, ...], points_of: Callable[[Sequence], object], frames: int = _FRAMES
) -> tuple[Sequence, ...]:
    """All the named clips or none, since a mean over fewer would compare with nothing."""
    try:
        clips = tuple(open_sequence(name).first(frames) for name in names)
    except InputError:
        return ()
    return clips if all(map(points_of, clips)) else ()
