"""Works out from the tool registry which tools act on a layer, and what its stream says of them."""

from viewlab.codecs.common.lookahead.adaptive_qp import settings_for_adaptive_qp
from viewlab.codecs.common.lookahead.source import group_size
from viewlab.codecs.common.planning.qp_cascade import layer_qp
from viewlab.codecs.hevc.syntax.research_tools import ResearchTools
from viewlab.settings.python import PythonSettings
from viewlab.settings.schema import Settings
from viewlab.settings.tool_declaration import Tool
from viewlab.settings.tool_switches import Tools
from viewlab.settings.tools import tools_in
from viewlab.support.errors import InputError
from viewlab.video.view import View

HEVC_TOOLS = tools_in("hevc")


def check_tools_can_act(settings: Settings, views: tuple[View, ...], *, has_depth: bool) -> None:
    for tool in HEVC_TOOLS:
        if lack := _lack(tool, settings, views, has_depth):
            raise InputError(f"{settings.tools.label(tool.name)} needs {lack}")


def _lack(tool: Tool, settings: Settings, views: tuple[View, ...], has_depth: bool) -> str | None:
    """What keeps a tool from acting, if it is asked to."""
    value = settings.tools.value(tool.name)
    reads_depth = value == tool.reads_depth_when
    if value is not True and not reads_depth:
        return None
    if tool.layers == "dependent texture" and len(views) == 1:
        return "two or more views, but one is coded; see multiview.views and the jct3v condition"
    if tool.layers == "dependent texture" and settings.multiview.structure == "simulcast":
        return "prediction between views, but multiview.structure is simulcast"
    if (reads_depth or tool.layers == "depth") and not has_depth:
        return "depth layers, but none are coded; see multiview.depth"
    if reads_depth and any(view.camera_at(0) is None for view in views):
        return "the camera of every view, but the sequence does not give them"
    return None


def layer_settings(settings: Settings, view: int, *, is_depth: bool) -> Settings:
    """The settings of one layer: its base QP, and only the tools that act on it."""
    acting = {"all"}
    if not is_depth:
        acting |= {"texture", "dependent texture"} if view > 0 else {"texture"}
    elif view == 0 or settings.multiview.order == "texture_first":
        acting.add("depth")
    idle = {tool.name: _idle_value(tool) for tool in HEVC_TOOLS if tool.layers not in acting}
    tools = settings.tools.model_copy(update=idle)
    qp = layer_qp(settings, view, is_depth=is_depth)
    own = settings.model_copy(update={"qp": qp, "tools": tools})
    if is_depth:
        own = own.model_copy(update={"python": PythonSettings()})
    if tools.is_on("latitude_qp") or own.python.qp_map:
        own = own.model_copy(update={"qp_group_size": group_size(own)})
    return settings_for_adaptive_qp(own) if tools.is_on("adaptive_qp") else own


def _idle_value(tool: Tool) -> bool | str:
    """The value of a tool that does not act: off for a switch, the default for a choice."""
    return False if isinstance(tool.default, bool) else tool.default


def signalled_tools(tools: Tools, unpadded_width: int) -> ResearchTools:
    """What a layer's stream says of its tools. Values that no tool uses are left out."""
    on = [tool for tool in HEVC_TOOLS if tool.kind == "research" and tools.is_on(tool.name)]
    source = str(tools.value("disparity")) if any(tool.uses_disparity for tool in on) else "zero"
    if tools.is_on("wraparound_mc") and unpadded_width < 2:
        raise InputError("tools.wraparound_mc needs pictures that are at least 2 samples wide")
    offset = unpadded_width & ~1 if tools.is_on("wraparound_mc") else 0
    return ResearchTools(frozenset(tool.name for tool in on), source, offset)
