"""Makes sure that a source gives the same pictures each time that it is read.

A source is read to hash it, to code it and to measure against it, perhaps days apart and on
different machines. If its file changed in between, the figures would belong to neither version.
"""

import zlib
from collections.abc import Iterator

import numpy as np

from viewlab.support.errors import InputError
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence

Checksums = list[int | None]
"""The CRC of each picture of a clip, as far as it has been read."""


class _WatchedClip(Clip):
    def __init__(self, source: Clip) -> None:
        super().__init__(source.origin, source.format, source.frame_count, source.paths)
        self._source = source
        self.checksums: Checksums = [None] * source.frame_count

    def read(self, indices: range) -> Iterator[Frame]:
        for index, frame in zip(indices, self._source.read(indices), strict=True):
            checksum = 0
            for plane in frame.planes:
                checksum = zlib.crc32(np.ascontiguousarray(plane).data, checksum)
            if self.checksums[index] not in (None, checksum):
                raise InputError(f"{self.origin}: has changed since it was first read")
            self.checksums[index] = checksum
            yield frame


def watched(sequence: Sequence) -> Sequence:
    """The sequence with clips that refuse a picture which differs from its first reading."""
    return sequence.with_clips(lambda clip: _WatchedClip(clip) if clip.paths else clip)


def checksums_of(sequence: Sequence) -> list[Checksums]:
    """The lists that its watched clips go by. Filling them in stands for a first reading."""
    clips = (clip for view in sequence.views for clip in view.clips)
    return [clip.checksums for clip in clips if isinstance(clip, _WatchedClip)]
