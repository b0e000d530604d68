"""Writes block data in the CSV statistics format of the YUView player."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.block_traits import BlockTraits
from viewlab.codecs.common.pictures import InspectedPicture
from viewlab.codecs.common.unit_boxes import Units, boxes_of
from viewlab.codecs.layer_files import layer_path
from viewlab.support.errors import InputError
from viewlab.support.files import atomic_output, file_errors, refuse_overwriting
from viewlab.support.pipes import PathArgument

# A row for each block: x, y, width, height, and a value or a vector.
Rows = NDArray[Any]

_MODE_COLOURS = ("220;60;50", "50;110;220", "60;180;90")
_COPY_COLOUR = "240;140;255"
_LIST_COLOURS = ("255;210;0", "0;220;255")


class _Statistic(NamedTuple):
    name: str
    kind: str
    styles: list[str]
    rows: Callable[[InspectedPicture], Rows]


def _rectangles(units: Units, values: Rows) -> Rows:
    return np.column_stack([boxes_of(units), values])


def _of_coding_units(name: str, picture: InspectedPicture) -> Rows:
    return _rectangles(picture.coding_units, picture.coding_units[name])


def _of_transform_units(name: str, picture: InspectedPicture) -> Rows:
    return _rectangles(picture.transform_units, picture.transform_units[name])


def _of_chroma_units(name: str, picture: InspectedPicture) -> Rows:
    return _rectangles(picture.chroma_units, picture.chroma_units[name])


def _of_prediction_units(name: str, picture: InspectedPicture) -> Rows:
    units = picture.prediction_units[picture.prediction_units[name] >= 0]
    return _rectangles(units, units[name])


def _of_list(name: str, side: int, scale: int, picture: InspectedPicture) -> Rows:
    units = picture.prediction_units[picture.prediction_units["reference_index"][:, side] >= 0]
    return _rectangles(units, scale * units[name][:, side])


def _of_block_copies(picture: InspectedPicture) -> Rows:
    units = picture.prediction_units
    units = units[picture.coding_units["mode"][units["cu"]] == picture.MODES.index("ibc")]
    return _rectangles(units, units["vector"][:, 0])


def _of_tool(tool: str, picture: InspectedPicture) -> Rows:
    blocks = picture.blocks_using(tool)
    return np.column_stack([blocks, np.ones(len(blocks), int)])


def _ranged(
    name: str, top: int, rows: Callable[[InspectedPicture], Rows], *more: str
) -> _Statistic:
    return _Statistic(name, "range", [f"defaultRange;0;{top};jet", *more], rows)


def _vectors(
    name: str, colour: str, steps: int, rows: Callable[[InspectedPicture], Rows]
) -> _Statistic:
    return _Statistic(name, "vector", [f"vectorColor;{colour};255", f"scaleFactor;{steps}"], rows)


def _sizes(
    unit: str, top: int, rows: Callable[[str, InspectedPicture], Rows], traits: BlockTraits
) -> Iterator[_Statistic]:
    for name in ("size", "width", "height") if traits.has_oblong_units else ("size",):
        yield _ranged(unit + name.title(), top, partial(rows, name))


def _statistics(traits: BlockTraits) -> Iterator[_Statistic]:
    """The types of a file, in the order of their numbers."""
    yield from _sizes("Cu", traits.max_cu_size, _of_coding_units, traits)
    if traits.has_partitions:
        yield _ranged("PartMode", 7, partial(_of_coding_units, "partition"))
    colours = [*_MODE_COLOURS, _COPY_COLOUR] if traits.has_block_copy else _MODE_COLOURS
    styles = [f"mapColor;{mode};{colour};255" for mode, colour in enumerate(colours)]
    yield _Statistic("PredMode", "map", styles, partial(_of_coding_units, "mode"))
    yield _ranged("QP", traits.max_qp, partial(_of_coding_units, "qp"))
    yield _ranged("Bits", 1, partial(_of_coding_units, "bits"), "scaleToBlockSize;1")
    top_mode = traits.angular_modes[-1]
    yield _ranged("IntraMode", top_mode, partial(_of_prediction_units, "intra_mode"))
    if traits.has_chroma_units:
        top_mode = max(traits.cross_component_modes, default=top_mode)
        yield _ranged("ChromaIntraMode", top_mode, partial(_of_chroma_units, "intra_mode"))
    yield from _motion_statistics(traits)
    yield from _sizes("Tu", traits.max_tu_size, _of_transform_units, traits)
    yield _ranged("TuHasLevels", 1, partial(_of_transform_units, "has_levels"))
    for tool in traits.tools:
        yield _Statistic(
            f"Tool_{tool}", "map", ["mapColor;1;255;0;255;255"], partial(_of_tool, tool)
        )


def _motion_statistics(traits: BlockTraits) -> Iterator[_Statistic]:
    yield _ranged("MergeIndex", 5, partial(_of_prediction_units, "merge_index"))
    for side in (0, 1):
        yield _ranged(f"RefIndexL{side}", 4, partial(_of_list, "reference_index", side, 1))
    steps = traits.vector_steps
    for side, colour in enumerate(_LIST_COLOURS):
        yield _vectors(f"VectorL{side}", colour, steps, partial(_of_list, "vector", side, steps))
    if traits.has_block_copy:
        yield _vectors("BlockVector", _COPY_COLOUR, 1, _of_block_copies)


def _header(picture: InspectedPicture) -> str:
    size = f"{picture.frame.width};{picture.frame.height}"
    fps = float(picture.fps or 0)  # YUView keeps its own rate when given none
    lines = ["syntax-version;v1.2", f"seq-specs;{picture.layer};0;{size};{fps:g};"]
    for number, statistic in enumerate(_statistics(picture.traits)):
        lines += [f"type;{number};{statistic.name};{statistic.kind};", *statistic.styles]
    return "".join(f"%;{line}\n" for line in lines)


def _lines(picture: InspectedPicture) -> Iterator[str]:
    for number, statistic in enumerate(_statistics(picture.traits)):
        rows = _cropped(np.rint(statistic.rows(picture)).astype(np.int64), picture)
        line: str = f"{picture.index};%d;%d;%d;%d;{number}" + ";%d" * (rows.shape[1] - 4) + "\n"
        yield (line * len(rows)) % tuple(rows.ravel().tolist())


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
        text += "".join(_lines(picture))
        with file_errors(path, "write"):
            file.output.write(text.encode())
