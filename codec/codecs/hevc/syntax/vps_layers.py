"""The layers, formats and output layer sets that a VPS extension holds (F.7.4.3.1)."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum

from viewlab.codecs.hevc.syntax.nal import MAX_SUB_LAYERS
from viewlab.codecs.hevc.syntax.profile import ProfileIdc, ProfileTierLevel

AUX_ALPHA = 1
AUX_DEPTH = 2


class Scalability(IntEnum):
    """The kinds of scalability of table F.1."""

    DEPTH_3D = 0
    MULTIVIEW = 1
    SPATIAL = 2
    AUXILIARY = 3


@dataclass(slots=True)
class RepFormat:
    """A layer's format in the VPS. Its fields are named as those of the SPS."""

    pic_width_in_luma_samples: int = 64
    pic_height_in_luma_samples: int = 64
    chroma_format_idc: int = 1
    separate_colour_plane_flag: bool = False
    bit_depth_luma_minus8: int = 0
    bit_depth_chroma_minus8: int = 0
    conformance_window_flag: bool = False
    conf_win_left_offset: int = 0
    conf_win_right_offset: int = 0
    conf_win_top_offset: int = 0
    conf_win_bottom_offset: int = 0


@dataclass(slots=True)
class Dependency:
    max_tid_il_ref_pics_plus1: int = MAX_SUB_LAYERS
    direct_dependency_type: int = 2  # both samples and motion


@dataclass(slots=True)
class VpsLayer:
    layer_id_in_nuh: int = 0
    dimension_id: dict[int, int] = field(default_factory=dict)  # by Scalability; absent means 0
    dependencies: dict[int, Dependency] = field(default_factory=dict)  # by nuh_layer_id
    sub_layers_vps_max_minus1: int = 0
    vps_rep_format_idx: int = 0
    poc_lsb_not_present_flag: bool = False

    @property
    def view(self) -> int:
        """The layer's view order index, ViewOrderIdx."""
        return self.dimension_id.get(Scalability.MULTIVIEW, 0)

    @property
    def is_depth(self) -> bool:
        kinds = self.dimension_id
        return Scalability.DEPTH_3D in kinds or kinds.get(Scalability.AUXILIARY) == AUX_DEPTH


@dataclass(slots=True)
class DpbSize:
    max_vps_dec_pic_buffering_minus1: list[int] = field(default_factory=list)  # by necessary layer
    max_vps_num_reorder_pics: int = 0
    max_vps_latency_increase_plus1: int = 0


@dataclass(slots=True)
class OutputLayerSet:
    layer_set_idx: int = 1
    # All three hold nuh_layer_ids. Coding derives them where the syntax implies them.
    layers: list[int] = field(default_factory=list)
    output_layers: list[int] = field(default_factory=list)
    necessary_layers: list[int] = field(default_factory=list)
    profile_tier_level_idx: list[int] = field(default_factory=list)  # by necessary layer
    alt_output_layer_flag: bool = False
    sub_layer_flag_info_present_flag: bool = False
    dpb_sizes: dict[int, DpbSize] = field(default_factory=dict)  # by the sub-layers that state one


@dataclass(slots=True)
class VpsExtension:
    # From index 1 on, since index 0 is that of the VPS proper.
    profile_tier_levels: list[ProfileTierLevel] = field(
        default_factory=lambda: [ProfileTierLevel()]
    )
    splitting_flag: bool = False
    dimension_bits: dict[int, int] = field(default_factory=dict)  # by the Scalability in use
    layers: list[VpsLayer] = field(default_factory=list)
    view_id_len: int = 0
    view_id_val: list[int] = field(default_factory=list)
    highest_layer_idx_plus1: list[list[int]] = field(default_factory=list)
    default_ref_layers_active_flag: bool = True
    vps_num_profile_tier_level_minus1: int = 1
    default_output_layer_idc: int = 0
    output_layer_sets: list[OutputLayerSet] = field(default_factory=list)  # from index 1 on
    rep_formats: list[RepFormat] = field(default_factory=list)
    max_one_active_ref_layer_flag: bool = False
    vps_poc_lsb_aligned_flag: bool = False
    direct_dep_type_len_minus2: int = 0
    vps_non_vui_extension_data_byte: list[int] = field(default_factory=list)

    @property
    def views(self) -> list[int]:
        """Each ViewOrderIdx, in the order of `view_id_val`."""
        return list(dict.fromkeys(layer.view for layer in self.layers))

    @property
    def is_3d(self) -> bool:
        """Whether the layers above the base follow Annex I."""
        profiles = {each.general.profile_idc for each in self.profile_tier_levels}
        return Scalability.DEPTH_3D in self.dimension_bits or ProfileIdc.MAIN_3D in profiles

    def view_id(self, layer: VpsLayer) -> int:
        return self.view_id_val[self.views.index(layer.view)]

    def layer(self, layer_id: int) -> VpsLayer | None:
        return next((layer for layer in self.layers if layer.layer_id_in_nuh == layer_id), None)

    def with_references(self, layer_ids: Iterable[int]) -> set[int]:
        """The given layers, and all that they refer to directly or indirectly."""
        found = set(layer_ids)
        for layer in reversed(self.layers):
            if layer.layer_id_in_nuh in found:
                found.update(layer.dependencies)
        return found
