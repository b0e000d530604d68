"""How NAL units become picture units, and what damage to them does."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest

from helpers.vvc_headers import (
    END_OF_SEQUENCE,
    HeaderMaker,
    Plan,
    aps_unit,
    joined,
    planned,
    pocs,
    small_pps,
    small_sps,
    tiling,
)
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.common.coder import write_rbsp
from viewlab.codecs.common.picture_hash import PictureHash
from viewlab.codecs.common.sei import SeiMessage, write_sei
from viewlab.codecs.vvc.syntax.alf import AlfChoice, AlfData, AlfFilter
from viewlab.codecs.vvc.syntax.aps import Aps
from viewlab.codecs.vvc.syntax.nal import NalType, NalUnit
from viewlab.codecs.vvc.syntax.picture_hash import write_picture_hash
from viewlab.codecs.vvc.syntax.stream_units import OperatingPointInfo, code_operating_point
from viewlab.codecs.vvc.syntax.timing import GeneralTiming, SublayerTiming
from viewlab.codecs.vvc.syntax.vps import Vps, VpsLayer, write_vps
from viewlab.codecs.vvc.syntax.vui import Vui
from viewlab.support.errors import StreamError
from viewlab.video.appearance import FILM_GRAIN, TURNED

MAKER = HeaderMaker()
TWO_TILES = small_pps(partition=tiling([2], pps_rect_slice_flag=False))
TWO_SLICES = [{}, {"sh_slice_address": 1}]


def in_layer(layer_id, units):
    return [replace(unit, nuh_layer_id=layer_id) for unit in units]


def operating_point(**elements):
    return NalUnit(NalType.OPI, write_rbsp(code_operating_point, OperatingPointInfo(**elements)))


def test_sizes_count_everything_but_the_hashes():
    digests = PictureHash(digests=[bytes(range(16))] * 3)
    hashed = NalUnit(NalType.SUFFIX_SEI, write_sei([write_picture_hash(digests)]))
    first = [*MAKER.idr(), NalUnit(NalType.FILLER_DATA, b"\xff\x80")]
    second = [*MAKER.sets, *MAKER.trailing(1), END_OF_SEQUENCE]
    pictures = planned([*first, hashed, *second]).output
    assert [each.unit.size for each in pictures] == [len(joined(first)), len(joined(second))]
    assert [each.hashes for each in pictures] == [[digests], []]


def test_a_slice_keeps_the_aps_of_its_time_and_a_suffix_waits_for_the_next_picture():
    maker = HeaderMaker(small_sps(sps_alf_enabled_flag=True), TWO_TILES)
    slices = [each | {"alf": AlfChoice(True, [0])} for each in TWO_SLICES]
    one, two, three = (
        Aps(alf=AlfData(luma_filters=[AlfFilter([value] * 12, [0] * 12)])) for value in (1, 2, 3)
    )
    *start, last_slice = maker.idr(slices=slices)
    units = [aps_unit(one), *start, aps_unit(two, NalType.SUFFIX_APS), last_slice]
    units += [*maker.trailing(1, slices=slices), aps_unit(one, NalType.SUFFIX_APS)]
    units += [aps_unit(three), *maker.trailing(2, slices=slices)]
    used = [part.adaptation.alf_luma[0] for each in planned(units).output for part in each.slices]
    assert used == [aps.alf for aps in (one, one, two, two, three, three)]


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ([0, 1], "lacks its last slices"),
        ([0, 1, 0, 1, 2], "lacks its last slices"),
        ([0, 2], "missing, repeated or out of order"),
        ([0, 1, 1], "missing, repeated or out of order"),
        ([1, 2], "a slice has no picture header"),
        ([0], "has no slices"),
    ],
)
def test_slices_cover_their_picture_once(order, message):
    maker, plan = HeaderMaker(pps=TWO_TILES), Plan([], [], [])
    second = maker.trailing(1, slices=TWO_SLICES)
    with pytest.raises(StreamError, match=message):
        planned(maker.idr(slices=TWO_SLICES) + [second[index] for index in order], plan)
    assert pocs(plan.decoded) == [0]


def test_reserved_units_are_ignored():
    (picture,) = MAKER.trailing(1)
    reserved = [replace(picture, nal_unit_type=kind) for kind in (4, 6, 11, 26, 31)]
    reserved += [replace(picture, nuh_layer_id=56), replace(picture, nuh_reserved_zero_bit=1)]
    reserved.append(aps_unit(Aps(aps_params_type=5)))
    plan = planned(MAKER.idr() + reserved + MAKER.trailing(2, [0]))
    assert (pocs(plan.output), plan.notes) == ([0, 2], [])


def test_a_picture_of_a_reserved_type_takes_its_header_and_hash_along():
    maker, digests = HeaderMaker(pps=TWO_TILES), [PictureHash(1, [bytes([n, n])]) for n in (1, 2)]
    own, other = (
        NalUnit(NalType.SUFFIX_SEI, write_sei([write_picture_hash(each)])) for each in digests
    )
    header, part, _ = maker.trailing(1, slices=TWO_SLICES)
    units = [*maker.idr(slices=TWO_SLICES), own, header, replace(part, nal_unit_type=4), other]
    output = planned(units + maker.trailing(2, slices=TWO_SLICES)).output
    assert (pocs(output), output[0].hashes) == ([0, 2], digests[:1])


def test_the_only_layer_may_have_any_id():
    assert pocs(planned(in_layer(5, MAKER.idr() + MAKER.trailing(1)) + MAKER.idr()).output) == [
        0,
        1,
        0,
    ]


def test_a_further_layer_is_refused_unless_the_operating_point_leaves_it_out():
    maker = HeaderMaker(small_sps(sps_video_parameter_set_id=1))
    units = [NalUnit(NalType.VPS, write_vps(Vps(layers=[VpsLayer(0), VpsLayer(2)])))]
    units += maker.idr() + in_layer(2, maker.idr() + maker.trailing(1))
    with pytest.raises(StreamError, match="further layers are not supported, and layer 2 joins"):
        planned(units)
    chosen = operating_point(opi_ols_info_present_flag=True, opi_ols_idx=1)
    assert pocs(planned([chosen, *units]).output) == [0, 1]


def test_the_operating_point_drops_higher_sub_layers_and_sets_the_rate():
    sps = small_sps(
        sps_max_sublayers_minus1=1,
        timing=GeneralTiming(1, 50),
        sps_sublayer_cpb_params_present_flag=True,
        sublayer_timing=[SublayerTiming(elemental_duration_in_tc_minus1=1), SublayerTiming()],
    )
    maker = HeaderMaker(sps)
    units = maker.idr() + maker.trailing(2) + maker.trailing(1, temporal_id=1)
    lowest = operating_point(opi_htid_info_present_flag=True, opi_htid_plus1=1)
    for stream, expected, fps in ((units, [0, 1, 2], 50), ([lowest, *units], [0, 2], 25)):
        output = planned(stream).output
        assert (pocs(output), output[0].unit.fps) == (expected, fps)


def test_what_the_samples_do_not_show_is_named():
    vui = Vui(vui_aspect_ratio_info_present_flag=True, vui_aspect_ratio_idc=14)
    messages = [SeiMessage(19, b"\x00"), SeiMessage(47, b"\x08"), SeiMessage(168, b"\xc1")]
    maker = HeaderMaker(small_sps(vui=vui, sps_field_seq_flag=True))
    plan = planned([NalUnit(NalType.PREFIX_SEI, write_sei(messages)), *maker.idr()])
    unit = plan.output[0].unit
    assert (unit.appearance.sample_aspect, unit.appearance.scan) == (Fraction(4, 3), "interlaced")
    assert unit.is_bottom_field is True
    assert {FILM_GRAIN, TURNED} <= set(plan.notes)


def test_a_damaged_set_matters_only_to_a_picture_that_uses_it():
    damaged = NalUnit(NalType.PPS, MAKER.sets[1].rbsp[:2])
    plan = planned([*MAKER.idr(), damaged, NalUnit(NalType.SUFFIX_SEI, b"\x84")])
    assert (len(plan.output), len(plan.notes)) == (1, 2)
    with pytest.raises(StreamError, match="PPS 0 is damaged: the data is cut short"):
        planned([*MAKER.idr(), damaged, *MAKER.trailing(1)])


@pytest.mark.parametrize(
    "name", ["SLICES_A_HUAWEI_3", "SUBPIC_A_HUAWEI_3", "WP_B_InterDigital_3", "LTRP_A_ERICSSON_3"]
)
def test_flipped_header_bits_raise_nothing_but_stream_errors(data_dir, name):
    stream, draw = (data_dir / "vvc" / f"{name}.bit").read_bytes(), random.Random(name)
    units = [unit.data[:400] for unit in split_byte_stream([stream])][:24]
    refused = 60
    for _ in range(60):
        damaged = list(map(bytearray, units))
        unit = draw.choice(damaged)
        unit[draw.randrange(min(len(unit), 30))] ^= 1 << draw.randrange(8)
        with suppress(StreamError):
            planned(b"".join(b"\0\0\1" + each for each in damaged))
            refused -= 1
    assert refused > 0
