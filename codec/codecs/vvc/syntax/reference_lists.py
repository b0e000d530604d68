"""The two reference picture lists of a header, and the POCs that they name (7.3.9, 8.3.2)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from viewlab.codecs.common.coder import Coder, Fields, check_range
from viewlab.codecs.vvc.syntax.list_structs import ListStruct, code_list_struct
from viewlab.codecs.vvc.syntax.pps import Pps
from viewlab.codecs.vvc.syntax.sps import Sps
from viewlab.support.errors import StreamError


@dataclass(slots=True)
class LongTermEntry:
    poc_lsb_lt: int = 0
    delta_poc_msb_cycle_present_flag: bool = False
    delta_poc_msb_cycle_lt: int = 0


class NamedPicture(NamedTuple):
    """How an entry names its picture. A long-term one may give only the POC's low bits."""

    poc: int
    is_long_term: bool = False
    has_whole_poc: bool = True


@dataclass(slots=True)
class RefPicList:
    rpl_sps_flag: bool = False
    rpl_idx: int = 0
    struct: ListStruct = field(default_factory=ListStruct)  # the SPS's, or the header's own
    long_term: list[LongTermEntry] = field(default_factory=list)

    @property
    def num_ref_entries(self) -> int:
        return len(self.struct.entries)

    def named_pictures(self, poc: int, poc_lsb_bits: int) -> list[NamedPicture]:
        """What each entry names, for the picture with that POC."""
        named, long_term = [], iter(self.long_term)
        short_term_poc, cycle = poc, poc >> poc_lsb_bits
        for entry in self.struct.entries:
            if entry.inter_layer_ref_pic_flag:
                raise StreamError("prediction from another layer is not supported")
            if entry.st_ref_pic_flag:
                short_term_poc += entry.delta_poc_st
                named.append(NamedPicture(short_term_poc))
                continue
            coded = next(long_term)
            cycle -= coded.delta_poc_msb_cycle_lt
            is_whole = coded.delta_poc_msb_cycle_present_flag
            high_bits = cycle << poc_lsb_bits if is_whole else 0
            named.append(NamedPicture(high_bits + coded.poc_lsb_lt, True, is_whole))
        return named


RefPicLists = tuple[RefPicList, RefPicList]


def empty_lists() -> RefPicLists:
    return RefPicList(), RefPicList()


def code_ref_pic_lists(coder: Coder, lists: RefPicLists, sps: Sps, pps: Pps) -> None:
    first, second = lists
    _code_list(coder, first, sps, sps.list_structs[0], None)
    _code_list(
        coder, second, sps, sps.list_structs[1], None if pps.pps_rpl1_idx_present_flag else first
    )


def _code_list(
    coder: Coder, own: RefPicList, sps: Sps, offered: list[ListStruct], leader: RefPicList | None
) -> None:
    """Codes one list. With a `leader`, it takes that list's choice among the SPS's structures."""
    fields = Fields(coder, own)
    if leader is None:
        if fields.flag_if(bool(offered), "rpl_sps_flag"):
            fields.index("rpl_idx", len(offered))
    elif fields.infer("rpl_sps_flag", bool(offered) and leader.rpl_sps_flag):
        index = fields.infer("rpl_idx", leader.rpl_idx if len(offered) > 1 else 0)
        check_range("rpl_idx", index, 0, len(offered) - 1)
    if own.rpl_sps_flag:
        fields.infer("struct", offered[own.rpl_idx])
    else:
        code_list_struct(coder, own.struct, sps.list_rules, is_in_sps=False)
    if sps.sps_long_term_ref_pics_flag:
        _code_long_term(coder, own, sps.poc_lsb_bits)


def _code_long_term(coder: Coder, own: RefPicList, poc_lsb_bits: int) -> None:
    entries = [entry for entry in own.struct.entries if not entry.st_ref_pic_flag]
    coder.repeat("the long-term entries", own.long_term, len(entries), LongTermEntry)
    for entry, coded in zip(entries, own.long_term, strict=True):
        fields = Fields(coder, coded)
        if own.struct.ltrp_in_header_flag:
            fields.u("poc_lsb_lt", poc_lsb_bits)
        else:
            fields.infer("poc_lsb_lt", entry.rpls_poc_lsb_lt)
        has_cycle = fields.flag("delta_poc_msb_cycle_present_flag")
        fields.ue_if(has_cycle, "delta_poc_msb_cycle_lt", 0, 1 << (32 - poc_lsb_bits))
