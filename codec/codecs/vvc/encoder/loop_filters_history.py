"""The ALF parameter sets that a decoder holds, and which of them a picture may use."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple, Self

from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.vvc.syntax.alf import AlfData
from viewlab.kernels.vvc.coding import FilterSet

_IDS = 8


class HeldSet(NamedTuple):
    """The content of an APS, as syntax and as the kernels' tables."""

    aps_id: int
    data: AlfData
    filters: FilterSet
    temporal_id: int = 0
    is_leading: bool = False

    @classmethod
    def of(cls, aps_id: int, data: AlfData, bit_depth: int) -> Self:
        luma = data.luma_classes if data.luma_filters else []
        corrections = data.cc_cb_filters, data.cc_cr_filters
        return cls(aps_id, data, FilterSet(luma, data.chroma_filters, corrections, bit_depth))


@dataclass(frozen=True, slots=True)
class FilterHistory:
    """The sets sent since the last IRAP picture. One id is always free for the next."""

    sets: tuple[HeldSet, ...] = ()  # the one that was used longest ago comes first

    @property
    def free_id(self) -> int:
        return min(set(range(_IDS)) - {each.aps_id for each in self.sets})

    def usable_by(self, plan: PicturePlan) -> list[HeldSet]:
        """Those that remain when higher sub-layers, or the leading pictures, are dropped."""
        return [
            each
            for each in reversed(self.sets)
            if each.temporal_id <= plan.temporal_id
            and (plan.kind == "leading" or not each.is_leading)
        ]

    def after(self, plan: PicturePlan, used: Collection[int], sent: HeldSet | None) -> Self:
        """The history once a picture has used some ids, and perhaps sent a set."""
        sets = sorted(self.sets, key=lambda each: each.aps_id in used)
        if plan.kind != "leading":
            sets = [each for each in sets if not each.is_leading]
        if sent and len(sets) == _IDS - 1:
            # A lower sub-layer cannot use what replaces its set, so the highest gives one up.
            highest = max(each.temporal_id for each in sets)
            floor = min(plan.temporal_id, highest)
            del sets[next(i for i, each in enumerate(sets) if each.temporal_id >= floor)]
        if sent:
            is_leading = plan.kind == "leading"
            sets.append(sent._replace(temporal_id=plan.temporal_id, is_leading=is_leading))
        return type(self)(tuple(sets))
