"""viewlab's own extension of the SPS, which names the research tools (docs/stream-format.md)."""

from collections.abc import Sequence

from viewlab.codecs.common.coder import Coder
from viewlab.codecs.common.extension_parts import code_added_tools, code_version_and_filter
from viewlab.codecs.common.user_filter.syntax import NamedFilter
from viewlab.settings.tools import tools_of_kernels

# The value of sps_extension_7bits that announces the extension.
SIGNATURE = 0b0001011
RESEARCH_TOOLS = [tool.name for tool in tools_of_kernels("vvc")]
# Fixed for this version. The bytes of a name would hide the gain of such a tool on a short clip.
_FLAGGED_TOOLS = ("wraparound_mvp",)


def code_research_tools(
    coder: Coder, names: Sequence[str], named: NamedFilter | None
) -> tuple[list[str], NamedFilter | None]:
    named = code_version_and_filter(coder, named)
    flagged = [name for name in _FLAGGED_TOOLS if coder.flag(name, name in names)]
    added = [name for name in names if name not in _FLAGGED_TOOLS]
    return flagged + code_added_tools(coder, added, RESEARCH_TOOLS), named
