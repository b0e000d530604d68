"""Writes frames as Y4M or raw YUV."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from viewlab.support.errors import InputError, named_errors
from viewlab.support.files import atomic_output, file_errors
from viewlab.support.pipes import PathArgument, is_piped_output, output_name
from viewlab.video import y4m
from viewlab.video.appearance import Appearance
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
def open_writer(
    path: PathArgument, format: VideoFormat, appearance: Appearance | None = None
) -> Iterator[FrameWriter]:
    """Opens a video file, which appears only if the block succeeds. A pipe gets Y4M."""
    suffix = Path(path).suffix.lower() or (".y4m" if is_piped_output(path) else "")
    if suffix not in (".y4m", ".yuv"):
        raise InputError(f"{path}: the name of a video output must end in .y4m or .yuv")
    with atomic_output(path) as file:
        if suffix == ".y4m":
            file.write(y4m.header_line(format, appearance or Appearance()))
        prefix = y4m.FRAME_LINE if suffix == ".y4m" else b""
        yield FrameWriter(output_name(path), file, format, prefix)
