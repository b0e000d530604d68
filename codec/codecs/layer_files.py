"""Writes decoded pictures to one video file for each layer."""

import logging
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from viewlab.codecs.common.pictures import DecodedPicture, OutputPicture
from viewlab.support.errors import InputError
from viewlab.support.files import atomic_output, file_errors, refuse_overwriting
from viewlab.support.pipes import PathArgument
from viewlab.video.appearance import Appearance
from viewlab.video.frame import Frame, VideoFormat, stored_type
from viewlab.video.writers import open_writer

_LAYER_FIELD = "{layer}"
_PLACEHOLDER_FPS = Fraction(25)

_log = logging.getLogger(__name__)


class LayerFiles(ExitStack):
    """Writes a video file for each `{layer}` in the path. They appear on a clean exit."""

    def __init__(self, path: PathArgument, protected: Iterable[PathArgument]) -> None:
        super().__init__()
        self._template = str(path)
        self._protected = list(protected)
        self._writers: dict[str, Callable[[Frame], None]] = {}
        self._formats: dict[str, str] = {}

    def open(
        self, layer: str, video_format: VideoFormat, appearance: Appearance | None = None
    ) -> None:
        """Start a layer's file ahead of its first picture, to learn early of a bad path."""
        if self._writers and _LAYER_FIELD not in self._template:
            raise InputError(
                f"{self._template}: the stream has several layers; put {_LAYER_FIELD} in the path"
            )
        path = layer_path(self._template, layer)
        refuse_overwriting(path, self._protected)
        self._formats[layer] = str(video_format)
        if path.suffix.lower() == ".yuv":
            self._writers[layer] = partial(
                _write_raw, path, self.enter_context(atomic_output(path))
            )
        else:
            writer = self.enter_context(open_writer(path, video_format, appearance))
            self._writers[layer] = writer.write

    def write(self, picture: OutputPicture) -> None:
        if picture.layer not in self._writers:
            assert isinstance(picture, DecodedPicture), "only viewlab's decoder tells the format"
            self.open(picture.layer, self._format_of(picture), picture.appearance)
        if str(picture.frame) != self._formats[picture.layer]:
            self._change_format(picture)
        self._writers[picture.layer](picture.frame)

    def _change_format(self, picture: OutputPicture) -> None:
        """Follows a change of format, which a raw file can hold, as HM writes it."""
        path, old = layer_path(self._template, picture.layer), self._formats[picture.layer]
        change = f"{path}: picture {picture.index} changes from {old} to {picture.frame}"
        if path.suffix.lower() != ".yuv":
            raise InputError(f"{change}, which Y4M cannot hold; write .yuv instead")
        _log.warning("%s", change)
        self._formats[picture.layer] = str(picture.frame)

    def _format_of(self, picture: DecodedPicture) -> VideoFormat:
        if picture.fps is None and not self._template.lower().endswith(".yuv"):
            _log.warning(
                "the stream carries no frame rate, so the Y4M header says %s", _PLACEHOLDER_FPS
            )
        frame = picture.frame
        return VideoFormat(
            frame.width,
            frame.height,
            picture.fps or _PLACEHOLDER_FPS,
            frame.bit_depth,
            has_chroma=frame.has_chroma,
        )


def _write_raw(path: Path, file: BinaryIO, frame: Frame) -> None:
    with file_errors(path, "write"):
        dtype = stored_type(frame.bit_depth)
        file.writelines(np.ascontiguousarray(plane, dtype).data for plane in frame.planes)


def layer_path(template: PathArgument, layer: str) -> Path:
    return Path(str(template).replace(_LAYER_FIELD, layer))
