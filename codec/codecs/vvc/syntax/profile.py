"""Profile, tier and level, and the general constraints (7.3.3). No picture depends on them."""

from dataclasses import dataclass, field

from viewlab.codecs.common.coder import Coder, Fields, RawBits
from viewlab.codecs.vvc.syntax.elements import code_padding

NO_PROFILE, MAIN_10 = 0, 1
UNLIMITED_LEVEL = 255  # level 15.5


def _flags(names: str, pattern: str = "gci_no_{}_constraint_flag") -> dict[str, int]:
    return {pattern.format(name): 1 for name in names.split()}


_DEMANDS = "gci_{}_constraint_flag"
# The bits of each element, in coding order.
_CONSTRAINTS = {
    **_flags("intra_only all_layers_independent one_au_only", _DEMANDS),
    "gci_sixteen_minus_max_bitdepth_constraint_idc": 4,
    "gci_three_minus_max_chroma_format_constraint_idc": 2,
    **_flags("mixed_nalu_types_in_pic trail stsa rasl radl idr cra gdr aps idr_rpl"),
    **_flags("one_tile_per_pic pic_header_in_slice_header one_slice_per_pic", _DEMANDS),
    **_flags("no_rectangular_slice one_slice_per_subpic no_subpic_info", _DEMANDS),
    "gci_three_minus_max_log2_ctu_size_constraint_idc": 2,
    **_flags("partition_constraints_override mtt qtbtt_dual_tree_intra"),
    **_flags("palette ibc isp mrl mip cclm"),
    **_flags("ref_pic_resampling res_change_in_clvs weighted_prediction ref_wraparound"),
    **_flags("temporal_mvp sbtmvp amvr bdof smvd dmvr mmvd affine_motion prof bcw ciip gpm"),
    **_flags("luma_transform_size_64 transform_skip bdpcm mts lfnst joint_cbcr sbt act"),
    **_flags("explicit_scaling_list dep_quant sign_data_hiding cu_qp_delta chroma_qp_offset"),
    **_flags("sao alf ccalf lmcs ladf virtual_boundaries"),
}
_VERSION_2_CONSTRAINTS = {
    **_flags("all_rap_pictures", _DEMANDS),
    **_flags("extended_precision_processing ts_residual_coding_rice rrc_rice_extension"),
    **_flags("persistent_rice_adaptation reverse_last_sig_coeff"),
}


@dataclass(slots=True)
class GeneralConstraints:
    values: dict[str, int] = field(default_factory=dict)  # by element; those left out are 0
    gci_num_additional_bits: int = 0
    gci_reserved_bit: RawBits = field(default=RawBits())


@dataclass(slots=True)
class ProfileTierLevel:
    general_profile_idc: int = MAIN_10
    general_tier_flag: bool = False
    general_level_idc: int = UNLIMITED_LEVEL
    ptl_frame_only_constraint_flag: bool = True
    ptl_multilayer_enabled_flag: bool = False
    constraints: GeneralConstraints | None = None
    sublayer_level_idc: dict[int, int] = field(default_factory=dict)  # those that are coded
    general_sub_profile_idc: list[int] = field(default_factory=list)


def code_profile_tier_level(
    coder: Coder, ptl: ProfileTierLevel, max_sublayers_minus1: int, *, has_profile: bool = True
) -> None:
    fields = Fields(coder, ptl)
    if has_profile:
        fields.u("general_profile_idc", 7)
        fields.flag("general_tier_flag")
    fields.u("general_level_idc", 8)
    fields.flag("ptl_frame_only_constraint_flag")
    fields.flag("ptl_multilayer_enabled_flag")
    if has_profile:
        ptl.constraints = coder.optional("gci_present_flag", ptl.constraints, GeneralConstraints)
        if ptl.constraints:
            _code_constraints(coder, ptl.constraints)
        code_padding(coder, "gci_alignment_zero_bit")
    levels = ptl.sublayer_level_idc
    with_level = [
        sublayer
        for sublayer in reversed(range(max_sublayers_minus1))
        if coder.flag("ptl_sublayer_level_present_flag", sublayer in levels)
    ]
    coder.u("ptl_reserved_zero_bit", 0, -coder.position % 8)
    for sublayer in with_level:
        levels[sublayer] = coder.u("sublayer_level_idc", levels.get(sublayer, 0), 8)
    if has_profile:
        count = coder.u("ptl_num_sub_profiles", len(ptl.general_sub_profile_idc), 8)
        fields.u_list("general_sub_profile_idc", count, 32)


def _code_constraints(coder: Coder, constraints: GeneralConstraints) -> None:
    _code_values(coder, constraints.values, _CONSTRAINTS)
    spare = Fields(coder, constraints).u("gci_num_additional_bits", 8)
    if spare >= len(_VERSION_2_CONSTRAINTS):
        _code_values(coder, constraints.values, _VERSION_2_CONSTRAINTS)
        spare -= len(_VERSION_2_CONSTRAINTS)
    reserved = coder.u("gci_reserved_bit", constraints.gci_reserved_bit.value, spare)
    constraints.gci_reserved_bit = RawBits(reserved, spare)


def _code_values(coder: Coder, values: dict[str, int], widths: dict[str, int]) -> None:
    for name, bits in widths.items():
        if value := coder.u(name, values.get(name, 0), bits):
            values[name] = value
