"""The long-term reference pictures that a slice header lists (7.3.6.1)."""

from dataclasses import dataclass, field

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.codecs.hevc.syntax.sps import Sps


@dataclass(slots=True)
class LongTermEntry:
    """A long-term reference. One that `lt_idx_sps` picks gets its values from the SPS."""

    lt_idx_sps: int = 0
    poc_lsb_lt: int = 0
    used_by_curr_pic_lt_flag: bool = False
    delta_poc_msb_present_flag: bool = False
    delta_poc_msb_cycle_lt: int = 0


@dataclass(slots=True)
class LongTermRps:
    num_long_term_sps: int = 0  # how many of the first entries are picked from the SPS
    entries: list[LongTermEntry] = field(default_factory=list)


def code_long_term_rps(coder: Coder, rps: LongTermRps, sps: Sps, room: int) -> None:
    """Codes the long-term set, in the `room` that the short-term set leaves of the buffer."""
    candidates = sps.long_term_candidates
    picked = Fields(coder, rps).ue_if(
        bool(candidates), "num_long_term_sps", 0, min(len(candidates), room)
    )
    count = picked + coder.ue("num_long_term_pics", len(rps.entries) - picked, 0, room - picked)
    for i, entry in enumerate(coder.repeat("entries", rps.entries, count, LongTermEntry)):
        fields = Fields(coder, entry)
        if i < picked:
            candidate = candidates[fields.index("lt_idx_sps", len(candidates))]
            fields.infer("poc_lsb_lt", candidate.lt_ref_pic_poc_lsb_sps)
            fields.infer("used_by_curr_pic_lt_flag", candidate.used_by_curr_pic_lt_sps_flag)
        else:
            fields.u("poc_lsb_lt", sps.poc_lsb_bits)
            fields.flag("used_by_curr_pic_lt_flag")
        has_msb = fields.flag("delta_poc_msb_present_flag")
        fields.ue_if(has_msb, "delta_poc_msb_cycle_lt", 0, 1 << (32 - sps.poc_lsb_bits))
