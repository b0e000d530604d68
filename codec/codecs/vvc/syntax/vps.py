"""The video parameter set (7.3.2.3). Only its layers and their output sets matter to viewlab."""

from dataclasses import dataclass, field
from itertools import compress

from viewlab.codecs.common.coder import Coder, Fields, RawBits, read_rbsp, write_rbsp
from viewlab.codecs.vvc.syntax.buffering import DpbLimits, code_dpb_parameters
from viewlab.codecs.vvc.syntax.elements import code_extension, code_padding
from viewlab.codecs.vvc.syntax.nal import MAX_SUB_LAYERS
from viewlab.codecs.vvc.syntax.profile import ProfileTierLevel, code_profile_tier_level
from viewlab.codecs.vvc.syntax.timing import (
    GeneralTiming,
    SublayerTiming,
    code_general_timing,
    code_sublayer_timing,
)

_EXPLICIT_OUTPUT_LAYERS = 2  # of vps_ols_mode_idc


@dataclass(slots=True)
class LayerDependency:
    vps_direct_ref_layer_flag: bool = False
    vps_max_tid_il_ref_pics_plus1: int = MAX_SUB_LAYERS


@dataclass(slots=True)
class VpsLayer:
    vps_layer_id: int = 0
    vps_independent_layer_flag: bool = True
    vps_max_tid_ref_present_flag: bool = False
    dependencies: list[LayerDependency] = field(default_factory=list)  # on each layer before it


@dataclass(slots=True)
class VpsProfile:
    vps_pt_present_flag: bool = True
    vps_ptl_max_tid: int = 0
    profile_tier_level: ProfileTierLevel = field(default_factory=ProfileTierLevel)


@dataclass(slots=True)
class VpsDpb:
    vps_dpb_max_tid: int = 0
    limits: list[DpbLimits] = field(default_factory=list)


@dataclass(slots=True)
class OlsDpb:
    vps_ols_dpb_pic_width: int = 0
    vps_ols_dpb_pic_height: int = 0
    vps_ols_dpb_chroma_format: int = 0
    vps_ols_dpb_bitdepth_minus8: int = 0
    vps_ols_dpb_params_idx: int = 0


@dataclass(slots=True)
class VpsHrd:
    vps_hrd_max_tid: int = 0
    sublayers: list[SublayerTiming] = field(default_factory=list)


@dataclass(slots=True)
class Vps:
    vps_video_parameter_set_id: int = 1
    vps_max_sublayers_minus1: int = 0
    vps_default_ptl_dpb_hrd_max_tid_flag: bool = True
    vps_all_independent_layers_flag: bool = True
    layers: list[VpsLayer] = field(default_factory=lambda: [VpsLayer()])
    vps_each_layer_is_an_ols_flag: bool = True
    vps_ols_mode_idc: int = _EXPLICIT_OUTPUT_LAYERS
    vps_ols_output_layer_flag: list[list[int]] = field(default_factory=list)  # from set 1 on
    profiles: list[VpsProfile] = field(default_factory=lambda: [VpsProfile()])
    vps_ols_ptl_idx: list[int] = field(default_factory=list)
    vps_sublayer_dpb_params_present_flag: bool = False
    dpbs: list[VpsDpb] = field(default_factory=list)
    ols_dpbs: list[OlsDpb] = field(default_factory=list)
    timing: GeneralTiming | None = None
    vps_sublayer_cpb_params_present_flag: bool = False
    hrds: list[VpsHrd] = field(default_factory=list)
    vps_ols_timing_hrd_idx: list[int] = field(default_factory=list)
    extension_data: RawBits | None = None

    def output_layer_sets(self) -> list[set[int]]:
        """The nuh_layer_id of each layer in each set, with the layers that they refer to."""
        ids = [layer.vps_layer_id for layer in self.layers]
        if self.vps_each_layer_is_an_ols_flag:
            return [{each} for each in ids]
        if self.vps_ols_mode_idc != _EXPLICIT_OUTPUT_LAYERS:
            return [set(ids[: last + 1]) for last in range(len(ids))]
        needs: list[set[int]] = []
        for layer in self.layers:
            flags = [each.vps_direct_ref_layer_flag for each in layer.dependencies]
            needs.append({layer.vps_layer_id}.union(*compress(needs, flags)))
        outputs = self.vps_ols_output_layer_flag
        return [{ids[0]}, *(set[int]().union(*compress(needs, flags)) for flags in outputs)]


def read_vps(rbsp: bytes) -> Vps:
    return read_rbsp(code_vps, Vps(), rbsp)


def write_vps(vps: Vps) -> bytes:
    return write_rbsp(code_vps, vps)


def code_vps(coder: Coder, vps: Vps) -> None:
    fields = Fields(coder, vps)
    fields.u("vps_video_parameter_set_id", 4)
    count = coder.u("vps_max_layers_minus1", len(vps.layers) - 1, 6) + 1
    highest = fields.u("vps_max_sublayers_minus1", 3, 0, MAX_SUB_LAYERS - 1)
    fields.flag_if(count > 1 and highest > 0, "vps_default_ptl_dpb_hrd_max_tid_flag", True)
    are_independent = fields.flag_if(count > 1, "vps_all_independent_layers_flag", True)
    for index, layer in enumerate(coder.repeat("layers", vps.layers, count, VpsLayer)):
        _code_layer(coder, layer, 0 if are_independent else index)
    if count > 1:
        _code_output_layer_sets(coder, fields, vps)
    layer_sets = vps.output_layer_sets()
    _code_profiles(coder, vps, len(layer_sets))
    if not vps.vps_each_layer_is_an_ols_flag:
        multilayer_sets = sum(len(each) > 1 for each in layer_sets)
        _code_buffers(coder, vps, multilayer_sets)
        vps.timing = coder.optional("vps_timing_hrd_params_present_flag", vps.timing, GeneralTiming)
        if vps.timing:
            _code_timing(coder, vps, vps.timing, multilayer_sets)
    vps.extension_data = code_extension(coder, "vps", vps.extension_data)


def _code_layer(coder: Coder, layer: VpsLayer, candidates: int) -> None:
    fields = Fields(coder, layer)
    fields.u("vps_layer_id", 6)
    if fields.flag_if(candidates > 0, "vps_independent_layer_flag", True):
        return
    has_limits = fields.flag("vps_max_tid_ref_present_flag")
    for each in coder.repeat("dependencies", layer.dependencies, candidates, LayerDependency):
        dependency = Fields(coder, each)
        if dependency.flag("vps_direct_ref_layer_flag") and has_limits:
            dependency.u("vps_max_tid_il_ref_pics_plus1", 3)


def _code_output_layer_sets(coder: Coder, fields: Fields, vps: Vps) -> None:
    if fields.flag_if(vps.vps_all_independent_layers_flag, "vps_each_layer_is_an_ols_flag"):
        return
    if not vps.vps_all_independent_layers_flag:
        fields.u("vps_ols_mode_idc", 2, 0, _EXPLICIT_OUTPUT_LAYERS)
    if vps.vps_ols_mode_idc == _EXPLICIT_OUTPUT_LAYERS:
        name, sets = "vps_ols_output_layer_flag", vps.vps_ols_output_layer_flag
        count = coder.u("vps_num_output_layer_sets_minus2", len(sets) - 1, 8) + 1
        for flags in coder.repeat(name, sets, count, lambda: [0] * len(vps.layers)):
            flags[:] = [coder.u(name, flag, 1) for flag in flags]


def _code_highest_sublayer(fields: Fields, name: str, vps: Vps) -> int:
    if vps.vps_default_ptl_dpb_hrd_max_tid_flag:
        return fields.infer(name, vps.vps_max_sublayers_minus1)
    return fields.u(name, 3, 0, vps.vps_max_sublayers_minus1)


def _code_profiles(coder: Coder, vps: Vps, set_count: int) -> None:
    count = 1
    if len(vps.layers) > 1:
        count = coder.u("vps_num_ptls_minus1", len(vps.profiles) - 1, 8) + 1
    for index, profile in enumerate(coder.repeat("profiles", vps.profiles, count, VpsProfile)):
        fields = Fields(coder, profile)
        fields.flag_if(index > 0, "vps_pt_present_flag", True)
        _code_highest_sublayer(fields, "vps_ptl_max_tid", vps)
    code_padding(coder, "vps_ptl_alignment_zero_bit")
    for each in vps.profiles:
        code_profile_tier_level(
            coder,
            each.profile_tier_level,
            each.vps_ptl_max_tid,
            has_profile=each.vps_pt_present_flag,
        )
    if count not in (1, set_count):
        Fields(coder, vps).u_list("vps_ols_ptl_idx", set_count, 8)


def _code_buffers(coder: Coder, vps: Vps, set_count: int) -> None:
    count = coder.ue("vps_num_dpb_params_minus1", len(vps.dpbs) - 1, 0, max(set_count - 1, 0)) + 1
    has_sublayers = vps.vps_max_sublayers_minus1 > 0
    for_each = Fields(coder, vps).flag_if(has_sublayers, "vps_sublayer_dpb_params_present_flag")
    for dpb in coder.repeat("dpbs", vps.dpbs, count, VpsDpb):
        highest = _code_highest_sublayer(Fields(coder, dpb), "vps_dpb_max_tid", vps)
        code_dpb_parameters(coder, dpb.limits, highest, for_each_sublayer=for_each)
    for index, each in enumerate(coder.repeat("ols_dpbs", vps.ols_dpbs, set_count, OlsDpb)):
        fields = Fields(coder, each)
        fields.ue("vps_ols_dpb_pic_width")
        fields.ue("vps_ols_dpb_pic_height")
        fields.u("vps_ols_dpb_chroma_format", 2)
        fields.ue("vps_ols_dpb_bitdepth_minus8", 0, 8)
        is_coded, implied = count not in (1, set_count), index if count > 1 else 0
        fields.ue_if(is_coded, "vps_ols_dpb_params_idx", 0, count - 1, implied)


def _code_timing(coder: Coder, vps: Vps, timing: GeneralTiming, set_count: int) -> None:
    fields = Fields(coder, vps)
    code_general_timing(coder, timing)
    for_each = fields.flag_if(
        vps.vps_max_sublayers_minus1 > 0, "vps_sublayer_cpb_params_present_flag"
    )
    name = "vps_num_ols_timing_hrd_params_minus1"
    count = coder.ue(name, len(vps.hrds) - 1, 0, max(set_count - 1, 0)) + 1
    for hrd in coder.repeat("hrds", vps.hrds, count, VpsHrd):
        highest = _code_highest_sublayer(Fields(coder, hrd), "vps_hrd_max_tid", vps)
        code_sublayer_timing(coder, hrd.sublayers, highest + 1 if for_each else 1, timing)
    if count not in (1, set_count):
        fields.ue_list("vps_ols_timing_hrd_idx", set_count, 0, count - 1)
