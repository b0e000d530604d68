"""Chooses and applies a picture's loop filters, and enters them in its header."""

from dataclasses import dataclass
from typing import NamedTuple

from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.vvc.syntax.aps import Aps
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader
from viewlab.kernels.common.picture import Picture
from viewlab.kernels.vvc.coding import PictureState
from viewlab.kernels.vvc.filter_search import FilterSearch

_THIRDS_OF_AN_OCTAVE_Q16 = (65536, 82570, 104032)


@dataclass(frozen=True, slots=True)
class FilterHistory:
    """The filters that earlier pictures have sent."""


class ChosenFilters(NamedTuple):
    units: list[Aps]  # to send before the slice, with the picture's temporal id
    history: FilterHistory
    tool_samples: dict[str, int]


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
    """Filters and publishes a rebuilt picture. Its slice, its CTUs and `header` get the choices."""
    layout, search = header.layout, FilterSearch(state, source, weights)
    search.set_lambdas(_component_lambdas(header, lambda_q16))
    search.deblock()
    if layout.sps.sps_sao_enabled_flag:
        header.sh_sao_luma_used_flag, header.sh_sao_chroma_used_flag = search.choose_offsets()
    search.apply_offsets()
    search.publish()
    window = layout.conformance_window
    shown = layout.width - window.right_offset, layout.height - window.bottom_offset
    return ChosenFilters([], history, search.tool_samples(*shown))


def _component_lambdas(header: SliceHeader, lambda_q16: int) -> list[int]:
    """Chroma's error counts for more as its QP falls below luma's."""
    sps, lambdas = header.layout.sps, [lambda_q16] * 3
    for plane in range(2 if sps.has_chroma else 0):
        qp = sps.chroma_qp_tables[plane][header.qp + sps.qp_bd_offset]
        octaves, thirds = divmod(qp + header.chroma_qp_offsets[plane] - header.qp, 3)
        lambdas[1 + plane] = lambda_q16 * _THIRDS_OF_AN_OCTAVE_Q16[thirds] << 32 + octaves >> 48
    return lambdas
