"""Scaling lists, and the quantization matrices that they stand for (7.3.4, 7.4.5)."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.coder import Coder, Fields, check_range

_FLAT = 16
_SIZE_IDS = range(4)
_MATRIX_IDS = range(6)
_FIRST_INTER_MATRIX = 3

# Table 7-6, in up-right diagonal order.
# fmt: off
_DEFAULT_INTRA = (
    16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 16, 17, 16, 17, 18,
    17, 18, 18, 17, 18, 21, 19, 20, 21, 20, 19, 21, 24, 22, 22, 24,
    24, 22, 22, 24, 25, 25, 27, 30, 27, 25, 25, 29, 31, 35, 35, 31,
    29, 36, 41, 44, 41, 36, 47, 54, 54, 47, 65, 70, 65, 88, 88, 115,
)
_DEFAULT_INTER = (
    16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 17, 17, 17, 17, 18,
    18, 18, 18, 18, 18, 20, 20, 20, 20, 20, 20, 20, 24, 24, 24, 24,
    24, 24, 24, 24, 25, 25, 25, 25, 25, 25, 25, 28, 28, 28, 28, 28,
    28, 33, 33, 33, 33, 33, 41, 41, 41, 41, 54, 54, 54, 71, 71, 91,
)
# fmt: on


def _matrix_step(size_id: int) -> int:
    """The step between the ids of coded matrices. At 32x32 only luma's are coded."""
    return 3 if size_id == 3 else 1


_CODED_MATRICES = [
    (size, matrix) for size in _SIZE_IDS for matrix in _MATRIX_IDS[:: _matrix_step(size)]
]


@dataclass(slots=True)
class ScalingList:
    """One matrix. As constructed, it selects the standard's default."""

    scaling_list_pred_mode_flag: bool = False
    scaling_list_pred_matrix_id_delta: int = 0
    scaling_list_dc_coef_minus8: int = _FLAT - 8
    coefficients: list[int] = field(default_factory=list)  # in up-right diagonal order


@dataclass(slots=True)
class ScalingListData:
    # By sizeId and matrixId.
    lists: dict[tuple[int, int], ScalingList] = field(
        default_factory=lambda: {key: ScalingList() for key in _CODED_MATRICES}
    )


def code_scaling_list_data(coder: Coder, data: ScalingListData) -> None:
    for size_id, matrix_id in _CODED_MATRICES:
        scaling_list = data.lists[size_id, matrix_id]
        fields = Fields(coder, scaling_list)
        if fields.flag("scaling_list_pred_mode_flag"):
            start = fields.se("scaling_list_dc_coef_minus8", -7, 247) + 8 if size_id > 1 else 8
            _code_coefficients(coder, scaling_list.coefficients, 64 if size_id else 16, start)
        else:
            fields.ue("scaling_list_pred_matrix_id_delta", 0, matrix_id // _matrix_step(size_id))


def _code_coefficients(coder: Coder, coefficients: list[int], count: int, previous: int) -> None:
    for i, value in enumerate(coder.repeat("ScalingList", coefficients, count, int)):
        delta = coder.se("scaling_list_delta_coef", (value - previous + 128) % 256 - 128, -128, 127)
        previous = coder.infer("ScalingList", value, (previous + delta) % 256)
        coefficients[i] = check_range("ScalingList", previous, 1, 255)


def scaling_factors(data: ScalingListData) -> bytes:
    """ScalingFactor row by row: six matrices for each of the sizes 4, 8, 16 and 32."""
    return b"".join(
        _matrix(data, size_id, matrix_id).tobytes()
        for size_id in _SIZE_IDS
        for matrix_id in _MATRIX_IDS
    )


def _matrix(data: ScalingListData, size_id: int, matrix_id: int) -> NDArray[np.uint8]:
    # The 32x32 chroma matrices are those of 16x16, enlarged.
    coded_size_id = size_id if (size_id, matrix_id) in data.lists else size_id - 1
    coefficients, dc = _resolve(data, coded_size_id, matrix_id)
    matrix = np.array(coefficients, np.uint8)[_scan_positions(4 << size_id)]
    if size_id > 1:
        matrix[0, 0] = dc
    return matrix


def _resolve(data: ScalingListData, size_id: int, matrix_id: int) -> tuple[tuple[int, ...], int]:
    """The coefficients and the DC value, following any prediction from other matrices."""
    coded = data.lists[size_id, matrix_id]
    if coded.scaling_list_pred_mode_flag:
        return tuple(coded.coefficients), coded.scaling_list_dc_coef_minus8 + 8
    if delta := coded.scaling_list_pred_matrix_id_delta:
        return _resolve(data, size_id, matrix_id - delta * _matrix_step(size_id))
    if size_id == 0:
        return (_FLAT,) * 16, _FLAT
    return _DEFAULT_INTRA if matrix_id < _FIRST_INTER_MATRIX else _DEFAULT_INTER, _FLAT


@cache
def _scan_positions(size: int) -> NDArray[np.intp]:
    """For each place in a matrix, the index of its coefficient in the list (6.5.3)."""
    side = min(size, 8)
    y, x = np.indices((side, side))
    positions = ((x + y) * side + x).ravel().argsort().argsort().reshape(side, side)
    return positions.repeat(size // side, axis=0).repeat(size // side, axis=1)
