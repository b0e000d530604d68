"""The picture buffer's size and reordering for each sub-layer, in the VPS and SPS (7.3.2)."""

from dataclasses import dataclass

from viewlab.syntax.coder import Coder, Fields

MAX_DPB_SIZE = 16


@dataclass(slots=True)
class SubLayerOrdering:
    """The elements that the standard prefixes with vps_ or sps_."""

    max_dec_pic_buffering_minus1: int = 0
    max_num_reorder_pics: int = 0
    max_latency_increase_plus1: int = 0


def code_sub_layer_ordering(coder: Coder, orderings: list[SubLayerOrdering], count: int) -> None:
    for ordering in coder.repeat("sub_layer_ordering", orderings, count, SubLayerOrdering):
        fields = Fields(coder, ordering)
        buffering = fields.ue("max_dec_pic_buffering_minus1", 0, MAX_DPB_SIZE - 1)
        fields.ue("max_num_reorder_pics", 0, buffering)
        fields.ue("max_latency_increase_plus1")
