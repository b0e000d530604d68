"""Which pictures are decoded, from which references, and in what order they come out."""

from dataclasses import replace
from itertools import accumulate

import pytest

from helpers.vvc_headers import (
    END_OF_SEQUENCE,
    HeaderMaker,
    Plan,
    conformance_rows,
    planned,
    pocs,
    reference_list,
    small_pps,
    small_sps,
    tiling,
)
from viewlab.codecs.common.picture_hash import PictureHash
from viewlab.codecs.common.sei import write_sei
from viewlab.codecs.vvc.syntax.buffering import DpbLimits
from viewlab.codecs.vvc.syntax.list_structs import ListEntry, ListStruct
from viewlab.codecs.vvc.syntax.nal import NalType, NalUnit
from viewlab.codecs.vvc.syntax.picture_hash import write_picture_hash
from viewlab.codecs.vvc.syntax.reference_lists import LongTermEntry, RefPicList
from viewlab.support.errors import StreamError

MAKER = HeaderMaker()
HASH = NalUnit(
    NalType.SUFFIX_SEI, write_sei([write_picture_hash(PictureHash(digests=[bytes(16)]))])
)


def references_of(picture):
    return picture.slices[0].references[0]


def test_the_conformance_streams_give_their_published_number_of_pictures_in_order(data_dir):
    for row in conformance_rows(data_dir):
        decoded, output, notes = planned(row["path"].read_bytes())
        sequences = accumulate(picture.unit.starts_sequence for picture in decoded)
        places = {
            id(each): (number, each.poc) for number, each in zip(sequences, decoded, strict=True)
        }
        order = [places[id(picture)] for picture in output]
        assert (len(output), order) == (int(row["frames"]), sorted(order)), row["file"]
        assert not [note for note in notes if "NAL unit" in note], row["file"]


def test_pocs_go_on_past_their_low_bits():
    maker, order = HeaderMaker(small_sps(sps_log2_max_pic_order_cnt_lsb_minus4=0)), [8, 16, 9, 17]
    units = maker.idr() + [unit for poc in order for unit in maker.trailing(poc)]
    assert pocs(planned(units).decoded) == [0, *order]


@pytest.mark.parametrize("changes", [{"temporal_id": 1}, {"ph_non_ref_pic_flag": True}])
def test_a_picture_that_may_be_dropped_anchors_no_poc(changes):
    maker = HeaderMaker(small_sps(sps_log2_max_pic_order_cnt_lsb_minus4=0))
    units = maker.idr() + maker.trailing(7, **changes) + maker.trailing(-3)
    assert pocs(planned(units).decoded) == [0, 7, -3]


def open_gop():
    return (
        MAKER.picture(NalType.CRA, 8)
        + MAKER.picture(NalType.RADL, 7, [8])
        + MAKER.picture(NalType.RASL, 6, [0, 8])
        + MAKER.trailing(9, [8])
    )


def test_rasl_pictures_are_dropped_only_where_their_cra_picture_starts_a_sequence():
    assert pocs(planned(MAKER.sets + open_gop()).output) == [7, 8, 9]
    assert pocs(planned([*MAKER.idr(), END_OF_SEQUENCE, *open_gop()]).output) == [0, 7, 8, 9]
    keeps_first = {"ref_pic_lists": (reference_list(8, [0]), RefPicList())}
    units = MAKER.picture(NalType.CRA, 8, slices=[keeps_first]) + open_gop()[2:]
    assert pocs(planned(MAKER.idr() + units).output) == [0, 6, 8, 9]


def test_pictures_before_the_first_random_access_point_are_skipped():
    plan = planned(MAKER.trailing(3, [2]) + MAKER.trailing(4, [3]) + MAKER.idr())
    assert pocs(plan.output) == [0]
    assert plan.notes == ["skipping 2 slices before the first IDR, CRA or GDR picture"]


def test_a_gdr_picture_that_starts_a_sequence_is_hidden_until_its_recovery_point():
    refresh = [*MAKER.picture(NalType.GDR, 1, [0], ph_recovery_poc_cnt=2), HASH]
    for poc in (2, 3, 4):
        refresh += [*MAKER.trailing(poc, [poc - 1]), HASH]
    decoded, output, _ = planned(MAKER.sets + refresh)
    assert pocs(output) == [3, 4]
    assert [bool(picture.hashes) for picture in decoded] == [False, False, True, True]
    assert references_of(decoded[0])[0][:2] == (None, 0)
    assert pocs(planned(MAKER.idr() + refresh).output) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("kind", "expected"), [(NalType.IDR_N_LP, [0, 5]), (NalType.CRA, [0, 5]), (NalType.GDR, [5])]
)
def test_only_a_gdr_picture_discards_prior_pictures(kind, expected):
    second = MAKER.picture(kind, 5, slices=[{"sh_no_output_of_prior_pics_flag": True}])
    assert pocs(planned([*MAKER.idr(), END_OF_SEQUENCE, *second]).output) == expected


def test_a_hidden_picture_still_serves_as_a_reference():
    maker = HeaderMaker(pps=small_pps(pps_output_flag_present_flag=True))
    decoded, output, _ = planned(maker.idr(ph_pic_output_flag=False) + maker.trailing(1, [0]))
    assert pocs(output) == [1]
    assert references_of(output[0])[0].picture is decoded[0]


def mixed_maker():
    partition = tiling([2], pps_rect_slice_flag=False)
    pps = small_pps(
        pps_pic_parameter_set_id=1, pps_mixed_nalu_types_in_pic_flag=True, partition=partition
    )
    return HeaderMaker(pps=pps), [{}, {"sh_slice_address": 1}]


def test_an_idr_slice_among_others_starts_no_sequence():
    maker, slices = mixed_maker()
    mixed = maker.picture([NalType.IDR_N_LP, NalType.TRAIL], 1, [0], slices=slices)
    plan = planned(MAKER.idr() + maker.sets + mixed + MAKER.trailing(2, [1, 0]))
    assert [picture.unit.starts_sequence for picture in plan.output] == [True, False, False]


def test_a_rasl_picture_with_radl_slices_is_decoded_for_those_that_follow():
    maker, slices = mixed_maker()
    units = MAKER.sets + maker.sets + MAKER.picture(NalType.CRA, 8)
    units += maker.picture([NalType.RASL, NalType.RADL], 6, [0, 8], slices=slices)
    decoded, output, _ = planned(units + MAKER.picture(NalType.RADL, 7, [6, 8]))
    assert (pocs(decoded), pocs(output)) == ([8, 6, 7], [7, 8])


@pytest.mark.parametrize("entry", [LongTermEntry(3), LongTermEntry(3, True, 1)])
def test_a_long_term_picture_is_found_by_its_low_bits_or_its_whole_poc(entry):
    maker = HeaderMaker(
        small_sps(sps_long_term_ref_pics_flag=True, sps_log2_max_pic_order_cnt_lsb_minus4=0)
    )
    units = maker.idr()
    for poc, references in [(7, ()), (14, ()), (19, ()), (26, [19])]:
        units += maker.trailing(poc, references)
    own = RefPicList(struct=ListStruct([ListEntry(st_ref_pic_flag=False)]), long_term=[entry])
    units += maker.trailing(33, [19], slices=[{"ref_pic_lists": (own, RefPicList())}])
    *_, wanted, _, last = planned(units).decoded
    assert references_of(last)[0][:3] == (wanted, 19, True)


def test_only_an_active_reference_must_be_present():
    spare = MAKER.trailing(2, [0, 1], slices=[{"num_ref_idx_active": (1, 0)}])
    assert pocs(planned(MAKER.idr() + spare).output) == [0, 2]
    with pytest.raises(StreamError, match=r"picture at byte \d+: .* with POC 0 is missing"):
        planned(MAKER.idr() + MAKER.trailing(1) + MAKER.trailing(2, [0]))


def test_a_poc_comes_once():
    with pytest.raises(StreamError, match="its POC, 0, is that of an earlier picture"):
        planned(MAKER.idr() + MAKER.trailing(0))


def resized(first, second, **changes):
    sps = small_sps(
        sps_ref_pic_resampling_enabled_flag=True,
        sps_res_change_in_clvs_allowed_flag=True,
        sps_temporal_mvp_enabled_flag=True,
    )
    before, after = (
        HeaderMaker(sps, small_pps(pps_pic_width_in_luma_samples=width))
        for width in (first, second)
    )
    return before.idr() + after.sets + after.trailing(1, [0], **changes)


@pytest.mark.parametrize(("allowed", "refused"), [((128, 64), (128, 56)), ((8, 64), (8, 72))])
def test_a_reference_is_at_most_twice_as_large_and_eight_times_as_small(allowed, refused):
    assert pocs(planned(resized(*allowed)).output) == [0, 1]
    with pytest.raises(StreamError, match="less than half or more than eight times"):
        planned(resized(*refused))


def test_the_collocated_picture_is_not_resampled():
    with pytest.raises(StreamError, match="collocated picture has another size"):
        planned(resized(128, 64, ph_temporal_mvp_enabled_flag=True))


def test_the_format_stays_within_a_sequence():
    deeper = HeaderMaker(small_sps(sps_bitdepth_minus8=2))
    assert len(planned(MAKER.idr() + deeper.idr()).output) == 2
    with pytest.raises(StreamError, match="the SPS changes within a coded video sequence"):
        planned(MAKER.idr() + deeper.sets + deeper.trailing(1, [0]))


def test_too_small_a_buffer_is_named():
    maker = HeaderMaker(small_sps(dpb_parameters=[DpbLimits(4, 0)]))
    plan = planned(maker.idr() + maker.trailing(2) + maker.trailing(1))
    assert pocs(plan.output) == [0, 2, 1]
    assert plan.notes == ["it states too small a buffer, so pictures come out of order"]


def test_the_pictures_before_damage_are_started_before_the_error():
    plan, damaged = Plan([], [], []), replace(MAKER.trailing(3)[0], rbsp=b"\x80")
    with pytest.raises(StreamError, match="cut short"):
        planned([*MAKER.idr(), *MAKER.trailing(4), *MAKER.trailing(2), damaged], plan)
    assert pocs(plan.decoded) == [0, 4, 2]
