"""The limits of the decoded picture buffer (7.3.4)."""

from dataclasses import dataclass

from viewlab.codecs.common.coder import Coder, Fields

MAX_DPB_SIZE = 16


@dataclass(slots=True)
class DpbLimits:
    """The limits for one highest sub-layer. The defaults suit any stream."""

    dpb_max_dec_pic_buffering_minus1: int = MAX_DPB_SIZE - 1
    dpb_max_num_reorder_pics: int = MAX_DPB_SIZE - 1
    dpb_max_latency_increase_plus1: int = 0


def code_dpb_parameters(
    coder: Coder, limits: list[DpbLimits], max_sublayers_minus1: int, *, for_each_sublayer: bool
) -> None:
    """Codes the limits of each sub-layer, or those of the highest, which then hold for all."""
    count = max_sublayers_minus1 + 1 if for_each_sublayer else 1
    for each in coder.repeat("dpb_parameters", limits, count, DpbLimits):
        fields = Fields(coder, each)
        fields.ue("dpb_max_dec_pic_buffering_minus1", 0, MAX_DPB_SIZE - 1)
        fields.ue("dpb_max_num_reorder_pics", 0, MAX_DPB_SIZE - 1)
        fields.ue("dpb_max_latency_increase_plus1")
