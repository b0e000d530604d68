import pytest

from helpers.coding import settings_of
from viewlab.support.errors import InputError

VVC = "jvet-random-access"


@pytest.mark.parametrize(
    ("condition", "values", "message"),
    [
        (VVC, {"tools.hmvp": False}, "tools.hmvp cannot be switched off under vvc"),
        (VVC, {"tools.pairwise": False}, "tools.pairwise cannot be switched off under vvc"),
        (VVC, {"tools.amp": True}, "tools.amp is no tool of vvc"),
        (VVC, {"tools.disparity": "zero"}, "tools.disparity is no tool of vvc"),
        (
            VVC,
            {"tools.sign_hiding": True},
            "needs tools.dependent_quantisation=false, but that is on",
        ),
        (VVC, {"tools.prof": True, "tools.affine": False}, "tools.prof needs tools.affine"),
        (VVC, {"tools.bdpcm": True, "tools.transform_skip": False}, "needs tools.transform_skip"),
        (VVC, {"merge_candidates": 1}, "tools.gpm needs merge_candidates of at least 2"),
        (VVC, {"ctu_size": 16}, "ctu_size is 16, but vvc allows 32 to 128"),
        (VVC, {"search.range": 32}, "search.range has no effect under vvc"),
        (VVC, {"max_transform_depth": 1}, "max_transform_depth has no effect under vvc"),
        (VVC, {"multiview.views": 2}, "encoder.codec=vvc codes one layer"),
        (VVC, {"multiview.depth": True}, "encoder.codec=vvc codes one layer"),
        (VVC, {"multiview.structure": "simulcast"}, "multiview.structure has no effect under vvc"),
        (VVC, {"vvc.chroma_qp_table": [[1, 2], [3, 4]]}, "the first pair must be two equal QPs"),
        (VVC, {"vvc.chroma_qp_table": [[9, 9], [12, 8]]}, "the chroma QP not fall"),
        ("low-delay", {"qp": 52}, "qp is 52, but hevc allows 0 to 51"),
        ("low-delay", {"merge_candidates": 6}, "merge_candidates is 6, but hevc allows 1 to 5"),
        ("low-delay", {"preset": "thorough"}, "the preset thorough is for vvc, not for hevc"),
        ("low-delay", {"tools.alf": True}, "tools.alf is no tool of hevc"),
        ("low-delay", {"vvc.beta_offset": 1}, "vvc.beta_offset has no effect under hevc"),
        ("3d-hevc", {"search.vvc.inter_tree_depth": 0}, "has no effect under 3d-hevc"),
    ],
)
def test_what_a_codec_cannot_honour_is_refused_by_name(condition, values, message):
    with pytest.raises(InputError, match=rf"^the test: [^\n]*{message}[^\n]*$"):
        settings_of(condition, **values)


@pytest.mark.parametrize(
    ("needed", "tool"), [("affine", "prof"), ("tmvp", "sbtmvp"), ("alf", "ccalf")]
)
def test_a_tool_that_is_on_by_default_goes_off_with_the_one_it_needs(needed, tool):
    assert settings_of(VVC).tools.is_on(tool)
    assert not settings_of(VVC, tools={needed: False}).tools.is_on(tool)


def test_an_outside_encoder_takes_a_condition_of_vvc_and_its_qps():
    encoder = {"kind": "command", "command": ["vtm", "{input}", "{stream}", "{qp}"]}
    settings = settings_of("jvet-low-delay", qp=63, encoder=encoder)
    assert (settings.qp, settings.encoder.codec) == (63, "vvc")
