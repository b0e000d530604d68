"""The ALF parameter sets that a decoder holds, and which of them a picture may use."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple, Self

from viewlab.codecs.vvc.syntax.alf import AlfData
from viewlab.kernels.vvc.coding import FilterSet

_IDS = 8


class HeldSet(NamedTuple):
    """The content of an APS, as syntax and as the kernels' tables."""

    aps_id: int
    data: AlfData
    filters: FilterSet
    temporal_id: int

    @classmethod
    def of(cls, aps_id: int, data: AlfData, bit_depth: int, temporal_id: int = 0) -> Self:
        luma = data.luma_classes if data.luma_filters else []
        corrections = data.cc_cb_filters, data.cc_cr_filters
        filters = FilterSet(luma, data.chroma_filters, corrections, bit_depth)
        return cls(aps_id, data, filters, temporal_id)


@dataclass(frozen=True, slots=True)
class FilterHistory:
    """The sets that random access cannot have dropped. One id is always free for the next."""

    sets: tuple[HeldSet, ...] = ()  # the one that was used longest ago comes first

    @property
    def free_id(self) -> int:
        return min(set(range(_IDS)) - {each.aps_id for each in self.sets})

    def usable_at(self, temporal_id: int) -> list[HeldSet]:
        """Those that remain when the higher sub-layers are dropped, the latest first."""
        return [each for each in reversed(self.sets) if each.temporal_id <= temporal_id]

    def after(self, used: Collection[int], sent: HeldSet | None) -> Self:
        """The history once a picture has used some ids, and perhaps sent a set."""
        sets = sorted(self.sets, key=lambda each: each.aps_id in used)
        if sent and len(sets) == _IDS - 1:
            # A lower sub-layer could not use the set that replaced its own.
            floor = min(sent.temporal_id, max(each.temporal_id for each in sets))
            del sets[next(i for i, each in enumerate(sets) if each.temporal_id >= floor)]
        return type(self)((*sets, sent) if sent else tuple(sets))
