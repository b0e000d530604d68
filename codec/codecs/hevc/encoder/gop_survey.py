"""Walks a clip's plans once, for what the parameter sets must promise and what they can save."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.hevc.encoder.reference_sets import RpsKey, rps_key


@dataclass
class Survey:
    irap_count: int = 0
    max_temporal_id: int = 0
    dpb_size: int = 1
    reorder_count: int = 0
    poc_span: int = 0  # the largest maxPicOrderCnt - minPicOrderCnt of clause C.4
    qps: Counter[int] = field(default_factory=Counter)
    list_lengths: Counter[int] = field(default_factory=Counter)
    reference_sets: Counter[RpsKey] = field(default_factory=Counter)  # in order of first use


def survey_plans(plans: Iterable[PicturePlan]) -> Survey:
    survey = Survey()
    waiting: set[int] = set()  # decoded, but behind a picture that is not
    next_output = 0
    poc_anchor = 0  # prevTid0Pic of clause 8.3.1
    for plan in plans:
        buffered = {plan.index, *plan.kept, *waiting}
        survey.irap_count += plan.is_irap
        survey.max_temporal_id = max(survey.max_temporal_id, plan.temporal_id)
        survey.dpb_size = max(survey.dpb_size, len(buffered))
        overtakers = sum(index > plan.index for index in waiting)
        survey.reorder_count = max(survey.reorder_count, overtakers)
        survey.qps[plan.qp] += 1
        if plan.slice_type != "I":
            survey.list_lengths[len(plan.lists[0])] += 1
        if plan.kind != "idr":
            survey.reference_sets[rps_key(plan)] += 1
            span = max(poc_anchor, *buffered) - min(poc_anchor, *buffered)
            survey.poc_span = max(survey.poc_span, span)

        is_trailing_reference = plan.kind == "trailing" and plan.is_sub_layer_reference
        if plan.temporal_id == 0 and (plan.is_irap or is_trailing_reference):
            poc_anchor = plan.index
        waiting.add(plan.index)
        while next_output in waiting:
            waiting.remove(next_output)
            next_output += 1
    return survey
