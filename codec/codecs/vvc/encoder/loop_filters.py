"""Chooses and applies a picture's loop filters, and enters them in its header."""

from typing import NamedTuple

from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.vvc.encoder.loop_filters_alf import SliceAlf, choose_alf
from viewlab.codecs.vvc.encoder.loop_filters_history import FilterHistory, HeldSet
from viewlab.codecs.vvc.encoder.loop_filters_parts import Occasion
from viewlab.codecs.vvc.syntax.aps import Aps, ApsType
from viewlab.codecs.vvc.syntax.kernel_parameters import SliceSets
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader
from viewlab.kernels.common.picture import Picture
from viewlab.kernels.vvc.coding import PictureState
from viewlab.kernels.vvc.filter_search import FilterSearch

__all__ = ["ChosenFilters", "FilterHistory", "choose_filters"]

_THIRDS_OF_AN_OCTAVE_Q16 = (65536, 82570, 104032)


class ChosenFilters(NamedTuple):
    units: list[Aps]  # to send before the slice, with the picture's temporal id
    history: FilterHistory
    tool_samples: dict[str, int]
    sets: SliceSets  # of ALF, as the slice uses them


def choose_filters(
    state: PictureState,
    source: Picture,
    header: SliceHeader,
    plan: PicturePlan,
    history: FilterHistory,
    *,
    lambda_q16: int,
    weights: bytes | None,
) -> ChosenFilters:
    """Filters a rebuilt picture. Its slice, its CTUs and `header` get the choices."""
    layout, sps = header.layout, header.layout.sps
    search, alf, new_id = FilterSearch(state, source, weights), SliceAlf(), history.free_id
    search.deblock()
    if sps.sps_sao_enabled_flag:
        # ALF comes later, and would remove most of the same error for no more bits.
        share = 4 if sps.sps_alf_enabled_flag else 1
        search.set_lambdas(_component_lambdas(header, lambda_q16 * share))
        header.sh_sao_luma_used_flag, header.sh_sao_chroma_used_flag = search.choose_offsets()
    search.apply_offsets()
    if sps.sps_alf_enabled_flag:
        # The pictures that are predicted from this one inherit its gain, and reuse its sets.
        thirds = 2 if plan.is_referenced else 3
        search.set_lambdas(_component_lambdas(header, lambda_q16 * thirds // 3))
        held = history.usable_at(plan.temporal_id)
        alf = choose_alf(search, Occasion(layout, header.is_intra, held, new_id))
    alf.apply(search)
    header.alf = alf.header_fields()
    sent = None
    if new_id in alf.ids:
        sent = HeldSet.of(new_id, alf.data_of(new_id), sps.bit_depth, plan.temporal_id)
    window = layout.conformance_window
    shown = layout.width - window.right_offset, layout.height - window.bottom_offset
    return ChosenFilters(
        [Aps(ApsType.ALF, new_id, sps.has_chroma, sent.data)] if sent else [],
        history.after(alf.ids, sent),
        search.tool_samples(*shown),
        alf.sets,
    )


def _component_lambdas(header: SliceHeader, lambda_q16: int) -> list[int]:
    """Chroma's error counts for more as its QP falls below luma's."""
    sps, lambdas = header.layout.sps, [lambda_q16] * 3
    for plane in range(2 if sps.has_chroma else 0):
        qp = sps.chroma_qp_tables[plane][header.qp + sps.qp_bd_offset]
        octaves, thirds = divmod(qp + header.chroma_qp_offsets[plane] - header.qp, 3)
        lambdas[1 + plane] = lambda_q16 * _THIRDS_OF_AN_OCTAVE_Q16[thirds] << 32 + octaves >> 48
    return lambdas
