"""The declarations' checks and their generated code. `make guide` compiles and runs such code."""

from dataclasses import replace

import pytest

import viewlab
from helpers.coding import made_up_clip, settings_of
from helpers.motion_fields import picture, probe
from viewlab.codecs.hevc.syntax import kernel_parameters
from viewlab.kernels.hevc.coding import TOOL_NAMES
from viewlab.kernels.tool_code import write_tool_code
from viewlab.settings import resolve
from viewlab.settings.tool_declaration import ENCODER_ONLY, RESEARCH, STANDARD, CuFlag, Tool
from viewlab.settings.tools import TOOLS

P_SLICE, I_SLICE = 1, 2


def tool(name="new", role=RESEARCH, **fields):
    return Tool(name, {"hevc": role}, "Help.", **fields)


def generated(folder, *tools):
    write_tool_code("hevc", tools, folder, folder / "out")
    return (folder / "out" / "hevc_tool_list.pxd").read_text()


def test_the_kernels_were_built_from_the_registry():
    assert tuple(of.name for of in TOOLS if of.codecs.keys() != {"vvc"}) == TOOL_NAMES


def test_the_flags_keep_their_places_in_the_stream():
    assert [of.name for of in sorted(TOOLS, key=lambda of: of.stream_flag or ("~",))][:13] == [
        *("hmvp", "pairwise", "affine", "sbtmvp", "wraparound_mc", "wraparound_mvp", "ddv"),
        *("depth_refinement", "inter_view_motion", "residual_prediction", "illumination"),
        *("synthesis_prediction", "motion_inheritance"),
    ]
    assert sum(bool(of.stream_flag) for of in TOOLS) == 13


@pytest.mark.parametrize(
    ("tools", "fault"),
    [
        ([tool(), tool()], "declared twice"),
        ([tool("Far-Merge")], "needs a name"),
        ([tool("x" * 65)], "needs a name"),
        ([tool(cu_flag=CuFlag((256,)))], "outside 0 to 255"),
        ([tool(cu_flag=CuFlag(()))], "without a context"),
        ([tool(role=ENCODER_ONLY, cu_flag=CuFlag())], "cannot be encoder-only"),
    ],
)
def test_an_unsound_declaration_is_refused(tmp_path, tools, fault):
    with pytest.raises(ValueError, match=fault):
        generated(tmp_path, *tools)


def test_flags_are_in_the_stream_in_the_order_of_their_names(tmp_path):
    first, second = (tool(name, cu_flag=CuFlag()) for name in "ab")
    for order in ((first, second), (second, first)):
        assert "A_FLAG = 0\n    B_FLAG = 1\n" in generated(tmp_path, *order)


def test_a_change_to_the_help_rebuilds_nothing(tmp_path):
    generated(tmp_path, tool())
    times = {path: path.stat().st_mtime_ns for path in (tmp_path / "out").iterdir()}
    generated(tmp_path, replace(tool(), help="Other help."))
    assert times == {path: path.stat().st_mtime_ns for path in times}


@pytest.mark.parametrize("slice_type", [P_SLICE, I_SLICE])
def test_a_tool_is_on_in_any_kind_of_slice(slice_type):
    references = [picture(0)] if slice_type == P_SLICE else []
    slice_of = probe(picture(1), references, tools={"hmvp": True}, slice_type=slice_type)
    assert (slice_of.is_on("hmvp"), slice_of.is_on("pairwise")) == (True, False)


def test_a_tool_that_the_kernels_lack_asks_for_a_build(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_parameters, "TOOL_NAMES", ("sao",))
    with pytest.raises(viewlab.InputError, match="hmvp was declared after the last build"):
        viewlab.encode(
            made_up_clip("noise", 8, 8, 1), tmp_path / "a", settings={"tools.hmvp": True}
        )


def test_a_codec_has_its_own_tools_and_defaults(monkeypatch):
    roles = {"sao": {"other": STANDARD}, "hmvp": {"other": RESEARCH, "hevc": STANDARD}}
    changed = [replace(of, codecs=roles.get(of.name, of.codecs)) for of in TOOLS]
    monkeypatch.setattr(resolve, "TOOLS", changed)
    tools = settings_of().tools
    assert (tools.is_on("sao"), tools.is_on("hmvp")) == (False, True)
    with pytest.raises(viewlab.InputError, match=r"the test: tools\.sao is no tool of hevc"):
        settings_of(tools={"sao": True})
