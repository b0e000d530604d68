"""The clock and the hypothetical reference decoder, in the VPS and the VUI (E.2.2, E.2.3)."""

from dataclasses import dataclass, field
from fractions import Fraction

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.codecs.common.schedules import Cpb, code_cpbs


@dataclass(slots=True)
class Timing:
    """The elements that the standard prefixes with vps_ or vui_."""

    num_units_in_tick: int = 0
    time_scale: int = 0
    poc_proportional_to_timing_flag: bool = False
    num_ticks_poc_diff_one_minus1: int = 0

    @property
    def fps(self) -> Fraction | None:
        """The clock's ticks a second, or None where an encoder that knew no rate wrote a zero."""
        if self.num_units_in_tick and self.time_scale:
            return Fraction(self.time_scale, self.num_units_in_tick)
        return None


@dataclass(slots=True)
class HrdCommon:
    nal_hrd_parameters_present_flag: bool = False
    vcl_hrd_parameters_present_flag: bool = False
    sub_pic_hrd_params_present_flag: bool = False
    tick_divisor_minus2: int = 0
    du_cpb_removal_delay_increment_length_minus1: int = 0
    sub_pic_cpb_params_in_pic_timing_sei_flag: bool = False
    dpb_output_delay_du_length_minus1: int = 0
    bit_rate_scale: int = 0
    cpb_size_scale: int = 0
    cpb_size_du_scale: int = 0
    initial_cpb_removal_delay_length_minus1: int = 23
    au_cpb_removal_delay_length_minus1: int = 23
    dpb_output_delay_length_minus1: int = 23


@dataclass(slots=True)
class SubLayerHrd:
    fixed_pic_rate_general_flag: bool = False
    fixed_pic_rate_within_cvs_flag: bool = False
    elemental_duration_in_tc_minus1: int = 0
    low_delay_hrd_flag: bool = False
    cpb_cnt_minus1: int = 0
    nal_cpbs: list[Cpb] = field(default_factory=list)
    vcl_cpbs: list[Cpb] = field(default_factory=list)


@dataclass(slots=True)
class Hrd:
    common: HrdCommon = field(default_factory=HrdCommon)
    sub_layers: list[SubLayerHrd] = field(default_factory=list)


def code_timing(coder: Coder, timing: Timing) -> None:
    fields = Fields(coder, timing)
    fields.u("num_units_in_tick", 32)
    fields.u("time_scale", 32)
    if fields.flag("poc_proportional_to_timing_flag"):
        fields.ue("num_ticks_poc_diff_one_minus1")


def code_hrd(
    coder: Coder, hrd: Hrd, max_sub_layers_minus1: int, inherited: HrdCommon | None = None
) -> None:
    """Codes hrd_parameters. `inherited` is the common part where commonInfPresentFlag is 0."""
    if inherited:
        Fields(coder, hrd).infer("common", inherited)
    else:
        _code_common(coder, hrd.common)
    for layer in coder.repeat("sub_layers", hrd.sub_layers, max_sub_layers_minus1 + 1, SubLayerHrd):
        _code_sub_layer(coder, layer, hrd.common)


def _code_common(coder: Coder, common: HrdCommon) -> None:
    fields = Fields(coder, common)
    has_nal = fields.flag("nal_hrd_parameters_present_flag")
    has_vcl = fields.flag("vcl_hrd_parameters_present_flag")
    if not (has_nal or has_vcl):
        return
    if fields.flag("sub_pic_hrd_params_present_flag"):
        fields.u("tick_divisor_minus2", 8)
        fields.u("du_cpb_removal_delay_increment_length_minus1", 5)
        fields.flag("sub_pic_cpb_params_in_pic_timing_sei_flag")
        fields.u("dpb_output_delay_du_length_minus1", 5)
    fields.u("bit_rate_scale", 4)
    fields.u("cpb_size_scale", 4)
    if common.sub_pic_hrd_params_present_flag:
        fields.u("cpb_size_du_scale", 4)
    fields.u("initial_cpb_removal_delay_length_minus1", 5)
    fields.u("au_cpb_removal_delay_length_minus1", 5)
    fields.u("dpb_output_delay_length_minus1", 5)


def _code_sub_layer(coder: Coder, layer: SubLayerHrd, common: HrdCommon) -> None:
    fields = Fields(coder, layer)
    always_fixed = fields.flag("fixed_pic_rate_general_flag")
    if fields.flag_if(not always_fixed, "fixed_pic_rate_within_cvs_flag", True):
        fields.hint("elemental_duration_in_tc_minus1", 0, 2047)
    if not fields.flag_if(not layer.fixed_pic_rate_within_cvs_flag, "low_delay_hrd_flag"):
        fields.ue("cpb_cnt_minus1", 0, 31)
    count, has_units = layer.cpb_cnt_minus1 + 1, common.sub_pic_hrd_params_present_flag
    if common.nal_hrd_parameters_present_flag:
        code_cpbs(coder, layer.nal_cpbs, count, has_decoding_units=has_units)
    if common.vcl_hrd_parameters_present_flag:
        code_cpbs(coder, layer.vcl_cpbs, count, has_decoding_units=has_units)
