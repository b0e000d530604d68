"""Which layers a sequence is coded in, and at what QPs."""

from dataclasses import replace

import pytest

from helpers.coding import settings_of
from helpers.views import made_up_views
from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.hevc.encoder.layer_sources import layer_sources
from viewlab.support.errors import InputError


def layers_of(condition="jct3v", count=3, lacking=None, **values):
    sequence = made_up_views(count, 16, 16, 1, "noise")
    if lacking:
        last = replace(sequence.views[-1], **{lacking: None})
        sequence = replace(sequence, views=(*sequence.views[:-1], last))
    return layer_sources(EncoderInput(sequence), settings_of(condition, **values))


@pytest.mark.parametrize(
    ("condition", "multiview", "expected"),
    [
        ("jct3v", {}, "t0 d0 t1 d1 t2 d2"),
        ("jct3v", {"order": "depth_first"}, "t0 d0 d1 t1 d2 t2"),
        ("jct3v", {"depth": False, "views": 2}, "t0 t1"),
        ("random-access", {}, "t0"),
        ("random-access", {"depth": True}, "t0 d0"),
        ("low-delay", {"views": 2}, "t0 d0 t1 d1"),
    ],
)
def test_the_coding_order(condition, multiview, expected):
    layers = layers_of(condition, multiview=multiview)
    assert " ".join(layer.name[0] + layer.name[-1] for layer in layers) == expected


def test_depth_is_left_out_unless_every_view_has_it():
    assert [layer.name for layer in layers_of(count=2, lacking="depth")] == ["texture0", "texture1"]


@pytest.mark.parametrize(
    ("qp", "depth_qp"), [(25, 34), (30, 39), (35, 42), (40, 45), (20, 29), (32, 40), (45, 50)]
)
def test_the_base_qps_follow_the_common_test_conditions(qp, depth_qp):
    qps = [layer.settings.qp for layer in layers_of(count=2, qp=qp)]
    assert qps == [qp, depth_qp, qp + 3, depth_qp + 3]


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ({"count": 2, "multiview.views": 3}, "multiview.views is 3, but the sequence has only 2"),
        ({"lacking": "depth", "multiview.depth": True}, "view 2 has no depth"),
        ({"count": 1, "tools.illumination": True}, "illumination needs two or more views"),
        ({"condition": "low-delay", "tools.ddv": True}, "ddv needs two or more views"),
        ({"lacking": "depth", "tools.motion_inheritance": True}, "inheritance needs depth"),
        ({"multiview.depth": False, "tools.depth_refinement": True}, "refinement needs depth"),
        ({"lacking": "camera", "tools.synthesis_prediction": True}, "prediction needs the camera"),
        (
            {"lacking": "depth", "tools.disparity": "depth", "multiview.order": "depth_first"},
            "disparity=depth needs depth",
        ),
    ],
)
def test_what_the_sequence_cannot_give_is_refused_by_name(case, message):
    with pytest.raises(InputError, match=f"^made-up: .*{message}"):
        layers_of(**case)


def test_a_stream_holds_63_layers():
    one = made_up_views(1, 16, 16, 1, "noise")
    texture = settings_of("jct3v", **{"multiview.depth": False})
    assert len(layer_sources(EncoderInput(replace(one, views=one.views * 63)), texture)) == 63
    with pytest.raises(InputError, match="makes 64 layers, but a stream holds at most 63"):
        layer_sources(EncoderInput(replace(one, views=one.views * 32)), settings_of("jct3v"))
