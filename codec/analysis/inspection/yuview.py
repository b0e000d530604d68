"""Writes block data in the CSV statistics format of the YUView player."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.pictures import InspectedPicture, Units
from viewlab.codecs.layer_files import layer_path
from viewlab.settings.tools import BLOCK_TOOLS
from viewlab.support.errors import InputError
from viewlab.support.files import atomic_output, file_errors, refuse_overwriting
from viewlab.support.pipes import PathArgument

# A row for each block: x, y, width, height, and a value or a vector.
Rows = NDArray[Any]

_VECTOR_SCALE = 4
_MODE_COLOURS = ("220;60;50", "50;110;220", "60;180;90")
_LIST_COLOURS = ("255;210;0", "0;220;255")


class _Statistic(NamedTuple):
    name: str
    kind: str
    styles: list[str]
    rows: Callable[[InspectedPicture], Rows]


def _squares(units: Units, values: Rows) -> Rows:
    return np.column_stack([units["x"], units["y"], units["size"], units["size"], values])


def _rectangles(units: Units, values: Rows) -> Rows:
    return np.column_stack([units["x"], units["y"], units["width"], units["height"], values])


def _of_coding_units(name: str, picture: InspectedPicture) -> Rows:
    return _squares(picture.coding_units, picture.coding_units[name])


def _of_transform_units(name: str, picture: InspectedPicture) -> Rows:
    return _squares(picture.transform_units, picture.transform_units[name])


def _of_prediction_units(name: str, picture: InspectedPicture) -> Rows:
    units = picture.prediction_units[picture.prediction_units[name] >= 0]
    return _rectangles(units, units[name])


def _of_list(name: str, side: int, scale: int, picture: InspectedPicture) -> Rows:
    units = picture.prediction_units[picture.prediction_units["reference_index"][:, side] >= 0]
    return _rectangles(units, scale * units[name][:, side])


def _of_tool(tool: str, picture: InspectedPicture) -> Rows:
    blocks = picture.blocks_using(tool)
    return np.column_stack([blocks, np.ones(len(blocks), int)])


def _ranged(
    name: str, top: int, rows: Callable[[InspectedPicture], Rows], *more: str
) -> _Statistic:
    return _Statistic(name, "range", [f"defaultRange;0;{top};jet", *more], rows)


_STATISTICS = [
    _ranged("CuSize", 64, partial(_of_coding_units, "size")),
    _ranged("PartMode", 7, partial(_of_coding_units, "partition")),
    _Statistic(
        "PredMode",
        "map",
        [f"mapColor;{mode};{colour};255" for mode, colour in enumerate(_MODE_COLOURS)],
        partial(_of_coding_units, "mode"),
    ),
    _ranged("QP", 51, partial(_of_coding_units, "qp")),
    _ranged("Bits", 1, partial(_of_coding_units, "bits"), "scaleToBlockSize;1"),
    _ranged("IntraMode", 34, partial(_of_prediction_units, "intra_mode")),
    _ranged("MergeIndex", 5, partial(_of_prediction_units, "merge_index")),
    *(_ranged(f"RefIndexL{i}", 4, partial(_of_list, "reference_index", i, 1)) for i in (0, 1)),
    *(
        _Statistic(
            f"VectorL{i}",
            "vector",
            [f"vectorColor;{colour};255", f"scaleFactor;{_VECTOR_SCALE}"],
            partial(_of_list, "vector", i, _VECTOR_SCALE),
        )
        for i, colour in enumerate(_LIST_COLOURS)
    ),
    _ranged("TuSize", 32, partial(_of_transform_units, "size")),
    _ranged("TuHasLevels", 1, partial(_of_transform_units, "has_levels")),
    *(
        _Statistic(f"Tool_{tool}", "map", ["mapColor;1;255;0;255;255"], partial(_of_tool, tool))
        for tool in BLOCK_TOOLS
    ),
]


def _header(picture: InspectedPicture) -> str:
    size = f"{picture.frame.width};{picture.frame.height}"
    fps = float(picture.fps or 0)  # YUView keeps its own rate when given none
    lines = ["syntax-version;v1.2", f"seq-specs;{picture.layer};0;{size};{fps:g};"]
    for number, statistic in enumerate(_STATISTICS):
        lines += [f"type;{number};{statistic.name};{statistic.kind};", *statistic.styles]
    return "".join(f"%;{line}\n" for line in lines)


def _lines(picture: InspectedPicture, number: int) -> str:
    rows = _cropped(np.rint(_STATISTICS[number].rows(picture)).astype(np.int64), picture)
    line: str = f"{picture.index};%d;%d;%d;%d;{number}" + ";%d" * (rows.shape[1] - 4) + "\n"
    return (line * len(rows)) % tuple(rows.ravel().tolist())


def _cropped(rows: Rows, picture: InspectedPicture) -> Rows:
    size = picture.frame.width, picture.frame.height
    corners = rows[:, :2] - picture.origin
    starts, ends = corners.clip(0, size), (corners + rows[:, 2:4]).clip(0, size)
    is_visible = (ends > starts).all(axis=1)
    visible: Rows = np.hstack([starts, ends - starts, rows[:, 4:]])[is_visible]
    return visible


class _File(NamedTuple):
    layer: str
    size: tuple[int, int]
    output: BinaryIO


class YuviewFiles(ExitStack):
    """Writes a statistics file for each `{layer}`. The files appear on a clean exit."""

    def __init__(self, path: PathArgument, protected: list[PathArgument]) -> None:
        super().__init__()
        self._template, self._protected = path, protected
        self._files: dict[Path, _File] = {}

    def write(self, picture: InspectedPicture) -> None:
        path = layer_path(self._template, picture.layer)
        size = picture.frame.width, picture.frame.height
        text = ""
        if path not in self._files:
            refuse_overwriting(path, self._protected)
            self._files[path] = _File(picture.layer, size, self.enter_context(atomic_output(path)))
            text = _header(picture)
        file = self._files[path]
        if file.layer != picture.layer:
            raise InputError(f"{path}: the stream has several layers; put {{layer}} in the path")
        if file.size != size:
            raise InputError(
                f"{path}: the size changes at picture {picture.index}; select pictures of one size"
            )
        text += "".join(_lines(picture, number) for number in range(len(_STATISTICS)))
        with file_errors(path, "write"):
            file.output.write(text.encode())
