"""The research tools that act on a layer, and their place in the stream's extension."""

from dataclasses import dataclass

from viewlab.codecs.common.coder import Coder
from viewlab.codecs.common.extension_parts import code_added_tools
from viewlab.codecs.common.user_filter.syntax import NamedFilter
from viewlab.settings.tools import tools_of_kernels
from viewlab.video.frame import MAX_SIDE

_DECLARED = {
    tool.name: tool
    for tool in tools_of_kernels("hevc")
    if any(role.kind == "research" for role in tool.codecs.values())
}
_SOURCES = _DECLARED["disparity"].choices
_FLAGGED = sorted((tool.stream_flag, name) for name, tool in _DECLARED.items() if tool.stream_flag)
_VIEW_TOOLS, _MOTION_TOOLS = (
    [name for (group, _), name in _FLAGGED if group == wanted] for wanted in ("view", "motion")
)
# Under 3D-HEVC, the name `disparity` says that the source is this extension's, and not NBDV.
_ADDED_TOOLS = [name for name, tool in _DECLARED.items() if not tool.stream_flag]


@dataclass(frozen=True)
class ResearchTools:
    """The tools that are on in one layer. The object is true if any is."""

    names: frozenset[str] = frozenset()
    disparity: str = "zero"  # the value of `tools.disparity`, once a tool uses it
    wraparound_offset: int = 0  # in luma samples
    loop_filter: NamedFilter | None = None

    def __bool__(self) -> bool:
        return self != ResearchTools()

    def is_on(self, name: str) -> bool:
        return name in self.names

    def disparity_source(self, *, is_annex_i: bool = False) -> int:
        is_standard = is_annex_i and not self.is_on("disparity")
        return _SOURCES.index("nbdv" if is_standard else self.disparity)

    @property
    def needs_base_view(self) -> bool:
        layers = {_DECLARED[name].layers for name in self.names}
        return "dependent texture" in layers or self.disparity != "zero"

    @property
    def reads_base_depth(self) -> bool:
        return any(_DECLARED[name].reads_depth_when is True for name in self.names)

    @property
    def reads_own_depth(self) -> bool:
        return self.disparity == "depth"


def code_tools(coder: Coder, tools: ResearchTools) -> ResearchTools:
    disparity = _SOURCES[coder.u("disparity", tools.disparity_source(), 2)]
    names = [name for name in _VIEW_TOOLS if coder.flag(name, tools.is_on(name))]
    if coder.flag("motion_tools_flag", any(map(tools.is_on, _MOTION_TOOLS))):
        names += [name for name in _MOTION_TOOLS if coder.flag(name, tools.is_on(name))]
    offset = 0
    if "wraparound_mc" in names or "wraparound_mvp" in names:
        halved = tools.wraparound_offset // 2
        offset = 2 * coder.ue("wraparound_offset_div2", halved, 1, MAX_SIDE // 2)
    names += code_added_tools(coder, list(filter(tools.is_on, _ADDED_TOOLS)), _ADDED_TOOLS)
    return ResearchTools(frozenset(names), disparity, offset)
