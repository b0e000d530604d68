"""What the parameter sets mean for one layer of 3D-HEVC above the base (I.7.4.7.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from viewlab.codecs.hevc.syntax.annex_i.cameras import CameraPair, ViewCameras
from viewlab.codecs.hevc.syntax.annex_i.tool_flags import (
    READ_OTHER_COMPONENT,
    DepthFlags,
    TextureFlags,
)

BETWEEN_VIEWS = frozenset(("inter_view_motion", "residual_prediction", "synthesis_prediction"))
_NEED_CAMERAS = frozenset(("depth_refinement", "synthesis_prediction"))
_ADD_A_CANDIDATE = frozenset(("inter_view_motion", "synthesis_prediction", "motion_inheritance"))


@dataclass(frozen=True, slots=True)
class AnnexLayer:
    view: int  # ViewOrderIdx
    view_id: int  # less that of the base view
    is_depth: bool
    depth_index: int  # its place among the depth layers, which picks its lookup table
    flags: TextureFlags | DepthFlags
    has_reference_views: bool
    # By view, the highest TemporalId at which it may read that view's other component.
    other_components: Mapping[int, int]
    cameras: ViewCameras
    cp_precision: int
    stream_has_cameras: bool

    def component_views(self, reference_views: Sequence[int]) -> Sequence[int]:
        """The views whose other component a slice with these references would read."""
        return (self.view,) if self.is_depth else reference_views

    def may_read_other_component(self, reference_views: Sequence[int], temporal_id: int) -> bool:
        """Whether in_comp_pred_flag is coded."""
        return not self.flags.tools.isdisjoint(READ_OTHER_COMPONENT) and all(
            self.other_components.get(view, -1) >= temporal_id
            for view in self.component_views(reference_views)
        )

    def slice_tools(self, reference_views: Sequence[int], in_comp_pred: bool) -> frozenset[str]:
        """The tools of the SPS that have what they need in a slice."""
        tools = self.flags.tools
        if not self.has_reference_views:
            tools -= BETWEEN_VIEWS
        if not in_comp_pred:
            tools -= READ_OTHER_COMPONENT
        if not set(self.cameras.cp_ref_voi).issuperset(reference_views):
            tools -= _NEED_CAMERAS
        return tools

    def camera_pairs(self, in_slice: Sequence[CameraPair]) -> dict[int, CameraPair]:
        """The pairs in force, by reference view."""
        return dict(zip(self.cameras.cp_ref_voi, in_slice or self.cameras.pairs, strict=True))


def extra_merge_candidates(tools: frozenset[str]) -> int:
    return int(not tools.isdisjoint(_ADD_A_CANDIDATE))
