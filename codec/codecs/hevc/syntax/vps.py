"""The video parameter set (7.3.2.1, F.7.3.2.1)."""

from dataclasses import dataclass, field

from viewlab.codecs.common.coder import Coder, Fields, RawBits, read_rbsp, write_rbsp
from viewlab.codecs.hevc.syntax.annex_i.cameras import Vps3dExtension, code_vps_3d_extension
from viewlab.codecs.hevc.syntax.buffering import SubLayerOrdering, code_sub_layer_ordering
from viewlab.codecs.hevc.syntax.nal import MAX_SUB_LAYERS
from viewlab.codecs.hevc.syntax.profile import ProfileTierLevel, code_profile_tier_level
from viewlab.codecs.hevc.syntax.timing import Hrd, Timing, code_hrd, code_timing
from viewlab.codecs.hevc.syntax.vps_extension import code_vps_extension
from viewlab.codecs.hevc.syntax.vps_layers import VpsExtension
from viewlab.support.errors import StreamError

MAX_LAYERS = 63
# vps_vui_present_flag and vps_extension2_flag, both 0.
_NOTHING_FURTHER = RawBits(0, 2)


@dataclass(slots=True)
class LayerSetHrd:
    hrd_layer_set_idx: int = 0
    cprms_present_flag: bool = True
    hrd: Hrd = field(default_factory=Hrd)


@dataclass(slots=True)
class Vps:
    vps_video_parameter_set_id: int = 0
    vps_base_layer_internal_flag: bool = True
    vps_base_layer_available_flag: bool = True
    vps_max_layers_minus1: int = 0
    vps_max_sub_layers_minus1: int = 0
    vps_temporal_id_nesting_flag: bool = True
    profile_tier_level: ProfileTierLevel = field(default_factory=ProfileTierLevel)
    vps_sub_layer_ordering_info_present_flag: bool = False
    # One for each sub-layer if the flag is set, otherwise one for all.
    sub_layer_ordering: list[SubLayerOrdering] = field(default_factory=lambda: [SubLayerOrdering()])
    vps_max_layer_id: int = 0
    vps_num_layer_sets_minus1: int = 0
    # A mask for each layer set after the first, in which layer 0 is the highest bit.
    layer_id_included_flags: list[int] = field(default_factory=list)
    timing: Timing | None = None
    hrds: list[LayerSetHrd] = field(default_factory=list)
    vps_extension_flag: bool = False
    extension: VpsExtension | None = None  # of a stream with a base layer and further layers
    extension_3d: Vps3dExtension | None = None
    extension_data: RawBits = _NOTHING_FURTHER  # the rest, unparsed

    @property
    def layer_sets(self) -> list[list[int]]:
        """The nuh_layer_ids of each set, from index 0 on."""
        last = self.vps_max_layer_id
        masks = [1 << last, *self.layer_id_included_flags]
        return [[i for i in range(last + 1) if mask >> (last - i) & 1] for mask in masks]


def read_vps(rbsp: bytes, blank: Vps | None = None) -> Vps:
    """After an error, `blank` holds what could be read."""
    return read_rbsp(code_vps, blank or Vps(), rbsp)


def write_vps(vps: Vps) -> bytes:
    return write_rbsp(code_vps, vps)


def code_vps(coder: Coder, vps: Vps) -> None:
    fields = Fields(coder, vps)
    fields.u("vps_video_parameter_set_id", 4)
    fields.flag("vps_base_layer_internal_flag")
    fields.flag("vps_base_layer_available_flag")
    fields.u("vps_max_layers_minus1", 6)
    highest_sub_layer = fields.u("vps_max_sub_layers_minus1", 3, 0, MAX_SUB_LAYERS - 1)
    fields.flag("vps_temporal_id_nesting_flag")
    coder.u("vps_reserved_0xffff_16bits", 0xFFFF, 16)
    code_profile_tier_level(coder, vps.profile_tier_level, highest_sub_layer)
    for_each = fields.flag("vps_sub_layer_ordering_info_present_flag")
    code_sub_layer_ordering(coder, vps.sub_layer_ordering, highest_sub_layer + 1 if for_each else 1)
    fields.u("vps_max_layer_id", 6)
    fields.ue("vps_num_layer_sets_minus1", 0, 1023)
    fields.u_list(
        "layer_id_included_flags", vps.vps_num_layer_sets_minus1, vps.vps_max_layer_id + 1
    )
    vps.timing = coder.optional("vps_timing_info_present_flag", vps.timing, Timing)
    if vps.timing:
        code_timing(coder, vps.timing)
        _code_hrds(coder, vps)
    if fields.flag("vps_extension_flag"):
        if vps.vps_max_layers_minus1 and vps.vps_base_layer_internal_flag:
            _code_extension(coder, vps)
        vps.extension_data = coder.extension_data("vps_extension", vps.extension_data)


def _align_with_ones(coder: Coder, name: str) -> None:
    padding = -coder.position % 8
    coder.u(name, (1 << padding) - 1, padding)


def _code_extension(coder: Coder, vps: Vps) -> None:
    _align_with_ones(coder, "vps_extension_alignment_bit_equal_to_one")
    vps.extension = vps.extension or VpsExtension()
    code_vps_extension(
        coder,
        vps.extension,
        vps.profile_tier_level,
        vps.layer_sets,
        layer_count=min(vps.vps_max_layers_minus1 + 1, MAX_LAYERS),
        highest_sub_layer=vps.vps_max_sub_layers_minus1,
    )
    if vps.extension.is_3d:
        _code_3d_extension(coder, vps, vps.extension.views)


def _code_3d_extension(coder: Coder, vps: Vps, views: list[int]) -> None:
    """Codes up to vps_extension3_flag, which is left to the extension data (I.7.3.2.1)."""
    if coder.flag("vps_vui_present_flag", False):
        raise StreamError("a VPS VUI is not supported in 3D-HEVC")
    if coder.flag("vps_extension2_flag", vps.extension_data.length > 0):
        vps.extension_3d = coder.optional("vps_3d_extension_flag", vps.extension_3d, Vps3dExtension)
    if vps.extension_3d:
        _align_with_ones(coder, "vps_3d_extension_alignment_bit_equal_to_one")
        code_vps_3d_extension(coder, vps.extension_3d, views)


def _code_hrds(coder: Coder, vps: Vps) -> None:
    last_set = vps.vps_num_layer_sets_minus1
    count = coder.ue("vps_num_hrd_parameters", len(vps.hrds), 0, last_set + 1)
    for i, entry in enumerate(coder.repeat("hrds", vps.hrds, count, LayerSetHrd)):
        fields = Fields(coder, entry)
        fields.hint("hrd_layer_set_idx", 0, last_set)
        has_common = fields.flag_if(i > 0, "cprms_present_flag", True)
        inherited = None if has_common else vps.hrds[i - 1].hrd.common
        code_hrd(coder, entry.hrd, vps.vps_max_sub_layers_minus1, inherited)
