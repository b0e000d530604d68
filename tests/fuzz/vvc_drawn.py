"""VVC streams of headers that are drawn at random, around slice data that the caller makes up.

They need no encoder, and they mix the tools and limits in ways that no encoder would.
"""

import random
import re
from contextlib import suppress
from functools import cache, partial

from fuzz.headers import Scrambler
from viewlab.codecs.common.coder import Writer
from viewlab.codecs.vvc.syntax.alf import (
    CHROMA_TAPS,
    CROSS_COMPONENT_TAPS,
    LUMA_TAPS,
    AlfData,
    AlfFilter,
)
from viewlab.codecs.vvc.syntax.aps import Aps, ApsType, code_aps
from viewlab.codecs.vvc.syntax.extension import RESEARCH_TOOLS, SIGNATURE
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.list_structs import ListEntry, ListStruct
from viewlab.codecs.vvc.syntax.nal import NalType, NalUnit
from viewlab.codecs.vvc.syntax.picture_header import PictureHeader, code_picture_header
from viewlab.codecs.vvc.syntax.pps import Pps, code_pps
from viewlab.codecs.vvc.syntax.reference_lists import LongTermEntry, RefPicList
from viewlab.codecs.vvc.syntax.slice_header import SliceHeader, SliceType, code_slice_header
from viewlab.codecs.vvc.syntax.sps import Sps
from viewlab.codecs.vvc.syntax.sps_coding import code_sps
from viewlab.codecs.vvc.syntax.subpictures import CodedSubpicture, SubpictureInfo
from viewlab.codecs.vvc.syntax.tiles import PicturePartition
from viewlab.codecs.vvc.syntax.weights import PredWeightTable, WeightEntry
from viewlab.codecs.vvc.syntax.windows import Window
from viewlab.support.errors import StreamError

# The elements that hold a stream together, or that reach no kernel, keep the values given here.
_GIVEN = re.compile(
    r"_id$|_id_(luma|chroma|mapping)|alignment|stop_one|extension|extra_|sublayers|ptl_dpb|vui"
    r"|chroma_format|ctu_size|_in_luma_samples|conformance|scaling_win|res_change|resampling"
    r"|bitdepth|palette|field_seq|order_cnt|poc_|gdr|non_ref|output|mixed_nalu|no_pic_partition"
    r"|num_ref_(pic_lists|entries)|st_ref_pic|strp_|slice_allowed|sh_slice_(type|address)"
    r"|in_slice_header|num_tiles_in|num_l._weights|aps_params|aps_chroma|filter_signal_flag"
    r"|viewlab_version|added_tool"
    r"|subpic_(info|same|ctu|width|height)|num_subpics|min_luma_coding|wraparound|init_qp"
)
_TILING = re.compile(r"pps_(num_exp_)?tile_(col|row)|rect_slice|single_slice")
# How often a flag is set, where that is not `_USUAL_CHANCE`.
_CHANCES = {
    "sps_ibc_enabled_flag": 0.1,  # noise soon copies a block from where it may not
    "sps_entropy_coding_sync_enabled_flag": 0.2,
    "pps_cu_qp_delta_enabled_flag": 0.4,
    "sps_explicit_scaling_list_enabled_flag": 0.25,  # the lists are slow to read
    "sps_virtual_boundaries_present_flag": 0.4,
    "scaling_list_copy_mode_flag": 0.9,
    **dict.fromkeys(("pps_weighted_pred_flag", "pps_weighted_bipred_flag"), 0.3),
    **{f"{of}_deblocking_filter_disabled_flag": 0.1 for of in ("pps", "ph", "sh")},
    **{f"ph_{tool}_disabled_flag": 0.2 for tool in ("bdof", "dmvr", "prof")},
    "ph_mvd_l1_zero_flag": 0.2,
}
_USUAL_CHANCE = 0.7
# Limits for values that would mostly be illegal, or slow to read.
_HIGHEST = {
    "sps_num_points_in_qp_table_minus1": 1,
    "sps_delta_qp_in_val_minus1": 7,
    "sps_delta_qp_diff_val": 7,
    "sps_qp_table_start_minus26": 20,
    **{f"pps_num_exp_tile_{lines}_minus1": 0 for lines in ("columns", "rows")},
    "pps_num_slices_in_pic_minus1": 3,
    "alf_luma_num_filters_signalled_minus1": 1,
    "alf_chroma_num_alt_filters_minus1": 2,
    "alf_luma_coeff_abs": 127,
    "alf_chroma_coeff_abs": 127,
    "lmcs_delta_cw_prec_minus1": 5,
    **{f"{of}_num_{way}_virtual_boundaries": 1 for of in ("sps", "ph") for way in ("ver", "hor")},
}
_SIZES = ((8, 8), (16, 72), (40, 40), (64, 32), (64, 64), (72, 40), (96, 48), (136, 16), (40, 72))
_LARGE_SIZES = ((128, 128), (136, 72), (72, 136))
_ORDERS = ((0, 1), (0, 1, 2), (0, 2, 1), (0, 2, 1), (0, 4, 2, 3))  # POCs in decoding order
_APS_VARIANTS = 100


@cache
def _is_given(name, keeps_tiling):
    return bool(_GIVEN.search(name) or (keeps_tiling and _TILING.search(name)))


class _Chooser(Scrambler):
    """Draws each value that is not given, favouring the ends of its range."""

    def __init__(self, draw, keeps_tiling):
        super().__init__(draw, 0)
        self._keeps_tiling = keeps_tiling

    def u(self, name, value, bits):
        if bits == 1 and not _is_given(name, self._keeps_tiling):
            value = self._draw.random() < _CHANCES.get(name, _USUAL_CHANCE)
        elif bits:
            value = self._chosen(name, value, 0, (1 << bits) - 1)
        return Writer.u(self, name, value, bits)

    def ue(self, name, value, low, high):
        return Writer.ue(self, name, self._chosen(name, value, low, high), low, high)

    def se(self, name, value, low, high):
        return Writer.se(self, name, self._chosen(name, value, low, high), low, high)

    def _chosen(self, name, value, low, high):
        if _is_given(name, self._keeps_tiling):
            return value
        high, chance = min(high, _HIGHEST.get(name, high)), self._draw.random()
        if chance < 0.3:
            return min(max(value, low), high)
        if chance < 0.6:
            return low if chance < 0.45 else high
        return low + int(self._draw.random() * (high - low + 1))


def _drawn(draw, blank, describe, check=lambda structure: structure, *, keeps_tiling=False):
    """Draws until a structure is legal. Returns what `check` makes of it, and the writer."""
    for _ in range(20):
        with suppress(StreamError):
            describe(coder := _Chooser(draw, keeps_tiling), structure := blank())
            return check(structure), coder
    raise StreamError("these choices leave no legal header")


def _unit(kind, coder):
    coder.trailing_bits()
    return NalUnit(kind, coder.to_bytes())


def drawn_stream(draw, slice_data):
    """The units of two to four tiny pictures. `slice_data` is called for each slice."""
    while True:
        with suppress(StreamError):
            return list(_units(draw, slice_data))


def _units(draw, slice_data):
    sps, coder = _drawn(draw, partial(_blank_sps, draw), code_sps, _checked_sps)
    yield _unit(NalType.SPS, coder)
    layouts = []
    for pps_id in range(1 + sps.sps_ref_pic_resampling_enabled_flag):
        blank, check = partial(_blank_pps, draw, sps, pps_id), partial(PictureLayout, sps)
        layout, coder = _drawn(draw, blank, code_pps, check, keeps_tiling=bool(sps.subpicture_info))
        layouts.append(layout)
        yield _unit(NalType.PPS, coder)
    for kind, is_used in (
        (ApsType.ALF, sps.sps_alf_enabled_flag),
        (ApsType.LMCS, sps.sps_lmcs_enabled_flag),
        (ApsType.SCALING, sps.sps_explicit_scaling_list_enabled_flag),
    ):
        if is_used:
            yield _aps(kind, sps.bit_depth, draw.randrange(_APS_VARIANTS))
    earlier = {}
    for poc in draw.choice(_ORDERS):
        layout = draw.choice(layouts)
        yield from _picture(draw, layout, poc, earlier, slice_data)
        earlier[poc] = layout


def _blank_sps(draw):
    log2_ctu_size = draw.choice((5, 5, 6, 7))
    is_large = draw.random() < (0.3 if log2_ctu_size == 7 else 0.02)
    width, height = draw.choice(_LARGE_SIZES if is_large else _SIZES)
    sps = Sps(
        sps_chroma_format_idc=int(draw.random() < 0.85),
        sps_log2_ctu_size_minus5=log2_ctu_size - 5,
        sps_ptl_dpb_hrd_params_present_flag=False,
        sps_pic_width_max_in_luma_samples=width,
        sps_pic_height_max_in_luma_samples=height,
        sps_bitdepth_minus8=draw.choice((0, 1, 2, 2)),
        sps_ref_wraparound_enabled_flag=True,
        sps_extension_flag=True,
        sps_extension_7bits=SIGNATURE,
        research_tools=[name for name in RESEARCH_TOOLS if draw.random() < 0.5],
    )
    fitting = [step for step in range(log2_ctu_size - 1) if not (width | height) % (4 << step)]
    sps.sps_log2_min_luma_coding_block_size_minus2 = draw.choice((0, draw.choice(fitting[:5])))
    columns, rows = (-(-side >> log2_ctu_size) for side in (width, height))
    if columns * rows > 1 and draw.random() < 0.3:
        first = CodedSubpicture(sps_subpic_height_minus1=draw.choice((0, rows - 1)) * (columns > 1))
        last = columns * rows // (first.sps_subpic_height_minus1 + 1) - 1
        sps.subpicture_info = SubpictureInfo(last, False, True, [first])
    elif draw.random() < 0.2:
        sps.sps_ref_pic_resampling_enabled_flag = sps.sps_res_change_in_clvs_allowed_flag = True
    return sps


def _checked_sps(sps):
    if sps.virtual_boundaries and sps.sps_res_change_in_clvs_allowed_flag:
        raise StreamError("pictures could not change their size")
    return sps


def _blank_pps(draw, sps, pps_id):
    width, height = sps.max_size
    pps = Pps(pps_id)
    if pps_id:
        unit = max(8, 1 << sps.log2_min_cb_size)
        width, height = (side - unit * draw.randint(0, side // unit // 2) for side in sps.max_size)
        pps.scaling_window = draw.choice((None, Window(*(draw.randint(-4, 2) for _ in range(4)))))
    pps.pps_pic_width_in_luma_samples, pps.pps_pic_height_in_luma_samples = width, height
    spare = ((width - (1 << sps.log2_ctu_size)) >> sps.log2_min_cb_size) - 2
    if spare >= 0 and draw.random() < 0.4:
        pps.pps_ref_wraparound_enabled_flag = True
        pps.pps_pic_width_minus_wraparound_offset = draw.choice((0, draw.randint(0, spare)))
    if sps.subpicture_info or draw.random() < 0.5:
        rows = -(-height >> sps.log2_ctu_size)
        pps.partition = PicturePartition(sps.sps_log2_ctu_size_minus5, [0], [rows - 1])
        pps.partition.pps_single_slice_per_subpic_flag = True
    return pps


@cache
def _aps(kind, bit_depth, variant):
    """These are slow to draw, so streams share them."""

    def blank():
        return Aps(kind, alf=_every_filter() if kind == ApsType.ALF else None)

    def check(aps):
        if aps.lmcs:
            aps.lmcs.check(bit_depth)

    return _unit(NalType.PREFIX_APS, _drawn(random.Random(variant), blank, code_aps, check)[1])


def _every_filter():
    luma, chroma = (AlfFilter([0] * taps, [0] * taps) for taps in (LUMA_TAPS, CHROMA_TAPS))
    cb, cr = ([[0] * CROSS_COMPONENT_TAPS] for _ in range(2))
    return AlfData(luma_filters=[luma], chroma_filters=[chroma], cc_cb_filters=cb, cc_cr_filters=cr)


def _picture(draw, layout, poc, earlier, slice_data):
    """`earlier` has the layout of each picture so far, by its POC."""
    may_be_long_term = layout.sps.sps_long_term_ref_pics_flag
    long_term = {each for each in earlier if may_be_long_term and draw.random() < 0.2}

    def lists():
        orders = (draw.sample(list(earlier), len(earlier)) for _ in range(2))
        return tuple(_reference_list(poc, order, long_term) for order in orders)

    def blank_header():
        table = PredWeightTable(entries=tuple([WeightEntry() for _ in earlier] for _ in range(2)))
        return PictureHeader(
            ph_gdr_or_irap_pic_flag=not earlier,
            ph_inter_slice_allowed_flag=bool(earlier),
            ph_pic_parameter_set_id=layout.pps.pps_pic_parameter_set_id,
            ph_pic_order_cnt_lsb=poc,
            ref_pic_lists=lists(),
            pred_weight_table=table if layout.pps.pps_wp_info_in_ph_flag else None,
        )

    def check(header):
        if header.ph_temporal_mvp_enabled_flag and set(earlier.values()) != {layout}:
            raise StreamError("the collocated picture might have another size")
        return header

    describe = partial(code_picture_header, activate=lambda _: layout)
    header, coder = _drawn(draw, blank_header, describe, check)
    yield _unit(NalType.PICTURE_HEADER, coder)
    kind = NalType.TRAIL if earlier else NalType.IDR_N_LP
    types = (SliceType.B,) * 6 + (SliceType.P, SliceType.P, SliceType.I)

    def blank_slice(place):
        own = {"sh_slice_type": draw.choice(types), "ref_pic_lists": lists()}
        return SliceHeader(header, False, **place, **own)

    describe = partial(code_slice_header, nal_type=kind, activate=None)
    for place in _slice_places(draw, layout):
        _, coder = _drawn(draw, partial(blank_slice, place), describe)
        yield NalUnit(kind, coder.to_bytes() + slice_data())


def _reference_list(poc, order, long_term):
    entries, last = [], poc
    for each in order:
        entries.append(ListEntry(st_ref_pic_flag=each not in long_term, delta_poc_st=each - last))
        last = last if each in long_term else each
    named = [LongTermEntry(each) for each in order if each in long_term]
    return RefPicList(struct=ListStruct(entries), long_term=named)


def _slice_places(draw, layout):
    for subpicture, areas in enumerate(layout.rectangular_slices):
        for address in range(len(areas)):
            yield {"sh_subpic_id": subpicture, "sh_slice_address": address}
    address = 0
    while not layout.rectangular_slices and address < layout.end:
        more = draw.randrange(layout.end - address)
        yield {"sh_slice_address": address, "sh_num_tiles_in_slice_minus1": more}
        address += more + 1
