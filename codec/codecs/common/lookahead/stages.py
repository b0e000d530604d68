"""Takes a layer's frames into coding order, and through the encoder-only tools that are on."""

from collections.abc import Iterable, Iterator

from viewlab.codecs.common.lookahead.adaptive_qp import adapt_qp, settings_for_adaptive_qp
from viewlab.codecs.common.lookahead.latitude_qp import weigh_by_latitude
from viewlab.codecs.common.lookahead.source import SourcePicture, group_size
from viewlab.codecs.common.lookahead.temporal_filter import filter_temporally
from viewlab.codecs.common.lookahead.user_map import guide_partitions, map_qps
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.settings.plugins.tools import chosen_tool
from viewlab.settings.schema import Settings
from viewlab.video.frame import Frame, VideoFormat


def settings_for_lookahead(settings: Settings) -> Settings:
    """The settings with what the stages need of the stream, such as delta QPs."""
    if settings.tools.is_on("adaptive_qp"):
        return settings_for_adaptive_qp(settings)
    if settings.tools.is_on("latitude_qp") or settings.python.qp_map:
        return settings.model_copy(update={"qp_group_size": group_size(settings)})
    return settings


def in_coding_order(
    plans: Iterable[PicturePlan], frames: Iterator[tuple[int, Frame]]
) -> Iterator[SourcePicture]:
    """Pairs each plan with its frame. `frames` come in display order, each with its index."""
    waiting: dict[int, Frame] = {}
    for plan in plans:
        while plan.index not in waiting:
            waiting.update([next(frames)])
        yield SourcePicture(plan, waiting.pop(plan.index))


def looked_ahead(
    pictures: Iterator[SourcePicture], settings: Settings, layer: str, format: VideoFormat
) -> Iterator[SourcePicture]:
    if tool := chosen_tool(settings.python, "qp_map"):
        pictures = map_qps(pictures, tool, settings, layer)
    if settings.tools.is_on("temporal_filter"):
        pictures = filter_temporally(pictures, settings.gop)
    if settings.tools.is_on("adaptive_qp"):
        pictures = adapt_qp(pictures, settings)
    if settings.tools.is_on("latitude_qp"):
        pictures = weigh_by_latitude(pictures, settings, format)
    if tool := chosen_tool(settings.python, "partition_guide"):
        pictures = guide_partitions(pictures, tool, settings, layer)
    return pictures
