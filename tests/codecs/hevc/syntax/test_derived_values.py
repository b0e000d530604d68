"""Values that the kernels get: quantization matrices, tile sizes and prediction weights."""

import numpy as np

from viewlab.codecs.hevc.syntax.pps import Pps
from viewlab.codecs.hevc.syntax.scaling_lists import ScalingList, ScalingListData, scaling_factors
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.codecs.hevc.syntax.tiles import tile_sizes
from viewlab.codecs.hevc.syntax.weights import ChromaWeight, PredWeightTable, ReferenceWeights


def matrices(data):
    factors = np.frombuffer(scaling_factors(data), np.uint8)
    parts = np.split(factors, [6 * 16, 6 * (16 + 64), 6 * (16 + 64 + 256)])
    return {
        size: part.reshape(6, size, size) for size, part in zip((4, 8, 16, 32), parts, strict=True)
    }


def test_the_default_matrices_are_those_of_the_standard():
    default = matrices(ScalingListData())
    assert (default[4] == 16).all()
    assert default[8][2, 7].tolist() == [24, 25, 29, 36, 47, 65, 88, 115]
    assert default[8][3, 7].tolist() == [24, 25, 28, 33, 41, 54, 71, 91]
    assert (default[8] == default[8].transpose(0, 2, 1)).all()
    assert (default[32][:, 3::4, 3::4] == default[8]).all()


def test_coefficients_run_up_and_to_the_right():
    data = ScalingListData()
    data.lists[0, 1] = ScalingList(True, coefficients=list(range(1, 17)))
    expected = [[1, 3, 6, 10], [2, 5, 9, 13], [4, 8, 12, 15], [7, 11, 14, 16]]
    assert matrices(data)[4][1].tolist() == expected


def test_a_predicted_matrix_copies_the_dc_value_too():
    data = ScalingListData()
    data.lists[3, 0] = ScalingList(True, 0, 91, list(range(1, 65)))
    data.lists[3, 3] = ScalingList(scaling_list_pred_matrix_id_delta=1)
    assert matrices(data)[32][3, 0, :6].tolist() == [99, 1, 1, 1, 3, 3]


def test_tiles_cover_the_picture_with_its_partial_ctus():
    sps = Sps(pic_width_in_luma_samples=608, pic_height_in_luma_samples=184)
    pps = Pps(tiles_enabled_flag=True, num_tile_columns_minus1=2, num_tile_rows_minus1=1)
    assert tile_sizes(sps, pps) == ([3, 3, 4], [1, 2])
    pps.uniform_spacing_flag, pps.column_width_minus1, pps.row_height_minus1 = False, [0, 6], [1]
    assert tile_sizes(sps, pps) == ([1, 7, 2], [2, 1])


def test_chroma_offsets_are_relative_to_neutral_grey_and_clipped():
    table = PredWeightTable(luma_log2_weight_denom=6, delta_chroma_log2_weight_denom=-1)
    entry = ReferenceWeights(True, True, -4, 7, ChromaWeight(-16, 3), ChromaWeight(0, -400))
    assert table.weights(entry) == (60, 16, 32)
    assert table.offsets(entry) == (7, 67, -128)
