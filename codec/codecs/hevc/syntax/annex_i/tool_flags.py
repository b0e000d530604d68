"""The SPS's 3D extension, which says what tools texture and depth may use (I.7.3.2.2.5)."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import ClassVar, Self

from viewlab.codecs.common.coder import Coder, Fields

# The tools that read the other component: the reference views' depth, or the view's own texture.
READ_OTHER_COMPONENT = frozenset(
    ("depth_refinement", "synthesis_prediction", "depth_partitions")
) | frozenset(("motion_inheritance", "contours", "quadtree_limit"))


@dataclass(slots=True)
class ComponentFlags:
    """The elements of one component, in their order. `TOOLS` gives the flag of each tool."""

    TOOLS: ClassVar[dict[str, str]]

    iv_di_mc_enabled_flag: bool = False
    iv_mv_scal_enabled_flag: bool = False

    @classmethod
    def enabling(cls, tools: Collection[str]) -> Self:
        flags = {flag: name in tools for name, flag in cls.TOOLS.items()}
        return cls(**flags, iv_mv_scal_enabled_flag=True)

    @property
    def tools(self) -> frozenset[str]:
        return frozenset(name for name, flag in self.TOOLS.items() if getattr(self, flag))


@dataclass(slots=True)
class TextureFlags(ComponentFlags):
    TOOLS: ClassVar = {
        "inter_view_motion": "iv_di_mc_enabled_flag",
        "residual_prediction": "iv_res_pred_enabled_flag",
        "depth_refinement": "depth_ref_enabled_flag",
        "synthesis_prediction": "vsp_mc_enabled_flag",
        "depth_partitions": "dbbp_enabled_flag",
    }

    log2_ivmc_sub_pb_size_minus3: int = 0
    iv_res_pred_enabled_flag: bool = False
    depth_ref_enabled_flag: bool = False
    vsp_mc_enabled_flag: bool = False
    dbbp_enabled_flag: bool = False

    @property
    def sub_block_size(self) -> int:
        return 8 << self.log2_ivmc_sub_pb_size_minus3


@dataclass(slots=True)
class DepthFlags(ComponentFlags):
    TOOLS: ClassVar = {
        "inter_view_motion": "iv_di_mc_enabled_flag",
        "motion_inheritance": "tex_mc_enabled_flag",
        "contours": "intra_contour_enabled_flag",
        "wedgelets": "intra_dc_only_wedge_enabled_flag",  # and segment-wise DC in intra CUs
        "quadtree_limit": "cqt_cu_part_pred_enabled_flag",
        "segment_dc": "inter_dc_only_enabled_flag",
        "depth_intra_skip": "skip_intra_enabled_flag",
    }

    tex_mc_enabled_flag: bool = False
    log2_texmc_sub_pb_size_minus3: int = 0
    intra_contour_enabled_flag: bool = False
    intra_dc_only_wedge_enabled_flag: bool = False
    cqt_cu_part_pred_enabled_flag: bool = False
    inter_dc_only_enabled_flag: bool = False
    skip_intra_enabled_flag: bool = False

    @property
    def sub_block_size(self) -> int:
        return 8 << self.log2_texmc_sub_pb_size_minus3


@dataclass(slots=True)
class Sps3dExtension:
    texture: TextureFlags = field(default_factory=TextureFlags)
    depth: DepthFlags = field(default_factory=DepthFlags)

    def of(self, is_depth: bool) -> TextureFlags | DepthFlags:
        return self.depth if is_depth else self.texture


def code_sps_3d_extension(coder: Coder, extension: Sps3dExtension) -> None:
    for flags in (extension.texture, extension.depth):
        for name in flags.__match_args__:
            if name.endswith("_flag"):
                Fields(coder, flags).flag(name)
            else:
                Fields(coder, flags).ue(name, 0, 3)
