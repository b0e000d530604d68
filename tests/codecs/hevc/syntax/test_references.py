import pytest

from viewlab.codecs.hevc.syntax.long_term import LongTermEntry, LongTermRps
from viewlab.codecs.hevc.syntax.references import (
    picture_order_count,
    reference_lists,
    reference_picture_set,
)
from viewlab.codecs.hevc.syntax.short_term_rps import PredictedEntry, RpsPrediction, ShortTermRps
from viewlab.codecs.hevc.syntax.slice_header import SliceHeader, SliceType
from viewlab.codecs.hevc.syntax.sps import Sps, read_sps, write_sps

SPS = Sps(log2_max_pic_order_cnt_lsb_minus4=0)


@pytest.mark.parametrize(
    ("previous", "low_bits", "poc"),
    [(14, 1, 17), (17, 15, 15), (0, 8, 8), (8, 0, 16), (0, 9, -7), (-7, 2, -14)],
)
def test_the_poc_wraps_to_the_nearest_and_forwards_on_a_tie(previous, low_bits, poc):
    assert picture_order_count(SliceHeader(slice_pic_order_cnt_lsb=low_bits), SPS, previous) == poc


def test_a_predicted_set_is_its_source_shifted():
    # POC 4 refers to 0, -4 and 8. POC 2 then uses 0 and 4, keeps 8 and drops -4.
    entries = [
        PredictedEntry(True),
        PredictedEntry(False, False),
        PredictedEntry(),
        PredictedEntry(True),
    ]
    predicted = ShortTermRps.of([-2, 2], kept=[6])
    predicted.prediction = RpsPrediction(abs_delta_rps_minus1=1, entries=entries)
    sps = Sps(short_term_ref_pic_sets=[ShortTermRps.of([-4, -8, 4]), predicted])
    assert read_sps(write_sps(sps)) == sps


def lists_of(**values):
    header = SliceHeader(
        slice_type=SliceType.B,
        short_term_ref_pic_set=ShortTermRps.of([-1, -3, 2], kept=[-2]),
        long_term_rps=LongTermRps(0, [LongTermEntry(0, 5, True)]),
        **values,
    )
    rps = reference_picture_set(header, SPS, 40, buffered=[21, 37, 38, 39, 42])
    assert rps.retained == {21, 37, 38, 39, 42}
    return reference_lists(header, rps)


def test_lists_run_from_their_own_side_to_long_term_pictures_and_then_repeat():
    list0, list1 = lists_of(num_ref_idx_l0_active_minus1=4, num_ref_idx_l1_active_minus1=1)
    assert list0 == [(39, False), (37, False), (42, False), (21, True), (39, False)]
    assert list1 == [(42, False), (39, False)]


def test_a_modified_list_picks_from_all_candidates():
    assert lists_of(list_entry_l1=[3]) == ([(39, False)], [(21, True)])


def test_msb_cycles_add_up_separately_for_entries_from_the_sps_and_the_slice():
    entries = [LongTermEntry(0, 3, True, True, cycles) for cycles in (1, 2, 2, 2)]
    rps = reference_picture_set(SliceHeader(long_term_rps=LongTermRps(2, entries)), SPS, 100)
    assert [entry.poc for entry in rps.long_term] == [83, 51, 67, 35]
