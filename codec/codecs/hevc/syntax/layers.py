"""What a layer is: its name, the layers that it needs, and how its slices refer to them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from viewlab.codecs.hevc.syntax.annex_i.layer import AnnexLayer
from viewlab.codecs.hevc.syntax.research_tools import ResearchTools
from viewlab.settings.tools import tools_in
from viewlab.support.errors import StreamError
from viewlab.video.layer_names import BASE_LAYER, layer_name

_TOOLS_OVER_3D = {tool.name for tool in tools_in("3d-hevc") if tool.kind == "research"}


@dataclass(frozen=True)
class LayerInfo:
    """A layer and its tools. `layer_id` and `view` both rise in coding order."""

    layer_id: int = 0
    view: int = 0
    is_depth: bool = False
    reference_views: tuple[int, ...] = ()  # whose layers of the same kind it predicts from
    tools: ResearchTools = field(default_factory=ResearchTools)
    is_annex_i: bool = False  # a layer of 3D-HEVC above the base
    component_views: tuple[int, ...] = ()  # whose layers of the other kind 3D-HEVC's tools read

    @cached_property
    def name(self) -> str:
        return layer_name(self.view, self.is_depth)

    @cached_property
    def references(self) -> tuple[str, ...]:
        return tuple(layer_name(view, self.is_depth) for view in self.reference_views)

    @cached_property
    def other_components(self) -> tuple[str, ...]:
        return tuple(layer_name(view, not self.is_depth) for view in self.component_views)

    @cached_property
    def links(self) -> dict[str, str]:
        """The layers that its research tools read, by their role in `link_layers`."""
        roles = (
            ("base_depth", layer_name(0, is_depth=True), self.tools.reads_base_depth),
            ("own_depth", layer_name(self.view, is_depth=True), self.tools.reads_own_depth),
            ("own_texture", layer_name(self.view), self.tools.is_on("motion_inheritance")),
        )
        return {role: name for role, name, is_read in roles if is_read}

    @cached_property
    def needs(self) -> tuple[str, ...]:
        """The layers whose pictures must be decoded before its own."""
        return (*self.references, *self.other_components, *self.links.values())

    def check_tools(self) -> None:
        tools = self.tools
        for name in sorted(tools.names - _TOOLS_OVER_3D if self.is_annex_i else ()):
            raise StreamError(f"{self.name} uses {name}, which is no research tool of 3D-HEVC")
        if tools.is_on("motion_inheritance") and not self.is_depth:
            raise StreamError(f"{self.name} uses motion_inheritance, which is for depth layers")
        if tools.needs_base_view and self.references != (BASE_LAYER,):
            raise StreamError(
                f"{self.name} uses tools for texture that is predicted from {BASE_LAYER} alone"
            )
        if tools.names & {"ddv", "depth_refinement"} and tools.disparity != "nbdv":
            raise StreamError(f"{self.name} uses ddv or depth_refinement without nbdv")


class DirectReference(NamedTuple):
    name: str
    view: int
    max_temporal_id: int  # of the pictures that may refer to it
    in_first_set: bool  # RefPicSetInterLayer0 rather than 1 (G.8.1.3)


@dataclass(frozen=True, slots=True)
class ActiveLayer:
    """What a layer's slice headers depend on beyond the SPS and PPS. By default, the base layer."""

    info: LayerInfo = field(default_factory=LayerInfo)
    references: tuple[DirectReference, ...] = ()
    default_ref_layers_active_flag: bool = True
    max_one_active_ref_layer_flag: bool = False
    poc_lsb_not_present_flag: bool = True
    annex_i: AnnexLayer | None = None
