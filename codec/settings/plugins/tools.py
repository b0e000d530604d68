"""Calls the user's tools on copies of frames, and checks what they return."""

import math
import reprlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from viewlab.metrics.ssim import SIMILARITIES
from viewlab.settings.plugins.decorators import UserToolKind
from viewlab.settings.plugins.loading import UserTool, load_tool
from viewlab.settings.python import MetricChoice, PythonSettings
from viewlab.support.errors import InputError
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame

MAX_QP_OFFSET = 24

Metric = Callable[[Frame, Frame], float]


@dataclass(frozen=True)
class MappedPicture:
    """What a QP map is told of its picture. `shape` is its CTU rows and columns."""

    layer: str
    index: int
    slice_type: str
    qp: int
    ctu_size: int
    shape: tuple[int, int]


class PreprocessedClip(Clip):
    def __init__(self, source: Clip, tool: UserTool) -> None:
        super().__init__(source.origin, source.format, source.frame_count, source.paths)
        self._source, self._tool = source, tool

    def read(self, indices: range) -> Iterator[Frame]:
        return (filtered(self._tool, frame) for frame in self._source.read(indices))


def chosen_tool(python: PythonSettings, kind: UserToolKind) -> UserTool | None:
    choice = getattr(python, kind)
    return load_tool(python.files, kind, choice.name, choice.params) if choice else None


def chosen_metrics(choices: Sequence[MetricChoice], files: Sequence[str]) -> dict[str, Metric]:
    return {
        choice.name: SIMILARITIES.get(choice.name)
        or partial(_score, load_tool(files, "metric", choice.name, choice.params))
        for choice in choices
    }


def filtered(tool: UserTool, frame: Frame) -> Frame:
    result = tool(_copy(frame))
    if not isinstance(result, Frame) or str(result) != str(frame):
        raise InputError(f"{tool} must return a viewlab.Frame of {frame}, not {_describe(result)}")
    try:
        # Planes that were changed in place have not been checked, and the tool may reuse them.
        return _copy(result)
    except InputError as error:
        raise InputError(f"{tool} returned a frame in which {error}") from error


def ctu_offsets(tool: UserTool, frame: Frame, picture: MappedPicture) -> NDArray[np.int8]:
    result = tool(_copy(frame), picture)
    if not (
        isinstance(result, np.ndarray)
        and result.shape == picture.shape
        and result.dtype.kind in "iu"
    ):
        raise InputError(
            f"{tool} must return an integer array of shape {picture.shape}, not {_describe(result)}"
        )
    if result.min() < -MAX_QP_OFFSET or result.max() > MAX_QP_OFFSET:
        raise InputError(
            f"{tool} must return offsets from -{MAX_QP_OFFSET} to {MAX_QP_OFFSET}, "
            f"not from {result.min()} to {result.max()}"
        )
    return result.astype(np.int8)


def _score(tool: UserTool, reference: Frame, test: Frame) -> float:
    result = tool(_copy(reference), _copy(test))
    if not isinstance(result, Real) or not math.isfinite(result):
        raise InputError(f"{tool} must return one finite number, not {_describe(result)}")
    return float(result)


def _copy(frame: Frame) -> Frame:
    return Frame(tuple(plane.copy() for plane in frame.planes), frame.bit_depth)


def _describe(value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} with shape {value.shape}"
    return f"one of {value}" if isinstance(value, Frame) else " ".join(reprlib.repr(value).split())
