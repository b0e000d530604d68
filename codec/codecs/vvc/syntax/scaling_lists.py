"""The scaling lists of an APS, and the matrices that they give (7.3.2.20, 7.4.3.20)."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from viewlab.codecs.common.coder import Coder, Fields, tolerate
from viewlab.support.errors import StreamError

LIST_COUNT = 28
FIRST_WITH_DC = 14
_FIRST_OF_SIDE = {2: 0, 4: 2, 8: 8}
_FIRST_OF_64 = 26
_FLAT, _UNPREDICTED = 16, 8


def _side(list_id: int) -> int:
    return 2 if list_id < _FIRST_OF_SIDE[4] else 4 if list_id < _FIRST_OF_SIDE[8] else 8


def _scan(list_id: int) -> list[tuple[int, bool]]:
    """The raster positions along the up-right diagonals, and whether a value is coded for each.

    A 64x64 block has no coefficients in its last quarter.
    """
    side = _side(list_id)
    order = sorted((x + y, x, y) for y in range(side) for x in range(side))
    return [(y * side + x, list_id < _FIRST_OF_64 or min(x, y) < 4) for _, x, y in order]


_SCANS = [_scan(list_id) for list_id in range(LIST_COUNT)]


@dataclass(slots=True)
class ScalingList:
    """The default is flat."""

    scaling_list_copy_mode_flag: bool = True
    scaling_list_pred_mode_flag: bool = False
    scaling_list_pred_id_delta: int = 0
    scaling_list_dc_coef: int = 0
    scaling_list_delta_coef: list[int] = field(default_factory=list)

    @property
    def is_predicted(self) -> bool:
        return self.scaling_list_copy_mode_flag or self.scaling_list_pred_mode_flag


class ScalingMatrices(NamedTuple):
    matrices: list[list[int]]  # ScalingMatrixRec by id, each row by row
    dc_values: list[int]  # ScalingMatrixDcRec, by id - 14


@dataclass
class ScalingListData:
    lists: list[ScalingList] = field(default_factory=lambda: [ScalingList() for _ in _SCANS])

    @cached_property
    def derived(self) -> ScalingMatrices:
        return _derive(self.lists)


def _derive(lists: list[ScalingList]) -> ScalingMatrices:
    matrices: list[list[int]] = []
    corners: list[int] = []  # the DC value, or the first of a matrix that has none
    for list_id, (coded, scan) in enumerate(zip(lists, _SCANS, strict=True)):
        if distance := coded.scaling_list_pred_id_delta:
            matrix, corner = list(matrices[-distance]), corners[-distance]
        else:
            corner = _FLAT if coded.is_predicted else _UNPREDICTED
            matrix = [corner] * len(scan)
        total, deltas = coded.scaling_list_dc_coef, iter(coded.scaling_list_delta_coef)
        corner = (corner + total) % 256
        for position, is_coded in scan:
            total += next(deltas, 0) if is_coded else 0
            matrix[position] = (matrix[position] + total) % 256
        matrices.append(matrix)
        corners.append(corner if list_id >= FIRST_WITH_DC else matrix[0])
    return ScalingMatrices(matrices, corners[FIRST_WITH_DC:])


def code_scaling_list_data(coder: Coder, data: ScalingListData, *, has_chroma: bool) -> None:
    for list_id, coded in enumerate(data.lists):
        if has_chroma or list_id % 3 == 2 or list_id == LIST_COUNT - 1:
            _code_list(Fields(coder, coded), coded, list_id)
    matrices, dc_values = _derive(data.lists)
    if 0 in dc_values or any(0 in matrix for matrix in matrices[:_FIRST_OF_64]):
        tolerate(StreamError("a scaling list holds a factor of 0"))


def _code_list(fields: Fields, coded: ScalingList, list_id: int) -> None:
    is_copy = fields.flag("scaling_list_copy_mode_flag")
    fields.flag_if(not is_copy, "scaling_list_pred_mode_flag")
    earlier = list_id - _FIRST_OF_SIDE[_side(list_id)]
    fields.ue_if(coded.is_predicted and earlier > 0, "scaling_list_pred_id_delta", 0, earlier)
    fields.se_if(not is_copy and list_id >= FIRST_WITH_DC, "scaling_list_dc_coef", -128, 127)
    count = 0 if is_copy else sum(is_coded for _, is_coded in _SCANS[list_id])
    fields.se_list("scaling_list_delta_coef", count, -128, 127)
