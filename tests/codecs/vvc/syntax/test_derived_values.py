"""The values that follow from the headers, against cases worked out from the standard."""

from helpers.vvc_headers import HeaderMaker, planned, small_pps, small_sps, tiling
from viewlab.codecs.vvc.syntax.alf import AlfData, AlfFilter
from viewlab.codecs.vvc.syntax.aps import Aps, ApsType, read_aps, write_aps
from viewlab.codecs.vvc.syntax.chroma_qp import ChromaQpMapping, QpStep
from viewlab.codecs.vvc.syntax.deblocking import Deblocking, Ladf, LadfInterval
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.lmcs import LmcsData
from viewlab.codecs.vvc.syntax.pps import read_pps, write_pps
from viewlab.codecs.vvc.syntax.scaling_lists import ScalingList, ScalingListData
from viewlab.codecs.vvc.syntax.sps_coding import read_sps, write_sps
from viewlab.codecs.vvc.syntax.subpictures import CodedSubpicture, SubpictureInfo
from viewlab.codecs.vvc.syntax.tiles import SliceGroup
from viewlab.codecs.vvc.syntax.weights import PredWeightTable, WeightEntry
from viewlab.codecs.vvc.syntax.windows import Window


def layout_of(sps, pps):
    return PictureLayout(sps, read_pps(write_pps(pps)))


def test_the_chroma_qp_table_runs_through_its_points():
    steps = [QpStep(4, 4 ^ 6), QpStep(11, 11 ^ 12), QpStep(7, 7 ^ 4)]
    sps = small_sps(sps_bitdepth_minus8=2, chroma_qp_mappings=[ChromaQpMapping(-9, steps)])
    table, *others = sps.chroma_qp_tables
    by_qp = dict(zip(range(-12, 64), table, strict=True))
    assert [by_qp[qp] for qp in (-12, 17, 19, 20, 22, 34, 35, 42, 63)] == [
        -12,
        17,
        19,
        21,
        23,
        35,
        36,
        39,
        60,
    ]
    assert others == [table, table]
    assert small_sps().chroma_qp_tables[0] == list(range(64))


def test_ladf_bounds_add_up_even_past_the_samples_as_vtm_writes_them_at_8_bits():
    written = small_sps(ladf=Ladf(1, [LadfInterval(0, 349), LadfInterval(2, 482)]))
    ladf = read_sps(write_sps(written)).ladf
    assert (ladf.lower_bounds, ladf.qp_offsets) == ([0, 350, 833], [1, 0, 2])


def test_slices_are_cut_at_tiles_and_tiles_at_slices():
    groups = [SliceGroup(1, 0), SliceGroup(0, 0, [0])]
    partition = tiling([3], [1, 3], pps_num_slices_in_pic_minus1=4, slice_groups=groups)
    layout = layout_of(small_sps(), small_pps(partition=partition))
    assert (layout.column_bounds, layout.row_bounds) == ([0, 3, 4], [0, 1, 4])
    assert [area.rectangles for area in layout.rectangular_slices[0]] == [
        [(0, 0, 3, 1), (3, 0, 4, 1)],
        *([(0, row, 3, row + 1)] for row in (1, 2, 3)),
        [(3, 1, 4, 4)],
    ]


def test_a_subpicture_ends_at_the_pictures_edge():
    halves = [CodedSubpicture(0, 0, 1, 3), CodedSubpicture(2, 0, 1, 3)]
    sps = small_sps(
        sps_pic_width_max_in_luma_samples=104, subpicture_info=SubpictureInfo(1, subpictures=halves)
    )
    partition = tiling([2], pps_single_slice_per_subpic_flag=True)
    layout = layout_of(sps, small_pps(pps_pic_width_in_luma_samples=104, partition=partition))
    assert [each.samples for each in layout.subpictures] == [(0, 0, 64, 128), (64, 0, 104, 128)]
    assert layout.rectangular_slices[1][0].subpicture_index == 1


def test_only_a_picture_of_full_size_takes_the_windows_of_the_sps():
    sps = small_sps(conformance_window=Window(1, 2, 3, 4), sps_res_change_in_clvs_allowed_flag=True)
    full = layout_of(sps, small_pps())
    assert full.conformance_window == full.scaling_window == Window(2, 4, 6, 8)
    assert layout_of(sps, small_pps(pps_pic_width_in_luma_samples=64)).scaling_window == Window()


def test_a_slice_holds_what_its_picture_header_coded():
    pps = small_pps(
        partition=tiling(),
        pps_init_qp_minus26=4,
        pps_qp_delta_info_in_ph_flag=True,
        pps_deblocking_filter_control_present_flag=True,
        pps_deblocking_filter_override_enabled_flag=True,
        pps_dbf_info_in_ph_flag=True,
        deblocking=Deblocking(True),
    )
    own = Deblocking(False, 2, -3, 2, -3, 2, -3)
    units = HeaderMaker(pps=pps).idr(
        slices=[{"sh_qp_delta": 7, "deblocking": own}],
        ph_qp_delta=7,
        ph_deblocking_params_present_flag=True,
        deblocking=own,
    )
    header = planned(units).decoded[0].slices[0].header
    assert (header.qp, header.deblocking) == (37, own)


def test_chroma_offsets_are_predicted_from_their_weights():
    entries = [WeightEntry(), WeightEntry(True, True, 5, -7, [-8, 8], [3, -200])]
    plain, weighted = PredWeightTable(6, -1, (entries, [])).weightings(0)
    assert plain == (False, False, (64, 32, 32), (0, 0, 0))
    assert weighted == (True, True, (69, 24, 40), (-7, 35, -128))


def test_alf_classes_pick_their_filters():
    filters = [AlfFilter([-128] * 12, [3] * 12), AlfFilter([127] * 12, [0] * 12)]
    data = AlfData(True, [1] * 24 + [0], filters, cc_cr_filters=[[-64, -1, 0, 1, 2, 4, 64]])
    read = read_aps(write_aps(Aps(alf=data))).alf
    assert read == data
    assert read.luma_classes == [filters[1]] * 24 + [filters[0]]


def test_lmcs_bins_outside_the_range_have_no_codewords():
    data = LmcsData(1, 2, 3, [0, -4, *[2] * 12, 0, 0], -3)
    read = read_aps(write_aps(Aps(ApsType.LMCS, lmcs=data))).lmcs
    assert (read.codewords(10), read.delta_crs) == ([0, 60, *[66] * 12, 0, 0], -3)


def test_scaling_lists_add_up_along_the_diagonals_and_predict_each_other():
    data = ScalingListData()
    data.lists[0] = ScalingList(False, False, 0, 0, [1, 2, 3, 4])
    data.lists[1] = ScalingList(False, True, 1, 0, [-1, 0, 0, 0])
    data.lists[13] = ScalingList(False, False, 0, 0, [12, *[0] * 63])
    data.lists[14] = ScalingList(False, True, 1, 5, [1, *[0] * 63])
    data.lists[15] = ScalingList(True, False, 1)
    matrices, dc_values = read_aps(
        write_aps(Aps(ApsType.SCALING, scaling_lists=data))
    ).scaling_lists.derived
    assert matrices[:3] == [[9, 14, 11, 18], [8, 13, 10, 17], [16] * 16]
    assert matrices[14] == matrices[15] == [26] * 64
    assert dc_values == [25, 25, *[16] * 12]
