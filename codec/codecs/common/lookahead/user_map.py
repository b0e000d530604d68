"""Gives each picture the maps of the user's tools: QP offsets, and the CU sizes to try."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from viewlab.codecs.common.lookahead.source import SourcePicture, group_size
from viewlab.settings.plugins.loading import UserTool
from viewlab.settings.plugins.pictures import MappedPicture
from viewlab.settings.plugins.tools import block_sides, ctu_offsets
from viewlab.settings.schema import Settings


def map_qps(
    pictures: Iterable[SourcePicture], tool: UserTool, settings: Settings, layer: str
) -> Iterator[SourcePicture]:
    """Gives each quantisation group the QP offset that the user's map gives its CTU."""
    ctu, group = settings.ctu_size, group_size(settings)
    for picture in pictures:
        frame, mapped = picture.frame, _mapped(picture, layer, ctu, ctu)
        offsets = ctu_offsets(tool, frame, mapped).repeat(ctu // group, 0).repeat(ctu // group, 1)
        rows, columns = -(-frame.height // group), -(-frame.width // group)
        yield replace(picture, qp_offsets=offsets[:rows, :columns])


def guide_partitions(
    pictures: Iterable[SourcePicture], tool: UserTool, settings: Settings, layer: str
) -> Iterator[SourcePicture]:
    for picture in pictures:
        mapped = _mapped(picture, layer, settings.ctu_size, 8)
        yield replace(picture, sides=block_sides(tool, picture.frame, mapped))


def _mapped(picture: SourcePicture, layer: str, ctu_size: int, block_size: int) -> MappedPicture:
    plan, frame = picture.plan, picture.frame
    shape = -(-frame.height // block_size), -(-frame.width // block_size)
    return MappedPicture(layer, plan.index, plan.slice_type, plan.qp, ctu_size, shape)
