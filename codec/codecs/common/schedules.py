"""The delivery schedules of the hypothetical reference decoder (H.265 E.2.3, H.266 7.3.5.3)."""

from dataclasses import dataclass

from viewlab.codecs.common.coder import Coder, Fields


@dataclass(slots=True)
class Cpb:
    """One delivery schedule of the coded picture buffer."""

    bit_rate_value_minus1: int = 0
    cpb_size_value_minus1: int = 0
    cpb_size_du_value_minus1: int = 0
    bit_rate_du_value_minus1: int = 0
    cbr_flag: bool = False


def code_cpbs(coder: Coder, cpbs: list[Cpb], count: int, *, has_decoding_units: bool) -> None:
    for cpb in coder.repeat("the delivery schedules", cpbs, count, Cpb):
        fields = Fields(coder, cpb)
        fields.ue("bit_rate_value_minus1")
        fields.ue("cpb_size_value_minus1")
        if has_decoding_units:
            fields.ue("cpb_size_du_value_minus1")
            fields.ue("bit_rate_du_value_minus1")
        fields.flag("cbr_flag")
