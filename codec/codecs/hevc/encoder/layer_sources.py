"""Chooses the layers that a sequence is coded in, and gives the frames and plans of each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from viewlab.codecs.common.codec import EncoderInput, coded_format
from viewlab.codecs.common.layer_choice import chosen_layers, layer_format
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.common.planning.layer_plans import BetweenQps, at_whole_qps, layer_plans
from viewlab.codecs.common.planning.qp_cascade import OperatingPoint
from viewlab.codecs.common.user_filter.syntax import NamedFilter
from viewlab.codecs.hevc.encoder.layer_tools import (
    is_3d,
    layer_settings,
    own_tools,
    signalled_tools,
    with_acting_tools,
)
from viewlab.codecs.hevc.syntax.annex_i.tool_flags import READ_OTHER_COMPONENT
from viewlab.codecs.hevc.syntax.layers import LayerInfo
from viewlab.codecs.hevc.syntax.vps import MAX_LAYERS
from viewlab.settings.plugins.tools import chosen_tool
from viewlab.settings.schema import Settings
from viewlab.settings.tool_declaration import Tool
from viewlab.support.errors import InputError, named_errors
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.view import View


@dataclass(frozen=True)
class LayerSource:
    info: LayerInfo
    clip: Clip
    settings: Settings  # with this layer's base QP, and only the tools that act on it
    source: View
    base_source: View
    between_qps: BetweenQps | None = None

    @property
    def name(self) -> str:
        return self.info.name

    @property
    def view(self) -> int:
        """The view's position in coding order; 0 is the base view."""
        return self.info.view

    @property
    def is_depth(self) -> bool:
        return self.info.is_depth

    @cached_property
    def format(self) -> VideoFormat:
        """The format in which the layer is coded, before any padding."""
        return layer_format(self.clip.format, self.settings, is_depth=self.is_depth)

    @cached_property
    def counted_tools(self) -> list[str]:
        return [tool.name for tool in self.acting_tools if tool.block_level]

    @cached_property
    def acting_tools(self) -> list[Tool]:
        return [tool for tool in own_tools(self.settings) if self.settings.tools.is_on(tool.name)]

    def frames(self, span: range | None = None) -> Iterator[Frame]:
        """The layer's frames, in display order and in the coded format."""
        for frame in self.clip.read(span or range(self.clip.frame_count)):
            wanted = Frame(frame.planes[:1], frame.bit_depth) if self.is_depth else frame
            yield wanted.at_bit_depth(self.format.bit_depth)

    def plans(self) -> Iterator[PicturePlan]:
        return layer_plans(
            self.settings,
            self.between_qps,
            self.clip,
            layer_id=self.info.layer_id,
            is_dependent=self.view > 0,
        )


def layer_sources(source: EncoderInput, settings: Settings) -> tuple[LayerSource, ...]:
    """The layers in coding order. Raises InputError if the sequence lacks what they need."""
    sequence = source.sequence
    chosen = chosen_layers(sequence, settings)
    views, has_depth = sequence.views[: chosen[-1].view + 1], any(of.is_depth for of in chosen)
    if (count := len(chosen)) > MAX_LAYERS:
        raise InputError(
            f"{sequence.origin}: makes {count} layers, but a stream holds at most {MAX_LAYERS}; "
            "see multiview.views"
        )
    with named_errors(sequence.origin):
        settings = with_acting_tools(settings, views, has_depth=has_depth)
    if is_3d(settings) and any(
        coded_format(of.texture.format, settings).bit_depth > 8 for of in views
    ):
        raise InputError(f"{sequence.origin}: has over 8 bits, so 3d-hevc needs bit_depth=8")
    layers: list[LayerSource] = []
    for position, is_depth, clip in chosen:
        own = layer_settings(settings, position, is_depth=is_depth)
        references = (0,) if position > 0 else ()
        with named_errors(sequence.origin):
            tools = signalled_tools(own, clip.format.width - 2 * source.side_padding)
        if loop_filter := chosen_tool(own.python, "loop_filter"):
            tools = replace(tools, loop_filter=NamedFilter.of(loop_filter))
        info = LayerInfo(len(layers), position, is_depth, references, tools)
        if is_3d(settings) and layers:
            info = _in_annex_i(info, own)
        layers.append(LayerSource(info, clip, own, views[position], views[0]))
    return tuple(layers)


def _in_annex_i(info: LayerInfo, settings: Settings) -> LayerInfo:
    reads_other = any(map(settings.tools.is_on, READ_OTHER_COMPONENT))
    views = (info.view,) if info.is_depth else info.reference_views
    return replace(info, is_annex_i=True, component_views=views if reads_other else ())


def layer_sources_at(
    point: OperatingPoint, source: EncoderInput, settings: Settings
) -> tuple[LayerSource, ...]:
    """The layers between two QPs. Those of an instant take the higher one together."""
    lower, higher = (layer_sources(source, whole) for whole in at_whole_qps(settings, point))
    pairs = zip(lower, higher, strict=True)
    return tuple(replace(low, between_qps=BetweenQps(point, high.settings)) for low, high in pairs)
