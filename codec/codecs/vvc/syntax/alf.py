"""The adaptive loop filter: an APS's coefficients, and a header's choice among them (7.3.2.18)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from viewlab.codecs.common.coder import Coder, Fields, check_range, index_bits
from viewlab.codecs.vvc.syntax.elements import Affixed
from viewlab.codecs.vvc.syntax.sps import Sps

LUMA_CLASSES = 25
LUMA_TAPS, CHROMA_TAPS, CROSS_COMPONENT_TAPS = 12, 6, 7
MAX_CHROMA_FILTERS = 8
MAX_CROSS_COMPONENT_FILTERS = 4
_MAX_MAGNITUDE = 128
_ID_BITS = 3


class AlfFilter(NamedTuple):
    """Signed coefficients, and an index of a clipping value for each."""

    coefficients: list[int]
    clip_indices: list[int]


@dataclass(slots=True)
class AlfData:
    """A kind of filter is signalled if its list has any. Coefficients hold their signed values."""

    alf_luma_clip_flag: bool = False
    alf_luma_coeff_delta_idx: list[int] = field(default_factory=lambda: [0] * LUMA_CLASSES)
    luma_filters: list[AlfFilter] = field(default_factory=list)
    alf_chroma_clip_flag: bool = False
    chroma_filters: list[AlfFilter] = field(default_factory=list)  # by alternative
    cc_cb_filters: list[list[int]] = field(default_factory=list)
    cc_cr_filters: list[list[int]] = field(default_factory=list)

    @property
    def luma_classes(self) -> list[AlfFilter]:
        """The filter of each of the 25 classes."""
        return [self.luma_filters[index] for index in self.alf_luma_coeff_delta_idx]


@dataclass(slots=True)
class AlfChoice:
    """The elements that begin with ph_ or sh_."""

    alf_enabled_flag: bool = False
    alf_aps_id_luma: list[int] = field(default_factory=list)
    alf_cb_enabled_flag: bool = False
    alf_cr_enabled_flag: bool = False
    alf_aps_id_chroma: int = 0
    alf_cc_cb_enabled_flag: bool = False
    alf_cc_cb_aps_id: int = 0
    alf_cc_cr_enabled_flag: bool = False
    alf_cc_cr_aps_id: int = 0


def code_alf_choice(coder: Coder, prefix: str, choice: AlfChoice, sps: Sps) -> None:
    coder = Affixed(coder, f"{prefix}_")
    fields = Fields(coder, choice)
    if not fields.flag("alf_enabled_flag"):
        return
    count = coder.u("num_alf_aps_ids_luma", len(choice.alf_aps_id_luma), 3)
    fields.u_list("alf_aps_id_luma", count, _ID_BITS)
    filters_cb = fields.flag_if(sps.has_chroma, "alf_cb_enabled_flag")
    filters_cr = fields.flag_if(sps.has_chroma, "alf_cr_enabled_flag")
    if filters_cb or filters_cr:
        fields.u("alf_aps_id_chroma", _ID_BITS)
    if fields.flag_if(sps.sps_ccalf_enabled_flag, "alf_cc_cb_enabled_flag"):
        fields.u("alf_cc_cb_aps_id", _ID_BITS)
    if fields.flag_if(sps.sps_ccalf_enabled_flag, "alf_cc_cr_enabled_flag"):
        fields.u("alf_cc_cr_aps_id", _ID_BITS)


def code_alf_data(coder: Coder, data: AlfData, *, has_chroma: bool) -> None:
    for_luma = coder.flag("alf_luma_filter_signal_flag", bool(data.luma_filters))
    for_chroma = has_chroma and coder.flag(
        "alf_chroma_filter_signal_flag", bool(data.chroma_filters)
    )
    for_cb = has_chroma and coder.flag("alf_cc_cb_filter_signal_flag", bool(data.cc_cb_filters))
    for_cr = has_chroma and coder.flag("alf_cc_cr_filter_signal_flag", bool(data.cc_cr_filters))
    if for_luma:
        _code_luma(coder, data)
    if for_chroma:
        _code_chroma(coder, data)
    if for_cb:
        _code_cross_component(Affixed(coder, "alf_cc_cb_"), data.cc_cb_filters)
    if for_cr:
        _code_cross_component(Affixed(coder, "alf_cc_cr_"), data.cc_cr_filters)


def _code_luma(coder: Coder, data: AlfData) -> None:
    fields, filters = Fields(coder, data), data.luma_filters
    clips = fields.flag("alf_luma_clip_flag")
    last = coder.ue("alf_luma_num_filters_signalled_minus1", len(filters) - 1, 0, LUMA_CLASSES - 1)
    if last > 0:
        indices = fields.u_list("alf_luma_coeff_delta_idx", LUMA_CLASSES, index_bits(last + 1))
        check_range("alf_luma_coeff_delta_idx", max(indices), 0, last)
    for each in coder.repeat("luma_filters", filters, last + 1, lambda: _blank(LUMA_TAPS)):
        _code_coefficients(coder, each.coefficients, "alf_luma_coeff_abs", "alf_luma_coeff_sign")
    for each in filters if clips else ():
        each.clip_indices[:] = [coder.u("alf_luma_clip_idx", i, 2) for i in each.clip_indices]


def _code_chroma(coder: Coder, data: AlfData) -> None:
    clips, filters = Fields(coder, data).flag("alf_chroma_clip_flag"), data.chroma_filters
    name = "alf_chroma_num_alt_filters_minus1"
    last = coder.ue(name, len(filters) - 1, 0, MAX_CHROMA_FILTERS - 1)
    for each in coder.repeat("chroma_filters", filters, last + 1, lambda: _blank(CHROMA_TAPS)):
        _code_coefficients(
            coder, each.coefficients, "alf_chroma_coeff_abs", "alf_chroma_coeff_sign"
        )
        if clips:
            each.clip_indices[:] = [coder.u("alf_chroma_clip_idx", i, 2) for i in each.clip_indices]


def _blank(taps: int) -> AlfFilter:
    return AlfFilter([0] * taps, [0] * taps)


def _code_coefficients(coder: Coder, values: list[int], abs_name: str, sign_name: str) -> None:
    for tap, value in enumerate(values):
        if size := coder.ue(abs_name, abs(value), 0, _MAX_MAGNITUDE):
            values[tap] = -size if coder.flag(sign_name, value < 0) else size
    check_range("an ALF coefficient", max(values), -_MAX_MAGNITUDE, _MAX_MAGNITUDE - 1)


def _code_cross_component(coder: Coder, filters: list[list[int]]) -> None:
    last = coder.ue(
        "filters_signalled_minus1", len(filters) - 1, 0, MAX_CROSS_COMPONENT_FILTERS - 1
    )
    for values in coder.repeat("filters", filters, last + 1, lambda: [0] * CROSS_COMPONENT_TAPS):
        for tap, value in enumerate(values):
            if bits := coder.u("mapped_coeff_abs", value.bit_length(), 3):
                sign = -1 if coder.flag("coeff_sign", value < 0) else 1
                values[tap] = coder.infer("coefficient", value, sign << (bits - 1))
