"""Writes frames as Y4M or raw YUV."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from viewlab.errors import InputError
from viewlab.files import PathArgument, atomic_output, file_errors
from viewlab.video import y4m
from viewlab.video.clip import named_errors
from viewlab.video.frame import Frame, VideoFormat


@dataclass(frozen=True)
class FrameWriter:
    _path: str
    _file: BinaryIO
    _format: VideoFormat
    _frame_prefix: bytes

    def write(self, frame: Frame) -> None:
        with file_errors(self._path, "write"), named_errors(self._path):
            self._format.check(frame)
            self._file.writelines([self._frame_prefix, frame.to_bytes()])


@contextmanager
def open_writer(path: PathArgument, format: VideoFormat) -> Iterator[FrameWriter]:
    """The file appears only when the block ends without an error."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".y4m", ".yuv"):
        raise InputError(f"{path}: the name of a video output must end in .y4m or .yuv")
    with atomic_output(path) as file:
        if suffix == ".y4m":
            file.write(y4m.header_line(format))
        yield FrameWriter(str(path), file, format, y4m.FRAME_LINE if suffix == ".y4m" else b"")
