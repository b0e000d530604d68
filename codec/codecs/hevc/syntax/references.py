"""Picture order counts, reference picture sets and reference lists (8.3, F.8.3, G.8.1.3).

All of it works on POCs alone, so encoder and decoder keep their pictures as suits them.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from viewlab.codecs.common.coder import check_range
from viewlab.codecs.hevc.syntax.long_term import LongTermRps
from viewlab.codecs.hevc.syntax.nal import NalType, is_irap
from viewlab.codecs.hevc.syntax.slice_header import SliceHeader
from viewlab.codecs.hevc.syntax.sps import Sps


class ListEntry(NamedTuple):
    poc: int
    is_long_term: bool = False


class InterViewEntry(NamedTuple):
    """Another layer's picture of the same instant."""

    poc: int
    layer: str
    is_long_term: bool = True


ReferenceList = list[ListEntry | InterViewEntry]


@dataclass(frozen=True, slots=True)
class ReferencePictureSet:
    before: list[ListEntry]  # RefPicSetStCurrBefore
    after: list[ListEntry]  # RefPicSetStCurrAfter
    long_term: list[ListEntry]  # RefPicSetLtCurr
    retained: frozenset[int]  # the POCs of those three, and of what only later pictures use
    inter_view: tuple[list[InterViewEntry], list[InterViewEntry]]  # RefPicSetInterLayer0 and 1

    @property
    def usable(self) -> list[int]:
        """The POCs of the layer's own pictures that may enter the lists."""
        return [entry.poc for entry in (*self.before, *self.after, *self.long_term)]


def anchors_poc(nal_unit_type: int, temporal_id: int) -> bool:
    """Whether a picture becomes prevTid0Pic, which leading and droppable ones do not."""
    is_kept = nal_unit_type in (NalType.TRAIL_R, NalType.TSA_R, NalType.STSA_R)
    return temporal_id == 0 and (is_kept or is_irap(nal_unit_type))


def picture_order_count(header: SliceHeader, sps: Sps, previous_poc: int) -> int:
    """The POC with the header's low bits that lies nearest to that of prevTid0Pic."""
    cycle = 1 << sps.poc_lsb_bits
    step = (header.slice_pic_order_cnt_lsb - previous_poc) % cycle
    poc = previous_poc + (step - cycle if step > cycle // 2 else step)
    return check_range("PicOrderCntVal", poc, -(2**31), 2**31 - 1)


def reference_picture_set(
    header: SliceHeader, sps: Sps, poc: int, buffered: Collection[int] = ()
) -> ReferencePictureSet:
    """A slice's reference POCs. A long-term one is found in `buffered` by its low bits."""
    short_term = header.short_term_rps(sps)
    long_term = list(_long_term_pocs(header.long_term_rps, sps, poc, buffered))
    views = header.inter_view_references(sps)
    return ReferencePictureSet(
        before=[ListEntry(poc + delta) for delta, used in short_term.negative if used],
        after=[ListEntry(poc + delta) for delta, used in short_term.positive if used],
        long_term=[ListEntry(other, is_long_term=True) for other, used in long_term if used],
        retained=frozenset(
            [poc + delta for delta, _ in short_term.entries] + [other for other, _ in long_term]
        ),
        inter_view=(
            [InterViewEntry(poc, view.name) for view in views if view.in_first_set],
            [InterViewEntry(poc, view.name) for view in views if not view.in_first_set],
        ),
    )


def _long_term_pocs(
    rps: LongTermRps, sps: Sps, poc: int, buffered: Collection[int]
) -> Iterator[tuple[int, bool]]:
    cycle = 1 << sps.poc_lsb_bits
    cycles_back = 0
    for i, entry in enumerate(rps.entries):
        if i == rps.num_long_term_sps:
            cycles_back = 0
        cycles_back += entry.delta_poc_msb_cycle_lt
        low_bits = entry.poc_lsb_lt
        if entry.delta_poc_msb_present_flag:
            found = (poc // cycle - cycles_back) * cycle + low_bits
        else:
            found = next((other for other in buffered if other % cycle == low_bits), low_bits)
        yield found, entry.used_by_curr_pic_lt_flag


def reference_lists(
    header: SliceHeader, rps: ReferencePictureSet
) -> tuple[ReferenceList, ReferenceList]:
    size_l0, size_l1 = header.list_sizes
    list0, list1 = list_candidates(rps)
    return _pick(list0, size_l0, header.list_entry_l0), _pick(list1, size_l1, header.list_entry_l1)


def list_candidates(rps: ReferencePictureSet) -> tuple[ReferenceList, ReferenceList]:
    """RefPicListTemp0 and 1, into which `list_entry_l0` and `list_entry_l1` point."""
    first, second = rps.inter_view
    return (
        [*rps.before, *first, *rps.after, *rps.long_term, *second],
        [*rps.after, *second, *rps.before, *rps.long_term, *first],
    )


def _pick(candidates: ReferenceList, size: int, list_entries: list[int]) -> ReferenceList:
    """The entries of a list. One that is longer than its candidates repeats them."""
    return [candidates[i % len(candidates)] for i in list_entries or range(size)]
