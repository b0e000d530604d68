"""viewlab's own extension of the SPS, which names the research tools (docs/stream-format.md)."""

from collections.abc import Sequence

from viewlab.codecs.common.coder import Coder
from viewlab.codecs.common.extension_parts import code_added_tools, code_version
from viewlab.settings.tools import tools_of_kernels

VERSION = 1
# The value of sps_extension_7bits that announces the extension.
SIGNATURE = 0b0001011
RESEARCH_TOOLS = [tool.name for tool in tools_of_kernels("vvc")]


def code_research_tools(coder: Coder, names: Sequence[str]) -> list[str]:
    code_version(coder, VERSION)
    return code_added_tools(coder, names, RESEARCH_TOOLS)
