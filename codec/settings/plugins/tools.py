"""Calls the user's tools on copies of frames, and checks what they return."""

import math
import reprlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from numbers import Real
from typing import Any, TypeGuard, cast

import numpy as np
from numpy.typing import NDArray

from viewlab.metrics.ssim import SIMILARITIES
from viewlab.settings.plugins.decorators import UserToolKind
from viewlab.settings.plugins.loading import UserTool, load_tool
from viewlab.settings.plugins.onnx_model import is_model, load_model
from viewlab.settings.plugins.pictures import FilteredPicture, MappedPicture
from viewlab.settings.python import MetricChoice, PythonSettings
from viewlab.support.errors import InputError
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame

MAX_QP_OFFSET = 24

Metric = Callable[[Frame, Frame], float]


class PreprocessedClip(Clip):
    def __init__(self, source: Clip, tool: UserTool) -> None:
        super().__init__(source.origin, source.format, source.frame_count, source.paths)
        self._source, self._tool = source, tool

    def read(self, indices: range) -> Iterator[Frame]:
        return (filtered(self._tool, frame) for frame in self._source.read(indices))


def chosen_tool(python: PythonSettings, kind: UserToolKind) -> UserTool | None:
    choice = getattr(python, kind)
    if choice is None:
        return None
    if not is_model(choice.name):
        return load_tool(python.files, kind, choice.name, choice.params)
    if choice.params:
        raise InputError(f"{choice.name}: a model takes no params")
    return load_model(choice.name, kind)


def chosen_metrics(choices: Sequence[MetricChoice], files: Sequence[str]) -> dict[str, Metric]:
    return {
        choice.name: SIMILARITIES.get(choice.name)
        or partial(_score, load_tool(files, "metric", choice.name, choice.params))
        for choice in choices
    }


def filtered(tool: UserTool, frame: Frame, picture: FilteredPicture | None = None) -> Frame:
    if tool.mark.kind == "loop_filter":
        result = tool(_copy(frame), picture)
    else:
        result = tool(_copy(frame), **({"picture": picture} if picture else {}))
    if not isinstance(result, Frame) or str(result) != str(frame):
        raise InputError(f"{tool} must return a viewlab.Frame of {frame}, not {_describe(result)}")
    try:
        # Planes that were changed in place have not been checked, and the tool may reuse them.
        return _copy(result)
    except InputError as error:
        raise InputError(f"{tool} returned a frame in which {error}") from error


def ctu_offsets(tool: UserTool, frame: Frame, picture: MappedPicture) -> NDArray[np.int8]:
    result = tool(_copy(frame), picture)
    if not _is_map(result, picture):
        raise InputError(
            f"{tool} must return an integer array of shape {picture.shape}, not {_describe(result)}"
        )
    if result.min() < -MAX_QP_OFFSET or result.max() > MAX_QP_OFFSET:
        raise InputError(
            f"{tool} must return offsets from -{MAX_QP_OFFSET} to {MAX_QP_OFFSET}, "
            f"not from {result.min()} to {result.max()}"
        )
    return result.astype(np.int8)


def block_sides(tool: UserTool, frame: Frame, picture: MappedPicture) -> NDArray[np.uint8]:
    """The smallest and the largest side of each 8x8 block, along the last axis."""
    result = tool(_copy(frame), picture)
    is_many = isinstance(result, tuple | list) or (
        isinstance(result, np.ndarray) and result.ndim > 2
    )
    parts = list(cast(Iterable[object], result)) if is_many else [result]
    if len(parts) != 2 or not all(_is_map(part, picture) for part in parts):
        raise InputError(
            f"{tool} must return two integer arrays of shape {picture.shape}, "
            f"not {' and '.join(map(_describe, parts[:3])) or 'nothing'}"
        )
    sides = np.stack(cast(list[NDArray[np.int64]], parts), axis=-1)
    if (is_wrong := (sides[..., 0] < 0) | (sides[..., 0] > sides[..., 1])).any():
        row, column = np.argwhere(is_wrong)[0]
        raise InputError(
            f"{tool} must return sides from 0 up, the smallest first, but gives "
            f"{sides[row, column, 0]} and {sides[row, column, 1]} in row {row}, column {column}"
        )
    return np.minimum(sides.astype(np.uint64), 255).astype(np.uint8)


def _is_map(value: object, picture: MappedPicture) -> TypeGuard[NDArray[np.integer[Any]]]:
    return (
        isinstance(value, np.ndarray) and value.shape == picture.shape and value.dtype.kind in "iu"
    )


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
