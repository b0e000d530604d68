from fractions import Fraction
from itertools import islice

import pytest
from hypothesis import given, strategies
from hypothesis import settings as examples

from helpers.gop_tables import HM_16_8_RANDOM_ACCESS, any_structure, settings_for
from viewlab.codecs.common.planning.gop import plan_pictures
from viewlab.codecs.hevc.encoder.headers import nal_type_of
from viewlab.codecs.hevc.syntax.nal import NalType, is_irap, is_rasl

# Read from the slice headers that HM 17.0 writes for 17 frames at QP 32, in coding order:
# POC, temporal id, QP, list 0, list 1, collocated_from_l0_flag.
HM_RANDOM_ACCESS = [
    (0, 0, 29, (), (), True),
    (16, 0, 33, (0,), (0,), False),
    (8, 1, 35, (0, 16), (16, 0), False),
    (4, 2, 38, (0, 8), (8, 16), False),
    (2, 3, 40, (0, 4), (4, 8), False),
    (1, 4, 41, (0, 2), (2, 4), False),
    (3, 4, 41, (2, 0), (4, 8), True),
    (6, 3, 40, (4, 0), (8, 16), True),
    (5, 4, 41, (4, 0), (6, 8), False),
    (7, 4, 41, (6, 0), (8, 16), True),
    (12, 2, 38, (8, 0), (16, 8), True),
    (10, 3, 40, (8, 0), (12, 16), False),
    (9, 4, 41, (8, 0), (10, 12), False),
    (11, 4, 41, (10, 0), (12, 16), True),
    (14, 3, 40, (12, 0), (16, 12), True),
    (13, 4, 41, (12, 0), (14, 16), False),
    (15, 4, 41, (14, 12), (16, 14), True),
]
# The same for POC 1 to 16 of low delay: QP and both lists, with the collocated picture in list 1.
HM_LOW_DELAY = [
    (40, (0,)),
    (39, (1, 0)),
    (40, (2, 1, 0)),
    (39, (3, 2, 1, 0)),
    (40, (4, 3, 2, 0)),
    (39, (5, 4, 3, 0)),
    (40, (6, 5, 4, 0)),
    (33, (7, 6, 5, 0)),
    (40, (8, 7, 6, 0)),
    (39, (9, 8, 7, 0)),
    (40, (10, 9, 8, 0)),
    (39, (11, 10, 8, 0)),
    (40, (12, 11, 8, 0)),
    (39, (13, 12, 8, 0)),
    (40, (14, 13, 8, 0)),
    (33, (15, 14, 8, 0)),
]
frame_counts = strategies.integers(1, 90)
seeded = examples(max_examples=200, derandomize=True, deadline=None)


def planned(condition, frame_count, fps=30, **values):
    return list(plan_pictures(settings_for(condition, **values), frame_count, Fraction(fps)))


def intra_indices(plans):
    return [plan.index for plan in plans if plan.slice_type == "I"]


def test_random_access_makes_the_choices_of_hm():
    plans = planned("random-access", 17)
    ours = [(p.poc, p.temporal_id, p.qp, *p.references, p.collocated_from_l0) for p in plans]
    assert ours == HM_RANDOM_ACCESS
    assert [plan.poc for plan in plans if plan.mvd_l1_zero] == [16]
    assert all(plan.level == plan.temporal_id for plan in plans)


def test_low_delay_makes_the_choices_of_hm():
    intra, *plans = planned("low-delay", 17)
    assert intra.qp == 31
    assert [(p.qp, *p.references) for p in plans] == [(qp, both, both) for qp, both in HM_LOW_DELAY]
    assert all(plan.mvd_l1_zero and not plan.collocated_from_l0 for plan in plans)
    assert [plan.level for plan in plans[:8]] == [3, 2, 3, 1, 3, 2, 3, 0]


def test_low_delay_p_has_list_0_alone():
    plans = planned("low-delay-p", 17)[1:]
    assert [(p.qp, *p.references) for p in plans] == [(qp, l0, ()) for qp, l0 in HM_LOW_DELAY]
    assert all(plan.collocated_from_l0 and not plan.mvd_l1_zero for plan in plans)


def test_all_intra_keeps_no_picture():
    plans = planned("all-intra", 3)
    assert [nal_type_of(plan) for plan in plans] == [NalType.IDR_N_LP, NalType.CRA, NalType.CRA]
    assert {(plan.qp, plan.kept, plan.is_referenced) for plan in plans} == {(32, (), False)}


@pytest.mark.parametrize("condition", ["random-access", "low-delay"])
def test_later_gops_keep_just_what_the_table_lists(condition):
    rows = settings_for(condition).gop.pictures
    plans = planned(condition, 65, intra_period=0)[-len(rows) :]
    distances = [{index - plan.index for index in plan.kept} for plan in plans]
    assert distances == [set(row.references) for row in rows]


def test_lambda_follows_the_picture_qp():
    for qp in range(52):
        for plan in planned("random-access", 17, qp=qp):
            assert 0 <= plan.qp <= 51
            assert plan.lambda_q16 == round(0.57 * 2 ** ((plan.qp - 12) / 3) * 65536)


@pytest.mark.parametrize("qp", [10, 27, 40])
def test_the_table_can_state_the_lambda_of_hm_16_8(qp):
    for plan in planned("random-access", 9, qp=qp, gop=HM_16_8_RANDOM_ACCESS):
        factor = {0: 0.57 * 0.65, 8: 0.442}.get(plan.poc)
        if factor is None:
            factor = (0.68 if plan.poc % 2 else 0.3536) * min(max((plan.qp - 12) / 6, 2), 4)
        assert plan.lambda_q16 == round(factor * 2 ** ((plan.qp - 12) / 3) * 65536)


def test_a_short_last_gop_keeps_the_levels_of_the_table():
    order = [(plan.index, plan.level) for plan in planned("random-access", 7)]
    assert order == [(0, 0), (4, 2), (2, 3), (1, 4), (3, 4), (6, 3), (5, 4)]


def test_a_cra_picture_inside_a_gop_is_coded_first_and_serves_its_leading_pictures():
    plans = planned("random-access", 14, intra_period=12)
    assert [plan.index for plan in plans] == [0, 12, 8, 4, 2, 1, 3, 6, 5, 7, 10, 9, 11, 13]
    assert all(is_rasl(nal_type_of(plan)) for plan in plans[2:-1])
    assert plans[2].references == ((0, 12), (12, 0))
    assert plans[-1].kept == (12,)


def test_low_delay_starts_afresh_after_an_intra_picture():
    plans = planned("low-delay", 24, intra_period=12)
    assert [plan.index for plan in plans] == list(range(24))
    assert [[index - 12 for index in plan.kept] for plan in plans[12:]] == [
        list(plan.kept) for plan in plans[:12]
    ]


@pytest.mark.parametrize(("fps", "period"), [(5, 16), ("30000/1001", 32), (50, 48), (60, 64)])
def test_an_automatic_intra_period_is_about_a_second(fps, period):
    plans = planned("random-access", 65, fps, intra_period="auto")
    assert intra_indices(plans)[:2] == [0, period]


def test_plans_come_lazily():
    plans = plan_pictures(settings_for("low-delay"), 10**15, Fraction(30))
    assert [plan.index for plan in islice(plans, 100)] == list(range(100))


@seeded
@given(any_structure, frame_counts)
def test_every_picture_is_coded_once_from_pictures_at_hand(settings, frame_count):
    plans = list(plan_pictures(settings, frame_count, Fraction(30)))
    assert sorted(plan.index for plan in plans) == list(range(frame_count))
    assert intra_indices(plans) == list(range(0, frame_count, settings.intra_period or frame_count))
    referenced = {index for plan in plans for active in plan.references for index in active}
    at_hand = set()
    for plan in plans:
        list0, list1 = plan.references
        assert {*list0, *list1} <= set(plan.usable) <= set(plan.kept) <= at_hand
        assert (bool(list0), bool(list1)) == (plan.slice_type != "I", plan.slice_type == "B")
        assert plan.is_referenced == (plan.index in referenced)
        at_hand = {plan.index, *plan.kept}


@seeded
@given(any_structure, frame_counts)
def test_sub_layers_can_be_dropped(settings, frame_count):
    plans = {plan.index: plan for plan in plan_pictures(settings, frame_count, Fraction(30))}
    used_within_sub_layer = set()
    for plan in plans.values():
        for index in plan.usable:
            assert plans[index].temporal_id <= plan.temporal_id
            if plans[index].temporal_id == plan.temporal_id:
                used_within_sub_layer.add(index)
    for plan in plans.values():
        if not is_irap(nal_type_of(plan)):
            is_reference_type = nal_type_of(plan) in (NalType.TRAIL_R, NalType.RASL_R)
            assert is_reference_type == (plan.index in used_within_sub_layer)


@seeded
@given(any_structure, frame_counts)
def test_decoding_can_start_at_every_intra_picture(settings, frame_count):
    irap = previous_irap = 0
    latest_shown = -1
    for plan in plan_pictures(settings, frame_count, Fraction(30)):
        assert is_irap(nal_type_of(plan)) == (plan.slice_type == "I")
        if plan.slice_type == "I":
            assert plan.temporal_id == 0
            assert plan.index > latest_shown
            previous_irap, irap = irap, plan.index
        assert is_rasl(nal_type_of(plan)) == (plan.index < irap)
        if plan.index < irap:
            assert settings.refresh == "cra"
            assert latest_shown == irap, "leading pictures come before trailing ones"
        is_open = settings.refresh == "cra" and plan.index <= irap
        assert all(index >= (previous_irap if is_open else irap) for index in plan.kept)
        assert plan.poc == plan.index - (irap if settings.refresh == "idr" else 0)
        latest_shown = max(latest_shown, plan.index)
