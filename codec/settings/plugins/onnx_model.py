"""Runs an ONNX model as a filter or a partition guide. docs/learned-tools.md lists the tensors."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewlab.settings.plugins.decorators import Mark, UserToolKind
from viewlab.settings.plugins.loading import UserTool
from viewlab.settings.plugins.pictures import FilteredPicture, ToolPicture
from viewlab.support.box_fill import filled_boxes
from viewlab.support.errors import InputError, named_errors
from viewlab.support.files import regular_input
from viewlab.video.frame import Frame, VideoFormat, chroma_shape, sample_type

Tensor = NDArray[Any]

_FRAME_INPUTS = ("luma", "chroma")
_GUIDE_INPUTS = (*_FRAME_INPUTS, "qp", "intra")
_FILTER_INPUTS = (*_GUIDE_INPUTS, "prediction", "chroma_prediction")
_GUIDE_OUTPUTS = ("smallest", "largest")
_FILTER_OUTPUTS = ("filtered_luma", "filtered_chroma")
_FLOATS = "tensor(float)"
_SIDE_TYPES = (_FLOATS, "tensor(int32)", "tensor(int64)")


def is_model(name: str) -> bool:
    return name.lower().endswith(".onnx")


@dataclass(frozen=True)
class ModelTool(UserTool):
    function: "_Model"

    def __str__(self) -> str:
        return f"{self.file}: the {self.mark.kind}"

    @property
    def takes_picture(self) -> bool:
        return not set(self.function.inputs) <= set(_FRAME_INPUTS)

    def __call__(self, *arguments: Any, **named: Any) -> object:
        with named_errors(str(self)):
            return self.function(*arguments, **named)

    def try_out(self, format: VideoFormat) -> None:
        """Raises InputError if the model cannot serve pictures of this format."""
        with named_errors(str(self)):
            self.function.try_out(format.height, format.width, format.has_chroma)


def load_model(file: str, kind: UserToolKind) -> ModelTool:
    with regular_input(file) as opened:
        content = opened.read()
    with named_errors(file):
        if kind not in ("loop_filter", "postfilter", "partition_guide"):
            raise InputError(f"a model can be a filter or a partition guide, but not a {kind}")
        model = _loaded(content, kind == "partition_guide")
    return ModelTool(file, Path(file).name, Mark(kind), model, {}, hashlib.sha256(content).digest())


@lru_cache(maxsize=8)
def _loaded(content: bytes, is_guide: bool) -> "_Model":
    try:
        import onnxruntime
    except ImportError as error:
        raise InputError("needs ONNX Runtime, which viewlab's extra `onnx` installs") from error
    options = onnxruntime.SessionOptions()
    # Jobs run side by side, and the order of a sum must not depend on the number of cores.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    with _runtime_errors("is no model that ONNX Runtime can load"):
        session = onnxruntime.InferenceSession(content, options, ["CPUExecutionProvider"])
    return _Model(session, is_guide)


class _Model:
    """`inputs` and `outputs` give the model's own name for each of viewlab's."""

    def __init__(self, session: Any, is_guide: bool) -> None:
        self._session, self._is_guide = session, is_guide
        self._tried: set[tuple[int, int, bool]] = set()
        known: tuple[str, ...] = _GUIDE_INPUTS if is_guide else _FILTER_INPUTS
        self.inputs = _matched("input", session.get_inputs(), known, (_FLOATS,))
        known, types = (_GUIDE_OUTPUTS, _SIDE_TYPES) if is_guide else (_FILTER_OUTPUTS, (_FLOATS,))
        self.outputs = _matched("output", session.get_outputs(), known, types)
        if is_guide and len(self.outputs) < len(known):
            raise InputError(f"a guide needs the two outputs {' and '.join(known)}")

    def __call__(self, frame: Frame, picture: ToolPicture | None = None) -> object:
        given = self._run(
            lambda name: _tensor(name, frame, picture), frame.height, frame.width, frame.has_chroma
        )
        if self._is_guide:
            return tuple(
                np.rint(given[name][0].clip(0, 255)).astype(int) for name in _GUIDE_OUTPUTS
            )
        peak, planes = (1 << frame.bit_depth) - 1, list(frame.planes)
        for name, place in zip(_FILTER_OUTPUTS, (np.s_[:1], np.s_[1:]), strict=True):
            if name in given:
                samples = np.rint(given[name].clip(0, 1) * peak)
                planes[place] = samples.astype(sample_type(frame.bit_depth))
        return Frame(tuple(planes), frame.bit_depth)

    def try_out(self, height: int, width: int, has_chroma: bool) -> None:
        if (height, width, has_chroma) not in self._tried:
            size = height, width
            self._run(lambda name: np.full(_shape(name, *size), 0.5), *size, has_chroma)
            self._tried.add((height, width, has_chroma))

    def _run(
        self, make: Callable[[str], Tensor], height: int, width: int, has_chroma: bool
    ) -> dict[str, Tensor]:
        """Takes and gives tensors without their first axis."""
        if not has_chroma and any("chroma" in name for name in (*self.inputs, *self.outputs)):
            raise InputError("takes or gives chroma, but the pictures have none")
        feed = {own: make(name).astype(np.float32)[None] for name, own in self.inputs.items()}
        with _runtime_errors(f"fails on a picture of {width}x{height}"):
            results = self._session.run(list(self.outputs.values()), feed)
        for (name, own), result in zip(self.outputs.items(), results, strict=True):
            if result.shape != (expected := (1, *_shape(name, height, width))):
                raise InputError(
                    f"its output {own!r} has the shape {result.shape} for a picture of "
                    f"{width}x{height}, but needs {expected}"
                )
            if np.isnan(result).any():
                raise InputError(f"its output {own!r} holds values that are not numbers")
        return {name: result[0] for name, result in zip(self.outputs, results, strict=True)}


def _matched(
    side: str, tensors: list[Any], known: tuple[str, ...], types: tuple[str, ...]
) -> Mapping[str, str]:
    """An only input or output that has none of the known names is the luma."""
    names = {}
    for tensor in tensors:
        if tensor.name not in known and len(tensors) > 1:
            raise InputError(f"its {side} {tensor.name!r} is none of {', '.join(known)}")
        name = tensor.name if tensor.name in known else known[0]
        if tensor.type not in types:
            raise InputError(f"its {side} {tensor.name!r} is a {tensor.type}, not a {types[0]}")
        names[name] = tensor.name
    return names


def _shape(name: str, height: int, width: int) -> tuple[int, int, int]:
    if name in _GUIDE_OUTPUTS:
        return 1, -(-height // 8), -(-width // 8)
    return (2, *chroma_shape(height, width)) if "chroma" in name else (1, height, width)


def _tensor(name: str, frame: Frame, picture: ToolPicture | None) -> Tensor:
    if name in ("qp", "intra"):
        assert picture
        if isinstance(picture, FilteredPicture):
            units = picture.coding_units
            return _painted(units, units["qp"] if name == "qp" else units["mode"] == 0, frame)[None]
        value = picture.qp if name == "qp" else picture.slice_type == "I"
        return np.full((1, frame.height, frame.width), value)
    if "prediction" in name:
        assert isinstance(picture, FilteredPicture)
        frame = picture.prediction
    planes = frame.planes[1:] if "chroma" in name else frame.planes[:1]
    return np.stack(planes).astype(np.float32) / np.float32((1 << frame.bit_depth) - 1)


def _painted(units: Tensor, values: Tensor, frame: Frame) -> Tensor:
    """Each unit's value on its samples."""
    boxes = np.column_stack([units[name] // 4 for name in ("x", "y", "width", "height")])
    columns, rows = (boxes[:, :2] + boxes[:, 2:]).max(axis=0)
    cells = filled_boxes(boxes, values.astype(np.int32), (rows, columns)).astype(np.float32)
    return cells.repeat(4, 0).repeat(4, 1)[: frame.height, : frame.width]


@contextmanager
def _runtime_errors(what: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # ONNX Runtime's errors share no narrower base
        raise InputError(f"{what}: {' '.join(str(error).split())[:300]}") from error
