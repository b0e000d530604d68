"""Chooses the layers that a sequence is coded in, and the settings of each."""

from dataclasses import dataclass, replace

from viewlab.encoder.qp_cascade import layer_qp
from viewlab.errors import InputError
from viewlab.settings import Settings
from viewlab.settings.tools import TOOLS, Tool
from viewlab.video.clip import Clip
from viewlab.video.frame import VideoFormat
from viewlab.video.sequence import Sequence
from viewlab.video.view import View

_NOT_FOR_DEPTH = ("deblocking", "sao", "temporal_filter", "adaptive_qp")


@dataclass(frozen=True)
class LayerSource:
    view: int  # its position in coding order; 0 is the base view
    is_depth: bool
    clip: Clip
    format: VideoFormat  # as coded
    settings: Settings  # with this layer's base QP, and only the tools that act on it

    @property
    def name(self) -> str:
        return f"{'depth' if self.is_depth else 'texture'}{self.view}"


def layer_sources(sequence: Sequence, settings: Settings) -> tuple[LayerSource, ...]:
    """In coding order. Raises InputError if the settings ask for what the sequence lacks."""
    views = _coded_views(sequence, settings)
    has_depth = _codes_depth(sequence, views, settings)
    for tool in TOOLS:
        if lack := _lack(tool, settings, views, has_depth):
            raise InputError(f"{sequence.origin}: {settings.tools.label(tool.name)} needs {lack}")
    layers = []
    for position, view in enumerate(views):
        clips = list(enumerate(view.clips if has_depth else [view.texture]))
        if position > 0 and settings.multiview.order == "depth_first":
            clips.reverse()
        layers += [_layer(settings, position, bool(is_depth), clip) for is_depth, clip in clips]
    return tuple(layers)


def _coded_views(sequence: Sequence, settings: Settings) -> tuple[View, ...]:
    count = settings.multiview.views or len(sequence.views)
    if count > len(sequence.views):
        raise InputError(
            f"{sequence.origin}: multiview.views is {count}, "
            f"but the sequence has only {len(sequence.views)}"
        )
    return sequence.views[:count]


def _codes_depth(sequence: Sequence, views: tuple[View, ...], settings: Settings) -> bool:
    lacking = [position for position, view in enumerate(views) if view.depth is None]
    if settings.multiview.depth is None:
        return not lacking and settings.multiview.views != 1
    if settings.multiview.depth and lacking:
        raise InputError(
            f"{sequence.origin}: multiview.depth is on, but view {lacking[0]} has no depth"
        )
    return settings.multiview.depth


def _lack(tool: Tool, settings: Settings, views: tuple[View, ...], has_depth: bool) -> str | None:
    """What keeps a tool from acting, if it is asked to."""
    value = getattr(settings.tools, tool.name)
    reads_depth = value == tool.reads_depth_when
    if value is not True and not reads_depth:
        return None
    if tool.layers == "dependent texture" and len(views) == 1:
        return "two or more views, but one is coded; see multiview.views and the jct3v condition"
    if (reads_depth or tool.layers == "depth") and not has_depth:
        return "depth layers, but none are coded; see multiview.depth"
    if reads_depth and any(view.camera_at(0) is None for view in views):
        return "the camera of every view, but the sequence does not give them"
    return None


def _layer(settings: Settings, view: int, is_depth: bool, clip: Clip) -> LayerSource:
    acting = {"all"}
    if is_depth and (view == 0 or settings.multiview.order == "texture_first"):
        acting.add("depth")
    elif not is_depth and view > 0:
        acting.add("dependent texture")
    idle = {tool.name: tool.default for tool in TOOLS if tool.layers not in acting}
    if is_depth:
        idle |= dict.fromkeys(_NOT_FOR_DEPTH, False)
    update = {
        "qp": layer_qp(settings, view, is_depth=is_depth),
        "tools": settings.tools.model_copy(update=idle),
    }
    format = _coded_format(settings, is_depth, clip.format)
    return LayerSource(view, is_depth, clip, format, settings.model_copy(update=update))


def _coded_format(settings: Settings, is_depth: bool, source: VideoFormat) -> VideoFormat:
    if is_depth:
        # Never shifted up, which would move the top value: that stands for the nearest plane.
        return replace(source, bit_depth=10 if source.bit_depth >= 10 else 8, has_chroma=False)
    return replace(source, bit_depth=settings.bit_depth or source.bit_depth)
