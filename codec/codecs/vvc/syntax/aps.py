"""The adaptation parameter set: ALF filters, an LMCS model or scaling lists (7.3.2.6)."""

from dataclasses import dataclass
from enum import IntEnum

from viewlab.codecs.common.coder import Coder, Fields, RawBits, read_rbsp, write_rbsp
from viewlab.codecs.vvc.syntax.alf import AlfData, code_alf_data
from viewlab.codecs.vvc.syntax.elements import code_extension
from viewlab.codecs.vvc.syntax.lmcs import LmcsData, code_lmcs_data
from viewlab.codecs.vvc.syntax.scaling_lists import ScalingListData, code_scaling_list_data


class ApsType(IntEnum):
    ALF = 0
    LMCS = 1
    SCALING = 2


_MAX_IDS: dict[int, int] = {ApsType.ALF: 7, ApsType.LMCS: 3, ApsType.SCALING: 7}


@dataclass(slots=True)
class Aps:
    """It holds the data of its type. All that follows a reserved type counts as extension data."""

    aps_params_type: int = ApsType.ALF
    aps_adaptation_parameter_set_id: int = 0
    aps_chroma_present_flag: bool = True
    alf: AlfData | None = None
    lmcs: LmcsData | None = None
    scaling_lists: ScalingListData | None = None
    extension_data: RawBits | None = None


def read_aps(rbsp: bytes) -> Aps:
    return read_rbsp(code_aps, Aps(), rbsp)


def write_aps(aps: Aps) -> bytes:
    return write_rbsp(code_aps, aps)


def code_aps(coder: Coder, aps: Aps) -> None:
    fields = Fields(coder, aps)
    kind = fields.u("aps_params_type", 3)
    fields.u("aps_adaptation_parameter_set_id", 5, 0, _MAX_IDS.get(kind))
    has_chroma = fields.flag("aps_chroma_present_flag")
    if kind == ApsType.ALF:
        aps.alf = aps.alf or AlfData()
        code_alf_data(coder, aps.alf, has_chroma=has_chroma)
    elif kind == ApsType.LMCS:
        aps.lmcs = aps.lmcs or LmcsData()
        code_lmcs_data(coder, aps.lmcs, has_chroma=has_chroma)
    elif kind == ApsType.SCALING:
        aps.scaling_lists = aps.scaling_lists or ScalingListData()
        code_scaling_list_data(coder, aps.scaling_lists, has_chroma=has_chroma)
    else:
        unknown = aps.extension_data or RawBits()
        aps.extension_data = coder.extension_data("aps_extension_data_flag", unknown)
        return
    aps.extension_data = code_extension(coder, "aps", aps.extension_data)
