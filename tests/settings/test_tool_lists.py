"""The stream's flags and the kernels' bits are numbered by hand, and must match the registry."""

from dataclasses import fields

import pytest

from viewlab.codecs.hevc.syntax.extension import (
    _MOTION_TOOLS,
    _VIEW_TOOLS,
    DisparitySource,
    ResearchTools,
)
from viewlab.kernels.coding.tool_marks import BUILT_IN_TOOLS, TOOL_BITS
from viewlab.settings.tools import TOOLS, Tools

BUILT_IN_SWITCHES = [
    tool
    for tool in TOOLS
    if tool.kind == "research" and TOOL_BITS.get(tool.name, BUILT_IN_TOOLS) < BUILT_IN_TOOLS
]


def test_each_block_level_tool_has_a_bit_of_its_own():
    assert set(TOOL_BITS) == {tool.name for tool in TOOLS if tool.block_level}
    assert len(set(TOOL_BITS.values())) == len(TOOL_BITS)


def test_each_built_in_research_switch_has_one_flag_in_the_stream():
    names = sorted(tool.name for tool in BUILT_IN_SWITCHES)
    assert sorted(flag.name for flag in fields(ResearchTools) if flag.type is bool) == names
    assert sorted(_VIEW_TOOLS + _MOTION_TOOLS) == names


def test_the_stream_knows_every_source_of_disparity():
    choices = Tools.model_json_schema()["properties"]["disparity"]["enum"]
    assert choices == [source.name.lower() for source in DisparitySource]


@pytest.mark.parametrize("tool", BUILT_IN_SWITCHES, ids=lambda tool: tool.name)
def test_the_stream_makes_a_layer_depend_on_what_the_registry_says(tool):
    signalled = ResearchTools(**{tool.name: True})
    assert signalled.needs_base_view == (tool.layers == "dependent texture")
    assert signalled.reads_base_depth == (tool.reads_depth_when is True)
