"""The structure of one reference picture list, in an SPS or in a header (7.3.10, 7.4.11)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.codecs.vvc.syntax.buffering import MAX_DPB_SIZE
from viewlab.codecs.vvc.syntax.nal import MAX_LAYER_ID

MAX_ACTIVE_REFERENCES = 15
MAX_ENTRIES = MAX_DPB_SIZE + 13
MAX_POC_DISTANCE = 1 << 15


class ListRules(NamedTuple):
    """What the SPS says about the coding of its lists."""

    has_long_term: bool
    has_other_layers: bool
    may_repeat: bool  # with weighted prediction, an entry may name the same picture as the last
    poc_lsb_bits: int


@dataclass(slots=True)
class ListEntry:
    inter_layer_ref_pic_flag: bool = False
    st_ref_pic_flag: bool = True
    # DeltaPocValSt, which abs_delta_poc_st and strp_entry_sign_flag code: the step from the last
    # short-term entry, or from the picture itself.
    delta_poc_st: int = -1
    rpls_poc_lsb_lt: int = 0
    ilrp_idx: int = 0


@dataclass(slots=True)
class ListStruct:
    entries: list[ListEntry] = field(default_factory=list)
    ltrp_in_header_flag: bool = True


def code_list_struct(
    coder: Coder, struct: ListStruct, rules: ListRules, *, is_in_sps: bool
) -> None:
    count = coder.ue("num_ref_entries", len(struct.entries), 0, MAX_ENTRIES)
    has_choice = rules.has_long_term and is_in_sps and count > 0
    Fields(coder, struct).flag_if(has_choice, "ltrp_in_header_flag", True)
    for index, entry in enumerate(coder.repeat("entries", struct.entries, count, ListEntry)):
        fields = Fields(coder, entry)
        if rules.has_other_layers and fields.flag("inter_layer_ref_pic_flag"):
            fields.ue("ilrp_idx", 0, MAX_LAYER_ID)
        elif fields.flag_if(rules.has_long_term, "st_ref_pic_flag", True):
            least = 0 if rules.may_repeat and index > 0 else 1
            entry.delta_poc_st = _code_step(coder, entry.delta_poc_st, least)
        elif not struct.ltrp_in_header_flag:
            fields.u("rpls_poc_lsb_lt", rules.poc_lsb_bits)


def _code_step(coder: Coder, step: int, least: int) -> int:
    size = coder.ue("abs_delta_poc_st", abs(step) - least, 0, MAX_POC_DISTANCE - 1) + least
    return -size if size and coder.flag("strp_entry_sign_flag", step < 0) else size
