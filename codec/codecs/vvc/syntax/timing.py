"""The clock and the hypothetical reference decoder, in the SPS and the VPS (7.3.5)."""

from dataclasses import dataclass, field
from fractions import Fraction

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.codecs.common.schedules import Cpb, code_cpbs


@dataclass(slots=True)
class GeneralTiming:
    num_units_in_tick: int = 0
    time_scale: int = 0
    general_nal_hrd_params_present_flag: bool = False
    general_vcl_hrd_params_present_flag: bool = False
    general_same_pic_timing_in_all_ols_flag: bool = False
    general_du_hrd_params_present_flag: bool = False
    tick_divisor_minus2: int = 0
    bit_rate_scale: int = 0
    cpb_size_scale: int = 0
    cpb_size_du_scale: int = 0
    hrd_cpb_cnt_minus1: int = 0

    @property
    def has_hrd(self) -> bool:
        return self.general_nal_hrd_params_present_flag or self.general_vcl_hrd_params_present_flag


@dataclass(slots=True)
class SublayerTiming:
    fixed_pic_rate_general_flag: bool = True
    fixed_pic_rate_within_cvs_flag: bool = True
    elemental_duration_in_tc_minus1: int = 0
    low_delay_hrd_flag: bool = False
    nal_cpbs: list[Cpb] = field(default_factory=list)
    vcl_cpbs: list[Cpb] = field(default_factory=list)


def picture_rate(general: GeneralTiming, sublayer: SublayerTiming) -> Fraction | None:
    """The pictures a second, or None where an encoder that knew no rate wrote a zero."""
    ticks = general.num_units_in_tick * (sublayer.elemental_duration_in_tc_minus1 + 1)
    return Fraction(general.time_scale, ticks) if ticks and general.time_scale else None


def code_general_timing(coder: Coder, general: GeneralTiming) -> None:
    fields = Fields(coder, general)
    fields.u("num_units_in_tick", 32)
    fields.u("time_scale", 32)
    fields.flag("general_nal_hrd_params_present_flag")
    fields.flag("general_vcl_hrd_params_present_flag")
    if not general.has_hrd:
        return
    fields.flag("general_same_pic_timing_in_all_ols_flag")
    if fields.flag("general_du_hrd_params_present_flag"):
        fields.u("tick_divisor_minus2", 8)
    fields.u("bit_rate_scale", 4)
    fields.u("cpb_size_scale", 4)
    if general.general_du_hrd_params_present_flag:
        fields.u("cpb_size_du_scale", 4)
    fields.ue("hrd_cpb_cnt_minus1", 0, 31)


def code_sublayer_timing(
    coder: Coder, sublayers: list[SublayerTiming], count: int, general: GeneralTiming
) -> None:
    """Codes ols_timing_hrd_parameters for the highest `count` sub-layers."""
    cpb_count = general.hrd_cpb_cnt_minus1 + 1
    has_units = general.general_du_hrd_params_present_flag
    for sublayer in coder.repeat("ols_timing_hrd_parameters", sublayers, count, SublayerTiming):
        fields = Fields(coder, sublayer)
        is_always_fixed = fields.flag("fixed_pic_rate_general_flag")
        if fields.flag_if(not is_always_fixed, "fixed_pic_rate_within_cvs_flag", True):
            fields.hint("elemental_duration_in_tc_minus1", 0, 2047)
        elif general.has_hrd and general.hrd_cpb_cnt_minus1 == 0:
            fields.flag("low_delay_hrd_flag")
        if general.general_nal_hrd_params_present_flag:
            code_cpbs(coder, sublayer.nal_cpbs, cpb_count, has_decoding_units=has_units)
        if general.general_vcl_hrd_params_present_flag:
            code_cpbs(coder, sublayer.vcl_cpbs, cpb_count, has_decoding_units=has_units)
