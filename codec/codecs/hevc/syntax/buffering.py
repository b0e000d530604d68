"""The picture buffer's size and reordering for each sub-layer, in the VPS and SPS (7.3.2)."""

from dataclasses import dataclass

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.support.errors import StreamError

MAX_DPB_SIZE = 16


@dataclass(slots=True)
class SubLayerOrdering:
    """The elements that the standard prefixes with vps_ or sps_."""

    max_dec_pic_buffering_minus1: int = 0
    max_num_reorder_pics: int = 0
    max_latency_increase_plus1: int = 0

    @property
    def buffer_size(self) -> int:
        """The buffer's size in pictures. One stated too small for the reordering is raised."""
        return max(self.max_dec_pic_buffering_minus1, self.max_num_reorder_pics) + 1


def code_sub_layer_ordering(coder: Coder, orderings: list[SubLayerOrdering], count: int) -> None:
    for ordering in coder.repeat("sub_layer_ordering", orderings, count, SubLayerOrdering):
        fields = Fields(coder, ordering)
        buffering = fields.ue("max_dec_pic_buffering_minus1", 0, MAX_DPB_SIZE - 1)
        if fields.hint("max_num_reorder_pics", 0, buffering) >= MAX_DPB_SIZE:
            raise StreamError(f"max_num_reorder_pics must be below {MAX_DPB_SIZE}")
        fields.ue("max_latency_increase_plus1")
