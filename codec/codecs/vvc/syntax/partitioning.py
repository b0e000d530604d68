"""The limits of the coding tree, which an SPS sets and a picture header may override (7.4.3.4)."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.codecs.vvc.syntax.elements import Affixed

Tree = Literal["intra_slice_luma", "intra_slice_chroma", "inter_slice"]

_LOG2_PIPELINE_SIZE = 6  # no ternary split, and no split of a chroma tree, is larger


class TreeLimits(NamedTuple):
    """The sizes are in luma samples, for a chroma tree too."""

    log2_min_qt_size: int
    log2_max_bt_size: int
    log2_max_tt_size: int
    max_mtt_depth: int


@dataclass(slots=True)
class PartitionConstraints:
    """The elements that begin with sps_ or ph_, and end in the name of their tree."""

    log2_diff_min_qt_min_cb: int = 0
    max_mtt_hierarchy_depth: int = 0
    log2_diff_max_bt_min_qt: int = 0
    log2_diff_max_tt_min_qt: int = 0

    def limits(self, log2_min_cb_size: int) -> TreeLimits:
        min_qt = log2_min_cb_size + self.log2_diff_min_qt_min_cb
        return TreeLimits(
            min_qt,
            min_qt + self.log2_diff_max_bt_min_qt,
            min_qt + self.log2_diff_max_tt_min_qt,
            self.max_mtt_hierarchy_depth,
        )


def code_partition_constraints(
    coder: Coder,
    constraints: PartitionConstraints,
    prefix: str,
    tree: Tree,
    log2_min_cb_size: int,
    log2_ctu_size: int,
) -> None:
    fields = Fields(Affixed(coder, f"{prefix}_", f"_{tree}"), constraints)
    largest = min(_LOG2_PIPELINE_SIZE, log2_ctu_size)
    largest_bt = largest if tree == "intra_slice_chroma" else log2_ctu_size
    min_qt = log2_min_cb_size + fields.ue("log2_diff_min_qt_min_cb", 0, largest - log2_min_cb_size)
    depth = fields.ue("max_mtt_hierarchy_depth", 0, 2 * (log2_ctu_size - log2_min_cb_size))
    # At depth 0 the standard gives a picture header the SPS's sizes. No split then looks at them,
    # and 0 keeps them within the CTU.
    fields.ue_if(depth > 0, "log2_diff_max_bt_min_qt", 0, largest_bt - min_qt)
    fields.ue_if(depth > 0, "log2_diff_max_tt_min_qt", 0, largest - min_qt)
