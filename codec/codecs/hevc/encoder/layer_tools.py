"""Works out from the tool registry which tools act on a layer, and what its stream says of them."""

from viewlab.codecs.common.lookahead.stages import settings_for_lookahead
from viewlab.codecs.common.planning.qp_cascade import layer_qp
from viewlab.codecs.hevc.syntax.annex_i.tool_flags import READ_OTHER_COMPONENT
from viewlab.codecs.hevc.syntax.research_tools import ResearchTools
from viewlab.settings.python import PythonSettings
from viewlab.settings.schema import Settings
from viewlab.settings.tool_declaration import Tool
from viewlab.settings.tools import tools_in
from viewlab.support.errors import InputError
from viewlab.video.view import View

_BETWEEN_VIEWS = "two or more views, but one is coded; see multiview.views and the jct3v condition"


def is_3d(settings: Settings) -> bool:
    return settings.encoder.codec == "3d-hevc"


def own_tools(settings: Settings) -> tuple[Tool, ...]:
    return tools_in(settings.encoder.codec)


def with_acting_tools(settings: Settings, views: tuple[View, ...], *, has_depth: bool) -> Settings:
    """Checks that each tool can act. One that is on by default goes off without its layers."""
    idle = {}
    for tool in own_tools(settings):
        value = settings.tools.value(tool.name)
        if value is not True and value != tool.reads_depth_when:
            continue
        lack = _lacking_layers(tool, settings, len(views), has_depth)
        if lack and tool.default is True:
            idle[tool.name] = False
            continue
        if not lack and value == tool.reads_depth_when and not all(of.camera_at(0) for of in views):
            lack = "the camera of every view, but the sequence does not give them"
        if lack:
            raise InputError(f"{settings.tools.label(tool.name)} needs {lack}")
    return settings.model_copy(update={"tools": settings.tools.model_copy(update=idle)})


def _lacking_layers(tool: Tool, settings: Settings, view_count: int, has_depth: bool) -> str | None:
    reads_depth = settings.tools.value(tool.name) == tool.reads_depth_when
    if (tool.layers == "dependent texture" or reads_depth) and view_count == 1:
        return _BETWEEN_VIEWS
    if tool.layers == "dependent texture" and settings.multiview.structure == "simulcast":
        return "prediction between views, but multiview.structure is simulcast"
    if (reads_depth or tool.layers == "depth") and not has_depth:
        return "depth layers, but none are coded; see multiview.depth"
    return None


def layer_settings(settings: Settings, view: int, *, is_depth: bool) -> Settings:
    """The settings of one layer: its base QP, and only the tools that act on it."""
    idle = {
        tool.name: _idle_value(tool)
        for tool in own_tools(settings)
        if not _acts_on(tool, settings, view, is_depth)
    }
    tools = settings.tools.model_copy(update=idle)
    qp = layer_qp(settings, view, is_depth=is_depth)
    own = settings.model_copy(update={"qp": qp, "tools": tools})
    if is_depth:
        own = own.model_copy(update={"python": PythonSettings()})
    return settings_for_lookahead(own)


def _acts_on(tool: Tool, settings: Settings, view: int, is_depth: bool) -> bool:
    if not is_depth:
        return tool.layers in ("all", "texture") or (
            tool.layers == "dependent texture" and view > 0
        )
    if tool.name == "inter_view_motion":
        return is_3d(settings) and view > 0
    if tool.layers == "depth" and tool.name in READ_OTHER_COMPONENT:
        return view == 0 or settings.multiview.order == "texture_first"
    return tool.layers in ("all", "depth")


def _idle_value(tool: Tool) -> bool | str:
    """The value of a tool that does not act: off for a switch, the default for a choice."""
    return False if isinstance(tool.default, bool) else tool.default


def signalled_tools(settings: Settings, unpadded_width: int) -> ResearchTools:
    """What a layer's stream says of its research tools. Values that no tool uses are left out."""
    tools = settings.tools
    on = [tool for tool in own_tools(settings) if tools.is_on(tool.name)]
    names = {tool.name for tool in on if tool.kind == "research"}
    source = str(tools.value("disparity")) if any(tool.uses_disparity for tool in on) else "zero"
    if is_3d(settings):
        if tools.value("disparity") != "nbdv" and any(tool.uses_disparity for tool in on):
            names.add("disparity")
        return ResearchTools(frozenset(names), source) if names else ResearchTools()
    if tools.is_on("wraparound_mc") and unpadded_width < 2:
        raise InputError("tools.wraparound_mc needs pictures that are at least 2 samples wide")
    offset = unpadded_width & ~1 if tools.is_on("wraparound_mc") else 0
    return ResearchTools(frozenset(names), source, offset)
