"""What the encoder settles before any block: JVET's structures, and the headers that tell them."""

from fractions import Fraction
from itertools import chain

import numpy as np
import pytest

from helpers.coding import made_up_clip
from helpers.vvc_coding import CONDITIONS, SWITCHES, vvc_settings
from viewlab.codecs.common.annexb import split_byte_stream
from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.vvc.decoder.assembly import assemble_pictures
from viewlab.codecs.vvc.decoder.planning import plan_pictures
from viewlab.codecs.vvc.encoder.chroma_sign import has_opposed_chroma
from viewlab.codecs.vvc.encoder.clip_source import ClipSource
from viewlab.codecs.vvc.encoder.headers import StreamHeaders
from viewlab.support.errors import InputError
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.sequence import Sequence
from viewlab.video.view import View


class UnreadClip(Clip):
    def read(self, indices):
        raise AssertionError("headers need no samples")


def headers_of(
    condition="jvet-random-access", count=33, size=(416, 240), fps=50, padding=0, **values
):
    clip = UnreadClip("clip", VideoFormat(*size, Fraction(fps), 8, True), count, ())
    source = EncoderInput(Sequence("clip", (View(clip),)), padding)
    return StreamHeaders(ClipSource(source, vvc_settings(condition, **values)))


def as_decoded(headers):
    """Each plan, with the picture as the decoder reads it from the headers alone."""
    plans, notes, read = list(headers.source.plans()), StreamNotes("clip"), []
    units = [
        headers.picture_units(plan, [], headers.slice_header(plan, maps_luma=False), b"\x80")
        for plan in plans
    ]
    pictures = assemble_pictures(
        split_byte_stream(units), notes, keeps_hashes=False, weaves_fields=False
    )
    indices = iter(plan.index for plan in plans)
    output = list(plan_pictures(pictures, lambda of: read.append(of) or next(indices), notes))
    assert output == list(range(len(plans)))
    return list(zip(plans, read, strict=True))


@pytest.mark.parametrize(
    ("base", "qps"),
    [
        (22, [19, 21, 22, 23, 26, 28, 29]),
        (32, [29, 31, 34, 35, 38, 40, 41]),
        (63, [60, 62, *[63] * 5]),
    ],
)
def test_random_access_has_jvets_qps_and_deblocking_by_layer(base, qps):
    top_down = [read.slices[0].header for _, read in as_decoded(headers_of(qp=base))[:7]]
    assert [header.qp for header in top_down] == qps
    assert [of.deblocking.cr_tc_offset_div2 for of in top_down] == [-5, -4, -3, -2, -1, 0, 0]
    assert {header.deblocking.luma_beta_offset_div2 for header in top_down} == {-2}


def test_random_access_has_jvets_lists():
    plans = {plan.index - 64: plan for plan in headers_of(count=97, intra_period=0).source.plans()}
    lists = {
        poc: [[poc + 64 - index for index in active] for active in plans[poc].references]
        for poc in (32, 16, 1, 15, 28, 31)
    }
    assert lists == {
        32: [[32, 64], [32, 64]],
        16: [[16, 32], [-16, 16]],
        1: [[1, -1], [-1, -3]],
        15: [[1, 3], [-1, -17]],
        28: [[4, 12], [-4, 4]],
        31: [[1, 3], [-1, 1]],
    }


def test_dependent_quantisation_raises_lambda_by_a_quarter_of_a_qp():
    off = {"dependent_quantisation": False}
    trellis, plain = (next(headers_of(qp=27, tools=of).source.plans()) for of in ({}, off))
    assert plain.lambda_q16 == round(0.57 * 2 ** ((24 - 12) / 3) * 65536)
    assert trellis.lambda_q16 == round(plain.lambda_q16 * 2 ** (0.25 / 3))


@pytest.mark.parametrize("condition", CONDITIONS)
@pytest.mark.parametrize(
    "values",
    [
        {},
        {"count": 2},
        {"count": 140},
        {"intra_period": 12},
        {"intra_period": 20, "refresh": "idr"},
    ],
    ids=str,
)
def test_the_decoder_reads_each_plan_from_its_headers(condition, values):
    for plan, read in as_decoded(headers_of(condition, **values)):
        (coded,) = read.slices
        assert (read.poc, coded.header.qp) == (plan.poc, plan.qp)
        assert tuple(tuple(of.picture for of in own) for own in coded.references) == plan.references
        if plan.slice_type == "B":
            assert read.unit.header.ph_mvd_l1_zero_flag == (len(set(plan.references)) == 1)
            assert coded.header.collocated == (not plan.collocated_from_l0, 0)


def test_no_picture_is_kept_past_its_last_use():
    plans = list(headers_of(count=70).source.plans())
    for number, plan in enumerate(plans):
        earlier = {of.index for of in plans[:number]}
        assert set(plan.kept) == earlier & {
            i for of in plans[number:] for i in chain(*of.references)
        }


@pytest.mark.parametrize(
    ("condition", "most"), [("jvet-random-access", 600), ("jvet-low-delay", 530)]
)
def test_the_headers_of_33_pictures_stay_small(condition, most):
    assert sum(read.unit.size for _, read in as_decoded(headers_of(condition))) <= most


@pytest.mark.parametrize("tool", [of for of in SWITCHES if of.signalled], ids=lambda of: of.name)
def test_each_switch_changes_the_parameter_sets(tool):
    needs = {need.key: need.value for need in tool.needs}
    on, off = (headers_of(count=2, **needs, **{f"tools.{tool.name}": of}) for of in (True, False))
    assert (on.layout.sps, on.layout.pps) != (off.layout.sps, off.layout.pps)
    assert len(as_decoded(on)) == len(as_decoded(off)) == 2


def test_the_chroma_qp_table_passes_through_its_points():
    sps = as_decoded(headers_of("jvet-all-intra", count=1))[0][1].unit.layout.sps
    table = sps.chroma_qp_tables[0][sps.qp_bd_offset :]
    assert [table[qp] for qp in (10, 17, 27, 32, 44, 50)] == [10, 17, 29, 34, 41, 47]


@pytest.mark.parametrize(
    ("size", "fps", "level"),
    [((416, 240), 30, 32), ((832, 480), 50, 51), ((1920, 1080), 60, 67), ((3840, 2160), 60, 83)],
)
def test_the_level_is_that_of_jvets_classes(size, fps, level):
    sps = headers_of(count=200, size=size, fps=fps).layout.sps
    assert sps.profile_tier_level.general_level_idc == level


def test_wrap_around_spans_the_picture_without_its_padding():
    wraps = {"tools.wraparound_mc": True}
    assert headers_of(size=(212, 96), padding=8, **wraps).layout.wraparound_offset == 196
    with pytest.raises(InputError, match=r"^clip: tools\.wraparound_mc needs .* 136 samples wide"):
        headers_of(size=(134, 64), **wraps)


def test_the_joint_sign_follows_the_detail_and_not_the_slopes():
    luma, detail, _ = next(made_up_clip("noise", 64, 64, 1).frames()).planes
    detail, slope = detail // 32, 7 * np.indices(detail.shape, np.uint8)[1]
    assert has_opposed_chroma(Frame((luma, slope + detail, slope + 7 - detail)))
    assert not has_opposed_chroma(Frame((luma, slope + detail, slope[:, ::-1] + detail)))
