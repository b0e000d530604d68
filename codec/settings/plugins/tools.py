"""Calls the user's tools on copies of frames, and checks what they return."""

import math
import reprlib
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from numbers import Real
from typing import Any, TypeGuard, cast

import numpy as np
from numpy.typing import NDArray

from viewlab.metrics.built_in import FIGURE_NAMES, IV_PSNR, PICTURE_METRICS, SYNTHESIZED_IV_PSNR
from viewlab.metrics.scorer import Metric
from viewlab.settings.plugins.decorators import UserToolKind
from viewlab.settings.plugins.loading import UserTool, load_tool, tools_of
from viewlab.settings.plugins.onnx_model import is_model, load_model
from viewlab.settings.plugins.pictures import FilteredPicture, MappedPicture
from viewlab.settings.python import BUILT_IN_METRICS, RESERVED_METRICS, MetricChoice, PythonSettings
from viewlab.support.errors import InputError
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame

MAX_QP_OFFSET = 24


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
    """Those of the metrics that see each picture alone."""
    metrics: dict[str, Metric] = {}
    for choice in choices:
        if not _is_built_in(name := choice.name, files):
            metrics[name] = partial(_score, load_tool(files, "metric", name, choice.params))
        elif name in PICTURE_METRICS:
            metrics[name] = PICTURE_METRICS[name]
    return metrics


def built_in_metrics(choices: Sequence[MetricChoice], files: Sequence[str]) -> list[str]:
    return [choice.name for choice in choices if _is_built_in(choice.name, files)]


def checked_metrics(
    choices: Sequence[MetricChoice], files: Sequence[str]
) -> tuple[MetricChoice, ...]:
    """Loads the user's metrics, and notes the direction of each, so that a report needs no code.

    A built-in one is left without a direction, which tells it from a user's of the same name.
    """
    checked, figures = [], []
    for choice in choices:
        if not _is_built_in(choice.name, files):
            tool = load_tool(files, "metric", choice.name, choice.params, BUILT_IN_METRICS)
            if choice.lower_is_better is None:
                choice = choice.model_copy(update={"lower_is_better": tool.mark.lower_is_better})
            figures.append(choice.name)
        elif choice.params or choice.lower_is_better:
            raise InputError(f"metrics: {choice.name} takes nothing but its name")
        else:
            choice = MetricChoice(name=choice.name.lower())
            figures += [
                FIGURE_NAMES[choice.name],
                *[SYNTHESIZED_IV_PSNR] * (choice.name == IV_PSNR),
            ]
        checked.append(choice)
    if twice := [figure for figure in figures if figures.count(figure) > 1]:
        raise InputError(f"metrics: two of them give a figure named {twice[0]}")
    return tuple(checked)


def _is_built_in(name: str, files: Sequence[str]) -> bool:
    if name in RESERVED_METRICS or name.lower() not in BUILT_IN_METRICS:
        return name in RESERVED_METRICS
    own_names = {tool.name for file in files for tool in tools_of(file, "metric")}
    return own_names.isdisjoint({name, name.lower()})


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
