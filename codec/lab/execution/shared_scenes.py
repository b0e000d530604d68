"""Lets the jobs of a run share the pictures of a built-in scene, which are slow to render."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np

from viewlab.lab.execution.jobs import Job
from viewlab.support.errors import InputError
from viewlab.support.files import atomic_output
from viewlab.support.scratch import scratch_folder
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence

_MAX_BYTES = 1 << 30


@contextmanager
def with_shared_scenes(jobs: list[Job]) -> Iterator[list[Job]]:
    """Jobs that render each picture once. Those on another machine render their own."""
    sources = {job.source.sequence.name: job.source for job in jobs}
    scenes = {name: of for name, of in sources.items() if not of.sequence.views[0].paths}
    if not scenes:
        yield jobs
        return
    with scratch_folder() as folder:
        stems, room = (folder / str(number) for number in count()), _MAX_BYTES
        for name, source in scenes.items():
            if (size := _size(source.sequence)) <= room:
                room -= size
                shared = source.sequence.with_clips(lambda clip: _SharedClip(clip, next(stems)))
                sources[name] = replace(source, sequence=shared)
        yield [replace(job, source=sources[job.source.sequence.name]) for job in jobs]


def _size(sequence: Sequence) -> int:
    """An upper bound of the bytes that a sequence's pictures take."""
    clips = sum(len(view.clips) for view in sequence.views)
    per_picture = sequence.format.width * sequence.format.height * 3 // 2
    return clips * sequence.frame_count * per_picture * -(-sequence.format.bit_depth // 8)


class _SharedClip(Clip):
    def __init__(self, scene: Clip, stem: Path) -> None:
        super().__init__(scene.origin, scene.format, scene.frame_count)
        self._scene, self._stem = scene, stem

    def read(self, indices: range) -> Iterator[Frame]:
        return map(self._picture, indices)

    def _picture(self, index: int) -> Frame:
        path = Path(f"{self._stem}-{index}")
        with suppress(OSError), path.open("rb") as file:
            planes = [np.load(file) for _ in range(3 if self.format.has_chroma else 1)]
            return Frame(tuple(planes), self.format.bit_depth)
        (frame,) = self._scene.read(range(index, index + 1))
        with suppress(InputError), atomic_output(path) as copy:
            for plane in frame.planes:
                np.save(copy, plane)
        return frame
