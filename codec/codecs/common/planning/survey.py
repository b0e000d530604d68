"""Walks a clip's plans once, for what the parameter sets must promise and what they can save."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from viewlab.codecs.common.planning.gop import PicturePlan


@dataclass
class Survey:
    irap_count: int = 0
    max_temporal_id: int = 0
    dpb_size: int = 1
    reorder_count: int = 0
    poc_span: int = 0  # the largest maxPicOrderCnt - minPicOrderCnt of clause C.4
    qps: Counter[int] = field(default_factory=Counter)
    list_lengths: Counter[int] = field(default_factory=Counter)

    @property
    def poc_lsb_bits(self) -> int:
        """The shortest POC field. Clause C.4 wants the span below half of MaxPicOrderCntLsb."""
        return max(4, (2 * self.poc_span).bit_length())

    @property
    def usual_list_length(self) -> int:
        return max(self.list_lengths, key=self.list_lengths.__getitem__, default=1)

    def cheapest_initial_qp(self, max_qp: int) -> int:
        def total_bits(initial: int) -> int:
            in_slices = sum(count * _signed_bits(qp - initial) for qp, count in self.qps.items())
            return self.irap_count * _signed_bits(initial - 26) + in_slices

        return min(range(max_qp + 1), key=total_bits)


def survey_plans(
    plans: Iterable[PicturePlan], anchors_poc: Callable[[PicturePlan], bool]
) -> Survey:
    """`anchors_poc` says whether later POCs count from a picture of the lowest sub-layer."""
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
            span = max(poc_anchor, *buffered) - min(poc_anchor, *buffered)
            survey.poc_span = max(survey.poc_span, span)

        if plan.temporal_id == 0 and anchors_poc(plan):
            poc_anchor = plan.index
        waiting.add(plan.index)
        while next_output in waiting:
            waiting.remove(next_output)
            next_output += 1
    return survey


def _signed_bits(value: int) -> int:
    """The length of an se(v) code."""
    return 2 * abs(value).bit_length() + 1
