"""A clip is one run of pictures that can be read any number of times, a picture at a time."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from viewlab.support.errors import InputError, named_errors
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.hints import MAX_RATE_TERM

_log = logging.getLogger(__name__)


def note(origin: str, text: str) -> None:
    """Tell the user of something done to their input, or assumed about it."""
    _log.warning("%s: %s", origin, text)


class Clip(ABC):
    """A run of pictures. It holds no open file, so it can be sent to another process."""

    def __init__(
        self, origin: str, format: VideoFormat, frame_count: int, paths: Iterable[Path] = ()
    ) -> None:
        if frame_count == 0:
            raise InputError(f"{origin}: holds no frames")
        self.origin = origin
        self.format = format
        self.frame_count = frame_count
        self.paths = tuple(paths)

    @abstractmethod
    def read(self, indices: range) -> Iterator[Frame]:
        """The pictures at these positions, which rise and lie within the clip."""

    def frames(self) -> Iterator[Frame]:
        return self.read(range(self.frame_count))

    def select(self, start: int = 0, step: int = 1, count: int | None = None) -> "Clip":
        """Every `step`th picture from `start`, at a frame rate that is `step` times lower."""
        if count is not None and count < 1:
            raise InputError(f"{self.origin}: the number of frames must be at least 1, not {count}")
        available = range(start, self.frame_count, step)
        if len(available) < (count or 1):
            rule = f" from frame {start} in steps of {step}" if (start, step) != (0, 1) else ""
            raise InputError(
                f"{self.origin}: has only {len(available)} frames{rule}, "
                f"fewer than the {count or 1} asked for"
            )
        if (self.format.fps / step).denominator > MAX_RATE_TERM:
            raise InputError(f"{self.origin}: steps of {step} put the frame rate out of range")
        return _Selection(self, available[:count])


class _Selection(Clip):
    def __init__(self, source: Clip, indices: range) -> None:
        format = replace(source.format, fps=source.format.fps / indices.step)
        super().__init__(source.origin, format, len(indices), source.paths)
        self._source = source
        self._indices = indices

    def read(self, indices: range) -> Iterator[Frame]:
        return self._source.read(self._indices[indices.start : indices.stop : indices.step])


class MemoryClip(Clip):
    def __init__(self, origin: str, frames: Iterable[Frame], fps: Fraction) -> None:
        self._frames = tuple(frames)
        if not self._frames or not all(isinstance(frame, Frame) for frame in self._frames):
            raise InputError(f"{origin}: expected one or more Frame objects")
        first = self._frames[0]
        format = VideoFormat(first.width, first.height, fps, first.bit_depth, first.has_chroma)
        for index, frame in enumerate(self._frames):
            with named_errors(f"{origin}: frame {index}"):
                format.check(frame)
        super().__init__(origin, format, len(self._frames))

    def read(self, indices: range) -> Iterator[Frame]:
        return (self._frames[index] for index in indices)
